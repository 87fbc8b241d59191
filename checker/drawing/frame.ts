import type { Diagnostic, Position } from "../checker.js";
import { displayed, underline, widthOf } from "./text.js";

/** A second place that a diagnostic points at, already drawn as the row that goes under its line. */
export interface Marker {
  readonly line: number;
  readonly row: string;
}

export interface FrameOptions {
  readonly heading?: string;
  /** The text after the carets. */
  readonly label?: string;
  readonly markers?: readonly Marker[];
}

/** Marked lines this close are shown with the lines between them. */
const NEAR = 5;

/** What the parts of one frame share. */
interface Frame {
  readonly lines: readonly string[];
  readonly start: Position;
  readonly end: Position;
  readonly label?: string;
  readonly markers: readonly Marker[];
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
function endOf({ start, end = start }: Diagnostic, lines: readonly string[]): Position {
  if (end.line <= start.line || end.column !== 1) return end;
  return { line: end.line - 1, column: [...(lines[end.line - 2] ?? "")].length + 1 };
}

function rowsForSingleLineSpan(frame: Frame, line: number, text: string): string[] {
  const { start, end } = frame;
  const marks = line === start.line ? [row(frame, labelled(frame, underline(text, start.column, end.column)))] : [];
  return [row(frame, displayed(text), line), ...marks];
}

/** A span over several lines is drawn as a bracket in a margin left of the code. */
function rowsForMultilineSpan(frame: Frame, line: number, text: string): string[] {
  const { start, end } = frame;
  const code = (margin: string): string => row(frame, margin + displayed(text), line);
  if (line === start.line) {
    if (textBefore(text, start.column).trim() === "") return [code("/ ")];
    return [code("  "), row(frame, ` _${underline(text, start.column, start.column).replaceAll(" ", "_")}`)];
  }
  if (line !== end.line) return [code(line > start.line && line < end.line ? "| " : "  ")];
  return [code("| "), row(frame, labelled(frame, `|${"_".repeat(widthOf(textBefore(text, end.column)))}^`))];
}

function drawLine(frame: Frame, line: number): string[] {
  const isMultiline = frame.end.line > frame.start.line;
  const rows = (isMultiline ? rowsForMultilineSpan : rowsForSingleLineSpan)(frame, line, frame.lines[line - 1] ?? "");
  const markers = frame.markers.filter((marker) => marker.line === line);
  return [...rows, ...markers.map((marker) => row(frame, (isMultiline ? "  " : "") + marker.row))];
}

interface Block {
  readonly first: number;
  last: number;
}

/** Groups sorted line numbers into the blocks that are shown without a gap. */
function blocksOf(marked: readonly number[], { start, end }: Frame): Block[] {
  const blocks: Block[] = [];
  for (const line of marked) {
    const block = blocks.at(-1);
    if (block && (line - block.last <= NEAR || (line > start.line && line <= end.line))) block.last = line;
    else blocks.push({ first: line, last: line });
  }
  return blocks;
}

function isPrimary({ first, last }: Block, { start }: Frame): boolean {
  return first <= start.line && start.line <= last;
}

function drawBlock(frame: Frame, block: Block, file: string): string[] {
  const { first, last } = block;
  const { start, markers, width } = frame;
  const markerColumn = (markers.find(({ line }) => line === first)?.row.indexOf("-") ?? 0) + 1;
  const location = isPrimary(block, frame)
    ? [`${" ".repeat(width)}--> ${file}:${start.line}:${start.column}`]
    : [row(frame, ""), `${" ".repeat(width)}::: ${file}:${first}:${markerColumn}`];
  const code = Array.from({ length: last - first + 1 }, (_, index) => drawLine(frame, first + index));
  return [...location, row(frame, ""), ...code.flat()];
}

/** Draws a diagnostic for a snapshot, in ty's style and with no context lines. */
export function drawFrame(diagnostic: Diagnostic, lines: readonly string[], options: FrameOptions = {}): string {
  const { start, severity, code, message, cell } = diagnostic;
  const { markers = [], label } = options;
  const end = endOf(diagnostic, lines);
  const marked = [...new Set([start.line, end.line, ...markers.map((marker) => marker.line)])].sort((a, b) => a - b);
  const frame = { lines, start, end, label, markers, width: String(marked.at(-1)).length };
  const blocks = blocksOf(marked, frame).sort((a, b) => Number(isPrimary(b, frame)) - Number(isPrimary(a, frame)));
  const file = `${diagnostic.path.slice(1)}${cell === undefined ? "" : `:cell ${cell}`}`;
  const heading = options.heading ?? `${severity}${code === undefined ? "" : `[${code}]`}: ${message}`;
  return `${[heading, ...blocks.flatMap((block) => drawBlock(frame, block, file))].join("\n")}\n`;
}
