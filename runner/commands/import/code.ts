import { groupBy } from "../../collections/collections.js";
import { type Expectation, formatExpectation } from "../../suite/assertions/assertion.js";
import { parseComment } from "../../suite/assertions/parse.js";
import { lex } from "../../suite/python/lexer.js";
import { indentOf } from "../../text/lines.js";
import { type Expected, splitLine, translate } from "./expectations.js";
import { Untranslatable } from "./untranslatable.js";

/** A longer line has its assertion above it. */
const COMFORTABLE_WIDTH = 120;

function written(expectation: Expectation): string {
  const comment = formatExpectation(expectation);
  const { assertions, problem } = parseComment(comment, 0, 1, { checkers: [expectation.checker ?? ""] });
  if (problem || assertions.map(formatExpectation).join() !== comment)
    throw new Untranslatable(`\`${comment}\` would not read back the same`);
  return comment;
}

/**
 * Rewrites a file's expectations as assertions. With `keepLines`, no line is added, for messages that name
 * line numbers.
 */
export function withAssertions(
  source: string,
  fromOut: readonly (Expected & { line: number })[],
  regex: boolean,
  keepLines: boolean,
): string {
  const lines = source.replace(/\s+$/, "").split("\n");
  const { comments, open } = lex(lines);
  const commentAt = new Map(comments.map(({ line, index }) => [line, index]));
  const extra = groupBy(fromOut, ({ line }) => line);
  const beyond = fromOut.find(({ line }) => line < 1 || line > lines.length);
  if (beyond) throw new Untranslatable(`it expects a message on line ${beyond.line}, which its file does not have`);

  return lines
    .flatMap((text, index) => {
      const line = index + 1;
      const { code, expected } = splitLine(text, commentAt.get(line) ?? text.length, regex);
      const own = code.indexOf("#", commentAt.get(line) ?? code.length);
      const clash = own >= 0 && parseComment(code, own, line, { checkers: [] });
      if (clash && (clash.problem || clash.assertions.length > 0))
        throw new Untranslatable(`the comment \`${code.slice(own)}\` would be read as an assertion`);
      const assertions = [...expected, ...(extra.get(line) ?? [])]
        .flatMap((item) => translate(item, code) ?? [])
        .map(written);
      if (assertions.length === 0) return [code];
      const trailing = [code, ...assertions].join("  ");
      const canTrail = !open.has(line) && !/^\s*(#|$)/.test(code);
      const canStack = !keepLines && !open.has(line - 1);
      if (canTrail && (!canStack || (assertions.length === 1 && trailing.length <= COMFORTABLE_WIDTH)))
        return [trailing];
      if (!canStack) throw new Untranslatable(`line ${line} has no place for a comment`);
      return [...assertions.map((comment) => code.slice(0, indentOf(code)) + comment), code];
    })
    .join("\n");
}
