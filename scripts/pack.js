// Builds the wheel, the source distribution and the npm package, and checks them with twine and publint.
// Usage: node scripts/pack.js FOLDER. See python/readme.py for MDTEST_SOURCE_URL.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { execa } from "execa";
import { ROOT } from "./cli.js";
import { environmentWith } from "./environments.js";

const run = execa({ cwd: ROOT, preferLocal: true, stdio: "inherit" });

/**
 * Packs a copy, since npm always takes the README that is beside package.json.
 * @param {string} python
 * @param {string} out
 * @returns {Promise<void>}
 */
async function packForNpm(python, out) {
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8"));
  const shipped = [...manifest.files, "LICENSE"];
  const copy = mkdtempSync(path.join(os.tmpdir(), "pack-"));
  try {
    for (const name of shipped) cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
    writeFileSync(path.join(copy, "package.json"), `${JSON.stringify(manifest, undefined, 2)}\n`);
    await run(python, ["python/readme.py", ...shipped], {
      stdio: ["ignore", { file: path.join(copy, "README.md") }, "inherit"],
    });
    await run("npm", ["pack", "--loglevel", "warn", "--pack-destination", out], { cwd: copy });
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

if (process.argv.length !== 3) throw new Error("name the folder that the packages are written to");
const out = path.resolve(process.argv[2] ?? "");
mkdirSync(out, { recursive: true });
await run(process.execPath, ["scripts/build.js", "--package"]);
const python = environmentWith(["build", "mistletoe", "twine"]);
await packForNpm(python, out);
// The wheel is built from the source distribution, which shows that it is complete.
await run(python, ["-m", "build", "--outdir", out]);
const built = readdirSync(out).map((name) => path.join(out, name));
await run(python, ["-m", "twine", "check", "--strict", ...built.filter((file) => /\.(?:whl|tar\.gz)$/.test(file))]);
for (const file of built.filter((name) => name.endsWith(".tgz"))) await run("publint", ["--strict", file]);
