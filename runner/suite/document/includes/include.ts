import path from "node:path";
import { LineError } from "../../../errors/errors.js";
import { indentOf } from "../../../text/lines.js";
import { frontMatterLength } from "../../markdown/blocks.js";
import { isPythonFile } from "../../places.js";
import { isChecked, isPython, readBlock } from "../blocks.js";
import { type CodeLine, dedented, fileTitle, isBlank, type Site, textsOf, withPrefix } from "../example.js";
import type { Markup, Reading } from "../reading.js";
import { hasPrompt } from "../sessions.js";
import { inWholeFile, withAdditions } from "./excerpts.js";
import { type Include, includeMarkAt } from "./marks.js";
import { isNoPage, NOT_FOLLOWED } from "./unfollowed.js";

interface Included {
  readonly file: string;
  readonly whole: readonly CodeLine[];
  readonly shown: readonly CodeLine[];
}

const IS_URL = /^https?:\/\//;
/** The names of files that may hold Python or a session, although they do not end in `.py`. */
const MAY_BE_PYTHON = /(?:^|\/)[\w-]+$|\.(?:txt|doctest|ipy|pycon|pyw|py\.\w+)$/i;
const NOT_FETCHED = "it includes a URL, and mdtest does not download included files";

function open({ target, base, line, selection }: Include, { options: { files } }: Reading): Included {
  const file = files.find(target, base, line);
  const whole = files.load(file, line);
  const shown = selection(whole, (reason) => {
    throw new LineError(line, `this part of \`${target}\` cannot be included: ${reason}`);
  });
  return { file, whole, shown };
}

function includesIn(lines: readonly CodeLine[]): Include[] {
  return lines.flatMap((_, index) => includeMarkAt(lines, index)?.includes ?? []);
}

/** The lines, with each include replaced by the lines of its file. */
function spliced(lines: readonly CodeLine[], reading: Reading): CodeLine[] {
  const parts: CodeLine[][] = [];
  for (let index = 0; index < lines.length; ) {
    const line = lines[index] as CodeLine;
    const mark = includeMarkAt(lines, index);
    if (!mark) parts.push([line]);
    for (const include of mark?.includes ?? []) {
      const { file, shown } = open(include, reading);
      const inner = reading.options.files.within(file, shown, include.line, () => spliced(dedented(shown), reading));
      parts.push(inner.map((own) => withPrefix(own, line.text.slice(0, indentOf(line.text)))));
    }
    index += mark?.length ?? 1;
  }
  return parts.flat();
}

/** Reads a file of an unknown language as a block without one. It may not exist until the documentation is built. */
function includeUnknown(include: Include, site: Site, reading: Reading): void {
  try {
    readBlock("", open(include, reading).shown, { ...site, snapshots: undefined }, reading);
  } catch (error) {
    if (!(error instanceof LineError)) throw error;
    reading.leaveOut(site, error.message);
  }
}

/** Reads a file that is shown as code. Without a language, the file's name says whether it is Python. */
export function includeCode(include: Include, given: string | undefined, site: Site, reading: Reading): void {
  const { target, additions = {} } = include;
  const language = given ?? (isPythonFile(target) ? "python" : "");
  if (!isChecked(language) && !(language === "" && (isPythonFile(target) || MAY_BE_PYTHON.test(target)))) return;
  if (IS_URL.test(target)) return void reading.leaveOut(site, NOT_FETCHED);
  reading.include(site, () => {
    if (language === "") return void includeUnknown(include, site, reading);
    const { file, whole, shown } = open(include, reading);
    const own = { ...site, file, snapshots: undefined, title: site.title ?? fileTitle(path.basename(file)) };
    const isExcerpt = isPython(language) && new Set(shown.map(({ line }) => line)).size < whole.length;
    const inFile = isExcerpt ? inWholeFile(whole, shown, additions) : undefined;
    if (inFile) return void reading.add(own, { lines: inFile });
    const lines = reading.options.files.within(file, shown, include.line, () => spliced(shown, reading));
    readBlock(language, withAdditions(lines, additions), own, reading);
  });
}

/** Reads a file that becomes a part of the page. */
export function includeText(include: Include, markup: Markup, reading: Reading): void {
  if (isNoPage(path.extname(include.target))) return;
  if (/\.ipynb$/i.test(include.target)) return void reading.leaveOut(include, NOT_FOLLOWED);
  if (IS_URL.test(include.target)) return void reading.leaveOut(include, NOT_FETCHED);
  reading.include(include, () => {
    const { file, shown } = open(include, reading);
    const own = /\.re?st$/i.test(file) ? "rst" : markup === "rst" && /\.md$/i.test(file) ? "markdown" : markup;
    const lines = shown.slice(own === "rst" ? 0 : frontMatterLength(textsOf(shown)));
    reading.options.files.within(file, shown, include.line, () => reading.options.read(own, lines, reading));
  });
}

/** Reads a fence of Markdown, any line of which may include a file. */
export function readFence(language: string, block: readonly CodeLine[], site: Site, reading: Reading): void {
  const includes = isChecked(language) || language === "" ? includesIn(block) : [];
  const [first] = includes;
  if (!first || (language === "" && block.some(hasPrompt))) readBlock(language, block, site, reading);
  else if (language === "") for (const include of includes) includeCode(include, language, site, reading);
  else if (includes.some(({ target }) => IS_URL.test(target))) reading.leaveOut(site, NOT_FETCHED);
  else if (block.filter((line) => !isBlank(line)).length === 1) includeCode(first, language, site, reading);
  else
    reading.include(site, () => {
      const { file } = open(first, reading);
      readBlock(language, spliced(dedented(block), reading), { ...site, file }, reading);
    });
}
