import type { Checker, Diagnostic } from "../../checker/checker.js";
import { differences, ownOutcomes } from "../compare/differences.js";
import type { Engine } from "../execute/engine.js";
import type { Breakdown, Outcome } from "../execute/outcome.js";
import { satisfies } from "../judge/matching/satisfies.js";
import type { Case } from "../plan/case.js";
import type { Oracle } from "./reduce.js";
import { jobFor } from "./subject.js";

/** Whether a candidate still shows what is being kept. It gets one outcome for each case. */
export type Goal = (outcomes: readonly Outcome[]) => boolean;

/** How long a subject is shrunk, in seconds. */
export const DEFAULT_TIME_LIMIT = 60;

function diagnosticsOf(outcomes: readonly Outcome[]): Diagnostic[] {
  return outcomes.flatMap(({ stages }) => stages?.flat() ?? []).filter(({ severity }) => severity !== "note");
}

/** A cut that breaks the syntax or loses a definition would leave a test that is about something else. */
function withoutNewErrors(goal: Goal, first: readonly Outcome[]): Goal {
  const known = new Set(diagnosticsOf(first).map(({ code }) => code));
  return (outcomes) =>
    outcomes.every(({ stages }) => stages) &&
    goal(outcomes) &&
    diagnosticsOf(outcomes).every(({ code }) => known.has(code));
}

/** Identifies a crash by its message, without the paths, names and numbers that vary with the input. */
export function signatureOf({ kind, message }: Breakdown): string {
  if (kind !== "crash") return kind;
  const lines = message.split("\n");
  const place = /(?:panicked at|Panicked at) (\S+)/.exec(message)?.[1];
  const errorLine = lines.findLast((line) => /^\w*(Error|Exception)\b/.test(line)) ?? lines[1] ?? lines[0] ?? "";
  return (
    place ??
    errorLine
      .slice(0, 1000)
      .replace(/\S*[/\\]\S*|\S+\.pyi?\b\S*|(["'`]).*?\1|\d+/g, "")
      .trim()
      .slice(0, 100)
  );
}

export function keepBreakdown(breakdown: Breakdown): Goal {
  return ([outcome]) => outcome?.breakdown !== undefined && signatureOf(outcome.breakdown) === signatureOf(breakdown);
}

export function keepCode(code: string, { rules }: Case, first: readonly Outcome[]): Goal {
  const has: Goal = (outcomes) =>
    diagnosticsOf(outcomes).some((found) => satisfies({ kind: "error", code }, found, rules));
  return withoutNewErrors(has, first);
}

export function keepDifference(checkers: readonly [Checker, Checker], first: readonly Outcome[]): Goal {
  const differs: Goal = ([a, b]) => a !== undefined && b !== undefined && differences(a, b, checkers).length > 0;
  return first.some(({ breakdown }) => breakdown)
    ? ([a, b]) => !a?.breakdown !== !b?.breakdown
    : withoutNewErrors(differs, first);
}

/** Checks each candidate with each case. After the deadline it rejects every candidate, which ends the shrinking. */
export function oracleFor(engine: Engine, cases: readonly Case[], goal: Goal, deadline: number): Oracle {
  return async (candidates) => {
    if (performance.now() > deadline || engine.stopped) return [];
    const jobs = candidates.flatMap((subject) => cases.map((item) => jobFor(item, subject)));
    const outcomes = await ownOutcomes(engine, jobs);
    return candidates.map((_, index) => {
      const own = outcomes.slice(index * cases.length, (index + 1) * cases.length);
      return own.every((outcome) => outcome !== undefined) && goal(own);
    });
  };
}
