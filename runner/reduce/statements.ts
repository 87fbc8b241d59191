import { PythonSource, type Statement, undecorated } from "../../checker/python/source.js";
import { indentOf } from "../text/lines.js";

/** A statement with its decorators and its block: the lines from `start` up to `end`, counted from 0. */
export interface Span {
  readonly start: number;
  /** Where the block begins, or `end` if there is none. */
  readonly body: number;
  readonly end: number;
  readonly indent: number;
}

/**
 * The offset at which a statement ends, or its header if it has a block. In code with a syntax error, each line counts
 * as a statement.
 */
function headEnd({ kind, node, start, end }: Statement): number {
  if (kind === "simple" || kind === "unreadable") return kind === "simple" ? end : start;
  return undecorated(node).children.find(({ type }) => type === ":")?.endIndex ?? start;
}

export function spansOf(lines: readonly string[]): Span[] {
  const source = new PythonSource(lines.join("\n"));
  const continuing = new Set<number>();
  for (const statement of source.statements) {
    for (let line = source.lineAt(statement.start); line < source.lineAt(headEnd(statement)); line++)
      continuing.add(line);
  }
  const starts = [...lines.keys()].filter((index) => !continuing.has(index) && lines[index]?.trim() !== "");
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
