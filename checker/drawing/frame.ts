import type { Diagnostic, Position } from "../checker.js";
import { displayed, underline, widthOf } from "./text.js";

export type Span = Pick<Diagnostic, "path" | "cell" | "start" | "end">;

/** What the parts of one frame share. */
interface Frame {
  readonly lines: readonly string[];
  readonly start: Position;
  readonly end: Position;
  readonly label?: string;
  /** The width of the line numbers. */
  readonly width: number;
}

function row({ width }: Frame, text: string, line?: number): string {
  return `${String(line ?? "").padStart(width)} | ${text}`.trimEnd();
}

function labelled({ label }: Frame, marks: string): string {
  return label ? `${marks} ${label}` : marks;
}

function textBefore(text: string, column: number): string {
  return [...text].slice(0, column - 1).join("");
}

/** A span that ends at the start of a line is drawn as ending on the line before. */
function endOf({ start, end = start }: Span, lines: readonly string[]): Position {
  if (end.line <= start.line || end.column !== 1) return end;
  return { line: end.line - 1, column: [...(lines[end.line - 2] ?? "")].length + 1 };
}

function rowsForSingleLineSpan(frame: Frame, line: number, text: string): string[] {
  const { start, end } = frame;
  return [row(frame, displayed(text), line), row(frame, labelled(frame, underline(text, start.column, end.column)))];
}

/** A span over several lines is drawn as a bracket in a margin left of the code. */
function rowsForMultilineSpan(frame: Frame, line: number, text: string): string[] {
  const { start, end } = frame;
  const code = (margin: string): string => row(frame, margin + displayed(text), line);
  if (line === start.line) {
    if (textBefore(text, start.column).trim() === "") return [code("/ ")];
    return [code("  "), row(frame, ` _${underline(text, start.column, start.column).replaceAll(" ", "_")}`)];
  }
  if (line !== end.line) return [code("| ")];
  return [code("| "), row(frame, labelled(frame, `|${"_".repeat(widthOf(textBefore(text, end.column)))}^`))];
}

/** Draws a place in a file, in ty's style and with no context lines. `label` goes after the carets. */
export function drawSpan(span: Span, lines: readonly string[], label?: string): string {
  const { path, cell, start } = span;
  const { line, column } = endOf(span, lines);
  const end = { line: Math.max(start.line, Math.min(line, lines.length)), column };
  const frame = { lines, start, end, label, width: String(end.line).length };
  const rowsFor = end.line > start.line ? rowsForMultilineSpan : rowsForSingleLineSpan;
  const numbers = Array.from({ length: end.line - start.line + 1 }, (_, index) => start.line + index);
  const file = `${path.slice(1)}${cell === undefined ? "" : `:cell ${cell}`}`;
  const location = `${" ".repeat(frame.width)}--> ${file}:${start.line}:${start.column}`;
  const code = numbers.flatMap((number) => rowsFor(frame, number, lines[number - 1] ?? ""));
  return `${[location, row(frame, ""), ...code].join("\n")}\n`;
}

/** Draws a diagnostic for a snapshot. */
export function drawFrame(diagnostic: Diagnostic, lines: readonly string[], label?: string): string {
  const { severity, code, message } = diagnostic;
  return `${severity}${code === undefined ? "" : `[${code}]`}: ${message}\n${drawSpan(diagnostic, lines, label)}`;
}
