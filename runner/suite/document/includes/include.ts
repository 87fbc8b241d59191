import path from "node:path";
import { PythonSource } from "../../../../checker/python/source.js";
import { LineError } from "../../../errors/errors.js";
import { indentOf } from "../../../text/lines.js";
import { frontMatterLength } from "../../markdown/blocks.js";
import { fileTitle, isChecked, isPython, readBlock } from "../blocks.js";
import { type CodeLine, dedented, isBlank, type Site, textsOf, withPrefix } from "../example.js";
import type { Markup, Reading } from "../reading.js";
import { type Include, includeMarkAt } from "./marks.js";

interface Included {
  readonly file: string;
  readonly whole: readonly CodeLine[];
  readonly shown: readonly CodeLine[];
}

const IS_URL = /^https?:\/\//;
/** Images, styles and data contain no examples, and may not exist until the documentation is built. */
const IS_NO_PAGE = /\.(?:svg|html?|css|js|json|csv|ya?ml|toml)$/i;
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

function isProgram(lines: readonly CodeLine[]): boolean {
  return new PythonSource(textsOf(lines).join("\n")).isReadable;
}

/** Reads a file that is shown as code. Without a language, the file's name says whether it is Python. */
export function includeCode(include: Include, given: string | undefined, site: Site, reading: Reading): void {
  const language = given ?? (/\.pyi?$/.test(include.target) ? "python" : "text");
  if (!isChecked(language)) return;
  if (IS_URL.test(include.target)) return void reading.leaveOut(site, NOT_FETCHED);
  reading.include(site, () => {
    const { file, whole, shown } = open(include, reading);
    const own = { ...site, file, snapshots: undefined, title: site.title ?? fileTitle(path.basename(file)) };
    const visible = new Set(shown.map(({ line }) => line));
    // An excerpt needs the rest of its file, such as the imports. The whole file is checked, but only the lines shown
    // can fail.
    if (isPython(language) && visible.size < whole.length && isProgram(whole))
      return void reading.add(own, { lines: whole.map((line) => ({ ...line, hidden: !visible.has(line.line) })) });
    const lines = reading.options.files.within(file, shown, include.line, () => spliced(shown, reading));
    readBlock(language, lines, own, reading);
  });
}

/** Reads a file that becomes a part of the page. */
export function includeText(include: Include, markup: Markup, reading: Reading): void {
  if (IS_NO_PAGE.test(include.target)) return;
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
  const includes = isChecked(language) ? includesIn(block) : [];
  const [first] = includes;
  if (!first) readBlock(language, block, site, reading);
  else if (includes.some(({ target }) => IS_URL.test(target))) reading.leaveOut(site, NOT_FETCHED);
  else if (block.filter((line) => !isBlank(line)).length === 1) includeCode(first, language, site, reading);
  else
    reading.include(site, () => {
      const { file } = open(first, reading);
      readBlock(language, spliced(dedented(block), reading), { ...site, file }, reading);
    });
}
