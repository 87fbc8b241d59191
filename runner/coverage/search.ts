// Group testing: many annotations are changed at once, and only a group that breaks a test is divided.

import type { ApiAnnotation } from "./api.js";
import { divide, firstGroups, type Group } from "./groups.js";
import type { CoverageTest } from "./tests.js";
import type { Reaction, Trials } from "./trials.js";

export interface SearchOptions {
  /** Give each annotation a trial of its own, with every test. */
  readonly oneAtATime?: boolean;
  /** Hears of each annotation once, with the tests that did not pass when it alone was changed. */
  onResult(annotation: ApiAnnotation, reactions: readonly Reaction[]): void;
}

function affectedBy(group: Group, tests: readonly CoverageTest[]): CoverageTest[] {
  const changed = [...new Set(group.map(({ module }) => module.name))];
  return tests.filter(({ modules }) => changed.some((name) => modules.has(name)));
}

/** An annotation only counts as covered after a trial in which nothing else was changed. */
export async function search(
  annotations: Group,
  tests: readonly CoverageTest[],
  trials: Pick<Trials, "run">,
  { oneAtATime, onResult }: SearchOptions,
): Promise<void> {
  async function settle(group: Group, candidates: readonly CoverageTest[]): Promise<void> {
    const affected = oneAtATime ? candidates : affectedBy(group, candidates);
    const reactions = affected.length > 0 ? await trials.run(group, affected) : [];
    if (reactions.length === 0 || group.length === 1) {
      for (const annotation of group) onResult(annotation, reactions);
      return;
    }
    // In the order of `affected`, since the order of the reactions depends on timing.
    const reacted = new Set(reactions.map(({ test }) => test));
    const failing = affected.filter((test) => reacted.has(test));
    await Promise.all(divide(group, reactions).map((part) => settle(part, failing)));
  }

  const seen = new Set(tests.flatMap(({ modules }) => [...modules]));
  const isSeen = ({ module }: ApiAnnotation): boolean => seen.has(module.name);
  const groups = oneAtATime
    ? annotations.map((one) => [one])
    : [annotations.filter((one) => !isSeen(one)), ...firstGroups(annotations.filter(isSeen), tests)];
  await Promise.all(groups.map((group) => settle(group, tests)));
}
