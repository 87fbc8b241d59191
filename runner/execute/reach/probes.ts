// A checker says nothing of code that is right, and nothing of code that it never looked at. A probe tells the two
// apart: it is an expression that the checker must complain of, if it looks.

import type { Diagnostic } from "../../../checker/checker.js";
import { isOfFamily } from "../../../checker/codes.js";

/** It is too long to resemble an attribute, so mypy spends no time on looking for a similar one. */
const MISSING = "mdtest_probe_that_no_object_has";

/** An error and a reveal, since some checkers give only one of them in code that they skip. */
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

/** In a function that it skips, mypy takes every value for `Any`, and so passes `assert_type(anything, Any)`. */
export function answersAssertTypeProbe(found: Diagnostic, dialect: string | undefined): boolean {
  return isOfFamily("assert_type", found, dialect) && !/\bAny\b/.test(found.message);
}
