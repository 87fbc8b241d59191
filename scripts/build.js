// Builds dist/. With --package, also the type declarations, the JSON schema and the licence notices.
// With --wheel, the programs of the wheel, which need no node_modules.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, transform } from "esbuild";
import { globSync } from "tinyglobby";
import { bundledComponents, licenseExpression, noticesText } from "./licenses.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = path.join(root, "dist");

const { dependencies, license } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));

/** The library imports its `dependencies` and bundles the rest. The programs bundle everything, and keep these apart. */
const RARELY_USED = [
  ...Object.keys(dependencies),
  "@bomb.sh/tab",
  "chokidar",
  "hast-util-to-html",
  "mdast-util-to-hast",
  "mdast-util-to-string",
  "shiki",
  "vscode-languageserver",
  "vscode-languageserver-textdocument",
];

/** The Python parser. Its grammar's package builds native code when it is installed, so only this file is shipped. */
const WASM = ["web-tree-sitter", "tree-sitter-python"].map((name) => `node_modules/${name}/${name}.wasm`);

/**
 * Writes the licences of all that is bundled, and fails if the package's metadata does not name them all.
 * @param {readonly string[]} inputs the files that went into the bundle
 * @returns {void}
 */
function writeNotices(inputs) {
  const components = bundledComponents(root, inputs);
  const needed = licenseExpression(components);
  if (needed !== license)
    throw new Error(
      `the bundled licences have changed. Set \`license\` in package.json and pyproject.toml to "${needed}"`,
    );
  writeFileSync(path.join(dist, "THIRD-PARTY-NOTICES.txt"), noticesText(components));
}

/**
 * Packages that are loaded only when they are first called, each with the functions that are imported from it.
 * string-width takes longer to compile its emoji patterns than ty takes to check a file. Loading yoctocolors, which
 * execa imports for its logging, makes Node print a warning if both NO_COLOR and FORCE_COLOR are set.
 * @type {Record<string, string[]>}
 */
const LAZY = {
  picomatch: ["isMatch"],
  "string-width": ["default"],
  "toml-eslint-parser": ["parseTOML"],
  tinyglobby: ["globSync"],
  yoctocolors: ["bold", "gray", "redBright", "yellowBright"],
};

/** @type {import("esbuild").Plugin} */
const loadOnFirstCall = {
  name: "load-on-first-call",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: new RegExp(`^(${Object.keys(LAZY).join("|")})$`) }, ({ kind, path: name }) =>
      kind === "require-call" ? undefined : { path: name, namespace: "lazy" },
    );
    onLoad({ filter: /^/, namespace: "lazy" }, ({ path: name }) => ({
      contents: (LAZY[name] ?? [])
        .map((key) => `const _${key} = (...args) => require("${name}").${key}(...args); export { _${key} as ${key} };`)
        .join("\n"),
      resolveDir: root,
    }));
  },
};

/** @satisfies {import("esbuild").BuildOptions} */
const COMMON = {
  absWorkingDir: root,
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // The parser has a direct `eval` that it never runs, of which other bundlers would warn.
  define: { __filename: "import.meta.url", eval: "globalThis.eval" },
  plugins: [loadOnFirstCall],
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  logLevel: "error",
};
const REQUIRE =
  'import { createRequire as __require_ } from "node:module"; const require = __require_(import.meta.url);';

/** @returns {Promise<import("esbuild").Metafile>} */
async function buildLibrary() {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: {
      index: "runner/index.ts",
      vitest: "runner/vitest/plugin.ts",
      "vitest-runtime": "runner/vitest/runtime.ts",
      "json-schema": "runner/config/json-schema.ts",
    },
    outdir: dist,
    splitting: true,
    external: Object.keys(dependencies),
    // Some bundled packages are CommonJS, and call `require` for Node's own modules.
    banner: { js: REQUIRE },
  });
  return metafile;
}

/**
 * Bundles a module into code that needs `module`, `require`, `importMetaUrl` and `importModule`.
 * That takes two steps, since esbuild accepts a top-level `await` only for a module, even where it goes on to wrap it
 * in a function.
 * @param {import("esbuild").BuildOptions} entry
 * @returns {Promise<{ code: string, metafile: import("esbuild").Metafile }>}
 */
