import { groupBy, remember, unique } from "../collections/collections.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import { isClean } from "../judge/matching/match.js";
import type { Verdict } from "../judge/verdict.js";
import { formatExpectation, type Group } from "../suite/assertions/assertion.js";
import { assertionsOf } from "../suite/file-assertions.js";
import { fenceAt, markdownLine, type SourceFile } from "../suite/files.js";
import type { CodeFence } from "../suite/suite.js";
import { extentOf, type Test } from "../suite/suite.js";
import type { Agreement, Question } from "./agree.js";
import { agree } from "./agree.js";
import type { CheckerAnswers } from "./answers.js";
import { type CannotWrite, commentEdits } from "./comments.js";
import type { Change, LineEdit } from "./edits.js";
import type { FenceCheckers, FenceUsers } from "./fence-checkers.js";
import type { Obstacle } from "./holds.js";
import { blockingSetupError, knownFailure, regressionsOn, unclaimedError, whyUnreliable } from "./holds.js";
import { isNewOrChanged, type Wanted } from "./mend.js";
import { agreeInModes } from "./modes.js";
import type { RuledOut } from "./ruled-out.js";

export interface Proposal {
  readonly changes: readonly (Change & { readonly verdicts: readonly Verdict[] })[];
  /** What cannot be updated, and why. */
  readonly obstacles: readonly Obstacle[];
}

/** A key for a line of the Markdown. In a notebook, several lines of code may be on the same Markdown line. */
function placeOf({ file, line }: JudgedLine): string {
  return `${markdownLine(file, line)}:${file.cellStarts ? line : 0}`;
}

/** Whether a message, or the snapshot of a checker that has not run, depends on the file's line numbers. */
function namesLineNumbers(file: SourceFile, test: Test, unanswered: readonly string[]): boolean {
  const hasSnapshot = (checker: string): boolean =>
    file.fences.some(({ snapshots }) => snapshots.length > 0) ||
    extentOf(test, "snapshot-diagnostics", checker) !== "none";
  return /\bline \d/.test(file.content) || unanswered.some(hasSnapshot);
}

function countDifferences(written: readonly Wanted[], wanted: readonly Wanted[]): number {
  const changed = wanted.filter(isNewOrChanged);
  return changed.length + written.length - wanted.filter(({ origin }) => origin).length;
}

/** Each checker's answers for a line: one for each verdict, and each stage that has the fence. */
function answersByChecker(
  answered: readonly Verdict[],
  fence: CodeFence,
  judgedIn: (verdict: Verdict) => readonly JudgedLine[],
): CheckerAnswers[] {
  return [...groupBy(answered, ({ item }) => item.rules.checker.name).values()].flatMap((own): CheckerAnswers[] => {
    const answers = own.flatMap((verdict) =>
      verdict.item.sources.flatMap((files, stage) => {
        if (verdict.item.sources.length > 1 && !files.some(({ fences }) => fences.includes(fence))) return [];
        return [judgedIn(verdict).find((found) => found.stage === stage)?.diagnostics ?? []];
      }),
    );
    return own[0] ? [{ item: own[0].item, answers }] : [];
  });
}

function agreeOnAll(question: Omit<Question, "group">): Agreement {
  let { current } = question;
  const conflicts: string[] = [];
  for (const group of (question.all ? ["revealed", "error", "note"] : ["revealed"]) as Group[]) {
    const results = question.results.filter(({ item }) => group !== "revealed" || item.rules.checker.reveals !== false);
    const agreement = agree({ ...question, group, current, results });
    current = agreement.wanted;
    conflicts.push(...agreement.conflicts);
  }
  return { wanted: current, conflicts };
}

/** A line on which a verdict has failed. */
interface FailedLine {
  readonly verdict: Verdict;
  readonly judged: JudgedLine;
  readonly fence: CodeFence;
}

/** The assertions that a line should have, according to the checkers' results. */
interface Decision extends Agreement {
  readonly fenceUsers: FenceUsers;
  /** The checkers that the line applies to, but whose result is missing or must not be recorded. */
  readonly unanswered: readonly string[];
  /** Why those results must not be recorded. */
  readonly rejections: readonly string[];
  /** How many assertions change. */
  readonly size: number;
  readonly lostTypes: readonly string[];
  readonly lostErrors: readonly string[];
}

class Proposer implements Proposal {
  readonly changes: Proposal["changes"][number][] = [];
  readonly obstacles: Obstacle[] = [];
  readonly #places = new Map<Verdict, Map<string, JudgedLine[]>>();
  readonly #numbered = new Map<SourceFile, boolean>();
  readonly #blockerByVerdict = new Map<Verdict, Obstacle | undefined>();

  constructor(
    private readonly fenceCheckers: FenceCheckers,
    private readonly ruledOut: RuledOut,
    private readonly all: boolean,
  ) {}

