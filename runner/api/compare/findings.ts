import type { Truth } from "./questions.js";

/** Why a change breaks users' code, once the checker has been asked. It is undefined if it does not. */
export type Finding = () => string | undefined;

export function because(reason: string): Finding {
  return () => reason;
}

export function undecided(what: string): string {
  return `mdtest cannot decide whether ${what}, so this counts as breaking`;
}

export function isUndecided(reason: string | undefined): boolean {
  return reason?.startsWith("mdtest cannot decide") === true;
}

/** `breaks` says who is refused, as in "a call may be refused". */
export function unless(isSafe: Truth, breaks: string): Finding {
  return () => {
    const answer = isSafe();
    return answer === undefined ? undecided(breaks.replace(" may ", " can ")) : answer ? undefined : breaks;
  };
}

/** A certain reason comes before one that could not be decided. */
export function firstOf(findings: readonly (Finding | false | undefined)[]): Finding {
  return () => {
    const reasons = findings.flatMap((finding) => (finding ? (finding() ?? []) : []));
    return reasons.find((reason) => !isUndecided(reason)) ?? reasons[0];
  };
}
