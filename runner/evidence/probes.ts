// A checker reports nothing for correct code, and also nothing for code that it skips. A probe tells the two apart: it
// is an expression that the checker must report if it checks that line.

import type { Diagnostic } from "../../checker/checker.js";
import { isOfFamily } from "../../checker/codes.js";

/** The name is too long to resemble a real attribute, so mypy spends no time searching for a similar one. */
const MISSING = "mdtest_probe_that_no_object_has";

/** There are two kinds of probe, because some checkers still report one of them in code that they skip. */
export const ERROR_PROBE = `(0).${MISSING}`;
export const REVEAL_PROBE = "reveal_type(__name__)";

export function answersErrorProbe({ message }: Diagnostic): boolean {
  return message.includes(MISSING);
}

/** In code that it skips, a checker may still reveal `Never` or `Any`. */
export function answersRevealProbe({ revealed }: Diagnostic): boolean {
  return revealed !== undefined && !["Never", "Any", "Unknown"].includes(revealed);
}

/** An `assert_type` that must fail. `callee` is the name that the code itself calls it by. */
export function assertTypeProbe(callee: string): string {
  return `${callee}(0, None)`;
}

/**
 * In a function that it skips, mypy treats every value as `Any`, so it would accept `assert_type(anything, Any)`. A
 * failure that mentions `Any` therefore does not count.
 */
export function answersAssertTypeProbe(found: Diagnostic, dialect: string | undefined): boolean {
  return isOfFamily("assert_type", found, dialect) && !/\bAny\b/.test(found.message);
}
