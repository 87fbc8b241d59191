// A library's own type tests, checked where they are.
import { appendFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { copyWritable } from "../cli.js";
import { environmentWith } from "../environments.js";
import { race, time } from "./measure.js";
import { forgetEarlierRuns, NO_MYPY_CACHE, ours } from "./subjects.js";

/** @type {import("./subjects.js").Workload} */
export async function numpy(folder) {
  const python = environmentWith(["numpy==2.4.6", "mypy==2.5.0"], true);
  // The wheel has the tests.
  const [settings = ""] = globSync("../**/numpy/typing/tests/data/mypy.ini", {
    cwd: path.dirname(python),
    absolute: true,
  });
  copyWritable(path.dirname(settings), folder);
  writeFileSync(path.join(folder, "mdtest.toml"), 'include = ["reveal/*.pyi"]\nenvironment.python-version = "3.12"\n');
  const files = globSync("reveal/*.pyi", { cwd: folder }).sort();
  const subject = { ...ours(["-c", "mypy", "--python", python], /\d+ passed, \d+ failed/), cwd: folder };
  const command = [python, "-m", "mypy", "--python-version", "3.12", ...files];
  const bare = { command, cwd: folder, expect: /\d+ source files/ };
  const uncached = { ...bare, command: [...command, ...NO_MYPY_CACHE] };
  const [own = 0, theirs = 0] = race(1, { ...subject, before: forgetEarlierRuns }, uncached);
  time(bare);
  let edits = 0;
  /** @type {() => void} */
  const before = () => appendFileSync(path.join(folder, files[0] ?? ""), `edit_${++edits}: int\n`);
  const [ownEdited = 0, theirsEdited = 0] = race(7, { ...subject, before }, bare);
  return [
    { work: `numpy's ${files.length} \`reveal\` files in place, beside mypy, both without a cache`, ours: own, theirs },
    { work: "The same after an edit to one file, both with their cache", ours: ownEdited, theirs: theirsEdited },
  ];
}
