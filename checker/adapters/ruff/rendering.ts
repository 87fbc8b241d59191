// ruff's own suites show its `full` output with another heading and without context lines. Nothing else is changed here.

import type { Diagnostic } from "../../checker.js";
import { drawFix, hasDiff } from "../../drawing/fix.js";
import { linesOf } from "../../project/notebook.js";
import { editsOf, type Finding, isDisplayOnly } from "./output.js";

const LOCATION = /^ *(?:-->|:::) (?!cell \d+$)/;
const GUTTER_ROW = /^(?: *\d*) \|/;
const SOURCE_ROW = /^ *\d+ \|/;
/** A row that marks the line above it, or that has a label. */
const MARK_ROW = /^ +\| .*\S/;
/** What ruff's own suites print for such a fix, in the releases whose command line hides it. */
const DISPLAY_ONLY_NOTE = "note: This is a display-only fix and is likely to be incorrect\n";

/** The text of each diagnostic: a heading, then a line with an arrow, and so on up to an empty line. */
export function splitFull(full: string): string[] {
  return full
    .replaceAll("\r\n", "\n")
    .split(/^(?=(?!help: |info: |note: )\S.*\n *--> )/m)
    .filter((block) => /\n *--> /.test(block))
    .map((block) => block.replace(/\n\n(?:Found \d+ .*\n[\s\S]*)?$/, "\n"));
}

/** The rows of one frame, from its first marked line to its last mark. */
function withoutContext(rows: readonly string[]): readonly string[] {
  const hasMargin = rows.some((row) => /^ +\| [ |]*\|_+[\^-]/.test(row));
  const isMarked = (row: string, index: number): boolean =>
    SOURCE_ROW.test(row) &&
    (MARK_ROW.test(rows[index + 1] ?? "") || (hasMargin && /^ *\d+ \| (?:[ |] )?\/ /.test(row)));
  const [first, last] = [rows.findIndex(isMarked), rows.findLastIndex((row) => MARK_ROW.test(row))];
  return first < 0 ? rows : [...rows.slice(0, 1), ...rows.slice(first, last + 1)];
}

/** Splits rows before each location, and around the rows of the frame below it. */
function withoutContextLines(rows: readonly string[]): { row: string; isInFrame: boolean }[] {
  const kept: { row: string; isInFrame: boolean }[] = [];
  for (let at = 0; at < rows.length; ) {
    const row = rows[at++] ?? "";
    kept.push({ row, isInFrame: LOCATION.test(row) });
    if (!LOCATION.test(row)) continue;
    const from = at;
    while (GUTTER_ROW.test(rows[at] ?? "") || rows[at]?.startsWith("...")) at++;
    // An empty row ends the frame. Another after it opens the diff of a fix.
    const end = rows.findIndex((one, index) => index > from && index < at && /^ +\|$/.test(one));
    at = end < 0 ? at : end + 1;
    const frame = [...withoutContext(rows.slice(from, at))];
    if (/^ *::: (?!cell )/.test(rows[at] ?? "")) frame.push(rows[from] ?? "");
    kept.push(...frame.map((one) => ({ row: one, isInFrame: true })));
  }
  return kept;
}

/** The gutter is as wide as the highest line number that is left. */
function withNarrowGutter(rows: readonly { row: string; isInFrame: boolean }[]): string[] {
  const numbers = rows.flatMap(({ row, isInFrame }) => (isInFrame && /^ *(\d+) \|/.exec(row)?.[1]) || []);
  if (numbers.length === 0) return rows.map(({ row }) => row);
  const width = Math.max(...numbers.map(({ length }) => length));
  return rows.map(({ row, isInFrame }) => {
    if (!isInFrame) return row;
    if (LOCATION.test(row)) return " ".repeat(width) + row.trimStart();
    return row.replace(/^ *(\d*) \|/, (_, number: string) => `${number.padStart(width)} |`);
  });
}

/** `block` is ruff's text for the diagnostic, and `content` is its file. */
export function normalize(block: string, diagnostic: Diagnostic, finding: Finding, content: string): string {
  const [heading = "", ...rows] = block.trimEnd().split("\n");
  const message = heading.replace(/^(?:\w+\[[\w-]+\]|[\w-]+):? ?(?:\[\*\]:? )?/, "");
  const body = withNarrowGutter(withoutContextLines(rows)).map((row) =>
    row.replace(
      new RegExp(`(${LOCATION.source})(.*)`),
      (_, arrow, place) => `${arrow}src/${place.replaceAll("\\", "/")}`,
    ),
  );
  const text = `${[`${diagnostic.severity}[${finding.code ?? diagnostic.code}]: ${message}`, ...body].join("\n")}\n`;
  if (!isDisplayOnly(finding) || hasDiff(text)) return text;
  const { path, cell } = diagnostic;
  const diff = drawFix(linesOf(content, cell).join("\n"), editsOf(finding, path));
  return `${text}${cell === undefined ? "" : ` ::: cell ${cell}\n`}${diff}${DISPLAY_ONLY_NOTE}`;
}
