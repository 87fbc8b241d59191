import path from "node:path";
import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { STANDARD_MODULES } from "../../../checker/project/standard-modules.js";
import type { Config } from "../../config/config.js";
import { DEFAULT_MODULE } from "../../config/defaults.js";
import { digest } from "../../text/digest.js";
import { splitLines } from "../../text/lines.js";
import { displayPath } from "../../text/paths.js";
import { frontMatterLength } from "../markdown/blocks.js";
import type { CodeFence, Test } from "../suite.js";
import { unwritten } from "../suite.js";
import { contextOf, readDocstrings } from "./docstrings.js";
import type { Page } from "./example.js";
import { Collector } from "./example.js";
import { fencesOf } from "./fences.js";
import { readMarkdown } from "./markdown.js";
import { chainOf } from "./program.js";
import { readRst } from "./rst.js";

function pageOf(file: string, lines: readonly string[], checkers: readonly string[]): Page {
  if (/\.pyi?$/.test(file))
    return readDocstrings(lines.some((text) => /```|~~~|>>>|\.\. \w/.test(text)) ? lines : [], checkers);
  const collector = new Collector();
  const all = lines.map((text, index) => ({ line: index + 1, offset: 0, text }));
  if (/\.re?st$/i.test(file)) readRst(all, collector);
  else readMarkdown(all.slice(frontMatterLength(lines)), collector, checkers);
  return collector.page;
}

/** A page of documentation as one test, or as none if it has no example. */
export function documentTests(file: string, lines: readonly string[], config: Config): Test[] {
  const { known, settings, folder } = config;
  const page = pageOf(file, lines, [...known.keys()]);
  if (page.examples.length + page.faults.length === 0) return [];
  const prelude = splitLines(settings.prelude ?? "").map((text) => ({ line: 1, offset: 0, text }));
  const examples = [{ line: 0, endLine: 0, lines: prelude, skipMark: "" }, ...page.examples];

  // Pages are checked side by side, so each has names of its own.
  const stem = `mdtest_page${digest(displayPath(file, folder)).slice(0, 8)}n`;
  const paths = (settings.paths ?? []).map((entry) => path.resolve(folder, entry));
  const found = /\.pyi?$/.test(file) ? contextOf(file, lines, paths) : undefined;
  // A script that cannot be imported under its own name is copied.
  const isImportable =
    /^(?:[\p{L}_][\p{L}\p{N}_]*(?:\.|$))+$/u.test(found?.module ?? "") && !STANDARD_MODULES.has(found?.module ?? "");
  const context = found && (isImportable ? found : { ...found, module: `${stem}source` });
  const copy = context && !isImportable ? [unwritten(`${SOURCE_ROOT}/${context.module}.py`, lines, "glue")] : [];
  const unable = [...known.values()].filter((checker) => checker.awaitsAtTop === false).map(({ name }) => name);
  const goingOnAfter = (exits: readonly number[]): CodeFence[] => [
    ...fencesOf(chainOf(examples, stem, context, exits), stem, unable),
    ...copy,
  ];
  return [
    {
      name: path.basename(file),
      titles: [],
      headings: [],
      line: 1,
      endLine: lines.length,
      fences: goingOnAfter([]),
      goingOnAfter,
      settings: context && !paths.includes(context.root) ? { paths: [...paths, context.root] } : {},
      directives: page.directives,
      faults: page.faults,
      shownAs: { pattern: new RegExp(`${stem}(?:\\d+x|await|source)`, "g"), name: settings.module ?? DEFAULT_MODULE },
    },
  ];
}
