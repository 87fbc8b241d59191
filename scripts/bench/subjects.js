// What the workloads share. Each runs mdtest beside its yardstick, and returns rows of the table.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { globSync } from "tinyglobby";
import { CLI, ROOT } from "../cli.js";
import { cacheFolder } from "../environments.js";

/** @typedef {{ work: string, ours: number, theirs: number, unit?: string, faster?: boolean }} Row */
/** @typedef {(folder: string, source: string) => Promise<Row[]>} Workload */

export const ALL_PASS = /\d+ passed, 0 failed/;
export const NO_MYPY_CACHE = ["--cache-dir", process.platform === "win32" ? "nul" : os.devNull];

/**
 * @param {readonly string[]} args
 * @param {RegExp} [expect]
 * @returns {import("./measure.js").Subject}
 */
export function ours(args, expect = ALL_PASS) {
  return { command: [process.execPath, CLI, ...args], expect };
}

/** @returns {void} */
export function forgetEarlierRuns() {
  for (const name of ["state", "parsed-tests"])
    rmSync(path.join(cacheFolder(), name), { recursive: true, force: true });
}

/**
 * @param {string} folder
 * @returns {string} a wheel of this checkout, built there
 */
export function buildWheel(folder) {
  execFileSync(process.platform === "win32" ? "python" : "python3", [
    "-m",
    "pip",
    "wheel",
    "--quiet",
    "--no-deps",
    "--wheel-dir",
    folder,
    ROOT,
  ]);
  return globSync("*.whl", { cwd: folder, absolute: true })[0] ?? "";
}
