import { BUILT_IN_CHECKERS } from "../../../checker/registry.js";
import { nearMiss } from "../assertions/near-miss.js";
import { parseComment } from "../assertions/parse.js";
import type { CommentPart } from "./comments.js";

const CHECKERS = BUILT_IN_CHECKERS.map(({ name }) => name);

const SHAPES = [
  // `EXPECTED_TYPE: int`, `MYPY_ERROR: text`
  /^(?:[A-Z]+_)*(?:EXPECT(?:S|ED)?|REVEAL(?:S|ED)?)(?:_[A-Z]+)*:|^[A-Z]+_ERRORS?:|^EXPECT(?:ED)?(?:_[A-Z]+)+$/,
  // `expect-type: int`, `pyre-expect[6]`, `$ExpectType int`. A bare `expected_size` is the name of a variable.
  /^(?!\w+$)@?(?:[a-z]+[-_])?expect(?:s|ed)?(?:[-_][a-z]+)+(?:[:[]|$)|^[a-z]+-expect(?:[:[]|$)|^\$Expect[A-Z]/,
  // `ER: pattern`
  /^[ENW]R:/,
  // `MYPY: error: text`
  new RegExp(`^(?:${CHECKERS.join("|")}): *(?:error|note|warning):`, "i"),
];

/** Whether a comment that mdtest cannot read looks like an assertion for some other test runner. */
export function looksLikeMark({ text, isAlone, isFirst }: CommentPart): boolean {
  // A line of prose, or of code that is commented out, may quote a mark.
  if (isAlone && !isFirst) return false;
  if (SHAPES.some((shape) => shape.test(text.slice(1, 200).trim()))) return true;
  return nearMiss(text, CHECKERS) !== undefined && isPassedOver(text);
}

/** Whether the assertion parser ignores a comment. It handles valid and misspelt assertions itself. */
function isPassedOver(text: string): boolean {
  const { assertions, problem } = parseComment(`_ ${text}`, 2, 1, { checkers: CHECKERS, lenient: true });
  return assertions.length === 0 && problem === undefined;
}
