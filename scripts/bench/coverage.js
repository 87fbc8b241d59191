// Coverage of a library's own type tests, beside an ordinary run for each annotation.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { copyWritable } from "../cli.js";
import { race, time } from "./measure.js";
import { ours } from "./subjects.js";

const CONFIGURATION = `include = ["tests/typing/*.py"]
checkers = ["mypy"]
paths = ["src"]
`;

/**
 * `source` is a checkout of pallets/click.
 * @type {import("./subjects.js").Workload}
 */
export async function coverage(folder, source) {
  copyWritable(source, folder);
  writeFileSync(path.join(folder, "mdtest.toml"), CONFIGURATION);
  const ordinary = { ...ours([]), cwd: folder };
  // The ordinary run is timed at its fastest, with everything in mypy's cache.
  time(ordinary);
  const [once = 0] = race(7, ordinary);
  const whole = time({
    ...ours(["--coverage", "--reporter", "json=coverage.json"], /annotations covered/),
    cwd: folder,
  });
  const { total } = JSON.parse(readFileSync(path.join(folder, "coverage.json"), "utf8")).summary;
  const work = `Coverage of click's ${total} annotations on mypy, beside an ordinary run for each`;
  return [{ work, ours: whole, theirs: once * total }];
}
