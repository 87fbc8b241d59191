import type { Diagnostic } from "../../checker/checker.js";
import { columnAt, indexAt } from "../../checker/project/columns.js";
import type { Assertion } from "../suite/assertions/assertion.js";
import { startLine } from "../suite/file-assertions.js";
import { markdownLine, placeInFence, type SourceFile } from "../suite/files.js";
import type { Suite } from "../suite/suite.js";
import type { ExcerptLine, Failure } from "./result.js";

/** A longer line is shortened to this many characters around the highlighted part. */
const WINDOW = 240;

/** How a text of the file is written in the Markdown: in a notebook, as part of a JSON string. */
export function asWritten(file: SourceFile, text: string): string {
  return file.cellStarts ? JSON.stringify(text).slice(1, -1) : text;
}

/** Where a line of the file starts in its Markdown line. */
export function offsetOf(suite: Suite, file: SourceFile, line: number): number {
  const whole = suite.lines[markdownLine(file, line) - 1] ?? "";
  const code = asWritten(file, file.lines[line - 1] ?? "");
  const { fence, index } = placeInFence(file, line);
  return file.cellStarts ? whole.indexOf(code) : (fence?.offsets?.[index] ?? whole.length - code.length);
}

export function plainLine(suite: Suite, line: number): ExcerptLine {
  const text = suite.lines[line - 1] ?? "";
  return { line, text: text.length > WINDOW ? `${text.slice(0, WINDOW)}…` : text };
}

/** A failure that shows its line without highlighting any part of it. */
export function failureAt(suite: Suite, failure: Omit<Failure, "excerpt">): Failure {
  return { ...failure, excerpt: [plainLine(suite, failure.line)] };
}

/** A marked line, and the column of the mark in the whole Markdown line. */
export interface Marked {
  readonly shown: ExcerptLine;
  readonly column: number;
}

function mark(suite: Suite, file: SourceFile, line: number, start: number, end: number): Marked {
  const origin = markdownLine(file, line);
  const whole = suite.lines[origin - 1] ?? "";
  const code = file.lines[line - 1] ?? "";
  const offset = offsetOf(suite, file, line);
  const place = (index: number): number =>
    Math.max(0, offset + (file.cellStarts ? asWritten(file, code.slice(0, index)).length : index));
  return { shown: markedLine(whole, origin, place(start), place(end)), column: columnAt(whole, place(start)) };
}

/** A line with the part between two indexes marked. */
export function markedLine(whole: string, line: number, from: number, to: number): ExcerptLine {
  const cut = whole.length > WINDOW && from > WINDOW / 2 ? from - WINDOW / 4 : 0;
  const text = `${cut > 0 ? "…" : ""}${whole.slice(cut, cut + WINDOW)}${whole.length > cut + WINDOW ? "…" : ""}`;
  const column = (index: number): number => columnAt(text, Math.min(index - cut, WINDOW) + (cut > 0 ? 1 : 0));
  return { line, text, from: column(from), to: column(to) };
}

export function markAssertion(suite: Suite, file: SourceFile, { line, start, end }: Assertion): Marked {
  return mark(suite, file, line, start, end);
}

export function markDiagnostic(suite: Suite, file: SourceFile, diagnostic: Diagnostic): Marked {
  const line = startLine(diagnostic, file);
  const code = file.lines[line - 1] ?? "";
  const { start, end = start } = diagnostic;
  const to = end.line === start.line ? indexAt(code, end.column) : code.length;
  return mark(suite, file, line, Math.min(indexAt(code, start.column), code.length), Math.min(to, code.length));
}
