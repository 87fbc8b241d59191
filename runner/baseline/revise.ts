// Computes the new entries of one test on one checker.

import { groupBy, unique } from "../collections/collections.js";
import type { Verdict } from "../judge/verdict.js";
import type { Case } from "../plan/case.js";
import { type PlanOptions, planTests } from "../plan/plan.js";
import { compare } from "./compare.js";
import {
  appliesToVariant,
  DIMENSIONS,
  type Entry,
  type Fingerprint,
  failuresOn,
  fingerprintKey,
  type Owner,
  type Variant,
} from "./entry.js";
import { recordableIn } from "./fingerprints.js";
import { ownerOf, variantOf } from "./identity.js";

interface Outcome {
  readonly variant: Variant;
  readonly failures: readonly Fingerprint[];
}

/** All variants of the test on this checker, including those that a shard or a filter has left out. */
export async function variantsOf({ suite, test, rules }: Case, options: PlanOptions): Promise<Variant[]> {
  const [configured = [], chosen = []] = [suite.config.configured, suite.config.chosen].map((choices) =>
    choices.filter(({ checker }) => checker.name === rules.checker.name),
  );
  // If only one version of the checker is configured, a version chosen with `-c` replaces it.
  const cases = await planTests(suite, [test], options, [...(configured.length > 1 ? configured : []), ...chosen]);
  const variants = cases.filter(({ skip }) => skip === undefined).map(variantOf);
  return [...new Map(variants.map((variant) => [JSON.stringify(variant), variant])).values()];
}

/**
 * A failure that occurs equally often in all variants gets one entry. Any other gets one entry for each variant that
 * has it.
 */
function entriesFor(owner: Owner, outcomes: readonly Outcome[], others: readonly Entry[]): Entry[] {
  const named = [...outcomes.map(({ variant }) => variant), ...others];
  const differing = DIMENSIONS.filter((key) => unique(named.flatMap((variant) => variant[key] ?? [])).length > 1);
  const counted = outcomes.map(({ failures }) => groupBy(failures, fingerprintKey));
  const distinct = new Map(outcomes.flatMap(({ failures }) => failures.map((one) => [fingerprintKey(one), one])));
  return [...distinct].flatMap(([key, fingerprint]) => {
    const counts = counted.map((own) => own.get(key)?.length ?? 0);
    const entry = (count: number, variant: Variant): Entry[] =>
      count === 0 ? [] : [{ ...owner, ...fingerprint, ...variant, count: count > 1 ? count : undefined }];
    if (unique(counts).length === 1 && !others.some((other) => fingerprintKey(other) === key))
      return entry(counts[0] ?? 0, {});
    return outcomes.flatMap(({ variant }, index) =>
      entry(counts[index] ?? 0, Object.fromEntries(differing.map((name) => [name, variant[name]]))),
    );
  });
}

/** Removes the entries that no longer occur in these verdicts. With `adds`, also adds their new failures. */
export function revise(
  old: readonly Entry[],
  verdicts: readonly [Verdict, ...Verdict[]],
  variants: readonly Variant[],
  adds: boolean,
): Entry[] {
  const outcomes = variants.map((variant): Outcome => {
    const verdict = verdicts.find(({ item }) => appliesToVariant(variant, variantOf(item)));
    if (!verdict) return { variant, failures: failuresOn(old, variant) };
    if (adds) return { variant, failures: recordableIn(verdict).map(({ fingerprint }) => fingerprint) };
    return { variant, failures: [...compare(verdict, old).known.values()] };
  });
  const others = old.filter((entry) => !variants.some((variant) => appliesToVariant(entry, variant)));
  return [...others, ...entriesFor(ownerOf(verdicts[0].item), outcomes, others)];
}
