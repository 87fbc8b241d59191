import type { Checker, Diagnostic } from "../../checker/checker.js";
import { sameMistake } from "../../checker/codes.js";
import { groupBy, unique } from "../collections/collections.js";
import type { Engine } from "../execute/engine.js";
import type { Outcome } from "../execute/outcome.js";
import { sameType } from "../judge/types/compare.js";
import type { Job } from "../plan/job.js";

/** Removed if it has only `before`, added if it has only `after`, and otherwise changed. */
export interface Difference {
  readonly stage: number;
  readonly before?: Diagnostic;
  readonly after?: Diagnostic;
}

type Matcher = (before: Diagnostic, after: Diagnostic) => boolean;

const sameColumn: Matcher = (a, b) => a.start.column === b.start.column;
const sameKind: Matcher = (a, b) => (a.revealed === undefined) === (b.revealed === undefined);
const identical: Matcher = (a, b) =>
  sameColumn(a, b) && a.code === b.code && a.severity === b.severity && a.message === b.message;

/** Ways to recognize a changed diagnostic on both sides, from the most to the least reliable. */
const CHANGE_MATCHERS: readonly Matcher[] = [
  (a, b) => sameColumn(a, b) && a.code === b.code,
  (a, b) => a.message === b.message,
  (a, b) => a.code === b.code,
  (a, b) => sameKind(a, b) && (sameColumn(a, b) || a.revealed !== undefined),
];

/** Takes the pairs that are alike out of both lists. */
function extractPairs(before: Set<Diagnostic>, after: Set<Diagnostic>, alike: Matcher): [Diagnostic, Diagnostic][] {
  const pairs: [Diagnostic, Diagnostic][] = [];
  for (const old of before) {
    for (const now of after) {
      if (!alike(old, now)) continue;
      pairs.push([old, now]);
      before.delete(old);
      after.delete(now);
      break;
    }
  }
  return pairs;
}

/** Two checkers agree if they name the same type, or the same mistake, however they word and count it. */
function dropAgreements(
  before: Set<Diagnostic>,
  after: Set<Diagnostic>,
  [first, second]: readonly [Checker, Checker],
): void {
  extractPairs(
    before,
    after,
    (a, b) => a.revealed !== undefined && b.revealed !== undefined && sameType(a.revealed, b.revealed),
  );
  const agree: Matcher = (a, b) =>
    (a.revealed ?? b.revealed) === undefined && sameMistake(a, first.dialect, b, second.dialect);
  const [oldOnes, newOnes] = [[...before], [...after]];
  for (const old of oldOnes) if (newOnes.some((now) => agree(old, now))) before.delete(old);
  for (const now of newOnes) if (oldOnes.some((old) => agree(old, now))) after.delete(now);
}

/** The outcomes of some jobs, without what a checker reports about the libraries that they import. */
export function ownOutcomes(engine: Engine, jobs: readonly Job[]): Promise<(Outcome | undefined)[]> {
  return engine.map(jobs, async (job) => {
    const outcome = await engine.check(job);
    if (outcome.breakdown) return outcome;
    const paths = new Set(job.stages.flat().map(({ path }) => path));
    // An error at which the checker has stopped explains why the rest is missing.
    const own = (found: readonly Diagnostic[], stage: number): readonly Diagnostic[] =>
      outcome.stopped?.includes(stage) ? found : found.filter(({ path }) => paths.has(path));
    return { ...outcome, stages: outcome.stages.map(own) };
  });
}

/** A crash or a timeout is represented as one diagnostic, so that it shows up as a difference. */
function stagesOf(outcome: Outcome): readonly (readonly Diagnostic[])[] {
  if (!outcome.breakdown) return outcome.stages;
  const { kind, message } = outcome.breakdown;
  return [[{ path: "", start: { line: 0, column: 0 }, severity: "error", code: kind, message }]];
}

/** The differences between two results for the same files. */
export function differences(before: Outcome, after: Outcome, checkers: readonly [Checker, Checker]): Difference[] {
  const [oldOnes, newOnes] = [stagesOf(before), stagesOf(after)];
  if (before.breakdown || after.breakdown) {
    return [{ stage: 0, before: before.breakdown && oldOnes[0]?.[0], after: after.breakdown && newOnes[0]?.[0] }];
  }
  const alike = checkers[0].name === checkers[1].name;
  const byLine = (diagnostics: readonly Diagnostic[] = []): Map<string, Diagnostic[]> =>
    groupBy(
      diagnostics.filter((found) => found.severity !== "note" && (alike || !found.unimportedReveal)),
      ({ path, cell, start }) => `${path}:${cell}:${start.line}`,
    );
  return oldOnes.flatMap((_, stage) => {
    const [oldLines, newLines] = [byLine(oldOnes[stage]), byLine(newOnes[stage])];
    return unique([...oldLines.keys(), ...newLines.keys()]).flatMap((line): Difference[] => {
      const [old, now] = [new Set(oldLines.get(line)), new Set(newLines.get(line))];
      extractPairs(old, now, identical);
      if (!alike) dropAgreements(old, now, checkers);
      const changed = CHANGE_MATCHERS.flatMap((matcher) => extractPairs(old, now, matcher));
      return [
        ...changed.map(([a, b]) => ({ stage, before: a, after: b })),
        ...[...old].map((a) => ({ stage, before: a })),
        ...[...now].map((b) => ({ stage, after: b })),
      ];
    });
  });
}
