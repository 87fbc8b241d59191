// What the scripts share: where things are, copying suites, and calling the built program.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { globSync } from "tinyglobby";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));

/**
 * @param {readonly string[]} args
 * @returns {string} the standard output. A run that could not start is thrown.
 */
export function mdtest(args) {
  const { status, stdout } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (status !== 0 && status !== 1) throw new Error(`mdtest ${args.slice(0, 8).join(" ")} ended with ${status}`);
  return stdout;
}

/**
 * @param {readonly string[]} args
 * @returns {import("../runner/report/report.js").Report}
 */
export function report(args) {
  return JSON.parse(mdtest([...args, "--reporter", "json"]));
}

/**
 * Copies a folder without its modes, since the original may be read-only.
 * @param {string} from
 * @param {string} to
 * @returns {void}
 */
export function copyWritable(from, to) {
  for (const file of globSync("**", { cwd: from })) {
    mkdirSync(path.dirname(path.join(to, file)), { recursive: true });
    writeFileSync(path.join(to, file), readFileSync(path.join(from, file)));
  }
}
