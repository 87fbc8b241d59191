import type { Outcome } from "../execute/outcome.js";

/** A line of one of a job's files. */
export interface FileLine {
  readonly stage: number;
  readonly path: string;
  readonly line: number;
}

export function keyOfLine({ stage, path, line }: FileLine): string {
  return `${stage}:${line}:${path}`;
}

/** Why a checker did not look at some code. */
export interface Cause {
  /**
   * - `guard`: a condition on the Python version or the platform rules it out.
   * - `hidden`: the author hides it from checkers, with `TYPE_CHECKING` or a condition such as `os.name == "nt"`.
   * - `branch`: another condition rules it out.
   * - `exit`: it follows a statement that never completes.
   * - `function`, `file`: the checker skips the whole function or file.
   * - `ignored`: the checker reaches the line, but does not check `assert_type` there.
   * - `unknown`: the checker could not be asked.
   */
  readonly kind: "guard" | "hidden" | "branch" | "exit" | "function" | "file" | "ignored" | "unknown";
  /** The line of the statement that causes it, in the same file. */
  readonly line?: number;
}

export function isGuard({ kind }: Cause): boolean {
  return kind === "guard" || kind === "hidden";
}

export interface SkippedLine extends FileLine {
  readonly cause: Cause;
}

/** Code that tests something only if the checker looks at it, and about which it reports nothing either way. */
export type Need = "assert_type" | "expected type" | "ignore comment" | "test function";

export interface UnmetNeed extends SkippedLine {
  readonly need: Need;
}

/** What a survey has shown. */
export interface Findings {
  /** Of the lines that were asked about, those that the checker does not look at. */
  readonly skipped: readonly SkippedLine[];
  readonly unmet: readonly UnmetNeed[];
  /** In a job that must be checked to its end: the top-level statements after which the checker stops. */
  readonly exits: readonly FileLine[];
}

/** What a checker reported for a job, and which code it skipped. There are no findings if no survey was needed. */
export type Evidence = Outcome &
  Partial<Findings> & {
    /** Set if the checker reported a probe in each file that has some, so that it cannot be turned off. */
    readonly hasAnsweredProbe?: boolean;
    /** The ids of the parts that were left out, since they are not Python. */
    readonly fragments?: readonly number[];
  };
