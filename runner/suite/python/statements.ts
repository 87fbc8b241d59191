import { indentOf } from "../../text/lines.js";
import { maskedLines } from "./lexer.js";

/** A logical line of Python. It is found by brackets and indentation, which works on code that does not parse too. */
export interface Statement {
  /** Its first and last line, from 1. */
  readonly line: number;
  readonly endLine: number;
  readonly indent: number;
  /** Its lines from their first column on, with strings and comments masked. */
  readonly code: string;
  /** The header of the block that it is in. */
  readonly parent?: Statement;
  /** The one before it in that block. */
  readonly previous?: Statement;
}

function depthAfter(code: string, before: number): number {
  let depth = before;
  for (const [mark] of code.matchAll(/[()[\]{}]/g)) depth = Math.max(0, depth + ("([{".includes(mark) ? 1 : -1));
  return depth;
}

export function statementsIn(lines: readonly string[]): Statement[] {
  const { masked, open } = maskedLines(lines);
  const statements: Statement[] = [];
  for (let index = 0; index < masked.length; index++) {
    const first = masked[index] ?? "";
    if (first.trim() === "") continue;
    const start = index;
    let depth = depthAfter(first, 0);
    while ((depth > 0 || open.has(index + 1)) && index + 1 < masked.length)
      depth = depthAfter(masked[++index] ?? "", depth);
    const indent = indentOf(first);
    let parent = statements.at(-1);
    let previous: Statement | undefined;
    for (; parent && parent.indent >= indent; parent = parent.parent) previous = parent;
    const code = masked.slice(start, index + 1).join("\n");
    statements.push({ line: start + 1, endLine: index + 1, indent, code, parent, previous });
  }
  return statements;
}

/** The text of a statement as it is written, with the same offsets as its `code`. */
export function sourceOf({ line, endLine }: Statement, lines: readonly string[]): string {
  return lines.slice(line - 1, endLine).join("\n");
}

/** The line, and the index in it, of an offset in a statement's `code`. */
export function placeAt({ line, code }: Statement, offset: number): { line: number; index: number } {
  const before = code.slice(0, offset);
  return { line: line + before.split("\n").length - 1, index: offset - before.lastIndexOf("\n") - 1 };
}

/** The offsets of the commas between a bracket and its partner, and last of that partner. Nothing if it has none. */
export function separatorsAfter(code: string, opening: number): number[] | undefined {
  const marks = /[()[\]{},]/g;
  const found: number[] = [];
  let depth = 0;
  marks.lastIndex = opening;
  for (let mark = marks.exec(code); mark; mark = marks.exec(code)) {
    if (mark[0] !== ",") depth += "([{".includes(mark[0]) ? 1 : -1;
    if (depth === 0) return [...found, mark.index];
    if (depth === 1 && mark[0] === ",") found.push(mark.index);
  }
  return undefined;
}
