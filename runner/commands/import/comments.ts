import { placesForComment } from "../../../checker/python/comments.js";
import type { Lexed } from "../../../checker/python/lexer.js";
import { BUILT_IN_CHECKERS } from "../../../checker/registry.js";
import type { Expectation } from "../../suite/assertions/assertion.js";
import { formatExpectation } from "../../suite/assertions/assertion.js";
import { parseComment } from "../../suite/assertions/parse.js";
import { indentOf } from "../../text/lines.js";
import { Untranslatable } from "./untranslatable.js";

const SYNTAX = { checkers: BUILT_IN_CHECKERS.map(({ name }) => name) };
/** A longer line has its assertion above it. */
const COMFORTABLE_WIDTH = 120;

/**
 * Prefixes `remark:` to each part of a line's comment that would be read as an assertion. A negative index means that
 * the line has no comment.
 */
export function asProse(text: string, commentIndex: number): string {
  if (commentIndex < 0) return text;
  const isProse = (comment: string): boolean => {
    const { assertions, problem } = parseComment(`_ ${comment}`, 2, 1, SYNTAX);
    return problem === undefined && assertions.length === 0;
  };
  const { assertions, problem } = parseComment(text, commentIndex, 1, SYNTAX);
  if (problem === undefined && assertions.length === 0) return text;
  const parts = text.slice(commentIndex).split(/(?=#)/);
  const safe = parts.map((part) => (isProse(part) ? part : part.replace(/^#\s*/, "# remark: ")));
  return text.slice(0, commentIndex) + safe.join("");
}

function written(expectation: Expectation): string {
  const comment = formatExpectation(expectation);
  const { assertions, problem } = parseComment(comment, 0, 1, SYNTAX);
  if (problem || assertions.map(formatExpectation).join() !== comment) {
    throw new Untranslatable(
      `the expectation \`${comment}\` cannot be written as an assertion comment without changing its meaning`,
    );
  }
  return comment;
}

/**
 * Adds assertions to a line of code. A single one that fits goes at its end. Otherwise they go above it, unless
 * `keepLines` is set.
 */
export function asserted(
  code: string,
  line: number,
  expectations: readonly Expectation[],
  lexed: Lexed,
  keepLines: boolean,
): string[] {
  const assertions = expectations.map(written);
  if (assertions.length === 0) return [code];
  const trailing = [code, ...assertions].join("  ");
  const places = placesForComment(code, line, lexed);
  const canStack = places.canStack && !keepLines;
  if (places.canTrail && (!canStack || (assertions.length === 1 && trailing.length <= COMFORTABLE_WIDTH)))
    return [trailing];
  if (!canStack)
    throw new Untranslatable(`an assertion comment cannot be added to line ${line} without changing the code`, line);
  return [...assertions.map((comment) => code.slice(0, indentOf(code)) + comment), code];
}
