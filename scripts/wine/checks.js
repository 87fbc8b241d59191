// What is checked under Wine. Projects are on drive D:, and mdtest, its cache and its temporary files are on C:.
import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { globSync } from "tinyglobby";
import { CLI, copyWritable, ROOT } from "../cli.js";
import { fence, scenariosFor } from "./scenarios.js";
import { runOnWindows } from "./windows.js";

/** @typedef {import("./install.js").Layout} Layout */
/** @typedef {import("./windows.js").Result} Result */
/** @typedef {{ name: string, run: (layout: Layout) => Promise<string | void> }} Check */
/**
 * @typedef {object} Project
 * @property {string} folder
 * @property {(args: readonly string[]) => Promise<Result>} linux runs mdtest
 * @property {(args: readonly string[]) => Promise<Result>} windows runs mdtest
 * @property {(command: readonly string[], env?: Record<string, string>) => Promise<Result>} command runs any Windows program
 */

const PROJECT = "Mes tests é";
const LIST = `# A list\n\n${fence("py", "reveal_type([1])  # revealed: list[int]")}`;

/**
 * Writes a project with CRLF line ends. It stays until the next run, so that a failure can be looked into.
 * @param {Layout} layout
 * @param {string} name
 * @param {Record<string, string>} files
 * @param {"C" | "D"} [drive]
 * @returns {Project}
 */
function project(layout, name, files, drive = "D") {
  const folder = path.join(layout[`drive${drive}`], name, PROJECT);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    writeFileSync(path.join(folder, file), text.replaceAll("\n", "\r\n"));
  }
  /** @type {Project["command"]} */
  const command = (words, env) => runOnWindows(layout, words, path.win32.join(`${drive}:\\`, name, PROJECT), env);
  return {
    folder,
    command,
    windows: (args) => command(["mdtest", ...args]),
    async linux(args) {
      const env = { CI: undefined, GITHUB_ACTIONS: undefined, npm_lifecycle_event: undefined };
      const options = /** @type {const} */ ({ cwd: folder, env, reject: false, stripFinalNewline: false });
      const { exitCode, stdout, stderr } = await execa(process.execPath, [CLI, ...args], options);
      return { status: exitCode, stdout, stderr };
    },
  };
}

/**
 * @param {Result} result
 * @param {number} expected
 * @param {string} what
 * @returns {string} the standard output
 */
function expectStatus({ status, stdout, stderr }, expected, what) {
  assert.ok(status === expected, `${what} exited with ${status}, expected ${expected}\n${stdout}${stderr}`);
  return stdout;
}

/**
 * @param {string} folder
 * @returns {Map<string, string[]>} the lines of each file
 */
function contents(folder) {
  const files = globSync("**", { cwd: folder, dot: true }).sort();
  return new Map(files.map((file) => [file, readFileSync(path.join(folder, file), "utf8").split("\n")]));
}

/**
 * @param {Layout} layout
 * @param {import("./scenarios.js").Scenario} scenario
 * @returns {Promise<void>}
 */
async function compareSystems(layout, { name, files, steps, afterwards, drive }) {
  const [ofLinux, ofWindows] = [
    project(layout, `${name}/linux`, files, drive),
    project(layout, `${name}/windows`, files, drive),
  ];
  for (const [status, ...args] of steps) {
    const [onLinux, onWindows] = await Promise.all([ofLinux.linux(args), ofWindows.windows(args)]);
    expectStatus(onLinux, status, `On Linux, mdtest ${args.join(" ")}`);
    expectStatus(onWindows, status, `On Windows, mdtest ${args.join(" ")}`);
    if (args.includes("json")) assert.deepEqual(JSON.parse(onWindows.stdout).tests, JSON.parse(onLinux.stdout).tests);
  }
  if (afterwards) {
    const [onWindows, onLinux] = await Promise.all([ofLinux.windows(afterwards), ofWindows.linux(afterwards)]);
    expectStatus(onWindows, 0, "On Windows, the project from Linux");
    expectStatus(onLinux, 0, "On Linux, the project from Windows");
  }
  assert.deepEqual(contents(ofWindows.folder), contents(ofLinux.folder));
}

/**
 * @param {Layout} layout
 * @param {string} checker
 * @returns {Promise<string>}
 */
