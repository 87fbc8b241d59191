import type { Diagnostic } from "../checker.js";
import { displayed, underline, widthOf } from "./text.js";

/** A second place that a diagnostic points at, already drawn as the row that goes under its line. */
export interface Marker {
  readonly line: number;
  readonly row: string;
}

export interface FrameOptions {
  readonly heading?: string;
  /** What stands after the carets. */
  readonly label?: string;
  readonly markers?: readonly Marker[];
}

/** Marked lines this close are shown with the lines between them. */
const NEAR = 5;

/** Draws a diagnostic for a snapshot, in the style of ty's and with no context lines. */
export function drawFrame(diagnostic: Diagnostic, lines: readonly string[], options: FrameOptions = {}): string {
  const { start, severity, code, message, cell } = diagnostic;
  const { markers = [], label } = options;
  const source = (line: number): string => lines[line - 1] ?? "";
  let end = diagnostic.end ?? start;
  if (end.line > start.line && end.column === 1)
    end = { line: end.line - 1, column: [...source(end.line - 1)].length + 1 };
  const spans = end.line > start.line;
  const marked = [...new Set([start.line, end.line, ...markers.map((marker) => marker.line)])].sort((a, b) => a - b);
  const width = String(marked.at(-1)).length;
  const row = (text: string, line?: number): string => `${String(line ?? "").padStart(width)} | ${text}`.trimEnd();
  const labelled = (marks: string): string => (label ? `${marks} ${label}` : marks);
  const place = `${diagnostic.path.slice(1)}${cell === undefined ? "" : `:cell ${cell}`}`;
  const fromIndent =
    [...source(start.line)]
      .slice(0, start.column - 1)
      .join("")
      .trim() === "";

  const draw = (line: number): string[] => {
    const text = source(line);
    const inside = spans && line > start.line && line <= end.line;
    const margin = !spans ? "" : inside ? "| " : line === start.line && fromIndent ? "/ " : "  ";
    const rows = [row(margin + displayed(text), line)];
    if (!spans && line === start.line) rows.push(row(labelled(underline(text, start.column, end.column))));
    if (spans && line === start.line && !fromIndent) {
      rows.push(row(` _${underline(text, start.column, start.column).replaceAll(" ", "_")}`));
    }
    if (spans && line === end.line) {
      rows.push(row(labelled(`|${"_".repeat(widthOf([...text].slice(0, end.column - 1).join("")))}^`)));
    }
    const own = markers.filter((marker) => marker.line === line);
    return [...rows, ...own.map((marker) => row((spans ? "  " : "") + marker.row))];
  };

  const clusters: number[][] = [];
  for (const line of marked) {
    const last = clusters.at(-1);
    const joins = last && (line - (last.at(-1) ?? 0) <= NEAR || (line > start.line && line <= end.line));
    if (joins) last.push(line);
    else clusters.push([line]);
  }
  const isPrimary = (cluster: readonly number[]): boolean => cluster.includes(start.line);
  const blocks = [...clusters.filter(isPrimary), ...clusters.filter((cluster) => !isPrimary(cluster))].flatMap(
    (cluster) => {
      const [first = 1, last = first] = [cluster[0], cluster.at(-1)];
      const column = (markers.find(({ line }) => line === first)?.row.indexOf("-") ?? 0) + 1;
      const arrow = isPrimary(cluster)
        ? [`${" ".repeat(width)}--> ${place}:${start.line}:${start.column}`]
        : [row(""), `${" ".repeat(width)}::: ${place}:${first}:${column}`];
      return [...arrow, row(""), ...Array.from({ length: last - first + 1 }, (_, index) => draw(first + index)).flat()];
    },
  );
  const heading = options.heading ?? `${severity}${code === undefined ? "" : `[${code}]`}: ${message}`;
  return `${[heading, ...blocks].join("\n")}\n`;
}
