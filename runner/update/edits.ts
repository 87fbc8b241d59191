import type { Decoded } from "../text/encoding.js";

/** All that an update does to one file. Without `before` the file is created, and without `after` it is removed. */
export interface FileEdit {
  readonly file: string;
  readonly before?: Decoded;
  readonly after?: Decoded;
}

/** Replaces `count` lines from `line` on. With a count of 0, the new lines go before `line`. */
export interface LineEdit {
  readonly line: number;
  readonly count: number;
  readonly lines: readonly string[];
}

/** Edits that belong together. `review` and the editor accept or reject them as one. */
export interface Change {
  /** Stays the same while other changes move its lines. */
  readonly id: string;
  readonly line: number;
  readonly edits: readonly LineEdit[];
  /** How many expectations it changes. */
  readonly size: number;
  /** Warnings for the user: a type that the checker no longer infers, or an error that it no longer reports. */
  readonly regressions?: readonly string[];
}

/** Where a line is after these edits. A line that gets comments above it moves down by their number. */
export function movedLine(line: number, edits: readonly LineEdit[]): number {
  return edits.reduce((moved, edit) => (edit.line <= line ? moved + edit.lines.length - edit.count : moved), line);
}

/** Applies edits that do not overlap. Every other byte stays, and a new line ends as its neighbour does. */
export function applyEdits(text: string, edits: readonly LineEdit[]): string {
  const parts = text.split(/(\r\n|\r|\n)/);
  const lineCount = (parts.length + 1) / 2;
  const endingNear = (line: number): string => parts[2 * line - 1] ?? parts.at(-2) ?? "\n";
  const output: string[] = [];
  let next = 1;
  const copyUntil = (line: number): void => {
    for (; next < line && next <= lineCount; next++) output.push(parts[2 * next - 2] ?? "", endingNear(next));
  };
  for (const { line, count, lines } of edits.toSorted((a, b) => a.line - b.line || a.count - b.count)) {
    copyUntil(line);
    lines.forEach((content, index) => {
      output.push(content, endingNear(line + Math.min(index, Math.max(0, count - 1))));
    });
    next = Math.max(next, line + count);
  }
  copyUntil(lineCount + 1);
  // The last line has no ending.
  output.pop();
  return output.join("");
}

/** What goes before a new line in the block that this line opens: its quote marks and indentation. */
export function containerPrefix(openingLine: string): string {
  return (/^[^`~]*/.exec(openingLine)?.[0] ?? "").replace(/[^\s>]/g, " ");
}
