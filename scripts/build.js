// Builds dist/. With --package, also the type declarations, the JSON schema and the licence notices.
// With --wheel, the programs of the wheel, which need no node_modules.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { globSync } from "tinyglobby";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = path.join(root, "dist");

// Loading a library's many small files costs more than a small run, so those that every run needs are bundled.
const BUNDLED = [
  "commander",
  "cross-spawn",
  "diff",
  "picocolors",
  "smol-toml",
  "string-width",
  "tinyglobby",
  "vscode-jsonrpc",
  "zod",
];

/** The Python parser. Its grammar's package builds native code when it is installed, so only this file is shipped. */
const WASM = ["web-tree-sitter", "tree-sitter-python"].map((name) => `node_modules/${name}/${name}.wasm`);

/**
 * @param {readonly string[]} inputs the files that went into the bundle
 * @returns {string} the licence of each package among them
 */
function notices(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const file = readdirSync(path.join(root, folder)).find((name) => /^licen[cs]e/i.test(name)) ?? "package.json";
    return `${path.basename(folder)}\n\n${readFileSync(path.join(root, folder, file), "utf8")}`;
  });
  return texts.join(`\n${"-".repeat(80)}\n`);
}

/**
 * string-width takes longer to compile its emoji patterns than ty takes to check a file, and most runs never call it.
 * @type {import("esbuild").Plugin}
 */
const lazyStringWidth = {
  name: "lazy-string-width",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^string-width$/ }, ({ namespace }) =>
      namespace === "lazy" ? undefined : { path: "width", namespace: "lazy" },
    );
    onLoad({ filter: /^/, namespace: "lazy" }, () => ({
      contents: 'export default (text) => require("string-width").default(text);',
      resolveDir: root,
    }));
  },
};

const { dependencies } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));
const packaging = process.argv.includes("--package");
const forWheel = process.argv.includes("--wheel");
if (packaging || forWheel) rmSync(dist, { recursive: true, force: true });
mkdirSync(dist, { recursive: true });
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: {
    cli: "runner/cli/main.ts",
    ...(forWheel
      ? { pytest: "runner/pytest/main.ts" }
      : {
          index: "runner/index.ts",
          vitest: "runner/vitest/plugin.ts",
          "vitest-runtime": "runner/vitest/runtime.ts",
          "json-schema": "runner/config/json-schema.ts",
        }),
  },
  outdir: dist,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: Object.keys(dependencies).filter((name) => !forWheel && !BUNDLED.includes(name)),
  // Some bundled libraries are CommonJS, and call `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as __require_ } from "node:module"; const require = __require_(import.meta.url);',
  },
  // The parser has a direct `eval` that it never runs, of which other bundlers would warn.
  define: { __filename: "import.meta.url", eval: "globalThis.eval" },
  plugins: [lazyStringWidth],
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  logLevel: "error",
});
const written = new Set(Object.keys(metafile.outputs).map((file) => path.basename(file)));
for (const name of readdirSync(dist)) if (/-\w{8}\.js$/.test(name) && !written.has(name)) rmSync(path.join(dist, name));
// The code finds these beside itself, in the source tree and in dist/ alike.
for (const asset of globSync("{runner,checker}/**/*.{py,css,js}", { cwd: root, absolute: true })) {
  copyFileSync(asset, path.join(dist, path.basename(asset)));
}
for (const file of WASM) copyFileSync(path.join(root, file), path.join(dist, path.basename(file)));
chmodSync(path.join(dist, "cli.js"), 0o755);

if (packaging || forWheel)
  writeFileSync(path.join(dist, "THIRD-PARTY-NOTICES.txt"), notices([...Object.keys(metafile.inputs), ...WASM]));
if (forWheel) writeFileSync(path.join(dist, "package.json"), '{ "type": "module" }\n');
if (packaging) {
  const { jsonSchema } = await import(pathToFileURL(path.join(dist, "json-schema.js")).href);
  writeFileSync(path.join(dist, "schema.json"), `${JSON.stringify(jsonSchema(), undefined, 2)}\n`);
  const tsc = fileURLToPath(new URL("../node_modules/typescript/bin/tsc", import.meta.url));
  execFileSync(process.execPath, [tsc, "--project", "tsconfig.types.json"], { cwd: root, stdio: "inherit" });
}
