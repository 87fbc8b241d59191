import { diffArrays } from "diff";
import type { TextEdit } from "../checker.js";
import { applyEdits } from "../project/edits.js";

/** Changes with at most this many lines between them are drawn as one block. */
const NEAR = 4;

/** The lines of a diff, each with its sign. As in ty and ruff, lines that end both texts are never part of a change. */
function diffRows(before: readonly string[], after: readonly string[]): string[] {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const middle = diffArrays(before.slice(head, before.length - tail), after.slice(head, after.length - tail));
  const parts = [{ value: before.slice(0, head) }, ...middle, { value: before.slice(before.length - tail) }];
  return parts.flatMap((part) => {
    const sign = "added" in part && part.added ? "+" : "removed" in part && part.removed ? "-" : " ";
    return part.value.map((line) => sign + line.replace(/\n$/, ""));
  });
}

/** The runs of changes, each with a line of context around it, and the number of its first line in the new text. */
function hunksOf(rows: readonly string[]): { rows: string[]; start: number }[] {
  const ranges: [number, number][] = [];
  rows.forEach((row, index) => {
    const last = ranges.at(-1);
    if (row[0] === " ") return;
    if (last && index - last[1] - 1 <= NEAR) last[1] = index;
    else ranges.push([index, index]);
  });
  return ranges.map(([first, last]) => {
    const from = Math.max(0, first - 1);
    return { rows: rows.slice(from, last + 2), start: rows.slice(0, from).filter((row) => row[0] !== "-").length + 1 };
  });
}

/** Draws a fix as a diff with one line of context, numbered as in the fixed file. */
export function drawFix(content: string, edits: readonly TextEdit[]): string {
  const split = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const hunks = hunksOf(diffRows(split(content), split(applyEdits(content, edits))));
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

export function hasDiff(rendering: string): boolean {
  return /^[\d ]+ [-+]( |$)/m.test(rendering);
}
