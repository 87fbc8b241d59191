import type { Position, Range } from "vscode-languageserver/node";
import type { Position as SourcePosition } from "../../checker/checker.js";
import { indexAt } from "../../checker/project/columns.js";
import { groupBy } from "../collections/collections.js";
import type { ExcerptLine, Failure } from "../judge/result.js";
import type { Verdict } from "../judge/verdict.js";
import { appendixAt, originOf } from "../suite/appendices.js";
import type { SourceFile } from "../suite/files.js";
import type { Suite } from "../suite/suite.js";
import { indentOf } from "../text/lines.js";
import { writtenLine } from "./positions.js";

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

function startOf({ text, from = 1 }: ExcerptLine, whole: string, column: number | undefined): number {
  if (column !== undefined) return indexAt(whole, column);
  // A long line is cut, and `…` stands for each part that is left out.
  const isCut = text !== whole && text.startsWith("…");
  return (isCut ? Math.max(0, whole.indexOf(text.slice(1, -1)) - 1) : 0) + indexAt(text, from);
}

/** What the command line marks for a failure, or else its line. */
export function failureSpan(suite: Suite, { line, column, excerpt }: Failure): Span {
  const marked = excerpt?.find(({ from }) => from !== undefined);
  if (!marked || appendixAt(suite, marked.line)?.cell) return lineSpan(suite, line);
  const { text, from = 1, to = from } = marked;
  const start = startOf(marked, suite.lines[marked.line - 1] ?? "", marked.line === line ? column : undefined);
  const length = Math.max(0, indexAt(text, to) - indexAt(text, from));
  const origin = originOf(suite, marked.line);
  return { file: origin.file, range: onLine(origin.line, start, start + length) };
}

/** Gives nothing for a position in code that the reader does not see. */
function pointOf(
  suite: Suite,
  source: SourceFile,
  { line, column }: SourcePosition,
): (Position & { file: string }) | undefined {
  const written = writtenLine(suite, source, line - 1);
  if (!written) return undefined;
  const origin = originOf(suite, written.line + 1);
  const index = Math.min(indexAt(source.lines[line - 1] ?? "", column), written.length);
  return { file: origin.file, line: origin.line - 1, character: written.offset + index };
}

/** Finds the spans of a verdict's failures. A terminal marks only a part of one line, and an editor the whole range. */
export function spanFinder({ item: { suite }, lines }: Verdict): (failure: Failure) => Span {
  const keyOf = (file: string, { line, character }: Position): string => `${line}:${character}:${file}`;
  const ranges = lines.flatMap(({ file, diagnostics }) =>
    diagnostics.flatMap(({ start, end = start, revealed, message }) => {
      const [from, to] = [pointOf(suite, file, start), pointOf(suite, file, end)];
      if (!from || !to || from.file !== to.file || to.line < from.line) return [];
      return [
        { key: keyOf(from.file, from), says: revealed ?? message, end: { line: to.line, character: to.character } },
      ];
    }),
  );
  const byStart = groupBy(ranges, ({ key }) => key);
  return (failure) => {
    const { file, range } = failureSpan(suite, failure);
    const whole = byStart.get(keyOf(file, range.start))?.find(({ says }) => failure.actual?.includes(says));
    const { start } = range;
    const end = whole?.end ?? range.end;
    // For a whole statement or comment, some checkers give only the first column. That is too little to point at.
    const isPoint = whole && start.character === 0 && end.line === start.line && end.character <= 1;
    const isBlankOrInWord = /^(?:\s|\w\w)/.test(suite.lines[failure.line - 1] ?? "");
    return isPoint && isBlankOrInWord ? lineSpan(suite, failure.line) : { file, range: { start, end } };
  };
}
