// Documentation tools nest fences in tabs, admonitions and one another, each in its own way. So here a fence counts
// wherever a line starts with one, which is more than CommonMark allows.

import { indentOf } from "../../text/lines.js";
import { parseDirective } from "../directives.js";
import { attributesIn, isMystDirective, splitInfo } from "../fence-info.js";
import { CONTAINER_MARKS } from "../hidden-fences.js";
import { looksLikeCondition, parseSelectors } from "../selectors.js";
import type { CodeLine, Example } from "./example.js";
import { after, type Collector, codeIn, isBlank } from "./example.js";
import { readRst } from "./rst.js";

const OPENING = /^(`{3,}|~{3,}|:{3,})[ \t]*(.*)$/;
const SKIPPED = /\b(?:notest|test\s*=\s*["']?skip|data-mdtest\s*=\s*["']?ignore)\b/;
/** MyST's directives whose content is no Markdown. */
const LITERAL =
  /^(?:doctest|test(?:code|setup|cleanup|output)|eval-rst|literalinclude|math|mermaid|raw|parsed-literal)$/;
const SKIP_MARK = "<!-- skip: next -->";

interface Opening {
  readonly marks: string;
  readonly info: string;
  readonly language: string;
  /** What stands before the marks: indentation, and the marks of quotes and lists. */
  readonly prefix: string;
}

/** The fence that a line opens, unless it only holds more Markdown. */
function openingOf(text: string): Opening | undefined {
  if (!/```|~~~|:::/.test(text)) return undefined;
  const prefix = CONTAINER_MARKS.exec(text)?.[0] ?? "";
  const [, marks, info = ""] = OPENING.exec(text.slice(prefix.length).trimEnd()) ?? [];
  if (marks === undefined || (marks[0] === "`" && info.includes("```"))) return undefined;
  const directive = isMystDirective(info) ? "" : /^\{([a-z][\w:-]*)\}/.exec(info)?.[1];
  const { language } = splitInfo(info);
  const isContainer =
    directive === undefined ? marks[0] === ":" : directive !== "" && !LITERAL.test(directive) && language !== "py";
  return isContainer ? undefined : { marks, info, language, prefix };
}

class MarkdownReader {
  #index = 0;
  /** The marks of the directives that are open around this line. */
  readonly #containers: string[] = [];

  constructor(
    private readonly lines: readonly CodeLine[],
    private readonly collector: Collector,
    private readonly checkers: readonly string[],
  ) {}

