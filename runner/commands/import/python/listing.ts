// A Python file as the lines of a fence.

import { commentStarts } from "../../../../checker/python/comments.js";
import { lex } from "../../../../checker/python/lexer.js";
import { groupBy, remember } from "../../../collections/collections.js";
import type { Assertion, Expectation } from "../../../suite/assertions/assertion.js";
import { assertionsOf } from "../../../suite/file-assertions.js";
import { asProse, asserted } from "../comments.js";
import type { Cut } from "./comments.js";
import { type ConvertedIgnores, fromIgnores } from "./from-ignores.js";
import { fromMark, unmarkedNotes } from "./from-marks.js";
import type { Checked } from "./runs.js";

export interface Listing {
  /** Each with the line of the file that it comes from. */
  readonly lines: readonly { readonly text: string; readonly origin: number }[];
  readonly losses: ConvertedIgnores["losses"];
  readonly hasAssertions: boolean;
}

/** The marks and assertions in a file, keyed by the line that they apply to. */
export function writtenIn({ cases: [item] }: Checked): ReadonlyMap<number, readonly Assertion[]> {
  const file = item?.sources[0]?.[0];
  return item && file ? assertionsOf(file, item.syntax).byLine : new Map();
}

/** A line without the cuts. The rest of its comment is changed if it would be read as an assertion. */
function remainder(text: string, at: number | undefined, cuts: readonly Cut[]): string {
  if (at === undefined) return text;
  if (cuts.length === 0) return asProse(text, at);
  const sorted = cuts.toSorted((a, b) => a.start - b.start);
  const pieces = sorted.flatMap(({ end, remark }, index) => [remark, text.slice(end, sorted[index + 1]?.start)]);
  const comment = [text.slice(at, sorted[0]?.start), ...pieces]
    .map((piece) => piece.trim())
    .filter(Boolean)
    .join("  ");
  const code = text.slice(0, at);
  if (comment === "") return code.trimEnd();
  const lead = code.trim() === "" ? code : `${code.trimEnd()}  `;
  return asProse(lead + (comment.startsWith("#") ? comment : `# ${comment}`), lead.length);
}

function print(
  lines: readonly string[],
  cuts: readonly Cut[],
  expectations: ConvertedIgnores["expectations"],
  keepLines: boolean,
): Listing["lines"] {
  const lexed = lex(lines);
  const [starts, byLine] = [commentStarts(lexed), groupBy(cuts, ({ line }) => line)];
  const printed = lines.flatMap((text, index) => {
    const origin = index + 1;
    const code = remainder(text, starts.get(origin), byLine.get(origin) ?? []);
    if (code === "" && byLine.has(origin)) return [];
    return asserted(code, origin, expectations.get(origin) ?? [], lexed, keepLines).map((one) => ({
      text: one,
      origin,
    }));
  });
  return printed.slice(0, printed.findLastIndex(({ text }) => text.trim() !== "") + 1);
}

/** A module that a test imports keeps its ignore comments, and asserts nothing. */
export function helperListing(lines: readonly string[]): Listing {
  return { lines: print(lines, [], new Map(), true), losses: [], hasAssertions: false };
}

/** A test with its marks and ignore comments as assertions. */
export function testListing(checked: Checked, claimsRepeats: boolean): Listing {
  const { suite, test, byChecker, ignores } = checked;
  const { tool, unread = [] } = test.marks ?? {};
  const written = writtenIn(checked);
  const ofIgnores = fromIgnores(checked, claimsRepeats);
  const expectations = new Map<number, Expectation[]>();
  const add = (line: number, more: readonly Expectation[]): void =>
    void remember(expectations, line, () => []).push(...more);
  for (const [line, own] of written)
    add(
      line,
      own.flatMap((one) => (one.mark ? fromMark(one, byChecker) : [{ ...one, unquoted: false }])),
    );
  for (const [line, note] of unmarkedNotes(byChecker, tool)) add(line, [note]);
  for (const [line, own] of ofIgnores.expectations) add(line, own);
  const cuts = [...written.values()]
    .flat()
    .map((one) => ({ ...one, remark: one.mark?.remark ? `# ${one.mark.remark}` : "" }));
  const foreign = unread.map(({ line, text }) => ({
    line,
    message: `\`${text}\` is an assertion for another test runner, and is now only a comment. Rewrite it as \`# revealed:\` or \`# error:\``,
  }));
  return {
    lines: print(suite.lines, [...cuts, ...ignores], expectations, tool?.testsIgnores === true),
    losses: [...foreign, ...ofIgnores.losses].sort((a, b) => a.line - b.line),
    hasAssertions: [...expectations.values()].some((own) => own.length > 0),
  };
}
