import { groupBy, unique } from "../../collections/collections.js";
import type { Case } from "../../plan/case.js";
import { forTarget } from "../../suite/assertions/assertion.js";
import { markdownLine } from "../../suite/files.js";
import { plainLine } from "../excerpts.js";
import type { Failure, FailureKind } from "../result.js";
import type { JudgedLine } from "./lines.js";
import { satisfies } from "./satisfies.js";

/** The failures of the groups of lines that `one-of` and `any-of` make. */
export function alternativeFailures({ suite, target, rules }: Case, lines: readonly JudgedLine[]): Failure[] {
  const members = lines.flatMap((judged) =>
    forTarget(judged.written, target).flatMap((assertion) =>
      assertion.among ? [{ judged, assertion, ...assertion.among }] : [],
    ),
  );
  return [...groupBy(members, ({ judged, name }) => `${judged.stage}:${name}`).values()].flatMap((group): Failure[] => {
    const linesOf = (some: typeof group): number[] =>
      unique(some.map(({ judged }) => markdownLine(judged.file, judged.line)));
    // Another assertion on the line may have taken the error first.
    const hasError = ({ judged, assertion }: (typeof group)[number]): boolean =>
      judged.diagnostics.some((found) => satisfies(assertion, found, rules));
    const [all, found] = [linesOf(group), linesOf(group.filter(hasError))];
    const [{ count, name } = { count: "any", name: "" }] = group;
    const failure = (kind: FailureKind, at: readonly number[], message: string): Failure[] => [
      { kind, line: at[0] ?? 1, message, excerpt: at.slice(0, 10).map((line) => plainLine(suite, line)) },
    ];
    if (group.some((other) => other.count !== count))
      return failure(
        "malformed",
        all,
        `\`${name}\` is used with both \`one-of\` and \`any-of\`. Give each group its own name`,
      );
    if (found.length === 0)
      return failure(
        "unmatched",
        all,
        `none of the lines with \`${count}-of=${name}\` has an error, but ${count === "one" ? "exactly" : "at least"} one must`,
      );
    if (count === "any" || found.length === 1) return [];
    return failure(
      "unexpected",
      found,
      `${found.length} of the lines with \`one-of=${name}\` have an error, and only one may`,
    );
  });
}