  /** Returns the lines that are in no fence and no comment. */
  read(): CodeLine[] {
    const prose: CodeLine[] = [];
    for (let line = this.lines[0]; line; line = this.lines[++this.#index]) {
      const text = line.text.trim();
      const opening = text === this.#containers.at(-1) ? undefined : openingOf(line.text);
      const container = /^(`{3,}|~{3,})\s*\{/.exec(text)?.[1];
      if (opening) this.#fence(line, opening);
      else if (container !== undefined) this.#containers.push(container);
      else if (text === this.#containers.at(-1)) this.#containers.pop();
      else if (text.startsWith("<!--")) this.#comment(line, /^\s*<!--+\s*/, (next) => next.includes("-->"));
      else if (/^%\s/.test(text)) this.#comment(line, /^\s*%\s*/, (_, following) => !/^\s*%/.test(following));
      else prose.push(line);
    }
    return prose;
  }

  #fence(first: CodeLine, { marks, info, language, prefix }: Opening): void {
    const quotes = prefix.split(">").length - 1;
    const outside = new RegExp(`^(?:[ \\t]*> ?){0,${quotes}}`);
    const block: CodeLine[] = [];
    let closed = false;
    for (let next = this.lines[this.#index + 1]; next && !closed; next = this.lines[this.#index + 1]) {
      const inner = after(next, quotes > 0 ? (outside.exec(next.text)?.[0].length ?? 0) : 0);
      const text = inner.text.trim();
      const isMarked = text.startsWith(marks) && indentOf(inner.text) <= prefix.length + 3;
      closed = isMarked && text.replaceAll(marks[0] ?? "", "") === "";
      if (isMarked && !closed && openingOf(text)) break;
      this.#index++;
      if (!closed) block.push(inner);
    }
    const place = { line: first.line, endLine: this.lines[this.#index]?.line ?? first.line, skipMark: SKIP_MARK };
    const { examples, faults } = this.collector.page;
    if (language === "eval-rst") readRst(block, this.collector);
    const attributes = this.#attributes(info, first.line);
    if (language === "snapshot")
      return void examples.at(-1)?.snapshots?.push({
        ...place,
        ...attributes,
        lines: block.map((line) => after(line, quotes > 0 ? 0 : Math.min(prefix.length, indentOf(line.text))).text),
      });
    const options = info.startsWith("{") ? block.findIndex(({ text }) => !/^\s*:[\w-]+:/.test(text)) : 0;
    const code = codeIn(language, block.slice(options < 0 ? block.length : options));
    if (code && !closed) faults.push({ line: first.line, message: "this fence is never closed" });
    else this.collector.add({ ...place, ...attributes, snapshots: [] }, code, SKIPPED.test(info));
  }

  /** Other tools have words of their own after the language, so only an exact `only=` or `skip=` is ours. */
  #attributes(info: string, line: number): Pick<Example, "only" | "skip"> {
    const names = (key: string): string[] | undefined => {
      const list = attributesIn(info).get(key) ?? "";
      return looksLikeCondition(list) || list.split(",").some((name) => this.checkers.includes(name))
        ? parseSelectors(list, this.checkers, line)
        : undefined;
    };
    return { only: names("only"), skip: names("skip") };
  }

  #comment(first: CodeLine, start: RegExp, isLast: (text: string, following: string) => boolean): void {
    const from = this.#index;
    while (
      this.#index < this.lines.length &&
      !isLast(this.lines[this.#index]?.text ?? "", this.lines[this.#index + 1]?.text ?? "")
    )
      this.#index++;
    if (this.#index === this.lines.length) {
      this.collector.page.faults.push({
        line: first.line,
        message: "this comment is never closed, and hides all that follows",
      });
      return;
    }
    const body = this.lines.slice(from, this.#index + 1).map((line, index) => {
      const inner =
        index === 0 || first.text.trimStart().startsWith("%")
          ? after(line, (index === 0 ? start : /^\s*%/).exec(line.text)?.[0].length ?? 0)
          : line;
      return { ...inner, text: inner.text.replace(/\s*-*-->.*/, "") };
    });
    const head = body.findIndex((line) => !isBlank(line));
    const words = body[head]?.text.trim() ?? "";
    const language = /^invisible-code-block::?\s*(\w+)/.exec(words)?.[1];
    const place = { line: first.line, endLine: body.at(-1)?.line ?? first.line, skipMark: SKIP_MARK };
    if (language !== undefined) this.collector.add(place, codeIn(language, body.slice(head + 1)));
    else if (!this.collector.mark(words)) this.#directive(words, first.line);
  }

  /** Before the first example a directive holds for the page. Any other comment is prose. */
  #directive(words: string, line: number): void {
    const { examples, directives } = this.collector.page;
    if (examples.length > 0 || !/^(?:skip|xfail|snapshot-diagnostics)(?:$|:| [\w, -]+:| [\w, -]+[<>=!~&])/.test(words))
      return;
    const directive = parseDirective(words, this.checkers, line);
    if (directive) directives.push(directive);
  }
}

/** Reads the examples in Markdown, and returns the lines outside its fences and comments. */
export function readMarkdown(
  lines: readonly CodeLine[],
  collector: Collector,
  checkers: readonly string[],
): CodeLine[] {
  return new MarkdownReader(lines, collector, checkers).read();
}
