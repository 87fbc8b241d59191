// Runs the project's own suites on the oldest supported and the newest published release of each checker, and prints
// a table. It needs the package index, and Python 3.13 or later as `python3`, since mypy 1 parses with that Python.
// Usage: node scripts/releases.js [CHECKER…]
import { execFileSync } from "node:child_process";

import path from "node:path";
import { pathToFileURL } from "node:url";
import "./build.js";
import { ROOT, report } from "./cli.js";

const PYTHON = process.platform === "win32" ? "python" : "python3";
// The first check of a library can take long on a busy machine, and speed is not what this script tests.
const FLAGS = ["--enable-external", "--timeout", "600"];
const LINT_SUITES = "resources/mdtest/lint";
// The guide is left out, because it describes what the default releases support.
const TYPING_SUITE = "tests/checker/families.md";

/**
 * @param {readonly string[]} args
 * @returns {string} what Python prints
 */
function python(args) {
  return execFileSync(PYTHON, args, { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] }).trim();
}

/** @returns {Promise<readonly import("../checker/checker.js").Checker[]>} the built-in checkers, from their source */
async function builtInCheckers() {
  const { buildSync } = await import("esbuild");
  const outfile = path.join(ROOT, "node_modules/.cache/mdtest/registry.mjs");
  const entryPoints = [path.join(ROOT, "checker/registry.ts")];
  buildSync({ entryPoints, outfile, bundle: true, format: "esm", platform: "node", packages: "external" });
  return (await import(pathToFileURL(outfile).href)).BUILT_IN_CHECKERS;
}

/**
 * @param {string} name a distribution
 * @returns {string} its newest version on the package index
 */
function newestVersion(name) {
  const version = /\((.+?)\)/.exec(python(["-m", "pip", "index", "versions", name]))?.[1];
  if (version === undefined) throw new Error(`pip found no release of ${name}`);
  return version;
}

/**
 * Runs the suites on one release, and prints each failure.
 * @param {import("../checker/checker.js").Checker} checker
 * @param {string} version
 * @returns {string} a cell of the table
 */
function runSuites({ name, reveals }, version) {
  const suites = reveals === false ? LINT_SUITES : TYPING_SUITE;
  const { summary, tests, errors } = report([suites, ...FLAGS, "-c", `${name}@${version}`]);
  const failures = tests.flatMap(({ file, failures }) =>
    failures.map(({ line, message }) => `${file}:${line}: ${message}`),
  );
  for (const problem of [...failures, ...errors]) console.error(`${name} ${version}: ${problem}`);
  if (summary.failed > 0 || errors.length > 0) process.exitCode = 1;
  return `${version}: ${summary.passed} passed, ${summary.failed} failed, ${summary.skipped} skipped`;
}

process.chdir(ROOT);
const checkers = await builtInCheckers();
const names = process.argv.length > 2 ? process.argv.slice(2) : checkers.map(({ name }) => name);
const unknown = names.find((name) => !checkers.some((checker) => checker.name === name));
if (unknown !== undefined) {
  console.error(`There is no checker named ${unknown}. Choose from ${checkers.map(({ name }) => name).join(", ")}.`);
  process.exit(2);
}
if (names.includes("mypy") && python(["-c", "import sys; print(sys.version_info < (3, 13))"]) === "True") {
  console.error(`mypy 1 needs Python 3.13 or later to parse the suites. Put one first on PATH as \`${PYTHON}\`.`);
  process.exit(2);
}
console.log("| Checker | Oldest | Newest |\n| --- | --- | --- |");
for (const checker of checkers.filter(({ name }) => names.includes(name))) {
  const { name = "", pinned = "", oldest = pinned } = checker.distribution ?? {};
  console.log(`| ${checker.name} | ${runSuites(checker, oldest)} | ${runSuites(checker, newestVersion(name))} |`);
}
