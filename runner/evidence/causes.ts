// Finds out why a checker skipped a statement. A checker reaches a statement through the previous one, or through the
// header of its block. The last statement on that path that it still checks is where it stopped.

import { conditionsOf, Guards, isHiddenFromCheckers } from "../../checker/python/guards.js";
import { isDefinition, type PythonSource, type Statement } from "../../checker/python/source.js";
import { remember } from "../collections/collections.js";

import type { Cause } from "./evidence.js";
import type { AssertType } from "./needs.js";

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

const EXITS = ["return_statement", "raise_statement", "continue_statement", "break_statement"];

/** Whether a statement is an `assert`, or an `if` whose block plainly ends the code around it. */
function isEarlyExit({ node, children }: Statement): boolean {
  return (
    node.type === "assert_statement" ||
    (node.type === "if_statement" && EXITS.includes(children.at(-1)?.node.type ?? ""))
  );
}

/** Whether the statement at which the checker stops could have narrowed this variable. */
export function narrows(stop: Statement, name: string | undefined): boolean {
  const whole = stop.kind === "clause" ? (stop.parent ?? stop) : stop;
  const testsIt = (statement: Statement): boolean =>
    conditionsOf(statement).some((condition) =>
      condition.descendantsOfType("identifier").some(({ text }) => text === name),
    ) || statement.children.some(testsIt);
  return name !== undefined && (testsIt(whole) || whole.kind === "simple");
}

/** Names the reasons for which a checker skips the code of one file. */
export class Causes {
  readonly #guards = new Map<string, Guards>();

  constructor(private readonly source: PythonSource) {}

  #guardsOn(about: "settings" | "system"): Guards {
    return remember(this.#guards, about, () => new Guards(this.source, about));
  }

  #kindOf(stop: Statement, skipped: Statement): Cause["kind"] {
    const isInside = skipped.start < stop.end;
    const [settings, system] = [this.#guardsOn("settings"), this.#guardsOn("system")];
    if (isHiddenFromCheckers(skipped)) return "hidden";
    if (isInside ? settings.guardsBlockOf(stop) : settings.isIn(stop)) return "guard";
    if ((isInside || isEarlyExit(stop)) && system.guardsBlockOf(stop)) return "hidden";
    if (isInside && isDefinition(stop)) return "function";
    return stop.kind === "simple" && stop.node.type !== "assert_statement" ? "exit" : "branch";
  }

  /** `stop` is the last statement on the way to `skipped` that the checker looks at. */
  of(stop: Statement, skipped: Statement): Cause {
    return { kind: this.#kindOf(stop, skipped), line: this.source.lineAt(stop.start) };
  }

  /** Why the checker skips a call in a statement that it looks at. */
  withinStatement({ conditions, node }: AssertType): Cause {
    if (conditions.length === 0) return { kind: "ignored" };
    const asks = (about: "settings" | "system"): boolean =>
      conditions.some((condition) => this.#guardsOn(about).isAboutTarget(condition));
    return {
      kind: asks("settings") ? "guard" : asks("system") ? "hidden" : "branch",
      line: this.source.lineAt(node.startIndex),
    };
  }
}
