import { releaseOf } from "../config/checker-spec.js";
import type { Evidence } from "../evidence/evidence.js";
import type { Answer, Outcome } from "../execute/outcome.js";
import type { LibraryFault } from "../library/fault.js";
import { axesOf, type Case } from "../plan/case.js";
import { type Directive, directiveFor, type Problem, type Suite } from "../suite/suite.js";
import { failureAt, plainLine } from "./excerpts.js";
import { fixFailures, lineFailures } from "./failures.js";
import type { Gathered } from "./guarded.js";
import { reachedElsewhere } from "./guarded.js";
import { idleRuleFailures } from "./idle-rules.js";
import { alternativeFailures } from "./matching/alternatives.js";
import { type JudgedLine, judgeLines, withSkips } from "./matching/lines.js";
import type { Failure, TestResult } from "./result.js";
import { isSetupFailure } from "./setup.js";
import { type FileSnapshot, fileSnapshot } from "./snapshots/external.js";
import { type InlineSnapshot, inlineSnapshots } from "./snapshots/inline.js";
import type { SnapshotStore } from "./snapshots/store.js";
import { sameSnapshot } from "./snapshots/text.js";
import { uncheckedFailures } from "./unchecked.js";
import { unreadMarkFailures } from "./unread-marks.js";
import type { Account, View } from "./view.js";

/** One entry of a package's API, as it would be written in its snapshot. */
export interface ApiText {
  readonly path: readonly string[];
  readonly text: string;
  /** Whether its types come from the checker's output, and not from annotations. */
  readonly isPrinted: boolean;
  /** Other names that the stored snapshot has for classes of other libraries. */
  readonly synonyms: ReadonlyMap<string, string>;
  /** The declarations whose annotations the text repeats, each as `FILE:OFFSET`. */
  readonly declarations?: readonly string[];
}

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
  readonly hasAnsweredProbe?: boolean;
  readonly lines: readonly JudgedLine[];
  /** The stages at which the checker stopped early. */
  readonly stopped?: readonly number[];
  readonly inline: readonly InlineSnapshot[];
  readonly external?: FileSnapshot;
  /** Only for an API snapshot: its entries, by the keys of the listing. */
  readonly api?: ReadonlyMap<string, ApiText>;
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

interface Matched {
  readonly lines: readonly JudgedLine[];
  /** The failures in code that the reader does not see. */
  readonly hidden: readonly Failure[];
}

const matched = new WeakMap<Case, { stages: Answer["stages"]; result: Matched }>();

/** Matches the assertions with the diagnostics. The result is kept, since it also decides whether a survey is needed. */
export function matchedAnswer(item: Case, answer: Answer, view: View | undefined): Matched {
  const known = matched.get(item);
  if (known?.stages === answer.stages) return known.result;
  const { stages, failures } = view?.shown(item, answer) ?? { stages: answer.stages, failures: [] };
  const result = { lines: judgeLines(item, stages), hidden: failures };
  matched.set(item, { stages: answer.stages, result });
  return result;
}

/**
 * Gives a case its verdict. A case that was not run has no evidence. `others` has the evidence of its other Python
 * versions, platforms and modes, if a guard rules out some of its code or a rule has no effect.
 */
export function judge(
  item: Case,
  evidence: Evidence | undefined,
  store: SnapshotStore,
  view?: View,
  others: readonly Gathered[] = [],
): Verdict {
  const isJudgedElsewhere = reachedElsewhere(item, others);
  const { suite, test, conditions, target } = item;
  const { checker } = conditions.choice;
  const verdict = (failures: readonly Failure[], rest: Partial<Verdict> = {}, reason?: string): Verdict => ({
    item,
    result: {
      line: test.line,
      name: test.name,
      checker: checker.name,
      checkerVersion: evidence?.version || releaseOf(conditions.choice),
      ...axesOf(item),
      status: item.skip !== undefined ? "skipped" : failures.length > 0 ? "failed" : "passed",
      reason,
      failures,
    },
    account: view?.account(item, evidence?.breakdown ? undefined : evidence, isJudgedElsewhere),
    mendable: false,
    isAnswered: evidence !== undefined && !evidence.breakdown,
    hasAnsweredProbe: evidence?.hasAnsweredProbe,
    lines: [],
    inline: [],
    ...rest,
  });
  if (item.skip !== undefined) return verdict([], {}, item.skip);
  if (!evidence) return verdict(item.problems.map((problem) => malformedAt(suite, problem)));

  if (evidence.breakdown) return verdict(breakdownFailures(item, evidence.breakdown));
  const idle = idleRuleFailures(item, evidence, others);
  if (idle.length > 0) return verdict(idle);
  const panic = directiveFor(test, "expect-panic", target);
  if (panic) {
    const message = `${checker.name} was expected to crash, and did not. Remove the \`expect-panic\``;
    return verdict([failureAt(suite, { kind: "unexpected-pass", line: panic.line, message })]);
  }

  const { lines: plain, hidden } = matchedAnswer(item, evidence, view);
  const lines = withSkips(item, plain, evidence.skipped ?? [], isJudgedElsewhere);
  const unmet = (evidence.unmet ?? []).filter((one) => !isJudgedElsewhere(one));
  const inline = inlineSnapshots(item, lines);
  const keepsFile = directiveFor(test, "snapshot-diagnostics", target);
  const external = keepsFile && fileSnapshot(item, lines, store);
  const onLines = lineFailures(item, lines, view);
  const failures = [
    ...(test.faults ?? []).map((fault) => malformedAt(suite, fault)),
    ...unreadMarkFailures(item),
    ...hidden,
    ...(view?.distinct(item, onLines) ?? onLines),
    ...fixFailures(item, lines),
    ...alternativeFailures(
      item,
      lines.filter(({ isExcused }) => !isExcused),
    ),
    ...uncheckedFailures(item, evidence, unmet, lines),
    ...inline.flatMap(({ owner, fence, expected, actual }) =>
      snapshotFailure(suite, (fence ?? owner).line, "the snapshot", expected, actual),
    ),
    ...(external ? externalFailure(item, keepsFile.line, external) : []),
  ];
  const xfail = directiveFor(test, "xfail", target);
  if (!xfail)
    return verdict(failures, {
      mendable: hidden.length === 0,
      lines,
      inline,
      external,
      stopped: evidence.stopped,
    });
  const unexcused = failures.filter((failure) => isSetupFailure(item, failure));
  if (unexcused.length > 0) return verdict(unexcused, { lines });
  const expected = underXfail(item, xfail, failures);
  return verdict(expected.failures, { lines }, expected.reason);
}

/** What an `xfail` makes of a test's failures: any failure is excused, and the lack of one is a failure. */
export function underXfail(
  { suite }: Case,
  xfail: Directive,
  failures: readonly Failure[],
): { failures: Failure[]; reason?: string } {
  if (failures.length > 0) return { failures: [], reason: xfail.text || "expected to fail" };
  const message = "this test is expected to fail, but passes. Remove the `xfail`";
  return { failures: [failureAt(suite, { kind: "unexpected-pass", line: xfail.line, message })] };
}
