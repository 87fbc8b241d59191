import path from "node:path";
import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { STANDARD_MODULES } from "../../../checker/project/standard-modules.js";
import type { Config } from "../../config/config.js";
import { DEFAULT_MODULE } from "../../config/defaults.js";
import { digest } from "../../text/digest.js";
import { splitLines } from "../../text/lines.js";
import { displayPath } from "../../text/paths.js";
import { isPythonFile } from "../places.js";
import { type CodeFence, type Suite, type Test, unwritten } from "../suite.js";
import { type Context, contextOf } from "./docstrings.js";
import type { Example, Page } from "./example.js";
import { fencesOf } from "./fences.js";
import { readPage } from "./formats.js";
import { PageFiles } from "./includes/files.js";
import { moduleFences, modulesOf } from "./modules.js";
import { chainOf, NARROWED_PREFIX } from "./program.js";
import { BODY, rewritten } from "./rewrites.js";
import { definitionsIn } from "./steps.js";

/** The module that a file's docstrings belong to. A script that cannot be imported under its own name is copied. */
function moduleOfPage(
  file: string,
  lines: readonly string[],
  paths: readonly string[],
  stem: string,
): [Context?, CodeFence?] {
  if (!isPythonFile(file)) return [];
  const found = contextOf(file, lines, paths);
  if (/^(?:[\p{L}_][\p{L}\p{N}_]*(?:\.|$))+$/u.test(found.module) && !STANDARD_MODULES.has(found.module))
    return [found];
  return [{ ...found, module: `${stem}source` }, unwritten(`${SOURCE_ROOT}/${stem}source.py`, lines, "glue")];
}

/** Returns a function that removes mdtest's generated names from a checker's text. */
function renamer(stem: string, module: string): (text: string) => string {
  const ours = new RegExp(`${stem}(?:pkg[\\w.]*\\.${stem}\\d+x|pkg\\w*|\\d+x|await|source)`, "g");
  const body = new RegExp(`${BODY}\\d+`, "g");
  return (text) => text.replace(ours, module).replace(body, "example").replaceAll(NARROWED_PREFIX, "");
}

function testOf(page: Page, files: PageFiles, lines: readonly string[], config: Config): Test {
  const { known, settings, folder } = config;
  const prelude = splitLines(settings.prelude ?? "").map((text) => ({ line: 1, offset: 0, text }));
  const examples: Example[] = [{ line: 0, endLine: 0, lines: prelude, skipMark: "" }, ...rewritten(page.examples)];
  // Several pages can be checked in one project, so each needs its own module names.
  const stem = `mdtest_page${digest(displayPath(files.page, folder)).slice(0, 8)}n`;
  const paths = (settings.paths ?? []).map((entry) => path.resolve(folder, entry));
  const [context, copy] = moduleOfPage(files.page, lines, paths, stem);
  const modules = modulesOf(examples, `${stem}pkg`, files, paths);
  const unable = [...known.values()].filter((checker) => checker.awaitsAtTop === false).map(({ name }) => name);
  const layOut = (exits: readonly number[]): Pick<Test, "fences" | "definitions"> => {
    const { links, shownFiles } = chainOf(examples, { stem, context, modules, exits });
    return {
      fences: [...fencesOf(links, stem, unable), ...moduleFences(modules, shownFiles), ...(copy ? [copy] : [])],
      definitions: definitionsIn(links.flatMap(({ steps }) => steps)),
    };
  };
  return {
    name: path.basename(files.page),
    titles: [],
    headings: [],
    line: 1,
    endLine: lines.length,
    ...layOut([]),
    goingOnAfter: (exits) => layOut(exits).fences,
    settings: context && !paths.includes(context.root) ? { paths: [...paths, context.root] } : {},
    directives: page.directives,
    faults: page.faults,
    asShown: renamer(stem, settings.module ?? DEFAULT_MODULE),
  };
}

/** A page of documentation as one test, or as none if it has no example. */
export function readDocument(
  file: string,
  lines: readonly string[],
  config: Config,
): Pick<Suite, "lines" | "tests" | "document"> {
  const files = new PageFiles(file, lines, config);
  const page = readPage(lines, files, config);
  const tests = page.examples.length + page.faults.length === 0 ? [] : [testOf(page, files, lines, config)];
  const document = { appendices: files.appendices, inputs: [...files.inputs], leftOut: page.leftOut };
  return { lines: files.lines, tests, document };
}
