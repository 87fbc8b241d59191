import type { Diagnostic } from "../../checker/checker.js";
import type { Evidence, SkippedLine } from "../evidence/evidence.js";
import type { Answer } from "../execute/outcome.js";
import type { Case } from "../plan/case.js";
import type { SourceFile } from "../suite/files.js";
import type { Omission } from "../suite/suite.js";
import type { Failure } from "./result.js";

/** Which of a page's examples one checker checked. */
export interface Account {
  /** The first lines of the examples that it checked. `fragments` has those of the examples that do not parse. */
  readonly checked: readonly number[];
  readonly fragments: readonly number[];
  readonly leftOut: readonly Omission[];
}

/** For a test whose code differs from what its reader sees: how to get from one to the other. */
export interface View {
  /** Splits an answer into the diagnostics on code that the reader sees, and failures in hidden code. */
  shown(item: Case, answer: Answer): { stages: Answer["stages"]; failures: Failure[] };
  /** What else to say about a diagnostic that no assertion expects. */
  explain(item: Case, file: SourceFile, line: number, found: Diagnostic): Pick<Failure, "missing" | "hint">;
  /** Removes the failures that the reader would see twice. */
  distinct(item: Case, failures: readonly Failure[]): readonly Failure[];
  /** There is no evidence for a test that was skipped or could not be checked. */
  account(
    item: Case,
    evidence: Evidence | undefined,
    isJudgedElsewhere: (skipped: SkippedLine) => boolean,
  ): Account | undefined;
}
