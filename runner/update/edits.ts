/** Replaces `count` lines from `line` on. With a count of 0, the new lines go before `line`. */
export interface LineEdit {
  readonly line: number;
  readonly count: number;
  readonly lines: readonly string[];
}

/** One decision of an update, which `review` offers whole. */
export interface Change {
  /** Stays the same while other changes move its lines. */
  readonly id: string;
  readonly line: number;
  readonly edits: readonly LineEdit[];
  /** How many expectations it changes. */
  readonly size: number;
  /** What it accepts that a checker no longer knows or reports. */
  readonly regressions?: readonly string[];
}

/** The line to which these edits move one. A line that gets comments above it is the last of those that replace it. */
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
