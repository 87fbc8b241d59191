import { lex } from "../suite/assertions/lexer.js";
import { indentOf } from "../text/lines.js";

/** A statement with its block: the lines from `start` up to `end`, counted from 0. */
export interface Statement {
  readonly start: number;
  /** Where the block begins, or `end` if there is none. */
  readonly body: number;
  readonly end: number;
  readonly indent: number;
}

/** Finds statements by indentation, which works on code that does not parse too. */
export function statementsOf(lines: readonly string[]): Statement[] {
  const { open } = lex(lines);
  const starts: number[] = [];
  let depth = 0;
  lines.forEach((line, index) => {
    const code = line.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|#.*/g, "");
    const decorated =
      /^\s*@/.test(lines[starts.at(-1) ?? -1] ?? "") &&
      /^\s*(@|def |async |class )/.test(line) &&
      !/:\s*(\.\.\.)?\s*$/.test(lines[index - 1] ?? "");
    if (depth === 0 && !open.has(index) && line.trim() !== "" && !decorated) starts.push(index);
    if (!open.has(index))
      depth = Math.max(0, depth + code.replace(/[^([{]/g, "").length - code.replace(/[^)\]}]/g, "").length);
  });
  const statements: { start: number; body: number; end: number; indent: number }[] = [];
  const unfinished: typeof statements = [];
  starts.forEach((start, index) => {
    const statement = {
      start,
      body: starts[index + 1] ?? lines.length,
      end: lines.length,
      indent: indentOf(lines[start] ?? ""),
    };
    while ((unfinished.at(-1)?.indent ?? -1) >= statement.indent) Object.assign(unfinished.pop() ?? {}, { end: start });
    unfinished.push(statement);
    statements.push(statement);
  });
  return statements;
}
