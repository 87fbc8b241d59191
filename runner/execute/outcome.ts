import type { Diagnostic } from "../../checker/checker.js";

export interface Breakdown {
  readonly kind: "crash" | "timeout" | "configuration" | "dependencies";
  readonly message: string;
  readonly unstarted?: boolean;
}

/** A line of one of a job's files. */
export interface FileLine {
  readonly stage: number;
  readonly path: string;
  readonly line: number;
}

/** Why a checker did not look at some code. */
export interface Cause {
  /**
   * - `guard`: a condition on the Python version, the platform or `TYPE_CHECKING` rules it out.
   * - `branch`: another condition does.
   * - `exit`: it follows a statement that never completes.
   * - `function`, `file`: the checker skips the whole function or file.
   * - `ignored`: the checker reaches the line, but does not check `assert_type` there.
   * - `unknown`: the checker could not be asked.
   */
  readonly kind: "guard" | "branch" | "exit" | "function" | "file" | "ignored" | "unknown";
  /** The line of the statement that causes it, in the same file. */
  readonly line?: number;
  /** For a guard: whether another Python version or platform may reach the code. */
  readonly dependsOnSettings?: boolean;
}

export interface SkippedLine extends FileLine {
  readonly cause: Cause;
  /** Set if a guard rules it out, and another of the configured versions and platforms reaches it. */
  readonly isReachedElsewhere?: boolean;
}

/** What probes have shown. */
export interface Reach {
  /** Of the lines that were asked about, those that the checker does not look at. */
  readonly unreached: readonly SkippedLine[];
  /** The `assert_type` calls that it should have evaluated, and did not. */
  readonly unevaluated: readonly SkippedLine[];
  /** In a job that must be checked to its end: the top-level statements after which the checker stops. */
  readonly exits: readonly FileLine[];
}

/** What a checker reported for a job. */
export interface Answer {
  readonly stages: readonly (readonly Diagnostic[])[];
  /** The stages in which it stopped at an error, such as a syntax error, and did not check the rest. */
  readonly stopped?: readonly number[];
  /** The ids of the parts that were left out, since they are not Python. */
  readonly fragments?: readonly number[];
  /** On a page: the statements in blocks that the checker does not look at. */
  readonly skipped?: readonly SkippedLine[];
  /** Missing if no probe was needed. */
  readonly reach?: Reach;
}

/** The answer: diagnostics for each stage, or why there are none. */
export type Outcome = { readonly version: string } & (
  | (Answer & { readonly breakdown?: undefined })
  | { readonly stages?: undefined; readonly breakdown: Breakdown }
);
