import { structuredPatch } from "diff";
import type { Position } from "../checker.js";
import { indexAt } from "../project/columns.js";

export interface TextEdit {
  readonly start: Position;
  readonly end: Position;
  readonly content: string;
}

/** Changes with at most this many lines between them are drawn as one block. */
const NEAR = 4;

function applyEdits(lines: readonly string[], edits: readonly TextEdit[]): string {
  const source = lines.join("\n");
  const offset = ({ line, column }: Position): number =>
    lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0) + indexAt(lines[line - 1] ?? "", column);
  let [fixed, done] = ["", 0];
  for (const edit of edits.toSorted((a, b) => offset(a.start) - offset(b.start))) {
    fixed += source.slice(done, offset(edit.start)) + edit.content;
    done = offset(edit.end);
  }
  return fixed + source.slice(done);
}

/** Draws a fix as a diff with one line of context, numbered as in the fixed file. */
export function drawFix(lines: readonly string[], edits: readonly TextEdit[]): string {
  const patch = structuredPatch("", "", lines.join("\n"), applyEdits(lines, edits), "", "", { context: NEAR / 2 });
  const hunks = patch.hunks.map(({ lines: all, newStart }) => {
    const rows = all.filter((row) => !row.startsWith("\\"));
    const from = Math.max(0, rows.findIndex((row) => row[0] !== " ") - 1);
    return { rows: rows.slice(from, rows.findLastIndex((row) => row[0] !== " ") + 2), start: newStart + from };
  });
  const last = hunks.at(-1);
  const width = String(last ? last.start + last.rows.filter((row) => row[0] !== "-").length - 1 : 1).length;
  const edge = `${" ".repeat(width)} |`;
  const blocks = hunks.map(({ rows, start }) => {
    let number = start;
    return rows
      .map((line) => {
        const gutter = line[0] === "-" ? "" : String(number++);
        const sign = line[0] === " " ? "|" : line[0];
        return `${gutter.padEnd(width)} ${sign}${line.length > 1 ? ` ${line.slice(1)}` : ""}`;
      })
      .join("\n");
  });
  return `${edge}\n${blocks.join(`\n${"-".repeat(80)}\n`)}\n${edge}\n`;
}
