// Packs the VS Code extension as editors/vscode/mdtest.vsix. Usage: npm run vsix
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import spawn from "cross-spawn";
import { build } from "esbuild";
import { ROOT } from "../cli.js";

/** It has hundreds of dependencies, so it is fetched here and is not among those of the project. */
const PACKER = "@vscode/vsce@3.9.2";
const SOURCE = path.join(ROOT, "editors/vscode");
export const VSIX = path.join(SOURCE, "mdtest.vsix");

/**
 * @param {readonly string[]} inputs the files that went into the bundle
 * @returns {string} the licence of each package among them
 */
function licences(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const file = readdirSync(path.join(ROOT, folder)).find((name) => /^licen[cs]e/i.test(name)) ?? "package.json";
    return `${path.basename(folder)}\n\n${readFileSync(path.join(ROOT, folder, file), "utf8")}`;
  });
  return texts.join("\n\n");
}

const staging = mkdtempSync(path.join(os.tmpdir(), "vsix-"));
try {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [path.join(SOURCE, "src/extension.ts")],
    outfile: path.join(staging, "dist/extension.cjs"),
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    external: ["vscode"],
    minify: true,
    metafile: true,
  });
  writeFileSync(path.join(staging, "dist/THIRD-PARTY-NOTICES.txt"), licences(Object.keys(metafile.inputs)));
  for (const name of ["package.json", "README.md"]) copyFileSync(path.join(SOURCE, name), path.join(staging, name));
  copyFileSync(path.join(ROOT, "LICENSE"), path.join(staging, "LICENSE"));
  const packer = ["exec", "--yes", "--ignore-scripts", "--package", PACKER, "--", "vsce", "package"];
  const options = ["--no-dependencies", "--allow-missing-repository", "--out", VSIX];
  const { status } = spawn.sync("npm", [...packer, ...options], { cwd: staging, stdio: "inherit" });
  if (status !== 0) throw new Error(`${PACKER} could not pack the extension`);
} finally {
  rmSync(staging, { recursive: true, force: true });
}
