import path from "node:path";
import type { Config } from "../../config/config.js";
import { frontMatterLength } from "../markdown/blocks.js";
import { isPythonFile } from "../places.js";
import { hasFences, readDocstrings } from "./docstrings.js";
import { type CodeLine, numbered, type Page } from "./example.js";
import { globalExamples } from "./global-code.js";
import { DEFAULT_GROUP, inRunningOrder } from "./groups.js";
import type { PageFiles } from "./includes/files.js";
import { readMarkdown } from "./markdown.js";
import { readNotebook } from "./notebook.js";
import { type Markup, Reading } from "./reading.js";
import { readRst } from "./rst/read.js";
import { unreadExamples } from "./unread.js";

export type Format = Markup | "docstrings" | "notebook";

/** Sphinx manuals may end in `.txt`. Any other ending is taken for Markdown. */
export function formatOf(file: string, lines: readonly string[]): Format {
  const ending = path.extname(file).toLowerCase();
  if (isPythonFile(file)) return "docstrings";
  if (ending === ".ipynb") return "notebook";
  if (ending === ".rst" || ending === ".rest" || (ending === ".txt" && !hasFences(numbered(lines)))) return "rst";
  return ending === ".mdx" ? "mdx" : "markdown";
}

function read(markup: Markup, lines: readonly CodeLine[], reading: Reading): void {
  if (markup === "rst") readRst(lines, reading);
  else readMarkdown(lines, reading, markup);
}

/** Reads a page that Sphinx may build. It runs the code in `conf.py` only for a page that has doctests. */
function readText(markup: Markup, lines: readonly string[], reading: Reading): void {
  const { page, options } = reading;
  const settings = options.files.sphinxSettings();
  reading.highlight = settings.language;
  reading.sessionGroup = settings.sessionGroup ?? DEFAULT_GROUP;
  read(markup, numbered(lines).slice(markup === "rst" ? 0 : frontMatterLength(lines)), reading);
  if (!page.examples.some(({ doctest }) => doctest)) return;
  reading.attempt(() => {
    page.examples = inRunningOrder(page.examples, globalExamples(settings, reading));
  });
}

/** Finds the examples of a page, in the order in which they run. */
export function readPage(lines: readonly string[], files: PageFiles, { known, settings }: Config): Page {
  const pythonDirectives = (settings.format?.["python-directives"] ?? []).map((name) => name.toLowerCase());
  const reading = new Reading({ checkers: [...known.keys()], pythonDirectives, files, read });
  const format = formatOf(files.page, lines);
  if (format === "docstrings") readDocstrings(lines, reading);
  else if (format === "notebook") readNotebook(lines, reading);
  else readText(format, lines, reading);
  const { examples, leftOut } = reading.page;
  if (examples.length + leftOut.length === 0 && format === "markdown")
    leftOut.push(...unreadExamples(files.page, lines));
  return reading.page;
}
