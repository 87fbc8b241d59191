import { statementsIn } from "../suite/python/statements.js";
import { indentOf } from "../text/lines.js";

/** A statement with its decorators and its block: the lines from `start` up to `end`, counted from 0. */
export interface Span {
  readonly start: number;
  /** Where the block begins, or `end` if there is none. */
  readonly body: number;
  readonly end: number;
  readonly indent: number;
}

export function spansOf(lines: readonly string[]): Span[] {
  const all = statementsIn(lines);
  const statements = all.filter(({ previous }) => !previous?.code.trimStart().startsWith("@"));
  const covered = new Set(
    all.flatMap(({ line, endLine }) => Array.from({ length: endLine - line + 1 }, (_, step) => line - 1 + step)),
  );
  const comments = [...lines.keys()].filter((index) => !covered.has(index) && lines[index]?.trim() !== "");
  const starts = [...statements.map(({ line }) => line - 1), ...comments].sort((a, b) => a - b);
  const unfinished: { end: number; indent: number }[] = [];
  return starts.map((start, index) => {
    const span = {
      start,
      body: starts[index + 1] ?? lines.length,
      end: lines.length,
      indent: indentOf(lines[start] ?? ""),
    };
    while ((unfinished.at(-1)?.indent ?? -1) >= span.indent) Object.assign(unfinished.pop() ?? {}, { end: start });
    unfinished.push(span);
    return span;
  });
}
