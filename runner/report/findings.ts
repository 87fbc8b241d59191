import { visible } from "../../checker/drawing/visible.js";
import { compareText, groupBy, unique } from "../collections/collections.js";
import type { Failure, FailureKind, TestResult } from "../judge/result.js";
import { type Axes, differingAxes } from "../plan/axes.js";
import { plural } from "../text/spelling.js";
import { checkerLabel, type Report } from "./report.js";
import { colorsFor } from "./style.js";
import { drawDiff } from "./text-diff.js";

/** The hint for a failed `assert_type`. No update is suggested for one, since it would record the failure as expected. */
export const ASSERT_TYPE_HINT = "Fix the code, or change the type that this call asserts";

/** A failure, with all the results of one test in which it occurs. */
export interface Finding {
  readonly failure: Failure;
  /** The file that it is in. */
  readonly file: string;
  readonly test: TestResult;
  readonly results: readonly TestResult[];
  /** The names and versions of its checkers, for display. */
  readonly who: string;
}

/** The results of each test, on all its checkers and versions. */
export function byTest(results: readonly TestResult[]): TestResult[][] {
  return [...groupBy(results, ({ file, line }) => `${line}:${file}`).values()];
}

/** The checker, with the Python version, the platform and the mode if the test runs for several. */
export function labelAmong(result: TestResult, siblings: readonly Axes[]): string {
  return [checkerLabel(result), ...differingAxes(result, siblings).map(({ words }) => words)].join(" ");
}

function keyOf({ file, kind, line, cell, message, expected, actual }: Failure, test: TestResult): string {
  return JSON.stringify([file ?? test.file, kind, line, cell, message, expected, actual]);
}

/** Sorts the failures of one test: those in its own file first, and then by file and line. */
export function compareFindings({ failure: a }: Finding, { failure: b }: Finding): number {
  return compareText(a.file ?? "", b.file ?? "") || a.line - b.line;
}

/** The failures of one test. One that several checkers share is listed once. */
export function findingsOf(results: readonly TestResult[]): Finding[] {
  const all = results.flatMap((result) => result.failures.map((failure) => ({ result, failure })));
  const same = groupBy(all, ({ result, failure }) => keyOf(failure, result));
  return [...same.values()]
    .flatMap(([first, ...others]) => {
      if (!first) return [];
      const sharing = unique([first, ...others].map(({ result }) => result));
      const who = sharing.map((result) => labelAmong(result, results)).join(", ");
      return [
        {
          failure: first.failure,
          file: first.failure.file ?? first.result.file,
          test: first.result,
          results: sharing,
          who,
        },
      ];
    })
    .sort(compareFindings);
}

/** A failure in a library, or in a file that several pages include, is listed once. */
export function allFindings(report: Report): Finding[] {
  const all = byTest(report.tests).flatMap(findingsOf);
  const isShared = ({ failure, test }: Finding): boolean => failure.kind === "library" || test.examples !== undefined;
  const same = groupBy(all, (found) => (isShared(found) ? keyOf(found.failure, found.test) : found));
  return [...same.values()].flatMap((alike) => {
    const [first] = alike;
    if (first?.failure.kind !== "library") return first ?? [];
    const who = unique(alike.flatMap((one) => one.who.split(", "))).join(", ");
    return { ...first, who, results: alike.flatMap(({ results }) => results) };
  });
}

/** Whether the failure is a `reveal_type` without an assertion, which a checker does not count as an error. */
export function isUnassertedReveal({ kind, message }: Failure): boolean {
  return kind === "unexpected" && message.startsWith("revealed ");
}

export function hasDiff({ kind, expected, actual }: Failure): boolean {
  return kind === "snapshot" && (expected !== undefined || actual !== undefined);
}

/** A failure's message, hint and diff, as plain text. */
export function plainText(failure: Failure): string {
  const diff = hasDiff(failure) ? drawDiff(failure.expected ?? "", failure.actual ?? "", colorsFor(false)) : undefined;
  return [failure.message, failure.hint, diff].filter((part) => part !== undefined).join("\n");
}

/** A message that names its test and checkers, for formats that have no fields for them. */
export function fullMessage({ failure, test, results, who }: Finding): string {
  const others = byTest(results).length - 1;
  return visible(
    `${plainText(failure)}\n${test.name}${others > 0 ? ` and ${plural(others, "more test")}` : ""} [${who}]`,
  );
}

/** A test's name starts with the name of its file. The folder is added, so that two files of one name differ. */
export function headingOf({ file, name }: TestResult): string {
  return file.slice(0, file.lastIndexOf("/") + 1) + name;
}

export function locationOf({ file, failure }: Finding): string {
  return `${file}:${failure.line}${failure.column === undefined ? "" : `:${failure.column}`}`;
}

/** The errors that fail a run but belong to no test. */
export function runErrors({ errors, complete, summary }: Report): string[] {
  return [...errors, ...(complete || summary.failed > 0 ? [] : ["the run stopped early, so some tests were not run"])];
}

const NOT_RUN: readonly FailureKind[] = ["malformed", "crash", "timeout", "configuration", "dependencies"];

/** Whether a test could not be run, as opposed to running and failing an assertion. */
export function couldNotRun({ failures }: Pick<TestResult, "failures">): boolean {
  return failures.some(({ kind }) => NOT_RUN.includes(kind));
}
