export type FailureKind =
  | "wrong-reveal"
  | "unmatched"
  | "unexpected"
  | "snapshot"
  | "fix"
  | "unexpected-pass"
  | "stale-baseline"
  | "library"
  | "malformed"
  | "crash"
  | "timeout"
  | "configuration"
  | "dependencies";

/** A line of the Markdown file. Columns `from` up to `to` are what the failure is about. */
export interface ExcerptLine {
  /**
   * The number of the line.
   * @example 4
   */
  readonly line: number;
  /**
   * The text of the line.
   * @example "len(1)"
   */
  readonly text: string;
  /**
   * The first column of the part that the failure is about.
   * @example 5
   */
  readonly from?: number;
  /**
   * The column after that part.
   * @example 6
   */
  readonly to?: number;
}

export interface Failure {
  /**
   * What kind of failure it is.
   * @example "wrong-reveal"
   */
  readonly kind: FailureKind;
  /**
   * For a failure in your library or in a file that a page includes: that file, relative to the working folder.
   * @example "examples/circle.py"
   */
  readonly file?: string;
  /**
   * In a notebook, the number of the cell and the line in it.
   * @example { "number": 5, "line": 2 }
   */
  readonly cell?: { readonly number: number; readonly line: number };
  /**
   * For documentation: marks an undefined name, a missing module, an example that is not valid Python, or a call with
   * `...` for its arguments. Manuals often have these on purpose, so reports show other failures first.
   * @example { "kind": "name", "name": "canvas" }
   */
  readonly missing?: { readonly kind: "name" | "module" | "syntax" | "arguments"; readonly name?: string };
  /**
   * The line in the file that has the failure. If an assertion fails, it is the assertion's own line.
   * @example 4
   */
  readonly line: number;
  /**
   * The column, counted in characters.
   * @example 13
   */
  readonly column?: number;
  /**
   * What is wrong.
   * @example "unexpected error: …"
   */
  readonly message: string;
  /**
   * For an unexpected diagnostic, the checker's own error code.
   * @example "arg-type"
   */
  readonly code?: string;
  /**
   * The type or snapshot that the test expects.
   * @example "list[str]"
   */
  readonly expected?: string;
  /**
   * The type or snapshot that the checker gave.
   * @example "list[int]"
   */
  readonly actual?: string;
  /**
   * Advice on what to do.
   * @example "Did you mean …"
   */
  readonly hint?: string;
  /**
   * The lines of code to show with the failure.
   * @example [{ "line": 4, "text": "len(1)" }]
   */
  readonly excerpt?: readonly ExcerptLine[];
}

/** One test on one checker, Python version and mode, or one malformed suite. */
export interface TestResult {
  /**
   * The test's file, relative to the working folder and with `/`.
   * @example "tests/lists.md"
   */
  readonly file: string;
  /**
   * The line on which the test starts.
   * @example 1
   */
  readonly line: number;
  /**
   * The file's name and the headings above the test.
   * @example "lists.md - Lists"
   */
  readonly name: string;
  /**
   * The checker's name.
   * @example "mypy"
   */
  readonly checker: string;
  /**
   * The version of the checker that ran.
   * @example "2.5.0"
   */
  readonly checkerVersion?: string;
  /**
   * The Python version that the test was checked for.
   * @example "3.10"
   */
  readonly pythonVersion?: string;
  /**
   * The platform, if the test runs for several.
   * @example "win32"
   */
  readonly pythonPlatform?: string;
  /**
   * The mode in which the test ran, if it has modes.
   * @example "strict"
   */
  readonly mode?: string;
  /**
   * The result. A test that fails as its `xfail` expects has passed.
   * @example "failed"
   */
  readonly status: "passed" | "failed" | "skipped";
  /**
   * Why it was skipped, or why it was expected to fail.
   * @example "it has no plugins"
   */
  readonly reason?: string;
  /**
   * Why it failed. Empty for any other status.
   * @example []
   */
  readonly failures: readonly Failure[];
  /**
   * Its failures that are in the baseline. They do not fail the test.
   * @example [{ "kind": "unexpected", … }]
   */
  readonly known?: readonly Failure[];
  /**
   * For a page of documentation, how many of its examples this checker checked.
   * @example 7
   */
  readonly examples?: number;
  /**
   * For a failed test, the arguments that run it again.
   * @example ["lists.md:1", "-c", "ty"]
   */
  readonly rerun?: readonly string[];
  /**
   * For a failed test that an update would make pass, the arguments of that update.
   * @example ["lists.md:1", "-u"]
   */
  readonly update?: readonly string[];
}

/** Whether it passed by failing, as its `xfail` says. */
export function failedAsExpected({ status, reason }: Pick<TestResult, "status" | "reason">): boolean {
  return status === "passed" && reason !== undefined;
}

/** Whether it is about an assertion or a diagnostic on a line of code. */
export function isOnCode({ kind }: Pick<Failure, "kind">): boolean {
  return kind === "wrong-reveal" || kind === "unmatched" || kind === "unexpected";
}