async function ownSuites(layout, checker) {
  const own = project(layout, "own suites", {});
  copyWritable(path.join(ROOT, "resources/mdtest"), own.folder);
  if (checker !== "ruff") rmSync(path.join(own.folder, "lint"), { recursive: true });
  const args = [checker === "ruff" ? "lint" : ".", "--enable-external", "-c", checker, "--reporter", "json"];
  const [onWindows, onLinux] = await Promise.all([own.windows(args), own.linux(args)]);
  /** @type {import("../../runner/report/report.js").Report} */
  const report = JSON.parse(onWindows.stdout);
  assert.deepEqual(report, JSON.parse(onLinux.stdout));
  const { passed, failed, skipped } = report.summary;
  // The guide does not record where basedpyright differs, so it only has to give the same results as on Linux.
  if (checker !== "basedpyright") assert.deepEqual([onWindows.status, failed], [0, 0]);
  assert.ok(passed > 0);
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

/**
 * @param {Layout} layout
 * @returns {Promise<void>}
 */
async function pytestPlugin(layout) {
  const stale = LIST.replace("list[int]", "str");
  const { command } = project(layout, "pytest", {
    "mdtest.toml": 'checkers = ["ty", "mypy"]\n',
    "tests/größe é.md": stale,
  });
  /** @type {[number, RegExp, ...string[]][]} */
  const runs = [
    [1, /2 failed/],
    [0, /2 passed/, "--mdtest-update"],
    [0, /1 passed/, "tests\\größe é.md::A list[mypy]"],
    [0, /2 passed/, "-n", "2"],
  ];
  for (const [status, summary, ...args] of runs)
    assert.match(expectStatus(await command(["pytest", ...args]), status, `pytest ${args.join(" ")}`), summary);
}

/**
 * @param {Layout} layout
 * @returns {Promise<void>}
 */
async function letterCase(layout) {
  const suite = `# A\n\n<!-- snapshot-diagnostics -->\n\n${fence("py", "nope  # error")}`;
  const { folder, windows, command } = project(layout, "case", { "mdtest.toml": "", "Suites/Lists.md": suite });
  for (const filter of ["suites\\LISTS.md", "Suites/Lists.md", `d:\\CASE\\${PROJECT}\\SUITES`])
    expectStatus(await windows(["-u", filter]), 0, `mdtest -u ${filter}`);
  expectStatus(await command(["pytest", "--mdtest-update", "suites\\lists.md"]), 0, "pytest");
  assert.match(readdirSync(path.join(folder, "Suites/snapshots")).join("\n"), /^Lists\.md.*$/);
}

/**
 * @param {Layout} layout
 * @returns {Promise<void>}
 */
async function hungChecker(layout) {
  const { command } = project(layout, "hang", {
    "mdtest.toml": `checkers = ["slow"]\n[checker.slow]\ncommand = ["./slow.cmd"]\nformat = "gitlab"\n`,
    "slow.cmd": '@C:\\Python\\python.exe -c "import time; time.sleep(3600)"\n',
    "a.md": fence("py", "x = 1"),
  });
  const args = ["mdtest", "--timeout", "3"];
  assert.match(expectStatus(await command(args), 1, "With taskkill, mdtest"), /no answer/);
  // A Windows folder that has no taskkill.exe.
  assert.match(expectStatus(await command(args, { SystemRoot: "D:\\" }), 1, "Without taskkill, mdtest"), /no answer/);
}

/**
 * @param {Layout} layout
 * @returns {Promise<void>}
 */
async function watchMode(layout) {
  const driver = readFileSync(new URL("./watch.py", import.meta.url), "utf8");
  const { command } = project(layout, "watch", { "a.md": LIST, "watch.py": driver });
  expectStatus(await command(["C:\\Python\\python.exe", "watch.py"]), 0, "Watch mode");
}

/**
 * @param {readonly string[]} checkers
 * @returns {Check[]}
 */
export function checksFor(checkers) {
  return [
    ...scenariosFor(checkers.filter((name) => name !== "ruff").join()).map(
      (one) => /** @type {Check} */ ({ name: one.name, run: (at) => compareSystems(at, one) }),
    ),
    { name: "the pytest plugin", run: pytestPlugin },
    { name: "a suite named in another letter case", run: letterCase },
    { name: "a checker that hangs", run: hungChecker },
    { name: "watch mode", run: watchMode },
    ...checkers.map(
      (name) => /** @type {Check} */ ({ name: `our suites on ${name}`, run: (at) => ownSuites(at, name) }),
    ),
  ];
}
