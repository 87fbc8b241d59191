// Parses the blocks of reStructuredText, one level at a time. A test compares the results with docutils. The JavaScript
// parsers either reject unknown directives or lose the columns of nested blocks, and mdtest needs both.

import { indentOf } from "../../../text/lines.js";
import { after, type CodeLine, flush, isBlank, textsOf } from "../example.js";
import { splitOptions } from "../options.js";
import type { BlockReader, RstNode } from "./nodes.js";
import { gridTable, simpleTable } from "./tables.js";

const TAB_STOP = 8;
const MARKS_AND_BLANKS = /^\s*(?:(?:[-+*]|\.\.|\(?[\w#]+[.)])\s+)*/;
const BULLET = /^[-+*•‣⁃](?: +|$)/;
const ORDINAL = String.raw`(?:\d+|#|[a-zA-Z]|[ivxlcdm]+|[IVXLCDM]+)`;
const NUMBER = new RegExp(String.raw`^(?:${ORDINAL}[.)]|\(${ORDINAL}\))(?: +|$)`);
const FIELD = /^:(?![: ])(?:[^:\\]|\\.|:(?![ `]|$))*(?<! ):(?:\s+|$)/;
const FLAG = String.raw`(?:[-+]\w(?: ?(?:[a-zA-Z][\w-]*|<[^<>]+>))?|(?:--|/)\w[\w-]*(?:[ =](?:[a-zA-Z][\w-]*|<[^<>]+>))?)`;
const OPTION = new RegExp(`^${FLAG}(?:, ${FLAG})*(?:  +| ?$)`);
const FOOTNOTE = /^\.\. +\[[^\s\]]+\](?: +|$)/;
const DIRECTIVE = /^\.\. +([\p{L}\p{N}]+(?:[-._+:][\p{L}\p{N}]+)*) ?::(?:\s+|$)/u;
/** These may have their argument on the next line. */
const TAKES_A_WORD = /^(?:code|code-block|sourcecode|highlight|include|literalinclude)$/;
const TARGET = /^(?:\.\. +[_|]\S|__(?: |$))/;
const COMMENT = /^\.\.(?: +|$)/;
const ADORNMENT = /^([!-/:-@[-`{-~])\1*\s*$/;
const BEFORE_LITERAL = /(?<!\\)(?:\\\\)*::\s*$/;

/** The index after the lines from `start` on that are indented this far, without the empty ones at their end. */
function endOfIndented(lines: readonly CodeLine[], start: number, least: number = 1): number {
  let end = start;
  for (let at = start, line = lines[at]; line; line = lines[++at]) {
    if (isBlank(line)) continue;
    if (indentOf(line.text) < least) break;
    end = at + 1;
  }
  return end;
}

function endOfText(lines: readonly CodeLine[], start: number, endsAtIndent: boolean): number {
  let end = start + 1;
  while ((endsAtIndent ? /^\S/ : /\S/).test(lines[end]?.text ?? "")) end++;
  return end;
}

type Marked = { lines: CodeLine[]; body: CodeLine[]; label: string };

/**
 * The lines under a marker, without their indentation. If only a literal block follows the marker's line, docutils
 * strips that block's indentation too, and warns that it found no block. Here the indentation is kept, so that the
 * example is checked.
 */
function belowMark(rest: CodeLine, lines: readonly CodeLine[]): CodeLine[] {
  const below = flush(lines);
  const start = below.findIndex((line) => !isBlank(line));
  const isLost = BEFORE_LITERAL.test(rest.text) && start > 0 && indentOf(below[start]?.text ?? "") === 0;
  return isLost ? [...lines] : below;
}

/** The block after a mark. In a list it lines up with the text after the mark, and elsewhere any indentation will do. */
function marked(
  all: readonly CodeLine[],
  index: number,
  pattern: RegExp,
  linesUp: boolean = false,
): Marked | undefined {
  const first = all[index] as CodeLine;
  const mark = pattern.exec(first.text)?.[0];
  if (mark === undefined) return undefined;
  const rest = after(first, mark.length);
  const indent = linesUp && !isBlank(rest) ? mark.length : undefined;
  const lines = all.slice(index, endOfIndented(all, index + 1, indent));
  const below =
    indent === undefined ? belowMark(rest, lines.slice(1)) : lines.slice(1).map((line) => after(line, indent));
  return { lines, body: [rest, ...below], label: mark.trim() };
}

const quote: BlockReader = (all, index) => {
  const lines = /^\s/.test(all[index]?.text ?? "") ? all.slice(index, endOfIndented(all, index)) : undefined;
  return lines && { kind: "quote", lines, label: "", body: flush(lines) };
};

const listItem: BlockReader = (all, index) => {
  const bullet = marked(all, index, BULLET, true);
  if (bullet) return { kind: "bullet", ...bullet };
  // A paragraph may start like an item, as in "A. Turing wrote".
  const next = all[index + 1]?.text ?? "";
  const item = /^\S/.test(next) && !NUMBER.test(next) ? undefined : marked(all, index, NUMBER, true);
  return item && { kind: "number", ...item };
};

const labelled: BlockReader = (all, index) => {
  const option = marked(all, index, OPTION);
  const found =
    marked(all, index, FIELD) ?? marked(all, index, FOOTNOTE) ?? (option?.body.every(isBlank) ? undefined : option);
  return found && { kind: "definition", ...found, label: found.label.replace(/^(?::|\.\. +)|:$/g, "") };
};

const verbatim: BlockReader = (all, index) => {
  const { text } = all[index] as CodeLine;
  const kind = /^>>>(?: |$)/.test(text) ? "doctest" : /^\|(?: |$)/.test(text) ? "line block" : undefined;
  return kind && { kind, lines: all.slice(index, endOfText(all, index, false)) };
};

const directive: BlockReader = (all, index) => {
  const name = DIRECTIVE.exec(all[index]?.text ?? "")?.[1]?.toLowerCase();
  const found = marked(all, index, DIRECTIVE);
  if (name === undefined || !found) return undefined;
  const isWrapped = TAKES_A_WORD.test(name) && /^\n[\w./-]+\s*$/.test(textsOf(found.body.slice(0, 2)).join("\n"));
  const [first, ...below] = found.body.slice(isWrapped ? 1 : 0);
  const parts = { name, argument: first?.text.trim() ?? "", ...splitOptions(below) };
  return { kind: "directive", lines: found.lines, body: found.body, directive: parts };
};

const explicit: BlockReader = (all, index) => {
  const target = marked(all, index, TARGET);
  if (target) return { kind: "target", lines: target.lines.slice(0, endOfText(target.lines, 0, false)) };
  const found = marked(all, index, COMMENT);
  // Two dots with an empty line after them only end what came before.
  const isEmpty = found?.body.slice(0, 2).every(isBlank);
  return (
    found && {
      kind: "comment",
      lines: found.lines.slice(0, isEmpty ? 1 : undefined),
      content: isEmpty ? [] : found.body,
    }
  );
};

function underlines(rule: CodeLine | undefined, title: CodeLine | undefined): boolean {
  const length = rule && ADORNMENT.test(rule.text) ? rule.text.trimEnd().length : 0;
  return title !== undefined && !isBlank(title) && length >= Math.min(4, title.text.trimEnd().length);
}

const title: BlockReader = (all, index) => {
  const [first, second, third] = all.slice(index, index + 3) as [CodeLine, CodeLine?, CodeLine?];
  if (second && third && underlines(first, second) && third.text.trimEnd() === first.text.trimEnd())
    return { kind: "title", lines: [first, second, third], text: second, style: `${first.text[0]} above` };
  if (ADORNMENT.test(first.text) && first.text.trimEnd().length >= 4) return { kind: "transition", lines: [first] };
  if (!second || !underlines(second, first)) return undefined;
  return { kind: "title", lines: [first, second], text: first, style: second.text[0] ?? "" };
};

/**
 * docutils also reads a line that ends in `::` as a term, but warns that a literal block was probably meant. Here it
 * starts a literal block.
 */
const definition: BlockReader = (all, index) => {
  const { text } = all[index] as CodeLine;
  if (!/^\s+\S/.test(all[index + 1]?.text ?? "") || BEFORE_LITERAL.test(text)) return undefined;
  const lines = all.slice(index, endOfIndented(all, index + 1));
  return { kind: "definition", lines, label: text.trim(), body: flush(lines.slice(1)) };
};

const READERS = [quote, listItem, labelled, verbatim, gridTable, simpleTable, directive, explicit, title, definition];

function blockAt(lines: readonly CodeLine[], index: number, previous: RstNode | undefined): RstNode {
  const before = previous?.kind === "paragraph" ? previous.lines.at(-1) : undefined;
  if (before && BEFORE_LITERAL.test(before.text) && /^\s/.test(lines[index]?.text ?? ""))
    return { kind: "literal", line: before.line, lines: lines.slice(index, endOfIndented(lines, index)) };
  for (const read of READERS) {
    const node = read(lines, index);
    if (node) return node;
  }
  return { kind: "paragraph", lines: lines.slice(index, endOfText(lines, index, true)) };
}

/**
 * Expands leading tabs to terminal tab stops. `offset` is adjusted so that later characters keep their position in the
 * document's line.
 */
export function withoutTabs(line: CodeLine): CodeLine {
  const head = line.text.includes("\t") ? (MARKS_AND_BLANKS.exec(line.text)?.[0] ?? "") : "";
  if (!head.includes("\t")) return line;
  const blanks = [...head].reduce(
    (text, mark) => text + (mark === "\t" ? " ".repeat(TAB_STOP - (text.length % TAB_STOP)) : mark),
    "",
  );
  const text = blanks + line.text.slice(head.length);
  return { ...line, text, offset: line.offset + head.length - blanks.length, hadTabs: true };
}

export function parseRst(written: readonly CodeLine[]): RstNode[] {
  const lines = written.map(withoutTabs);
  const nodes: RstNode[] = [];
  for (let index = 0; index < lines.length; ) {
    const node = isBlank(lines[index] as CodeLine) ? undefined : blockAt(lines, index, nodes.at(-1));
    if (node) nodes.push(node);
    index += node?.lines.length ?? 1;
  }
  return nodes;
}
