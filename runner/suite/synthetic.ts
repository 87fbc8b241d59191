import path from "node:path";
import type { Config } from "../config/config.js";
import type { CodeFence, Suite, Test } from "./suite.js";

export interface LooseFile {
  /** On the test's disk. Without it, this is the unnamed file. */
  readonly path?: string;
  readonly language: string;
  readonly lines: readonly string[];
}

/** A suite of one test whose files come from no Markdown. Each file's lines count as its own. */
export function syntheticSuite(
  place: string,
  config: Config,
  files: readonly LooseFile[],
  settings: Test["settings"] = {},
): Suite {
  const fences = files.map(
    (file): CodeFence => ({
      ...file,
      line: 0,
      endLine: file.lines.length + 1,
      stage: 1,
      deleted: false,
      snapshots: [],
    }),
  );
  const test = {
    name: path.basename(place),
    titles: [],
    headings: [],
    line: 0,
    endLine: 0,
    fences,
    settings,
    directives: [],
  };
  return {
    path: place,
    config,
    source: { text: "", encoding: "utf-8", bom: false },
    lines: [],
    tests: [test],
    problems: [],
  };
}
