import type { Diagnostic } from "../../checker/checker.js";
import { type Expectation, formatExpectation } from "./assertion.js";
import { maximumMatching } from "./pairing.js";
import { absorbs, needsClaim, type Rules, satisfies } from "./satisfies.js";

/** The outcome for one line. It passes if both lists are empty. */
export interface LineMatch<Item extends Expectation> {
  readonly claims: ReadonlyMap<Diagnostic, Item>;
  readonly unmatched: readonly Item[];
  readonly unclaimed: readonly Diagnostic[];
}

/** Holds the assertions of one line against its diagnostics. */
export function matchLine<Item extends Expectation>(
  assertions: readonly Item[],
  diagnostics: readonly Diagnostic[],
  rules: Rules,
): LineMatch<Item> {
  const applicable = assertions.filter(({ kind }) => kind !== "revealed" || rules.checker.reveals !== false);
  const left = [...applicable.filter(({ optional }) => !optional), ...applicable.filter(({ optional }) => optional)];
  // Last, so that an assertion which fits either takes the diagnostic that nothing else would claim.
  const absorbable = (found: Diagnostic): number => (found.unimportedReveal ? 2 : found.revealed === undefined ? 0 : 1);
  const right = diagnostics.toSorted((a, b) => absorbable(a) - absorbable(b));
  const owners = maximumMatching(
    left.length,
    right.length,
    (l, r) => satisfies(left[l] as Item, right[r] as Diagnostic, rules),
    (l) => formatExpectation(left[l] as Item),
  );
  const paired = new Set(owners);
  const unmatched = left.filter((assertion, index) => !assertion.optional && !paired.has(index));
  const claims = new Map<Diagnostic, Item>();
  const unclaimed: Diagnostic[] = [];
  let reveals = assertions.filter(({ kind }) => kind === "revealed").length;
  let absorbers: Item[] | undefined;
  right.forEach((diagnostic, index) => {
    let claimant = left[owners[index] ?? -1];
    if (!claimant) {
      if (diagnostic.unimportedReveal && reveals-- > 0) return;
      absorbers ??= [...new Map(left.map((item) => [formatExpectation(item), item])).values()].filter(
        ({ kind }) => kind !== "revealed",
      );
      claimant = absorbers.find((assertion) => absorbs(assertion, diagnostic, rules));
    }
    if (claimant) claims.set(diagnostic, claimant);
    else if (needsClaim(diagnostic, rules)) unclaimed.push(diagnostic);
  });
  return { claims, unmatched, unclaimed };
}

export function isClean({ unmatched, unclaimed }: LineMatch<Expectation>): boolean {
  return unmatched.length === 0 && unclaimed.length === 0;
}
