import type { Diagnostic } from "../../../checker/checker.js";
import { mayBeCompanion } from "../../../checker/codes.js";
import { groupBy, remember, unique } from "../../collections/collections.js";
import { maximumMatching } from "../../collections/pairing.js";
import type { Rules } from "../../plan/case.js";
import { type Expectation, formatExpectation } from "../../suite/assertions/assertion.js";
import {
  absorbs,
  isBare,
  labelsFor,
  labelsOf,
  mayAbsorb,
  mayBeAmong,
  needsClaim,
  satisfies,
  targetOf,
} from "./satisfies.js";

/** The outcome for one line. It passes if both lists are empty. */
export interface LineMatch<Item extends Expectation> {
  readonly claims: ReadonlyMap<Diagnostic, Item>;
  readonly unmatched: readonly Item[];
  readonly unclaimed: readonly Diagnostic[];
}

/**
 * Narrows down the diagnostics that an assertion can match, so that a line with thousands of them is not searched once
 * for each assertion.
 */
function shortlister(
  left: readonly Expectation[],
  right: readonly Diagnostic[],
  rules: Rules,
): (index: number) => readonly number[] | undefined {
  let messages: string | undefined;
  let byLabel: Map<string, number[]> | undefined;
  return (index) => {
    const expectation = left[index] as Expectation;
    messages ??= unique(right.map(({ message }) => message)).join("\n");
    if (!mayBeAmong(expectation, messages, rules)) return [];
    const labels = labelsFor(expectation, rules);
    if (!labels) return undefined;
    if (!byLabel) {
      const built = new Map<string, number[]>();
      right.forEach((found, at) => {
        for (const label of labelsOf(found, rules)) remember(built, label, () => []).push(at);
      });
      byLabel = built;
    }
    return unique(labels.flatMap((label) => byLabel?.get(label) ?? [])).sort((a, b) => a - b);
  };
}

/**
 * Puts last the diagnostics that may be matched as extras, so that an assertion which fits several is paired with one
 * that nothing else would match.
 */
function inOrderOfNeed(diagnostics: readonly Diagnostic[], rules: Rules): readonly Diagnostic[] {
  if (diagnostics.length < 2) return diagnostics;
  const firsts = new Set([...groupBy(diagnostics, (found) => targetOf(found, rules)).values()].map(([first]) => first));
  const rank = (found: Diagnostic): number => {
    if (found.unimportedReveal) return 4;
    if (found.revealed !== undefined) return 3;
    if (!firsts.has(found)) return 2;
    return mayBeCompanion(found, rules.checker.dialect) ? 1 : 0;
  };
  return diagnostics.toSorted((a, b) => rank(a) - rank(b));
}

/**
 * Whether an assertion applies to this checker. A linter reveals no types, and a mark for one checker's note does not
 * apply to another.
 */
function applies({ kind, mark }: Expectation, { checker }: Rules): boolean {
  return kind === "revealed" ? checker.reveals !== false : kind !== "note" || !mark || mark.checker === checker.name;
}

/**
 * Returns a function that finds an assertion for a diagnostic that was not paired with one: an assertion that is
 * paired with another diagnostic of the same mistake, or else a bare `# error`.
 */
function extraClaimants<Item extends Expectation>(
  assertions: readonly Item[],
  diagnostics: readonly Diagnostic[],
  ownerAt: (index: number) => Item | undefined,
  rules: Rules,
): (diagnostic: Diagnostic) => Item | undefined {
  const bare = assertions.find((assertion) => isBare(assertion, rules));
  const absorbing = diagnostics.flatMap((found, index) => {
    const assertion = ownerAt(index);
    return assertion && mayAbsorb(assertion, rules) ? [{ assertion, found }] : [];
  });
  return (diagnostic) =>
    absorbing.find(({ assertion, found }) => absorbs(assertion, found, diagnostic, rules))?.assertion ??
    (bare && satisfies(bare, diagnostic, rules) ? bare : undefined);
}

/** Matches the assertions of one line with its diagnostics. */
export function matchLine<Item extends Expectation>(
  assertions: readonly Item[],
  diagnostics: readonly Diagnostic[],
  rules: Rules,
): LineMatch<Item> {
  const applicable = assertions.filter((assertion) => applies(assertion, rules));
  const left = [...applicable.filter(({ optional }) => !optional), ...applicable.filter(({ optional }) => optional)];
  const right = inOrderOfNeed(diagnostics, rules);
  const owners = maximumMatching(
    left.length,
    right.length,
    (l, r) => satisfies(left[l] as Item, right[r] as Diagnostic, rules),
    (l) => formatExpectation(left[l] as Item),
    shortlister(left, right, rules),
  );
  const paired = new Set(owners);
  const unmatched = left.filter((assertion, index) => !assertion.optional && !paired.has(index));
  const claims = new Map<Diagnostic, Item>();
  const unclaimed: Diagnostic[] = [];
  let reveals = assertions.filter(({ kind }) => kind === "revealed").length;
  // A reveal that needs no assertion is still reported when a `# revealed:` on its line fails, to show the actual type.
  const isMisrevealed = unmatched.some(({ kind }) => kind === "revealed");
  const ownerAt = (index: number): Item | undefined => left[owners[index] ?? -1];
  const extraClaimant = extraClaimants(left, right, ownerAt, rules);
  right.forEach((diagnostic, index) => {
    const owner = ownerAt(index);
    if (!owner && diagnostic.unimportedReveal && reveals-- > 0) return;
    const claimant = owner ?? extraClaimant(diagnostic);
    if (claimant) claims.set(diagnostic, claimant);
    else if (needsClaim(diagnostic, rules) || (isMisrevealed && diagnostic.revealed !== undefined))
      unclaimed.push(diagnostic);
  });
  return { claims, unmatched, unclaimed };
}

export function isClean({ unmatched, unclaimed }: LineMatch<Expectation>): boolean {
  return unmatched.length === 0 && unclaimed.length === 0;
}
