import { groupBy, remember } from "../collections/collections.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import { isClean } from "../judge/matching/match.js";
import type { Verdict } from "../judge/verdict.js";
import { formatExpectation, type Group } from "../suite/assertions/assertion.js";
import { assertionsOf } from "../suite/file-assertions.js";
import { fenceAt, markdownLine, type SourceFile } from "../suite/files.js";
import { directiveFor, type Test } from "../suite/suite.js";
import { agree, type Voice } from "./agree.js";
import { commentEdits } from "./comments.js";
import type { Change } from "./edits.js";
import type { FenceCheckers } from "./fence-checkers.js";
import type { Wanted } from "./mend.js";

export interface Proposal {
  readonly changes: readonly (Change & { readonly verdicts: readonly Verdict[] })[];
  /** What cannot be mended, and why. */
  readonly obstacles: readonly { readonly line: number; readonly message: string }[];
}

/** What identifies a line in the Markdown. In a notebook, several lines of code may share one. */
function placeOf({ file, line }: JudgedLine): string {
  return `${markdownLine(file, line)}:${file.cellStarts ? line : 0}`;
}

/** A broken import turns every type after it into `Unknown`, which must not be recorded as the truth. */
function hasUnclaimedError({ lines }: Verdict): boolean {
  return lines.some(({ match }) =>
    match.unclaimed.some(
      (found) => found.revealed === undefined && !found.unimportedReveal && found.severity !== "note",
    ),
  );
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

/** Proposes new assertions for each line on which some verdict of this suite has failed. */
export function assertionChanges(verdicts: readonly Verdict[], fenceCheckers: FenceCheckers, all: boolean): Proposal {
  const places = new Map(verdicts.map((verdict) => [verdict, groupBy(verdict.lines, placeOf)]));
  const failing = new Map<string, { verdict: Verdict; judged: JudgedLine }>();
  for (const verdict of verdicts) {
    for (const judged of verdict.lines) if (!isClean(judged.match)) failing.set(placeOf(judged), { verdict, judged });
  }
  const numbered = new Map<SourceFile, boolean>();
  const suspect = new Map<Verdict, boolean>();
  const changes: Proposal["changes"][number][] = [];
  const obstacles: Proposal["obstacles"][number][] = [];
  for (const [place, { verdict, judged }] of failing) {
    const { suite, test, syntax } = verdict.item;
    const { file, written } = judged;
    const line = markdownLine(file, judged.line);
    const fence = fenceAt(file, judged.line);
    if (!fence) continue;
    const { heard, silent } = fenceCheckers.of(fence);
    if (!all && heard.some((other) => remember(suspect, other, () => hasUnclaimedError(other)))) continue;
    const voices = [...groupBy(heard, ({ item }) => item.rules.checker.name).values()].flatMap((own): Voice[] => {
      const answers = own.flatMap((other) =>
        other.item.sources.flatMap((files, stage) => {
          if (other.item.sources.length > 1 && !files.some(({ fences }) => fences.includes(fence))) return [];
          return [
            places
              .get(other)
              ?.get(place)
              ?.find((found) => found.stage === stage)?.diagnostics ?? [],
          ];
        }),
      );
      return own[0] ? [{ rules: own[0].item.rules, answers }] : [];
    });
    const before = written.map((assertion): Wanted => ({ ...assertion, origin: assertion }));
    let wanted: readonly Wanted[] = before;
    for (const group of (all ? ["revealed", "error", "note"] : ["revealed"]) as Group[]) {
      const speaking = voices.filter(({ rules }) => group !== "revealed" || rules.checker.reveals !== false);
      const agreement = agree({ group, current: wanted, voices: speaking, silent, all });
      wanted = agreement.wanted;
      for (const checker of agreement.conflicts) {
        const message = `conflict: ${checker} answers differently for each version, stage or test that has this line`;
        obstacles.push({ line, message });
      }
    }
    const size = countDifferences(before, wanted);
    if (size === 0) continue;
    const keepLines = remember(numbered, file, () => namesLineNumbers(file, test, silent));
    const edits = commentEdits(
      { suite, file, line: judged.line, written, lexed: assertionsOf(file, syntax).lexed, keepLines },
      wanted,
    );
    const code = file.lines[judged.line - 1];
    if (edits)
      changes.push({
        id: `${test.name}\0${code}\0${wanted.map(formatExpectation)}`,
        line,
        edits,
        size,
        verdicts: heard,
      });
    else obstacles.push({ line, message: "a comment here would change the program" });
  }
  return { changes, obstacles };
}
