// Compares the results of the new suites with those of the original files.

import { groupBy, unique } from "../../../collections/collections.js";
import { type Failure, isOnCode, type TestResult } from "../../../judge/result.js";
import { isUnassertedReveal } from "../../../report/findings.js";
import { displayPath } from "../../../text/paths.js";
import { plural } from "../../../text/spelling.js";
import { codeLine } from "./comments.js";
import type { Checked } from "./runs.js";

export interface FileLine {
  readonly file: string;
  readonly line: number;
}

export interface Translation {
  /** The test, and its stub or source if it has one. */
  readonly originals: readonly Checked[];
  readonly file: string;
  /** For each line of the suite that has code, where that comes from. */
  readonly origins: ReadonlyMap<number, FileLine>;
  readonly allowsReveals: boolean;
}

interface Finding extends FileLine {
  readonly checker: string;
  readonly failure: Failure;
}

function keyOf({ file, line, checker }: Finding): string {
  return `${checker} ${line} ${file}`;
}

/**
 * The failures of the original files. Unsupported marks are reported separately, and a checker by itself does not fail
 * on a `reveal_type`.
 */
function inPlace({ originals, allowsReveals }: Translation): Finding[] {
  return originals.flatMap(({ suite, test, results }) => {
    const isIgnored = (failure: Failure): boolean =>
      test.marks?.unread.some((mark) => mark.line === failure.line && mark.text === failure.expected) ||
      (allowsReveals && isUnassertedReveal(failure));
    return results.flatMap(({ checker, failures }) =>
      failures
        .filter((failure) => !isIgnored(failure))
        .map((failure) => ({ file: suite.path, line: codeLine(suite.lines, failure.line), checker, failure })),
    );
  });
}

function inSuite({ file, origins }: Translation, results: readonly TestResult[]): Finding[] {
  return results.flatMap(({ checker, failures }) =>
    failures.map((failure) => ({ ...(origins.get(failure.line) ?? { file, line: failure.line }), checker, failure })),
  );
}

function onlyIn(some: readonly Finding[], others: readonly Finding[]): Finding[] {
  const known = new Set(others.map(keyOf));
  return [...groupBy(some, keyOf)].flatMap(([key, [first]]) => (first && !known.has(key) ? [first] : []));
}

function firstLine({ message }: Failure): string {
  return message.split("\n")[0] ?? "";
}

interface Comparison {
  readonly differences: readonly string[];
  readonly shared: readonly Finding[];
  readonly unchecked: readonly Finding[];
}

function compare(translation: Translation, results: readonly TestResult[]): Comparison {
  const all = [inPlace(translation), inSuite(translation, results)];
  const unchecked = all.flat().filter(({ failure }) => !isOnCode(failure));
  const [before = [], after = []] = all.map((side) =>
    side.filter(({ checker }) => !unchecked.some((one) => one.checker === checker)),
  );
  const sides = [
    ...onlyIn(before, after).map((found) => ({ ...found, where: "only in the original" })),
    ...onlyIn(after, before).map((found) => ({
      ...found,
      where: `only in ${displayPath(translation.file)}:${found.failure.line}`,
    })),
  ];
  const differing = new Set(sides.map(keyOf));
  return {
    differences: sides
      .sort((a, b) => a.line - b.line)
      .map(
        ({ file, line, checker, where, failure }) =>
          `${displayPath(file)}:${line}: ${checker} fails ${where}: ${firstLine(failure)}`,
      ),
    shared: before.filter((found) => !differing.has(keyOf(found))),
    unchecked,
  };
}

function uncheckedLines(unchecked: readonly Finding[]): string[] {
  const byCause = groupBy(unchecked, ({ checker, failure }) => `${checker}: ${firstLine(failure)}`);
  return [...byCause].flatMap(([cause, [first, ...rest]]) => {
    const more = rest.length > 0 ? ` (and ${rest.length} more)` : "";
    return first ? [`  ${displayPath(first.file)}:${first.line}: ${cause}${more}`] : [];
  });
}

/** What to tell the user of the two runs. */
export function describeDifferences(translations: readonly Translation[], results: readonly TestResult[]): string[] {
  const byFile = groupBy(results, ({ file }) => file);
  const compared = translations.map((one) => compare(one, byFile.get(displayPath(one.file)) ?? []));
  const differences = compared.flatMap((one) => one.differences);
  const unchecked = compared.flatMap((one) => one.unchecked);
  const shared = unique(compared.flatMap((one) => one.shared.map(({ file, line }) => `${displayPath(file)}:${line}`)));
  const checkers = unique(results.filter(({ status }) => status !== "skipped").map(({ checker }) => checker)).sort();
  const skipped = unique(
    results.flatMap(({ status, reason }) => (status === "skipped" ? [`Not compared: ${reason}`] : [])),
  );
  const isSame = differences.length + unchecked.length === 0 && checkers.length > 0;
  return [
    ...(isSame ? [`The originals and the suites give the same results on ${checkers.join(", ")}`] : []),
    ...(differences.length > 0
      ? [
          `The suites differ from the originals in ${plural(differences.length, "place")}. Check these before you delete a file:`,
        ]
      : []),
    ...differences.map((text) => `  ${text}`),
    ...(unchecked.length > 0
      ? ["Some files could not be compared. Fix the cause, remove the suites and import again:"]
      : []),
    ...uncheckedLines(unchecked),
    ...skipped,
    ...(shared.length > 0
      ? [`Both the originals and the suites fail on ${plural(shared.length, "line")}, starting with ${shared[0]}`]
      : []),
  ];
}
