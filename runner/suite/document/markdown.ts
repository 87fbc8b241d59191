// Documentation tools nest fences in tabs, admonitions and other fences, each with its own syntax. This reader
// therefore accepts a fence wherever a line starts with one, which is more than CommonMark allows.

import { indentOf } from "../../text/lines.js";
import { parseDirective } from "../directives.js";
import { attributesIn, splitInfo } from "../fence-info.js";
import { CONTAINER_MARKS, unclosedFenceMessage } from "../hidden-fences.js";
import { isPythonFile } from "../places.js";
import { looksLikeCondition, parseSelectors } from "../selectors.js";
import { holdsPython, isChecked, readBlock } from "./blocks.js";
import { readDirective } from "./directives.js";
import { after, type CodeLine, type Example, fileTitle, isBlank, type Site } from "./example.js";
import { includeCode, includeText, readFence } from "./includes/include.js";
import { type IncludeMark, includeMarkAt } from "./includes/marks.js";
import { lineRanges, WHOLE } from "./includes/selections.js";
import { hasUnfollowedAttribute, hasUnfollowedMark, NOT_FOLLOWED } from "./includes/unfollowed.js";
import { splitMystOptions } from "./options.js";
import { isOutputOf } from "./output.js";
import type { Reading } from "./reading.js";
import { hasPrompt } from "./sessions.js";
import { endOfPythonInHtml, labelledBlockAt } from "./unfenced.js";

const OPENING = /^(`{3,}|~{3,}|:{3,})[ \t]*(.*)$/s;
const SKIPPED = /\b(?:notest|test\s*=\s*["']?skip["']?|data-mdtest\s*=\s*["']?ignore["']?)(?!\w)/;
const TITLE = /(?<![\w-])(?:title|filename|caption)=(?:"([^"]*)"|'([^']*)'|([^\s}]*))/;
const IMPORTED = /(?<![\w-])file=["']?([^\s"'#}]+)(?:#(L[-L\d]+))?/;
export const SKIP_MARKS = { markdown: "<!-- skip: next -->", mdx: "{/* skip: next */}" };

interface Opening {
  readonly marks: string;
  readonly info: string;
  /** The text before the backticks: indentation, and the markers of quotes and lists. */
  readonly prefix: string;
  /** The name of a MyST directive. */
  readonly directive?: string;
}

interface Fenced {
  readonly block: readonly CodeLine[];
  readonly isClosed: boolean;
  /** The index of its last line. */
  readonly last: number;
}

/** The fence that a line opens. Colons open one only for a directive. */
function openingOf(text: string): Opening | undefined {
  if (!/```|~~~|:::/.test(text)) return undefined;
  const prefix = CONTAINER_MARKS.exec(text)?.[0] ?? "";
  const [, marks, info = ""] = OPENING.exec(text.slice(prefix.length).trimEnd()) ?? [];
  if (marks === undefined || (marks[0] === "`" && info.includes("```"))) return undefined;
  const name = /^\{([a-z][\w:-]*)\}/.exec(info)?.[1];
  // Quarto writes a cell's language in the same braces.
  const directive = name === undefined || (isChecked(name) && name !== "doctest") ? undefined : name;
  return marks[0] === ":" && name === undefined ? undefined : { marks, info, prefix, directive };
}

/** The lines of the fence that opens at this index. One that is left open ends where the next begins. */
function fencedAt(lines: readonly CodeLine[], start: number, { marks, prefix }: Opening): Fenced {
  const quotes = prefix.split(">").length - 1;
  const outside = new RegExp(`^(?:[ \\t]*> ?){0,${quotes}}`);
  const block: CodeLine[] = [];
  for (let at = start + 1, next = lines[at]; next; next = lines[++at]) {
    const inner = after(next, quotes > 0 ? (outside.exec(next.text)?.[0].length ?? 0) : 0);
    const text = inner.text.trim();
    const isMarked = text.startsWith(marks) && indentOf(inner.text) <= prefix.length + 3;
    if (isMarked && text.replaceAll(marks[0] ?? "", "") === "") return { block, isClosed: true, last: at };
    if (isMarked && openingOf(text)) break;
    block.push(inner);
  }
  return { block, isClosed: false, last: start + block.length };
}

/**
 * Other tools have their own options after the language, so `only=` and `skip=` count only if they name a checker or a
 * version condition.
 */
function checkersOf(info: string, line: number, checkers: readonly string[]): Pick<Example, "only" | "skip"> {
  const names = (key: string): string[] | undefined => {
    const list = attributesIn(info).get(key) ?? "";
    const isOurs = looksLikeCondition(list) || list.split(",").some((name) => checkers.includes(name));
    return isOurs ? parseSelectors(list, checkers, line) : undefined;
  };
  return { only: names("only"), skip: names("skip") };
}

