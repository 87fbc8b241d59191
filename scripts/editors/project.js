// The project that each editor opens. Its test and the editors' settings are those of the manual.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { buildWheel } from "../bench/subjects.js";
import { CLI, ROOT } from "../cli.js";
import { cacheFolder, environmentWith } from "../environments.js";

/** @typedef {{ folder: string, test: string, home: string, bin: string, env: NodeJS.ProcessEnv }} Project */

export const FAILURE = "revealed `str`, expected `int`";
export const FIX = "Correct this reveal";
export const FIXED = "# revealed: str";

/**
 * @param {string} language
 * @returns {string} the manual's fence in that language
 */
export function fromManual(language) {
  const page = readFileSync(path.join(ROOT, "docs/how-to/editors.md"), "utf8");
  const text = new RegExp(`^(\`{3,})${language}\\b.*\\n([^]*?)^\\1$`, "m").exec(page)?.[2];
  if (text === undefined) throw new Error(`the manual has no ${language} fence`);
  return text;
}

/**
 * @param {string} file
 * @param {string} text
 * @returns {void}
 */
export function write(file, text) {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/**
 * Installs mdtest in a project, from a new wheel or as a link to this checkout.
 * @param {string} folder
 * @param {boolean} fromWheel
 * @returns {string} the folder that has the command
 */
function install(folder, fromWheel) {
  if (fromWheel)
    return path.dirname(environmentWith([buildWheel(path.dirname(folder))], true, path.join(folder, ".venv")));
  const bin = path.join(folder, "node_modules/.bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(ROOT, path.join(folder, "node_modules/mdtest"));
  symlinkSync(CLI, path.join(bin, "mdtest"));
  return bin;
}

/**
 * @param {string} scratch
 * @param {boolean} fromWheel
 * @returns {Project}
 */
export function makeProject(scratch, fromWheel) {
  const [folder, home] = [path.join(scratch, "project"), path.join(scratch, "home")];
  write(path.join(folder, "mdtest.toml"), 'checkers = ["ty", "pyright"]\n');
  const own = ["CONFIG", "DATA", "STATE", "CACHE"].map((name) => [
    `XDG_${name}_HOME`,
    path.join(home, name.toLowerCase()),
  ]);
  // The server's temporary folders go here, where one that is left behind can be seen.
  const temporary = path.join(scratch, "tmp");
  mkdirSync(temporary);
  const env = { ...process.env, ...Object.fromEntries(own), TMPDIR: temporary, MDTEST_CACHE_DIR: cacheFolder() };
  return { folder, home, env, test: path.join(folder, "tests/lists.md"), bin: install(folder, fromWheel) };
}

/**
 * @param {Project} project
 * @returns {NodeJS.ProcessEnv} the variables of a terminal in which the project's environment is active
 */
export function activated({ env, bin }) {
  return { ...env, PATH: `${bin}${path.delimiter}${env.PATH}` };
}

/**
 * @param {string} what
 * @param {() => boolean | Promise<boolean>} isTrue
 * @returns {Promise<void>}
 */
export async function waitFor(what, isTrue) {
  const deadline = Date.now() + 90_000;
  while (!(await isTrue())) {
    if (Date.now() > deadline) throw new Error(`timed out waiting for: ${what}`);
    await sleep(200);
  }
  console.log(`  ok: ${what}`);
}
