// A filter or a shard may select only one of several tests that share a fence. An update of that fence affects them
// all.

import type { Verdict } from "../judge/verdict.js";
import { axesKey } from "../plan/axes.js";
import { axesOf, type Case } from "../plan/case.js";
import { type PlanOptions, planTests } from "../plan/plan.js";
import type { Suite, Test } from "../suite/suite.js";

/** A key for a case that stays the same when its suite is edited. */
export function identityOf(item: Case): string {
  return `${item.test.name}\0${item.conditions.choice.spec}\0${axesKey(axesOf(item))}`;
}

function shareCode(a: Test, b: Test): boolean {
  // Shared fences come first.
  return a.api || b.api ? a.name === b.name : a.fences[0]?.line === b.fences[0]?.line;
}

/** The unselected cases that share code with a failed, selected one. Only the checkers of this run are included. */
export async function sharersOf(suite: Suite, chosen: readonly Verdict[], options: PlanOptions): Promise<Case[]> {
  const failed = chosen.filter(({ mendable, result }) => mendable && result.status === "failed");
  const tests = suite.tests.filter((test) => failed.some(({ item }) => shareCode(item.test, test)));
  const known = new Set(chosen.map(({ item }) => identityOf(item)));
  const choices = new Set(chosen.map(({ item }) => item.conditions.choice.spec));
  const cases = await planTests(suite, tests, options);
  return cases.filter((item) => !known.has(identityOf(item)) && choices.has(item.conditions.choice.spec));
}

/**
 * Finds the tests that passed before the edits and fail now. Returns, for each selected test that shares code with one,
 * why it must not be updated. A selected test's snapshot file is written later, so a failure of that test does not
 * count.
 */
export function brokenSharers(
  before: readonly Verdict[],
  chosen: readonly Verdict[],
  sharers: readonly Verdict[],
): Map<string, string> {
  const passed = new Set(before.filter(({ result }) => result.status === "passed").map(({ item }) => identityOf(item)));
  const hasFailed = ({ result }: Verdict): boolean => result.status === "failed";
  const failed = [...sharers.filter(hasFailed), ...chosen.filter((one) => hasFailed(one) && !one.external)];
  return new Map(
    failed
      .filter(({ item }) => passed.has(identityOf(item)))
      .flatMap(({ item: { test, rules } }) =>
        chosen
          .filter(({ item }) => shareCode(item.test, test))
          .map(
            ({ item }) =>
              [
                item.test.name,
                `"${test.name}" shares this code, and would then fail on ${rules.checker.name}. Give each test its own copy of the code`,
              ] as const,
          ),
      ),
  );
}
