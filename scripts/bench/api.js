// The API snapshot and `diff --against`, beside the checkers' own runs on the library.

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { environmentWith } from "../environments.js";
import { race, time } from "./measure.js";
import { NO_MYPY_CACHE, ours } from "./subjects.js";

const CONFIGURATION = 'include = ["api.md"]\ncheckers = ["ty", "mypy", "pyright"]\npaths = ["src"]\n';
const CLASSES = 200;

/**
 * @param {string} cwd
 * @param {string} name
 * @returns {import("./measure.js").Subject} a check of the package's snapshot, which has been written
 */
function snapshotOf(cwd, name) {
  writeFileSync(path.join(cwd, "mdtest.toml"), CONFIGURATION);
  writeFileSync(path.join(cwd, "api.md"), `<!-- api: ${name} -->\n`);
  for (const flag of ["--update-baseline", "-u"]) time({ ...ours([flag], /passed/), cwd });
  return { ...ours([]), cwd };
}

/**
 * @param {string} cwd
 * @param {number} modules
 * @returns {import("./measure.js").Subject}
 */
function generated(cwd, modules) {
  mkdirSync(path.join(cwd, "src/shapes"), { recursive: true });
  const members =
    "    def __init__(self, size: int) -> None:\n        self.size = size\n    def grow(self, by: list[int]) -> None: ...\n";
  const text = Array.from({ length: CLASSES }, (_, index) => `class Shape${index}:\n${members}`).join("");
  for (let index = 0; index < modules; index++) writeFileSync(path.join(cwd, `src/shapes/part${index}.py`), text);
  writeFileSync(path.join(cwd, "src/shapes/__init__.py"), "");
  return snapshotOf(cwd, "shapes");
}

/**
 * `source` is a clone of pallets/click, with its tags.
 * @type {import("./subjects.js").Workload}
 */
export async function api(folder, source) {
  const cwd = path.join(folder, "click");
  execFileSync("git", ["clone", "--quiet", source, cwd]);
  const snapshot = snapshotOf(cwd, "click");
  const diff = { ...ours(["diff", "--against", "8.3.0"], /breaking changes/), cwd };
  time(diff);
  const python = environmentWith(["ty==1.5.0", "mypy==2.5.0", "pyright==1.1.414"], true);
  const [pyright = ""] = globSync("../**/pyright/dist/index.js", { cwd: path.dirname(python), absolute: true });
  const bare = [
    { command: [path.join(path.dirname(python), "ty"), "check"], expect: /Found \d+ diagnostic|All checks passed/ },
    { command: [python, "-m", "mypy", ...NO_MYPY_CACHE], expect: /\d+ source files/ },
    { command: [process.execPath, pyright], expect: /\d+ errors?, / },
  ].map(({ command, expect }) => ({ command: [...command, "src/click"], cwd, expect }));
  const [checked = 0, compared = 0, ...each] = race(3, snapshot, diff, ...bare);
  const theirs = each.reduce((sum, one) => sum + one, 0);
  const covered = time({
    ...ours(["--coverage", "--reporter", "json=coverage.json"], /annotations covered \((?:9\d|100)%/),
    cwd,
  });
  const { total } = JSON.parse(readFileSync(path.join(cwd, "coverage.json"), "utf8")).summary;
  const [ten = 0, one = 0] = race(3, ...[20, 2].map((count) => generated(path.join(folder, String(count)), count)));
  return [
    {
      work: "click's API snapshot on ty, mypy and pyright, beside those three on click without a cache",
      ours: checked,
      theirs,
    },
    { work: "`diff --against` click 8.3.0, beside the same", ours: compared, theirs },
    {
      work: `Coverage of click's ${total} annotations by that snapshot, beside an ordinary run for each`,
      ours: covered,
      theirs: checked * total,
    },
    { work: `A snapshot of ${20 * CLASSES * 4} names, beside one of ${2 * CLASSES * 4}`, ours: ten, theirs: one },
  ];
}
