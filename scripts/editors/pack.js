// Packs the VS Code extension as editors/vscode/mdtest.vsix. Usage: npm run vsix
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { build } from "esbuild";
import { execaSync } from "execa";
import { ROOT } from "../cli.js";
import { bundledComponents, noticesText } from "../licenses.js";

/** It has hundreds of dependencies, so it is fetched here and is not among those of the project. */
const PACKER = "@vscode/vsce@3.9.2";
const SOURCE = path.join(ROOT, "editors/vscode");
export const VSIX = path.join(SOURCE, "mdtest.vsix");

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
  writeFileSync(
    path.join(staging, "dist/THIRD-PARTY-NOTICES.txt"),
    noticesText(bundledComponents(ROOT, Object.keys(metafile.inputs))),
  );
  for (const name of ["package.json", "README.md"]) copyFileSync(path.join(SOURCE, name), path.join(staging, name));
  copyFileSync(path.join(ROOT, "LICENSE"), path.join(staging, "LICENSE"));
  const packer = ["exec", "--yes", "--ignore-scripts", "--package", PACKER, "--", "vsce", "package"];
  const options = ["--no-dependencies", "--allow-missing-repository", "--out", VSIX];
  execaSync("npm", [...packer, ...options], { cwd: staging, stdio: "inherit" });
} finally {
  rmSync(staging, { recursive: true, force: true });
}
