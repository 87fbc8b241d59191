import { releaseOf } from "../config/checker-spec.js";
import type { Outcome } from "../execute/outcome.js";
import type { LibraryFault } from "../library/fault.js";
import { type Case, platformAmongSiblings } from "../plan/case.js";
import { appendixAt } from "../suite/appendices.js";
import { directiveFor, type Problem, type Suite } from "../suite/suite.js";
import { failureAt, plainLine } from "./excerpts.js";
import { lineFailures } from "./failures.js";
import { type Account, accountOf } from "./left-out.js";
import { alternativeFailures } from "./matching/alternatives.js";
import { type JudgedLine, judgeLines } from "./matching/lines.js";
import { isSetupFailure } from "./missing.js";
import type { Failure, TestResult } from "./result.js";
import { shownAnswer } from "./shown.js";
import { type FileSnapshot, fileSnapshot } from "./snapshots/external.js";
import { type InlineSnapshot, inlineSnapshots } from "./snapshots/inline.js";
import type { SnapshotStore } from "./snapshots/store.js";
import { sameSnapshot } from "./snapshots/text.js";
import { uncheckedFailures } from "./unchecked.js";
import { unreadMarkFailures } from "./unread-marks.js";

/** A result, together with the data that it was computed from. */
export interface Verdict {
  readonly item: Case;
  readonly result: Omit<TestResult, "file">;
  /**
   * Whether an update may use this verdict. That needs an answer from the checker which is meant to match the
   * assertions.
   */
  readonly mendable: boolean;
  /** False if the checker was not run, or gave no answer. */
  readonly isAnswered: boolean;
  readonly lines: readonly JudgedLine[];
  /** The stages at which the checker stopped early. */
  readonly stopped?: readonly number[];
  readonly inline: readonly InlineSnapshot[];
  readonly external?: FileSnapshot;
  /** Only for a page of documentation. */
  readonly account?: Account;
  /** The modules of the user's own code that were checked for this test. */
  readonly libraryModules?: readonly string[];
  /** Set if the user's code that the test imports has faults. */
  readonly library?: {
    readonly faults: readonly LibraryFault[];
    /** More faults, which are in the baseline. */
    readonly known: readonly LibraryFault[];
    /** The verdict that the test would have without any of them. */
    readonly own: Verdict;
  };
}

export function malformedAt(suite: Suite, { line, message, hint }: Problem): Failure {
  return {
    kind: "malformed",
    line,
    message,
    hint,
    excerpt: line <= suite.lines.length ? [plainLine(suite, line)] : [],
  };
}

function snapshotFailure(suite: Suite, line: number, what: string, expected?: string, actual?: string): Failure[] {
  if (sameSnapshot(expected, actual)) return [];
  const state =
    expected === undefined
      ? "is missing"
      : actual === undefined
        ? "is not needed: no `# snapshot` refers to it"
        : "differs";
  return [failureAt(suite, { kind: "snapshot", line, message: `${what} ${state}`, expected, actual })];
}

function externalFailure({ suite }: Case, line: number, { expected, actual }: FileSnapshot): Failure[] {
  if (actual !== undefined) return snapshotFailure(suite, line, "the snapshot file", expected, actual);
  const message =
    "`snapshot-diagnostics` asks for a snapshot, but the checker reported nothing. Remove the directive, or add code that has an error";
  return [failureAt(suite, { kind: "unmatched", line, message })];
}

/** Removes duplicate failures, which occur when a page includes the same line several times. */
function onceEach(suite: Suite, failures: readonly Failure[]): readonly Failure[] {
  if (!suite.document?.appendices.length) return failures;
  const keyOf = (failure: Failure): unknown =>
    appendixAt(suite, failure.line) ? `${failure.line}:${failure.column}:${failure.message}` : failure;
  return [...new Map(failures.map((failure) => [keyOf(failure), failure])).values()];
}

/** The failure for a checker that gave no answer. There is none for a crash that `expect-panic` asks for. */
function breakdownFailures({ suite, test, target }: Case, breakdown: NonNullable<Outcome["breakdown"]>): Failure[] {
  const { kind, message, unstarted } = breakdown;
  const panic = directiveFor(test, "expect-panic", target);
  if (!panic || kind !== "crash" || unstarted) return [failureAt(suite, { kind, line: test.line, message })];
  if (message.includes(panic.text)) return [];
  return [
    failureAt(suite, { kind, line: panic.line, message: `expected a crash with "${panic.text}", but ${message}` }),
  ];
}

/** Gives a case its verdict. A case that was not run has no outcome. */
export function judge(item: Case, outcome: Outcome | undefined, store: SnapshotStore): Verdict {
  const { suite, test, conditions, target } = item;
  const { checker } = conditions.choice;
  const verdict = (failures: readonly Failure[], rest: Partial<Verdict> = {}, reason?: string): Verdict => ({
    item,
    result: {
      line: test.line,
      name: test.name,
      checker: checker.name,
      checkerVersion: outcome?.version || releaseOf(conditions.choice),
      pythonVersion: conditions.setup.pythonVersion,
      pythonPlatform: platformAmongSiblings(item),
      status: item.skip !== undefined ? "skipped" : failures.length > 0 ? "failed" : "passed",
      reason,
      failures,
    },
    account: accountOf(item, outcome?.breakdown ? undefined : outcome),
    mendable: false,
    isAnswered: outcome !== undefined && !outcome.breakdown,
    lines: [],
    inline: [],
    ...rest,
  });
  if (item.skip !== undefined) return verdict([], {}, item.skip);
  if (!outcome) return verdict(item.problems.map((problem) => malformedAt(suite, problem)));

  if (outcome.breakdown) return verdict(breakdownFailures(item, outcome.breakdown));
  const panic = directiveFor(test, "expect-panic", target);
  if (panic) {
    const message = `${checker.name} was expected to crash, and did not. Remove the \`expect-panic\``;
    return verdict([failureAt(suite, { kind: "unexpected-pass", line: panic.line, message })]);
  }

  const shown = shownAnswer(item, outcome);
  const lines = judgeLines(item, shown.stages, outcome.reach);
  const inline = inlineSnapshots(item, lines);
  const keepsFile = directiveFor(test, "snapshot-diagnostics", target);
  const external = keepsFile && fileSnapshot(item, lines, store);
  const failures = [
    ...(test.faults ?? []).map((fault) => malformedAt(suite, fault)),
    ...unreadMarkFailures(item),
    ...shown.failures,
    ...onceEach(suite, lineFailures(item, lines)),
    ...alternativeFailures(
      item,
      lines.filter(({ isExcused }) => !isExcused),
    ),
    ...uncheckedFailures(item, outcome, lines),
    ...inline.flatMap(({ owner, fence, expected, actual }) =>
      snapshotFailure(suite, (fence ?? owner).line, "the snapshot", expected, actual),
    ),
    ...(external ? externalFailure(item, keepsFile.line, external) : []),
  ];
  const xfail = directiveFor(test, "xfail", target);
  if (!xfail)
    return verdict(failures, {
      mendable: shown.failures.length === 0,
      lines,
      inline,
      external,
      stopped: outcome.stopped,
    });
  const unexcused = failures.filter((failure) => isSetupFailure(item, failure));
  if (unexcused.length > 0) return verdict(unexcused, { lines });
  if (failures.length > 0) return verdict([], { lines }, xfail.text || "expected to fail");
  const message = "this test is expected to fail, but passes. Remove the `xfail`";
  return verdict([failureAt(suite, { kind: "unexpected-pass", line: xfail.line, message })], { lines });
}
