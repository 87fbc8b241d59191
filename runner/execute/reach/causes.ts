// Finds out why a checker skipped a statement. A checker reaches a statement through the previous one, or through the
// header of its block. The last statement on that path that it still checks is where it stopped.

import type { Guards } from "../../../checker/python/guards.js";
import { isDefinition, type PythonSource, type Statement } from "../../../checker/python/source.js";
import type { Cause } from "../outcome.js";

function predecessorOf({ previous, parent }: Statement): Statement | undefined {
  return previous ?? parent;
}

/** These statements and all those on the paths to them, in source order. */
export function leadingTo(statements: readonly Statement[]): Statement[] {
  const found = new Set(statements);
  for (const statement of found) {
    const before = predecessorOf(statement);
    if (before) found.add(before);
  }
  return [...found].sort((a, b) => a.start - b.start);
}

/**
 * For each statement that the checker skips, the one at which it stopped, if any. `isAnswered` returns undefined for a
 * statement without a probe, which is reached if its predecessor is.
 */
export function stopsIn(
  statements: readonly Statement[],
  isAnswered: (statement: Statement) => boolean | undefined,
): Map<Statement, Statement | undefined> {
  const stops = new Map<Statement, Statement | undefined>();
  for (const statement of statements) {
    const before = predecessorOf(statement);
    const followsSkipped = before !== undefined && stops.has(before);
    if (!(isAnswered(statement) ?? !followsSkipped)) stops.set(statement, followsSkipped ? stops.get(before) : before);
  }
  return stops;
}

export function causeOf(stop: Statement, skipped: Statement, source: PythonSource, guards: Guards): Cause {
  const line = source.lineAt(stop.start);
  const isInside = skipped.start < stop.end;
  if (isInside ? guards.guardsBlockOf(stop) : guards.isIn(stop)) return { kind: "guard", line };
  if (isInside && isDefinition(stop)) return { kind: "function", line };
  return { kind: stop.kind === "simple" && stop.node.type !== "assert_statement" ? "exit" : "branch", line };
}