async function bundleWithRequire(entry) {
  const { outputFiles, metafile } = await build({ ...COMMON, ...entry, write: false, metafile: true });
  // An import with a computed name loads one of the user's files, which may be an ES module.
  const bundle = (outputFiles[0]?.text ?? "").replace(/\bawait import\((?!")/g, "await importModule(");
  const { code } = await transform(bundle, {
    format: "cjs",
    target: "node20",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "importMetaUrl" },
    minifyWhitespace: true,
    legalComments: "none",
  });
  return { code, metafile };
}

/**
 * @param {string} unit
 * @returns {string}
 */
function escaped(unit) {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/**
 * @param {string} name
 * @returns {string} the file for a rarely used package. No run of tests reads those of the language server.
 */
function fileFor(name) {
  return name.startsWith("vscode-languageserver") ? "lsp-packages.cjs" : "packages.cjs";
}

/**
 * Leaves the rarely used packages to `packages.cjs`, so that an ordinary run does not have to read them.
 * @param {Set<string>} names gets each one that is imported
 * @returns {import("esbuild").Plugin}
 */
function packagesApart(names) {
  return {
    name: "packages-apart",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^\.\/(lsp-)?packages\.cjs$/ }, () => ({ external: true }));
      onResolve({ filter: new RegExp(`^(${RARELY_USED.join("|")})(/|$)`) }, ({ namespace, path: name }) => {
        names.add(name);
        // A path that ends in `.mjs` would be taken for a module, whatever it holds.
        return namespace === "facade"
          ? { path: `${name}.cjs`, namespace: "apart", pluginData: name }
          : { path: name, namespace: "facade" };
      });
      onLoad({ filter: /^/, namespace: "facade" }, ({ path: name }) => ({
        contents: `export * from "${name}"; export default require("${name}").default;`,
      }));
      onLoad({ filter: /^/, namespace: "apart" }, ({ pluginData: name }) => ({
        contents: `module.exports = require("./${fileFor(name)}")["${name}"]();`,
      }));
    },
  };
}

/**
 * @param {ReadonlySet<string>} names
 * @param {string} file
 * @returns {Promise<import("esbuild").Metafile>}
 */
async function buildPackages(names, file) {
  const contents = [...names]
    .filter((name) => fileFor(name) === file)
    .sort()
    .map((name) => `exports["${name}"] = () => require("${name}");`)
    .join("\n");
  const outfile = path.join(dist, file);
  return (await build({ ...COMMON, stdin: { contents, resolveDir: root }, format: "cjs", outfile })).metafile;
}

/**
 * Builds the programs as one classic script, because Node 20 cannot cache the compiled code of an ES module.
 * A module in it still runs only when it is first imported.
 * @returns {Promise<import("esbuild").Metafile[]>}
 */
async function buildProgram() {
  const apart = new Set();
  const contents = `export const cli = async (afterRun) => (await import("./runner/cli/main.ts")).main(afterRun);
    export const pytest = () => import("./runner/pytest/main.ts");
    export { restoreFlags } from "./runner/system/v8.ts";`;
  const { code, metafile } = await bundleWithRequire({
    stdin: { contents, resolveDir: root },
    plugins: [loadOnFirstCall, packagesApart(apart)],
  });
  // ASCII is read faster. esbuild escapes other characters everywhere but in patterns, where the same escape holds.
  const ascii = code.replace(/\P{ASCII}/gu, (one) => one.split("").map(escaped).join(""));
  writeFileSync(
    path.join(dist, "program.js"),
    `(function (module, require, importMetaUrl, importModule) {"use strict";${ascii}\n})`,
  );
  const files = [...new Set([...apart].map(fileFor))];
  return [metafile, ...(await Promise.all(files.map((file) => buildPackages(apart, file))))];
}

/** @returns {Promise<import("esbuild").Metafile>} */
async function buildStart() {
  const { code, metafile } = await bundleWithRequire({ entryPoints: ["runner/cli/start.ts"] });
  const head = `#!/usr/bin/env node\n${REQUIRE} const module = {}, importMetaUrl = import.meta.url, importModule = (name) => import(name);\n${code}`;
  for (const name of forWheel ? ["cli", "pytest"] : ["cli"])
    writeFileSync(path.join(dist, `${name}.js`), `${head}module.exports.start("${name}");\n`);
  return metafile;
}

const packaging = process.argv.includes("--package");
const forWheel = process.argv.includes("--wheel");
if (packaging || forWheel) rmSync(dist, { recursive: true, force: true });
mkdirSync(dist, { recursive: true });
const [program, start, library] = await Promise.all([
  buildProgram(),
  buildStart(),
  forWheel ? undefined : buildLibrary(),
]);
const written = new Set(Object.keys(library?.outputs ?? {}).map((file) => path.basename(file)));
for (const name of readdirSync(dist)) if (/-\w{8}\.js$/.test(name) && !written.has(name)) rmSync(path.join(dist, name));
// The code finds these beside itself, in the source tree and in dist/ alike.
for (const asset of globSync("{runner,checker}/**/*.{py,css,js}", { cwd: root, absolute: true })) {
  copyFileSync(asset, path.join(dist, path.basename(asset)));
}
for (const file of WASM) copyFileSync(path.join(root, file), path.join(dist, path.basename(file)));
chmodSync(path.join(dist, "cli.js"), 0o755);

if (packaging || forWheel) {
  const inputs = [...program, start, library].flatMap((metafile) => Object.keys(metafile?.inputs ?? {}));
  writeNotices([...inputs, ...WASM]);
}
if (forWheel) writeFileSync(path.join(dist, "package.json"), '{ "type": "module" }\n');
if (packaging) {
  const { jsonSchema } = await import(pathToFileURL(path.join(dist, "json-schema.js")).href);
  writeFileSync(path.join(dist, "schema.json"), `${JSON.stringify(jsonSchema(), undefined, 2)}\n`);
  const tsc = fileURLToPath(new URL("../node_modules/typescript/bin/tsc", import.meta.url));
  execFileSync(process.execPath, [tsc, "--project", "tsconfig.types.json"], { cwd: root, stdio: "inherit" });
}
