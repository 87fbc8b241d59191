import { BUILT_IN_CHECKERS } from "../../../checker/registry.js";
import { nearMiss } from "../assertions/near-miss.js";
import { parseComment } from "../assertions/parse.js";
import type { CommentPart } from "./comments.js";

const checkers = BUILT_IN_CHECKERS.map(({ name }) => name);

/**
 * Whether a comment that mdtest cannot read looks like an assertion for some other test runner. In a file that has
 * marks, `# E:` and `# W:` are marks whatever their words.
 */
export function looksLikeMark({ text, isAlone, isFirst }: CommentPart, hasMarks: boolean): boolean {
  // A line of prose, or of code that is commented out, may quote a mark.
  if (isAlone && !isFirst) return false;
  const miss = nearMiss(text, { checkers, isAlone, lenient: !hasMarks });
  return miss !== undefined && isPassedOver(text);
}

/** Whether the assertion parser ignores a comment. It handles valid and misspelt assertions itself. */
function isPassedOver(text: string): boolean {
  const { assertions, problem } = parseComment(`_ ${text}`, 2, 1, { checkers, lenient: true, marks: [] });
  return assertions.length === 0 && problem === undefined;
}
