import { groupBy, remember, unique } from "../collections/collections.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import { isClean } from "../judge/matching/match.js";
import type { Verdict } from "../judge/verdict.js";
import { formatExpectation, type Group } from "../suite/assertions/assertion.js";
import { assertionsOf } from "../suite/file-assertions.js";
import { fenceAt, markdownLine, type SourceFile } from "../suite/files.js";
import type { CodeFence } from "../suite/suite.js";
import { directiveFor, type Test } from "../suite/suite.js";
import type { Agreement, Question } from "./agree.js";
import { agree, type Voice } from "./agree.js";
import { commentEdits } from "./comments.js";
import type { Change } from "./edits.js";
import type { FenceCheckers } from "./fence-checkers.js";
import type { Obstacle } from "./holds.js";
import { hasRead, regressionsOn, tradedForBreakage, unclaimedError } from "./holds.js";
import type { Wanted } from "./mend.js";

export interface Proposal {
  readonly changes: readonly (Change & { readonly verdicts: readonly Verdict[] })[];
  /** What cannot be mended, and why. */
  readonly obstacles: readonly Obstacle[];
}

/** What identifies a line in the Markdown. In a notebook, several lines of code may share one. */
function placeOf({ file, line }: JudgedLine): string {
  return `${markdownLine(file, line)}:${file.cellStarts ? line : 0}`;
}

/** Whether a message, or the snapshot of a checker that has not run, depends on the file's line numbers. */
function namesLineNumbers(file: SourceFile, test: Test, silent: readonly string[]): boolean {
  const hasSnapshot = (checker: string): boolean =>
    file.fences.some(({ snapshots }) => snapshots.length > 0) ||
    directiveFor(test, "snapshot-diagnostics", checker) !== undefined;
  return /\bline \d/.test(file.content) || silent.some(hasSnapshot);
}

function countDifferences(written: readonly Wanted[], wanted: readonly Wanted[]): number {
  const changed = wanted.filter((now) => !now.origin || formatExpectation(now) !== formatExpectation(now.origin));
  return changed.length + written.length - wanted.filter(({ origin }) => origin).length;
}

/** Each checker's answers for a line: one for each verdict, and each stage that has the fence. */
function voicesOf(
  heard: readonly Verdict[],
  fence: CodeFence,
  judgedIn: (verdict: Verdict) => readonly JudgedLine[],
): Voice[] {
  return [...groupBy(heard, ({ item }) => item.rules.checker.name).values()].flatMap((own): Voice[] => {
    const answers = own.flatMap((verdict) =>
      verdict.item.sources.flatMap((files, stage) => {
        if (verdict.item.sources.length > 1 && !files.some(({ fences }) => fences.includes(fence))) return [];
        return [judgedIn(verdict).find((found) => found.stage === stage)?.diagnostics ?? []];
      }),
    );
    return own[0] ? [{ rules: own[0].item.rules, answers }] : [];
  });
}

function agreeOnAll(question: Omit<Question, "group">): Agreement {
  let { current } = question;
  const conflicts: string[] = [];
  for (const group of (question.all ? ["revealed", "error", "note"] : ["revealed"]) as Group[]) {
    const voices = question.voices.filter(({ rules }) => group !== "revealed" || rules.checker.reveals !== false);
    const agreement = agree({ ...question, group, current, voices });
    current = agreement.wanted;
    conflicts.push(...agreement.conflicts);
  }
  return { wanted: current, conflicts };
}

/** Proposes new assertions for each line on which some verdict of this suite has failed. */
export function assertionChanges(verdicts: readonly Verdict[], fenceCheckers: FenceCheckers, all: boolean): Proposal {
  const places = new Map(verdicts.map((verdict) => [verdict, groupBy(verdict.lines, placeOf)]));
  const failing = new Map<string, { verdict: Verdict; judged: JudgedLine }>();
  for (const verdict of verdicts) {
    for (const judged of verdict.lines) if (!isClean(judged.match)) failing.set(placeOf(judged), { verdict, judged });
  }
  const numbered = new Map<SourceFile, boolean>();
  const holds = new Map<Verdict, Obstacle | undefined>();
  const changes: Proposal["changes"][number][] = [];
  const obstacles: Obstacle[] = [];
  for (const [place, { verdict, judged }] of failing) {
    const { suite, test, syntax } = verdict.item;
    const { file, written } = judged;
    const line = markdownLine(file, judged.line);
    const fence = fenceAt(file, judged.line);
    if (!fence) continue;
    const answered = fenceCheckers.of(fence);
    const judgedIn = (other: Verdict): readonly JudgedLine[] => places.get(other)?.get(place) ?? [];
    const nameOf = ({ item }: Verdict): string => item.rules.checker.name;
    const unread = unique(answered.heard.filter((other) => !hasRead(other, file.path, judged.line)).map(nameOf));
    const heard = answered.heard.filter((other) => !unread.includes(nameOf(other)));
    const silent = [...answered.silent, ...unread];
    const before = written.map((assertion): Wanted => ({ ...assertion, origin: assertion }));
    const { wanted, conflicts } = agreeOnAll({
      current: before,
      voices: voicesOf(heard, fence, judgedIn),
      silent,
      all,
    });
    const size = countDifferences(before, wanted);
    const holdOf = (other: Verdict): Obstacle | undefined =>
      remember(holds, other, () => (all ? tradedForBreakage(other, answered.heard) : unclaimedError(other)));
    const held = answered.heard.flatMap((other) => holdOf(other) ?? []);
    const lost = heard.flatMap((other) => judgedIn(other).map((own) => regressionsOn(own, other.item.rules)));
    const lostTypes = lost.flatMap(({ types }) => types);
    const note = (messages: readonly string[]): number =>
      obstacles.push(...messages.map((message) => ({ line, message })));
    if (held.length > 0) {
      if (size > 0) obstacles.push(...held);
      continue;
    }
    if (all) note(unread.map((name) => `${name} did not check this line, so its silence is no answer`));
    note(
      conflicts.map(
        (name) => `conflict: ${name} answers differently for each version, stage or test that has this line`,
      ),
    );
    if (!all) note(lostTypes.map((loss) => `${loss}. If that is right, use --update-all`));
    if (size === 0 || (!all && lostTypes.length > 0)) continue;
    const keepLines = remember(numbered, file, () => namesLineNumbers(file, test, silent));
    const { lexed } = assertionsOf(file, syntax);
    const edits = commentEdits({ suite, file, line: judged.line, written, lexed, keepLines }, wanted);
    const id = `${test.name}\0${file.lines[judged.line - 1]}\0${wanted.map(formatExpectation)}`;
    const regressions = all ? unique([...lostTypes, ...lost.flatMap(({ errors }) => errors)]) : [];
    if (edits) changes.push({ id, line, edits, size, verdicts: answered.heard, regressions });
    else note(["a comment here would change the program"]);
  }
  return { changes, obstacles };
}
