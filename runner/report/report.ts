import { compareText } from "../collections/collections.js";

export type FailureKind =
  | "wrong-reveal"
  | "unmatched"
  | "unexpected"
  | "snapshot"
  | "unexpected-pass"
  | "malformed"
  | "crash"
  | "timeout"
  | "configuration"
  | "dependencies";

/** A line of the Markdown file. Columns `from` up to `to` are what the failure is about. */
export interface ExcerptLine {
  readonly line: number;
  readonly text: string;
  readonly from?: number;
  readonly to?: number;
}

export interface Failure {
  readonly kind: FailureKind;
  /** In the Markdown file, from 1. */
  readonly line: number;
  readonly column?: number;
  readonly message: string;
  readonly expected?: string;
  readonly actual?: string;
  readonly hint?: string;
  readonly excerpt?: readonly ExcerptLine[];
}

/** One test on one checker and Python version, or one malformed suite. */
export interface TestResult {
  /** From the working folder, with `/`. */
  readonly file: string;
  readonly line: number;
  readonly name: string;
  readonly checker: string;
  readonly checkerVersion?: string;
  readonly pythonVersion?: string;
  readonly status: "passed" | "failed" | "skipped";
  /** Why it was skipped, or why it was expected to fail. */
  readonly reason?: string;
  readonly failures: readonly Failure[];
  /** For a failed test, the arguments that run it again. */
  readonly rerun?: readonly string[];
}

export interface Summary {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
}

export interface Report {
  readonly summary: Summary;
  readonly tests: readonly TestResult[];
  /** How many expectations an update changed in each file. */
  readonly updates: readonly { readonly file: string; readonly changes: number }[];
  readonly notices: readonly string[];
  /** Faults outside any test, such as a failed write. With any, the run has failed. */
  readonly errors: readonly string[];
  /** False if the run was interrupted or bailed out. */
  readonly complete: boolean;
  readonly shard?: { readonly index: number; readonly count: number };
}

export interface ReporterOptions {
  readonly color: boolean;
  /** What the user types to run mdtest. */
  readonly command: string;
  readonly seconds?: number;
}

/** Draws a report. */
export type Reporter = (report: Report, options: ReporterOptions) => string;

export function summarize(tests: readonly TestResult[]): Summary {
  const summary = { passed: 0, failed: 0, skipped: 0 };
  for (const test of tests) summary[test.status]++;
  return summary;
}

/** Puts results in an order that depends on neither timing nor sharding. */
export function makeReport(results: readonly TestResult[], rest: Partial<Report> = {}): Report {
  const tests = results.toSorted(
    (a, b) =>
      compareText(a.file, b.file) ||
      a.line - b.line ||
      compareText(a.checker, b.checker) ||
      compareText(a.checkerVersion ?? "", b.checkerVersion ?? "") ||
      Number(a.pythonVersion?.slice(2) ?? 0) - Number(b.pythonVersion?.slice(2) ?? 0),
  );
  const { updates = [], notices = [], errors = [], complete = true, shard } = rest;
  return { summary: summarize(tests), tests, updates, notices, errors, complete, shard };
}

export function hasPassed({ summary, errors, complete }: Report): boolean {
  return summary.failed === 0 && errors.length === 0 && complete;
}

export function checkerLabel({ checker, checkerVersion }: TestResult): string {
  return checkerVersion ? `${checker} ${checkerVersion}` : checker;
}
