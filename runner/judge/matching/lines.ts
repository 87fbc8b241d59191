import type { Diagnostic } from "../../../checker/checker.js";
import { groupBy, remember, unique } from "../../collections/collections.js";
import type { Cause, FileLine, SkippedLine } from "../../evidence/evidence.js";
import { keyOfLine } from "../../evidence/evidence.js";
import type { Answer } from "../../execute/outcome.js";
import type { Case } from "../../plan/case.js";
import { expandPlaceholder } from "../../plan/conditions.js";
import { isJudged } from "../../plan/project-files.js";
import { type Assertion, forTarget } from "../../suite/assertions/assertion.js";
import { assertionsOf, owningLine } from "../../suite/file-assertions.js";
import type { SourceFile } from "../../suite/files.js";
import { type LineMatch, matchLine } from "./match.js";

/** How far below `reveal_type(` its argument is looked for. */
const CALL_LINES = 10;

/** A line that has assertions or diagnostics, at one stage of one case. */
export interface JudgedLine {
  readonly stage: number;
  readonly file: SourceFile;
  /** The line number in `file`. */
  readonly line: number;
  /** All its assertions, including those for other checkers and modes. */
  readonly written: readonly Assertion[];
  readonly diagnostics: readonly Diagnostic[];
  readonly match: LineMatch<Assertion>;
  /** Why the checker did not look at it, if a probe has shown that. */
  readonly skipped?: Cause;
  /** Set if a guard rules it out here, and its assertions are judged on another Python version or platform. */
  readonly isExcused?: boolean;
  /** Set if the baseline lists a failure on this line. That failure is then removed from `match`. */
  readonly known?: "reveal" | "other";
}

/**
 * In a call that spans several lines, moves the error that `reveal_type` is not imported to the line of the revealed
 * type.
 */
function followReveals(found: Map<number, Diagnostic[]>, written: ReadonlyMap<number, readonly Assertion[]>): void {
  const reveals = (line: number): boolean =>
    (found.get(line) ?? []).some(({ revealed }) => revealed !== undefined) ||
    (written.get(line) ?? []).some(({ kind }) => kind === "revealed");
  for (const [line, own] of [...found]) {
    if (written.has(line) || !own.some(({ unimportedReveal }) => unimportedReveal) || reveals(line)) continue;
    const target = Array.from({ length: CALL_LINES }, (_, step) => line + 1 + step).find(reveals);
    if (target === undefined) continue;
    remember(found, target, () => []).push(...own.filter(({ unimportedReveal }) => unimportedReveal));
    found.set(
      line,
      own.filter(({ unimportedReveal }) => !unimportedReveal),
    );
  }
}

/**
 * Drops the failures of a line that a guard excludes. Errors still count there, as they do when the checker is run
 * directly.
 */
function excused({ claims, unclaimed }: LineMatch<Assertion>): LineMatch<Assertion> {
  const errors = unclaimed.filter(({ revealed, unimportedReveal }) => revealed === undefined && !unimportedReveal);
  return { claims, unmatched: [], unclaimed: errors };
}

export function judgeLines(item: Case, stages: Answer["stages"]): JudgedLine[] {
  const { sources, conditions, target, rules, syntax } = item;
  return sources.flatMap((files, stage) => {
    const byPath = groupBy(stages[stage] ?? [], ({ path, isAboutSettings }) => (isAboutSettings ? "" : path));
    return files
      .filter((file) => isJudged(file, conditions))
      .flatMap((file) => {
        const { byLine, lexed } = assertionsOf(file, syntax);
        const path = expandPlaceholder(file.path, conditions.setup.pythonVersion);
        const found = groupBy(byPath.get(path) ?? [], (diagnostic) => owningLine(diagnostic, file, lexed));
        followReveals(found, byLine);
        return unique([...byLine.keys(), ...found.keys()])
          .sort((a, b) => a - b)
          .map((line) => {
            const [written = [], diagnostics = []] = [byLine.get(line), found.get(line)];
            const match = matchLine(forTarget(written, target), diagnostics, rules);
            return { stage, file, line, written, diagnostics, match };
          });
      });
  });
}

export function placeOfLine({ conditions }: Case, { stage, file, line }: JudgedLine): FileLine {
  return { stage, path: expandPlaceholder(file.path, conditions.setup.pythonVersion), line };
}

/** Marks the lines that the checker has skipped, and drops the failures of those that are judged elsewhere. */
export function withSkips(
  item: Case,
  lines: readonly JudgedLine[],
  skipped: readonly SkippedLine[],
  isJudgedElsewhere: (skipped: SkippedLine) => boolean,
): readonly JudgedLine[] {
  const byLine = new Map(skipped.map((one) => [keyOfLine(one), one]));
  return byLine.size === 0
    ? lines
    : lines.map((judged) => {
        const skip = byLine.get(keyOfLine(placeOfLine(item, judged)));
        if (skip && isJudgedElsewhere(skip)) return { ...judged, match: excused(judged.match), isExcused: true };
        return skip && mayBeSkipped(judged) ? { ...judged, skipped: skip.cause } : judged;
      });
}

/** Whether an assertion may be unmatched only because the checker never looked at its line. */
export function mayBeSkipped({ match: { unmatched, unclaimed } }: JudgedLine): boolean {
  const types = unclaimed
    .flatMap(({ revealed }) => revealed ?? [])
    .filter((type) => !/\b(?:Never|Any|Unknown)\b/.test(type));
  const reveals = unmatched.filter(({ kind }) => kind === "revealed");
  return reveals.length < unmatched.length || reveals.length > types.length;
}
