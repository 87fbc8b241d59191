import type { Checker } from "../../checker/checker.js";
import type { Syntax } from "../suite/assertions/parse.js";
import type { SourceFile } from "../suite/files.js";
import type { Target } from "../suite/selectors.js";
import type { Problem, Suite, Test } from "../suite/suite.js";
import type { Axes } from "./axes.js";
import type { Job } from "./job.js";

/** How assertions are matched with one checker's diagnostics. */
export interface Rules {
  readonly checker: Checker;
  /** Types and texts must match whole, and notes need assertions. */
  readonly exact: boolean;
  /** A type in an assertion without a prefix must match the checker's spelling exactly. */
  readonly exactTypes: boolean;
  /** A `reveal_type` needs no assertion. */
  readonly allowsReveals?: boolean;
  /** An assertion with an error code matches every diagnostic with that code on its line. */
  readonly claimsRepeats?: boolean;
  /** Notes need assertions. */
  readonly claimsNotes?: boolean;
  /** The code of an error assertion that names none. */
  readonly impliedCode?: string;
}

/** One test for one checker, mode, Python version and platform. */
export interface Case extends Job {
  readonly suite: Suite;
  readonly test: Test;
  /** The checker and versions that directives, `only=` and `skip=` are compared with. */
  readonly target: Target;
  /** The files at each stage, as the author wrote them. */
  readonly sources: readonly (readonly SourceFile[])[];
  readonly syntax: Syntax;
  readonly rules: Rules;
  /** Why it is not run. */
  readonly skip?: string;
  /** Mistakes in how the test is written. If there are any, it fails without being run. */
  readonly problems: readonly Problem[];
  /** The same test and checker on the other Python versions, platforms and modes, whether or not they are chosen. */
  siblings(): readonly Case[];
  /** For a page: its files, split so that the checker continues after the statements on these lines. */
  goingOnAfter?(lines: readonly number[]): Pick<Case, "sources" | "stages" | "parts">;
}

/** What tells the runs of one test on one checker apart. The platform is given only if the test runs for several. */
export function axesOf({ conditions, target, siblings }: Case): Axes {
  const { pythonVersion, pythonPlatform } = conditions.setup;
  const hasSeveral = siblings().some((other) => other.conditions.setup.pythonPlatform !== pythonPlatform);
  return { pythonVersion, pythonPlatform: hasSeveral ? pythonPlatform : undefined, mode: target.mode };
}

export function isRunnable({ skip, problems }: Case): boolean {
  return skip === undefined && problems.length === 0;
}

/** Whether it has code to give to a checker, even if its assertions are malformed. */
export function hasCode({ skip, stages }: Case): boolean {
  return skip === undefined && stages.length > 0;
}
