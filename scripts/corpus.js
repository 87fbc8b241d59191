// Runs other projects' suites against the list of known differences.
// Usage: npm run corpus -- FOLDER [NAME…]. The folder holds ty/, ty-rules/, ruff/, pytest-typing/, attrs/, returns/.
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { parse } from "smol-toml";
import "./build.js";
import { copyWritable, mdtest, report } from "./cli.js";
import { environmentWith, LIBRARIES } from "./environments.js";

/** @typedef {import("../runner/report/report.js").Report} Report */

const [corpus, ...chosen] = process.argv.slice(2);
if (corpus === undefined) throw new Error("name the folder that holds the suites");
const scratch = mkdtempSync(path.join(os.tmpdir(), "corpus-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/**
 * @param {string} folder a suite for pytest-mypy-plugins
 * @returns {string[]} the arguments that run it, imported
 */
function imported(folder) {
  const out = mkdtempSync(path.join(scratch, "imported-"));
  const config = path.join(folder, "mypy.ini");
  mdtest(["import", folder, "--out", out, ...(existsSync(config) ? ["--mypy-config", config] : [])]);
  return [out, "--python", environmentWith(LIBRARIES)];
}

/** @type {Record<string, { from?: string, run: (folder: string) => Report }>} */
const SUITES = {
  ty: { run: (folder) => report([folder, "-e", "-c", "ty@0.0.74"]) },
  "ty-rules": { run: (folder) => report([folder, "--preset", "ty-rules", "-c", "ty@0.0.74"]) },
  ruff: { run: (folder) => report([folder, "--preset", "ruff", "-c", "ruff@0.16.4"]) },
  "pytest-typing": { run: (folder) => report([folder, "-c", "ty,mypy,pyright,pyrefly"]) },
  attrs: { run: (folder) => report([...imported(folder), "-c", "mypy@2.3.0"]) },
  returns: { run: (folder) => report([...imported(folder), "-c", "mypy@2.3.0"]) },
  "pytest-mypy-plugins": { run: (folder) => report([...imported(folder), "-c", "mypy@2.3.0"]) },
  "attrs-updated": {
    from: "attrs",
    run(folder) {
      const args = imported(folder);
      report([...args, "-c", "ty,pyright,pyrefly,zuban", "--update-all"]);
      return report([...args, "-c", "ty,pyright,pyrefly,zuban,mypy@2.3.0"]);
    },
  },
  "ty-updated": {
    from: "ty",
    run(folder) {
      const copy = path.join(scratch, "ty");
      copyWritable(folder, copy);
      report([copy, "-c", "ty@1.5.0", "--update-all"]);
      const again = report([copy, "-c", "ty@1.5.0", "--update-all"]);
      return {
        ...again,
        errors: [...again.errors, ...again.updates.map(({ file }) => `a second update changed ${file}`)],
      };
    },
  },
};

const known = /** @type {Record<string, { test: string }[]>} */ (
  parse(readFileSync(new URL("./known-differences.toml", import.meta.url), "utf8"))
);
const present = Object.entries(SUITES).filter(([name, { from = name }]) => existsSync(path.join(corpus, from)));
const missing = chosen.filter((name) => !present.some(([other]) => other === name));
if (present.length === 0 || missing.length > 0) throw new Error(`${corpus} has no suite ${missing.join(", ")}`);
for (const [name, { from = name, run }] of present) {
  if (chosen.length > 0 && !chosen.includes(name)) continue;
  const { summary, tests, errors } = run(path.join(corpus, from));
  /** @type {(title: string) => boolean} */
  const isKnown = (title) => (known[name] ?? []).some(({ test }) => title.endsWith(test));
  const problems = [
    ...errors,
    ...tests
      .filter((test) => test.status === "failed" && !isKnown(test.name))
      .map(({ file, checker, failures: [first] }) => `${file}:${first?.line} [${checker}] ${first?.message}`),
    ...tests
      .filter((test) => test.status === "passed" && isKnown(test.name))
      .map((test) => `${test.name} passes, but is listed`),
  ];
  const verdict = problems.length === 0 ? "as expected" : "NOT as expected";
  console.log(`${name}: ${verdict} (passed ${summary.passed}, failed ${summary.failed}, skipped ${summary.skipped})`);
  for (const problem of problems) console.log(`  ${problem}`);
  if (problems.length > 0) process.exitCode = 1;
}
