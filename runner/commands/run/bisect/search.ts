// Finds the release at which each of several tests changes its result. Tests that change together share every step.

import { groupBy } from "../../../collections/collections.js";

/** Whether a test passes on a release. Undefined if the release tells nothing about it, as after a crash. */
export type Passes = boolean | undefined;

/** Runs these tests on the release with this index, and gives a result for each. */
export type Probe<Test> = (index: number, tests: readonly Test[]) => Promise<ReadonlyMap<Test, Passes>>;

export type Finding =
  /** The releases between the two, if any, tell nothing. */
  | { readonly kind: "changes"; readonly last: number; readonly first: number; readonly passesBefore: boolean }
  | { readonly kind: "agrees"; readonly from: number; readonly to: number; readonly passes: boolean }
  | { readonly kind: "undecided" };

/** How many releases in a row may tell nothing, before the search gives up on them. */
const MAX_STEPS_OVER = 8;

function range(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, to - from) }, (_, at) => from + at);
}

export async function search<Test>(
  count: number,
  tests: readonly Test[],
  probe: Probe<Test>,
): Promise<Map<Test, Finding>> {
  const known = range(0, count).map(() => new Map<Test, Passes>());
  const passes = (index: number, test: Test): Passes => known[index]?.get(test);

  /** For each test, the first of these releases that tells something. */
  async function firstUsable(indexes: readonly number[], own: readonly Test[]): Promise<Map<Test, number>> {
    const found = new Map<Test, number>();
    for (const index of indexes.slice(0, MAX_STEPS_OVER)) {
      const open = own.filter((test) => !found.has(test));
      const fresh = open.filter((test) => !known[index]?.has(test));
      const results = fresh.length > 0 ? await probe(index, fresh) : undefined;
      for (const test of fresh) known[index]?.set(test, results?.get(test));
      for (const test of open) if (passes(index, test) !== undefined) found.set(test, index);
    }
    return found;
  }

  const findings = new Map<Test, Finding>(tests.map((test) => [test, { kind: "undecided" }]));

  /** Each test has different results at its two ends. */
  async function narrow(ends: ReadonlyMap<Test, readonly [number, number]>): Promise<void> {
    for (const [, own] of groupBy(ends, ([, pair]) => `${pair}`)) {
      const [[, [last, first]]] = own as [[Test, readonly [number, number]]];
      const fromMiddle = range(last + 1, first).sort(
        (a, b) => Math.abs(2 * a - last - first) - Math.abs(2 * b - last - first),
      );
      const middles = await firstUsable(
        fromMiddle,
        own.map(([test]) => test),
      );
      for (const [test] of own.filter(([one]) => !middles.has(one)))
        findings.set(test, { kind: "changes", last, first, passesBefore: passes(last, test) === true });
      await narrow(
        new Map(
          [...middles].map(([test, at]) => [test, passes(at, test) === passes(last, test) ? [at, first] : [last, at]]),
        ),
      );
    }
  }

  const oldest = await firstUsable(range(0, count), tests);
  const newest = await firstUsable(
    range(0, count).reverse(),
    tests.filter((test) => oldest.has(test)),
  );
  const differing = new Map<Test, readonly [number, number]>();
  for (const [test, to] of newest) {
    const from = oldest.get(test) ?? to;
    if (passes(from, test) !== passes(to, test)) differing.set(test, [from, to]);
    else if (from < to) findings.set(test, { kind: "agrees", from, to, passes: passes(to, test) === true });
  }
  await narrow(differing);
  return findings;
}
