import { visible } from "../../checker/drawing/visible.js";
import { groupBy, unique } from "../collections/collections.js";
import type { Failure, FailureKind, TestResult } from "../judge/result.js";
import { checkerLabel, type Report } from "./report.js";
import { colorsFor } from "./style.js";
import { drawDiff } from "./text-diff.js";

/** A failure, with every result of one test that has it. */
export interface Finding {
  readonly failure: Failure;
  readonly test: TestResult;
  readonly results: readonly TestResult[];
  /** Its checkers, as a reader knows them. */
  readonly who: string;
}

/** The results of each test, on all its checkers and versions. */
export function byTest(results: readonly TestResult[]): TestResult[][] {
  return [...groupBy(results, ({ file, line }) => `${line}:${file}`).values()];
}

/** The checker, with the Python version and the platform if the test runs for several. */
export function labelAmong(result: TestResult, siblings: readonly TestResult[]): string {
  const differs = (key: "pythonVersion" | "pythonPlatform"): boolean =>
    result[key] !== undefined && siblings.some((other) => other[key] !== result[key]);
  const version = differs("pythonVersion") ? ` on Python ${result.pythonVersion}` : "";
  return `${checkerLabel(result)}${version}${differs("pythonPlatform") ? ` on ${result.pythonPlatform}` : ""}`;
}

/** The failures of one test. One that several checkers share is listed once. */
export function findingsOf(results: readonly TestResult[]): Finding[] {
  const all = results.flatMap((result) => result.failures.map((failure) => ({ result, failure })));
  const same = groupBy(all, ({ failure: { kind, line, message, expected, actual } }) =>
    JSON.stringify([kind, line, message, expected, actual]),
  );
  return [...same.values()]
    .flatMap(([first, ...others]) => {
      if (!first) return [];
      const sharing = unique([first, ...others].map(({ result }) => result));
      const who = sharing.map((result) => labelAmong(result, results)).join(", ");
      return [{ failure: first.failure, test: first.result, results: sharing, who }];
    })
    .sort((a, b) => a.failure.line - b.failure.line);
}

export function allFindings(report: Report): Finding[] {
  return byTest(report.tests).flatMap(findingsOf);
}

export function hasDiff({ kind, expected, actual }: Failure): boolean {
  return kind === "snapshot" && (expected !== undefined || actual !== undefined);
}

/** All that a failure has to say, as plain text. */
export function plainText(failure: Failure): string {
  const diff = hasDiff(failure) ? drawDiff(failure.expected ?? "", failure.actual ?? "", colorsFor(false)) : undefined;
  return [failure.message, failure.hint, diff].filter((part) => part !== undefined).join("\n");
}

/** A message that names its test and checkers, for formats that have no fields for them. */
export function fullMessage({ failure, test, who }: Finding): string {
  return visible(`${plainText(failure)}\n${test.name} [${who}]`);
}

export function locationOf({ test, failure }: Finding): string {
  return `${test.file}:${failure.line}${failure.column === undefined ? "" : `:${failure.column}`}`;
}

/** What fails a run apart from its tests. */
export function runFaults({ errors, complete, summary }: Report): string[] {
  return [...errors, ...(complete || summary.failed > 0 ? [] : ["the run was stopped before its end"])];
}

const NOT_RUN: readonly FailureKind[] = ["malformed", "crash", "timeout", "configuration", "dependencies"];

/** Tells a test that could not be run from one whose assertions failed. */
export function couldNotRun({ failures }: Pick<TestResult, "failures">): boolean {
  return failures.some(({ kind }) => NOT_RUN.includes(kind));
}
