export type FailureKind =
  | "wrong-reveal"
  | "unmatched"
  | "unexpected"
  | "snapshot"
  | "unexpected-pass"
  | "stale-baseline"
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
  /** Only if it is not in its test's file, but in one that the page includes. From the working folder, with `/`. */
  readonly file?: string;
  /** In a notebook: the cell, and the line in it. Both count from 1. */
  readonly cell?: { readonly number: number; readonly line: number };
  /** On a page: what the example lacks. Manuals leave such things out on purpose, so other failures come first. */
  readonly missing?: { readonly kind: "name" | "module" | "syntax" | "arguments"; readonly name?: string };
  /** In the file, from 1. */
  readonly line: number;
  readonly column?: number;
  readonly message: string;
  /** Of an unexpected diagnostic, in the checker's own words. */
  readonly code?: string;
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
  /** Only if the test runs for several. */
  readonly pythonPlatform?: string;
  readonly status: "passed" | "failed" | "skipped";
  /** Why it was skipped, or why it was expected to fail. */
  readonly reason?: string;
  readonly failures: readonly Failure[];
  /** The failures that the baseline holds, if there are any. They do not fail the test. */
  readonly known?: readonly Failure[];
  /** For a page of documentation, how many of its examples were checked. */
  readonly examples?: number;
  /** For a failed test, the arguments that run it again. */
  readonly rerun?: readonly string[];
}

/** Whether it passed by failing, as its `xfail` says. */
export function failedAsExpected({ status, reason }: Pick<TestResult, "status" | "reason">): boolean {
  return status === "passed" && reason !== undefined;
}

/** Whether it is about an assertion or a diagnostic on a line of code. */
export function isOnCode({ kind }: Pick<Failure, "kind">): boolean {
  return kind === "wrong-reveal" || kind === "unmatched" || kind === "unexpected";
}
