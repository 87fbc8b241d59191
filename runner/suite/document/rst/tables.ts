import stringWidth from "string-width";
import { groupBy } from "../../../collections/collections.js";
import { after, type CodeLine, flush, isBlank } from "../example.js";
import type { BlockReader, Row } from "./nodes.js";

const GRID_TOP = /^\+-[-+]+-\+\s*$/;
const SIMPLE_TOP = /^=+(?: +=+)+\s*$/;
const SIMPLE_BORDER = /^=[ =]*$/;
const SIMPLE_RULE = /^(?:=[ =]*|-[ -]*)$/;

/** For each column on the screen, what is drawn there. A wide character has an empty column after it. */
function columnsOf(text: string): string[] {
  if (/^[ -~]*$/.test(text)) return text.split("");
  return [...text].flatMap((character) => (stringWidth(character) > 1 ? [character, ""] : [character]));
}

function cut(line: CodeLine, from: number, to?: number): CodeLine {
  const columns = columnsOf(line.text);
  return { ...after(line, columns.slice(0, from).join("").length), text: columns.slice(from, to).join("").trimEnd() };
}

interface Box {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

/** The smallest closed box whose upper left corner is here. */
function boxAt(grid: readonly (readonly string[])[], top: number, left: number): Box | undefined {
  const is = (marks: string, row: number, column: number): boolean => marks.includes(grid[row]?.[column] || "?");
  const isClosed = (bottom: number, right: number): boolean =>
    is("+", bottom, left) &&
    (grid[bottom] ?? []).slice(left, right).every((mark) => "+-=".includes(mark)) &&
    grid.slice(top, bottom).every((_, step) => is("+|", top + step, left));
  for (let right = left + 1; is("+-=", top, right); right++) {
    for (let bottom = top + 1; is("+", top, right) && is("+|", bottom, right); bottom++)
      if (is("+", bottom, right) && isClosed(bottom, right)) return { top, left, bottom, right };
  }
  return undefined;
}

function boxesIn(grid: readonly (readonly string[])[]): Box[] {
  const corners = new Map([["0:0", [0, 0]]]);
  const boxes: Box[] = [];
  for (const [top = 0, left = 0] of corners.values()) {
    const box = boxAt(grid, top, left);
    if (!box) continue;
    boxes.push(box);
    corners.set(`${top}:${box.right}`, [top, box.right]).set(`${box.bottom}:${left}`, [box.bottom, left]);
  }
  return boxes.sort((a, b) => a.top - b.top || a.left - b.left);
}

export const gridTable: BlockReader = (all, index) => {
  if (!GRID_TOP.test(all[index]?.text ?? "")) return undefined;
  let end = index;
  while (/^[+|]/.test(all[end]?.text ?? "")) end++;
  const lines = all.slice(index, end);
  const boxes = boxesIn(lines.map(({ text }) => columnsOf(text)));
  const rows = [...groupBy(boxes, ({ top }) => top).values()].map((row) =>
    row.map(({ top, left, bottom, right }) =>
      flush(lines.slice(top + 1, bottom).map((line) => cut(line, left + 1, right))),
    ),
  );
  return rows.length > 0 ? { kind: "table", lines, rows } : undefined;
};

/** A row starts at each line with text in the first column. */
function simpleRows(lines: readonly CodeLine[], starts: readonly number[]): Row[] {
  const rows: CodeLine[][] = [];
  for (const line of lines.filter(({ text }) => !SIMPLE_RULE.test(text))) {
    if (rows.length === 0 || !isBlank(cut(line, 0, starts[1]))) rows.push([]);
    rows.at(-1)?.push(line);
  }
  return rows.map((row) => starts.map((start, at) => flush(row.map((line) => cut(line, start, starts[at + 1])))));
}

export const simpleTable: BlockReader = (all, index) => {
  const top = all[index]?.text ?? "";
  if (!SIMPLE_TOP.test(top)) return undefined;
  for (let end = index + 1, borders = 0; end < all.length; end++) {
    if (!SIMPLE_BORDER.test(all[end]?.text ?? "")) continue;
    if (++borders < 2 && all[end + 1]?.text.trim()) continue;
    const lines = all.slice(index, end + 1);
    const starts = [...top.matchAll(/=+/g)].map((run) => run.index);
    return { kind: "table", lines, rows: simpleRows(lines, starts) };
  }
  return undefined;
};