class MarkdownReader {
  #index = 0;
  /** The marks of the directives that are open around this line. */
  readonly #containers: string[] = [];
  /** The lines since the last fence, comment or include. */
  #prose: CodeLine[] = [];

  constructor(
    private readonly lines: readonly CodeLine[],
    private readonly reading: Reading,
    private readonly markup: keyof typeof SKIP_MARKS,
  ) {}

  read(): void {
    for (let line = this.lines[0]; line; line = this.lines[++this.#index]) {
      const read = this.#readerOf(line);
      if (read) this.#endProse();
      else this.#prose.push(line);
      read?.();
    }
    this.#endProse();
  }

  /** Returns the function that reads the construct which starts on this line, or undefined for prose. */
  #readerOf(line: CodeLine): (() => void) | undefined {
    const text = line.text.trim();
    if (text === this.#containers.at(-1)) return () => this.#containers.pop();
    const opening = openingOf(line.text);
    if (opening) return () => this.#fence(line, opening);
    const mark = includeMarkAt(this.lines, this.#index);
    if (mark) return () => this.#include(line, mark);
    const isOpenComment = text.startsWith("<!--") && !text.includes("-->");
    // A Jinja tag may have its name on the next line.
    const tag = /\{%-?$/.test(text) ? `${text} ${this.lines[this.#index + 1]?.text ?? ""}` : text;
    if (!isOpenComment && hasUnfollowedMark(tag)) return () => this.reading.leaveOut(line, NOT_FOLLOWED);
    if (text.startsWith("<!--")) return () => this.#comment(line, /^\s*<!--+\s*/, /(?:(?<!\s)\s+)?(?<!-)-*-->.*/);
    if (this.markup === "mdx" && /^\{\s*\/\*/.test(text))
      return () => this.#comment(line, /^\s*\{\s*\/\*+\s*/, /(?:(?<!\s)\s+)?\*\/\s*\}.*/);
    if (/^%\s/.test(text)) return () => this.#lineComments();
    const labelled = labelledBlockAt(this.lines, this.#index);
    if (labelled) return () => this.#indented(line, labelled.language, labelled.block);
    const endOfHtml = endOfPythonInHtml(this.lines, this.#index);
    return endOfHtml === undefined ? undefined : () => this.#html(line, endOfHtml);
  }

  #site(line: number, last: number = this.#index): Site {
    return { line, endLine: this.lines[last]?.line ?? line, skipMark: SKIP_MARKS[this.markup] };
  }

  /**
   * Handles the text between blocks. In a docstring it may be reStructuredText. On a page, unfenced code has no
   * language and is listed as not checked.
   */
  #endProse(): void {
    const prose = this.#prose;
    this.#prose = [];
    if (this.reading.quotes !== undefined) return void this.reading.options.read("rst", prose, this.reading);
    for (let start = 0, end = 0; start < prose.length; start = ++end) {
      const isCode = (line: CodeLine | undefined): boolean => line !== undefined && /^(?: {4}|\t|>>> )/.test(line.text);
      if (!isCode(prose[start])) continue;
      while (isCode(prose[end + 1]) || prose[end + 1]?.text.trim() === "") end++;
      const block = prose.slice(start, end + 1);
      const span = { line: block[0]?.line ?? 1, endLine: block.findLast((line) => !isBlank(line))?.line };
      if (block.some(hasPrompt) || (holdsPython(block) && !isOutputOf(this.reading.page.examples.at(-1), block, span)))
        this.reading.leaveOut(
          span,
          "this looks like Python, but is not in a fenced code block. To check it, put it in a `python` code block",
        );
    }
  }

  #indented({ line }: CodeLine, language: string, block: readonly CodeLine[]): void {
    this.#index += block.length;
    readFence(language, block, this.#site(line), this.reading);
  }

  #html({ line }: CodeLine, last: number): void {
    this.#index = last;
    this.reading.leaveOut(
      this.#site(line),
      "this Python is in HTML, which mdtest does not read. To check it, put it in a `python` code block",
    );
  }

  #include({ line }: CodeLine, { includes, length, isCode }: IncludeMark): void {
    this.#index += length - 1;
    for (const include of includes) {
      if (isCode || isPythonFile(include.target)) includeCode(include, undefined, this.#site(line), this.reading);
      else includeText(include, this.markup, this.reading);
    }
  }

  #fence({ line }: CodeLine, opening: Opening): void {
    const { info, marks } = opening;
    // In Quarto and R Markdown, the word in braces is always a language.
    const directive = /\.[qr]md$/i.test(this.reading.options.files.page) ? undefined : opening.directive;
    const { block, isClosed, last } = fencedAt(this.lines, this.#index, opening);
    const { page, options } = this.reading;
    const { language } = splitInfo(info);
    const site = { ...this.#site(line, last), ...checkersOf(info, line, options.checkers), snapshots: [] };
    const isExample = isChecked(language) || block.some(hasPrompt);
    const isCode = directive === undefined || isChecked(language);
    const skipWord = SKIPPED.exec(info)?.[0];
    if (isCode && isExample && !isClosed) page.faults.push({ line, message: unclosedFenceMessage(marks) });
    else if (isCode && isExample && skipWord) this.reading.leaveOut(site, `it is marked with \`${skipWord}\``);
    else if (directive === undefined) this.#code(opening, block, site);
    else {
      const parts = { name: directive, argument: info.slice(directive.length + 2).trim(), ...splitMystOptions(block) };
      if (!readDirective(parts, this.markup, site, this.reading)) return void this.#containers.push(marks);
    }
    this.#index = last;
  }

  #code({ info, prefix }: Opening, block: readonly CodeLine[], site: Site): void {
    const { language } = splitInfo(info);
    const { line, endLine, only, skip } = site;
    const title = fileTitle(TITLE.exec(info)?.slice(1).join(""));
    const [, target, ranges] = (block.every(isBlank) && IMPORTED.exec(info)) || [];
    if (language === "snapshot") {
      const indent = prefix.includes(">") ? 0 : prefix.length;
      const lines = block.map(({ text }) => text.slice(Math.min(indent, indentOf(text))));
      this.reading.page.examples.at(-1)?.snapshots?.push({ line, endLine, only, skip, lines });
    } else if (target !== undefined) {
      const selection = ranges === undefined ? WHOLE : lineRanges(ranges.replaceAll("L", ""), "-");
      includeCode({ line, target, base: "page", selection }, language, { ...site, title }, this.reading);
    } else if (hasUnfollowedAttribute(info, isChecked(language) && block.every(isBlank))) {
      this.reading.leaveOut(site, NOT_FOLLOWED);
    } else {
      const shell = /^\{python/.test(info) ? "ipython" : undefined;
      readFence(language, block, { ...site, title, shell }, this.reading);
    }
  }

  #comment(first: CodeLine, start: RegExp, end: RegExp): void {
    const from = this.#index;
    while (this.#index < this.lines.length && !end.test(this.lines[this.#index]?.text ?? "")) this.#index++;
    if (this.#index === this.lines.length) {
      const message = "this comment is never closed, so it hides the rest of the file. Close it";
      return void this.reading.page.faults.push({ line: first.line, message });
    }
    const body = [
      after(first, start.exec(first.text)?.[0].length ?? 0),
      ...this.lines.slice(from + 1, this.#index + 1),
    ];
    this.#commentText(body.map((line) => ({ ...line, text: line.text.replace(end, "") })));
  }

  /** MyST's comments. */
  #lineComments(): void {
    const from = this.#index;
    while (/^\s*%/.test(this.lines[this.#index + 1]?.text ?? "")) this.#index++;
    this.#commentText(this.lines.slice(from, this.#index + 1).map((line) => after(line, indentOf(line.text) + 1)));
  }

  #commentText(body: readonly CodeLine[]): void {
    const head = body.findIndex((line) => !isBlank(line));
    const words = body[head]?.text.trim() ?? "";
    const language = /^invisible-code-block::?\s*(\w+)/.exec(words)?.[1];
    const line = body[0]?.line ?? 1;
    if (language !== undefined) readBlock(language, body.slice(head + 1), this.#site(line), this.reading);
    else if (!this.reading.mark(words)) this.#directive(words, line);
  }

  /** A directive before the first example applies to the whole page. Any other comment is prose. */
  #directive(words: string, line: number): void {
    const { page, options, quotes } = this.reading;
    if (page.examples.length > 0 || quotes !== undefined) return;
    if (!/^(?:skip|xfail|snapshot-diagnostics)(?:$|:| [\w, -]+:| [\w, -]+[<>=!~&])/.test(words)) return;
    const directive = parseDirective(words, options.checkers, line);
    if (directive) page.directives.push(directive);
  }
}

/** Reads the examples in Markdown, MyST, Quarto or MDX. */
export function readMarkdown(lines: readonly CodeLine[], reading: Reading, markup: keyof typeof SKIP_MARKS): void {
  new MarkdownReader(lines, reading, markup).read();
}
