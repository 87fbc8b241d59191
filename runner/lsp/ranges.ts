import type { Range } from "vscode-languageserver/node";
import { indexAt } from "../../checker/project/columns.js";
import type { ExcerptLine, Failure } from "../judge/result.js";
import { appendixAt, originOf } from "../suite/appendices.js";
import type { Suite } from "../suite/suite.js";
import { indentOf } from "../text/lines.js";

/** A range in a real file. */
export interface Span {
  readonly file: string;
  readonly range: Range;
}

/** The largest number that the protocol allows in a position. An editor takes it for the end of the line or file. */
export const FAR_END = 2 ** 31 - 1;

function onLine(line: number, from: number, to: number): Range {
  return { start: { line: line - 1, character: from }, end: { line: line - 1, character: to } };
}

/** A line without the blanks around it. The line counts from 1. */
export function lineRange(line: number, text: string | undefined): Range {
  if (text === undefined) return onLine(line, 0, FAR_END);
  const trimmed = text.trimEnd();
  return onLine(line, indentOf(trimmed), trimmed.length);
}

/** A line of a suite, in the file where it is written. That is another file for code that a page includes. */
export function lineSpan(suite: Suite, line: number): Span {
  const origin = originOf(suite, line);
  return { file: origin.file, range: lineRange(origin.line, origin.cell ? undefined : suite.lines[line - 1]) };
}

/** Where an excerpt starts in its line. A long line is cut, and `…` stands for each part that is left out. */
function startOfExcerpt({ text, from = 1 }: ExcerptLine, whole: string, column: number | undefined): number {
  if (text === whole || !text.startsWith("…")) return 0;
  if (column !== undefined) return indexAt(whole, column) - indexAt(text, from);
  return Math.max(0, whole.indexOf(text.slice(1, -1)) - 1);
}

/** What the command line marks for a failure, or else its line. */
export function failureSpan(suite: Suite, { line, column, excerpt }: Failure): Span {
  const marked = excerpt?.find(({ from }) => from !== undefined);
  if (!marked || appendixAt(suite, marked.line)?.cell) return lineSpan(suite, line);
  const start = startOfExcerpt(marked, suite.lines[marked.line - 1] ?? "", marked.line === line ? column : undefined);
  const { text, from = 1, to = from } = marked;
  const origin = originOf(suite, marked.line);
  return {
    file: origin.file,
    range: onLine(origin.line, start + indexAt(text, from), start + indexAt(text, Math.max(from, to))),
  };
}