  /**
   * Drops the verdicts in which a version or platform check makes the line unreachable, if the same checker reaches it
   * in another verdict.
   */
  #reaching(answered: readonly Verdict[], line: number): Verdict[] {
    const reaches = (verdict: Verdict): boolean => !this.ruledOut.get(verdict)?.has(line);
    const checkers = new Set(answered.filter(reaches).map(({ item }) => item.rules.checker));
    return answered.filter((verdict) => reaches(verdict) || !checkers.has(verdict.item.rules.checker));
  }

  #decide({ judged, fence }: FailedLine): Decision {
    const fenceUsers = this.fenceCheckers.of(fence);
    const judgedIn = (other: Verdict): readonly JudgedLine[] =>
      remember(this.#places, other, () => groupBy(other.lines, placeOf)).get(placeOf(judged)) ?? [];
    const nameOf = ({ item }: Verdict): string => item.rules.checker.name;
    const line = markdownLine(judged.file, judged.line);
    const reaching = this.#reaching(fenceUsers.answered, line);
    const rejections = new Map(
      reaching.flatMap((other) => {
        const own = judgedIn(other);
        const reason = knownFailure(other, own, this.all) ?? whyUnreliable(other, own, judged.file.path, line);
        return reason === undefined ? [] : [[nameOf(other), reason] as const];
      }),
    );
    const answered = reaching.filter((other) => !rejections.has(nameOf(other)));
    const unanswered = [...fenceUsers.unanswered, ...rejections.keys()];
    const current = judged.written.map((assertion): Wanted => ({ ...assertion, origin: assertion }));
    const byMode = groupBy(answered, ({ item }) => item.target.mode);
    // Tests that share the line may not have the same modes. It can then name none.
    const hasModes =
      byMode.size > 0 &&
      answered.every(({ item }) => [...byMode.keys()].every((mode) => item.syntax.modes?.includes(mode ?? "")));
    const agreement = agreeInModes(
      current,
      hasModes ? (answered[0]?.item.syntax.modes ?? []).filter((mode) => byMode.has(mode)) : [undefined],
      (mode, inMode) =>
        agreeOnAll({
          current: inMode,
          results: answersByChecker((hasModes && byMode.get(mode)) || answered, fence, judgedIn),
          unanswered,
          all: this.all,
        }),
    );
    const lost = answered.flatMap((other) => judgedIn(other).map((own) => regressionsOn(own, other.item.rules)));
    return {
      ...agreement,
      fenceUsers,
      unanswered,
      rejections: [...rejections.values()],
      size: countDifferences(current, agreement.wanted),
      lostTypes: lost.flatMap(({ types }) => types),
      lostErrors: lost.flatMap(({ errors }) => errors),
    };
  }

  /** The problems that block all updates in the tests that use this code block. */
  #blockers({ answered, obstacles }: FenceUsers): Obstacle[] {
    const blockerOf = (verdict: Verdict): Obstacle | undefined =>
      remember(this.#blockerByVerdict, verdict, () =>
        this.all ? blockingSetupError(verdict, answered) : unclaimedError(verdict),
      );
    return [...obstacles, ...answered.flatMap((verdict) => blockerOf(verdict) ?? [])];
  }

  #place({ verdict, judged }: FailedLine, { wanted, unanswered }: Decision): LineEdit[] | CannotWrite {
    const { suite, test, syntax } = verdict.item;
    const { file, line, written } = judged;
    const keepLines = remember(this.#numbered, file, () => namesLineNumbers(file, test, unanswered));
    return commentEdits({ suite, file, line, written, lexed: assertionsOf(file, syntax).lexed, keepLines }, wanted);
  }

  /** Adds the change for a line, if there is one. Returns why it cannot be made. */
  #addChange(failed: FailedLine, decision: Decision, line: number): string[] {
    const { fenceUsers, size, lostTypes, lostErrors, wanted } = decision;
    if (!this.all && lostTypes.length > 0)
      return lostTypes.map((loss) => `${loss}. If that is right, use --update-all`);
    const edits = size > 0 ? this.#place(failed, decision) : undefined;
    if (!edits || "reason" in edits) return edits ? [edits.reason] : [];
    const { verdict, judged } = failed;
    const id = `${verdict.item.test.name}\0${judged.file.lines[judged.line - 1]}\0${wanted.map(formatExpectation)}`;
    const regressions = this.all ? unique([...lostTypes, ...lostErrors]) : [];
    this.changes.push({ id, line, edits, size, verdicts: fenceUsers.answered, regressions });
    return [];
  }

  propose(failed: FailedLine): void {
    const { file, line: inFile, match } = failed.judged;
    const line = markdownLine(file, inFile);
    const decision = this.#decide(failed);
    const blockers = this.#blockers(decision.fenceUsers);
    if (blockers.length > 0) {
      if (decision.size > 0) this.obstacles.push(...blockers);
      return;
    }
    const messages = [
      ...(this.all || match.unmatched.some(({ kind }) => kind === "revealed") ? decision.rejections : []),
      ...decision.conflicts.map(
        (name) =>
          `conflict: ${name} gives different results for this line in different versions, stages or tests, so no assertion fits them all. Give each its own copy of the code, for example in a code block with \`only=python<3.12\``,
      ),
      ...this.#addChange(failed, decision, line),
    ];
    this.obstacles.push(...messages.map((message) => ({ line, message })));
  }
}

/** Proposes new assertions for each line on which some verdict of this suite has failed. */
export function assertionChanges(
  verdicts: readonly Verdict[],
  fenceCheckers: FenceCheckers,
  ruledOut: RuledOut,
  all: boolean,
): Proposal {
  const failing = new Map<string, FailedLine>();
  for (const verdict of verdicts) {
    for (const judged of verdict.lines.filter(({ match }) => !isClean(match))) {
      const fence = fenceAt(judged.file, judged.line);
      if (fence) failing.set(placeOf(judged), { verdict, judged, fence });
    }
  }
  const proposer = new Proposer(fenceCheckers, ruledOut, all);
  for (const failed of failing.values()) proposer.propose(failed);
  return proposer;
}
