// Runs the wheel as a Windows program under Wine, and compares it with this checkout on Linux.
// Usage: node scripts/wine.js [FOLDER] [--wheel FILE] [--checkers NAME,NAME] [--only TEXT]…
//
// FOLDER gets about 3 GB, and a later run with the same folder skips the setup. Without one, a temporary folder is used.
// It needs Debian on x86-64, with micromamba, unzip, pip, and the libraries that `apt-get install wine64` brings.
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import "./build.js";
import { ROOT, report } from "./cli.js";
import { checksFor } from "./wine/checks.js";
import { installWine, layoutOf } from "./wine/install.js";
import { fence } from "./wine/scenarios.js";
import { installWheel, provideWheels, startServer } from "./wine/windows.js";

const CHECKERS = ["ty", "mypy", "pyright", "basedpyright", "pyrefly", "zuban", "ruff"];

/**
 * @param {string} work
 * @returns {string[]} the release of each checker that mdtest installs by default, as a requirement
 */
function pinnedCheckers(work) {
  const suite = path.join(work, "versions.md");
  writeFileSync(suite, fence("py", "x = 1"));
  return report([suite, "-c", CHECKERS.join()]).tests.map((test) => `${test.checker}==${test.checkerVersion}`);
}

/**
 * @param {string} work
 * @returns {Promise<string>}
 */
async function buildWheel(work) {
  const folder = path.join(work, "wheel");
  rmSync(folder, { recursive: true, force: true });
  console.log("Building the wheel");
  await execa("python3", ["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, ROOT]);
  return path.join(folder, readdirSync(folder)[0] ?? "");
}

/**
 * Runs one check at a time, since the Wine server has been seen to die under several runs at once.
 * @param {readonly import("./wine/checks.js").Check[]} checks
 * @param {import("./wine/install.js").Layout} layout
 * @returns {Promise<number>} how many failed
 */
async function runChecks(checks, layout) {
  let failed = 0;
  for (const { name, run } of checks) {
    try {
      const detail = await run(layout);
      console.log(`PASS ${name}${detail ? ` (${detail})` : ""}`);
    } catch (error) {
      failed++;
      console.log(`FAIL ${name}\n${String(error).replace(/^/gm, "  ")}`);
    }
  }
  return failed;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    wheel: { type: "string" },
    checkers: { type: "string", default: CHECKERS.join() },
    only: { type: "string", multiple: true, default: [""] },
  },
});
const checks = checksFor(values.checkers.split(",")).filter(({ name }) =>
  values.only.some((text) => name.includes(text)),
);
if (checks.length === 0) throw new Error(`no check has "${values.only.join('" or "')}" in its name`);
const layout = layoutOf(path.resolve(positionals[0] ?? mkdtempSync(path.join(os.tmpdir(), "wine-"))));
process.on("exit", () => {
  if (positionals.length === 0) rmSync(layout.work, { recursive: true, force: true });
});
await installWine(layout);
await provideWheels(layout, pinnedCheckers(layout.work));
const wheel = values.wheel ?? (await buildWheel(layout.work));
await startServer(layout);
await installWheel(layout, wheel);
const failed = await runChecks(checks, layout);
console.log(`\n${checks.length - failed} passed, ${failed} failed`);
if (failed > 0) process.exitCode = 1;
