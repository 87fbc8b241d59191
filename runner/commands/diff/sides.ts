// Checks the same tests on two sides, and finds what differs.

import { groupBy, unique } from "../../collections/collections.js";
import { differences, ownOutcomes } from "../../compare/differences.js";
import { SetupError } from "../../errors/errors.js";
import type { Engine } from "../../execute/engine.js";
import type { Outcome } from "../../execute/outcome.js";
import { type Case, hasCode } from "../../plan/case.js";
import { type Comparison, tally, toEntry } from "./comparison.js";

/**
 * Pairs each case with the case on the other side that has the same code. Assertions are ignored, even malformed ones.
 */
function pairUp(before: readonly Case[], after: readonly Case[]): [Case, Case][] {
  const keyOf = ({ suite, test, sources }: Case): string =>
    `${suite.path}:${test.line}:${sources.flat().flatMap(({ fences }) => fences.map(({ line }) => line))}`;
  const partners = new Map<Case, Case>();
  const free = new Set(after.filter(hasCode));
  const checkerOf = ({ rules }: Case): string => rules.checker.name;
  const versionOf = ({ conditions }: Case): string => conditions.setup.pythonVersion;
  const modeOf = ({ target }: Case): string => target.mode ?? "";
  // If a test runs for several checkers, modes or versions, the cases that are most alike are paired first.
  const ways = [[checkerOf, versionOf], [checkerOf], [versionOf], []];
  for (const alike of [...ways.map((way) => [...way, modeOf]), ...ways]) {
    const fullKey = (item: Case): string => [keyOf(item), ...alike.map((part) => part(item))].join(" ");
    const others = groupBy(free, fullKey);
    for (const item of before.filter((one) => hasCode(one) && !partners.has(one))) {
      const other = others.get(fullKey(item))?.shift();
      if (other && free.delete(other)) partners.set(item, other);
    }
  }
  return before.flatMap((item): [Case, Case][] => {
    const other = partners.get(item);
    return other ? [[item, other]] : [];
  });
}

/** Each side is named after its checkers. Undefined if no test runs with the same code on both. */
export async function compareCases(
  engine: Engine,
  before: readonly Case[],
  after: readonly Case[],
): Promise<Comparison | undefined> {
  const pairs = pairUp(before, after).map((pair) => pair.map((item) => ({ ...item, detailed: false })) as [Case, Case]);
  if (pairs.length === 0) return undefined;
  const oldOutcomes = await ownOutcomes(
    engine,
    pairs.map(([item]) => item),
  );
  const newOutcomes = await ownOutcomes(
    engine,
    pairs.map(([, item]) => item),
  );
  if (engine.stopped) throw new SetupError("interrupted");
  const hasSeveral =
    pairs.every(([a, b]) => a.target.checker === b.target.checker) &&
    unique(pairs.map(([a]) => a.target.checker)).length > 1;
  const entries = pairs.flatMap(([a, b], index) =>
    differences(oldOutcomes[index] as Outcome, newOutcomes[index] as Outcome, [a.rules.checker, b.rules.checker]).map(
      (found) => ({ ...toEntry(a, found), checker: hasSeveral ? a.target.checker : undefined }),
    ),
  );
  const label = (side: 0 | 1, outcomes: readonly (Outcome | undefined)[]): string => {
    const names = pairs.map((pair, index) => {
      const { checker, executable, spec } = pair[side].conditions.choice;
      return executable === undefined ? `${checker.name} ${outcomes[index]?.version}`.trim() : spec;
    });
    return unique(names).join(", ");
  };
  const notCompared = Math.max(before.length, after.length) - pairs.length;
  return {
    before: label(0, oldOutcomes),
    after: label(1, newOutcomes),
    compared: pairs.length,
    notCompared,
    ...tally(entries),
  };
}
