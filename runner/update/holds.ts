// What an update must not record as the truth. A broken import, for one, turns every type after it into `Unknown`.

import type { Diagnostic } from "../../checker/checker.js";
import { breaksSetup, isOfFamily } from "../../checker/codes.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import { satisfies } from "../judge/matching/satisfies.js";
import { sameSnapshot } from "../judge/snapshots/text.js";
import { countUnknowns, losesType } from "../judge/types/unknown.js";
import type { Verdict } from "../judge/verdict.js";
import type { Case, Rules } from "../plan/case.js";
import { formatExpectation, groupOf } from "../suite/assertions/assertion.js";
import { markdownLine } from "../suite/files.js";

export interface Obstacle {
  readonly line: number;
  readonly message: string;
}

function isError({ revealed, unimportedReveal, severity }: Diagnostic): boolean {
  return revealed === undefined && !unimportedReveal && severity !== "note";
}

function firstUnclaimed(
  { lines, item }: Verdict,
  counts: (found: Diagnostic, judged: JudgedLine) => boolean,
  advice: string,
): Obstacle | undefined {
  for (const judged of lines) {
    const found = judged.match.unclaimed.find((diagnostic) => isError(diagnostic) && counts(diagnostic, judged));
    const cause = found && `${item.rules.checker.name} reports "${found.message.split("\n")[0]}" here`;
    if (cause) return { line: markdownLine(judged.file, judged.line), message: `${cause}, ${advice}` };
  }
  return undefined;
}

/** Whether a line imports names that no other line uses, so that nothing else can depend on its failure. */
function isIdleImport({ file, line }: JudgedLine, { sources }: Case): boolean {
  const text = (file.lines[line - 1] ?? "").replace(/#.*/, "");
  const names = /^\s*(?:from\s+[\w.]+\s+)?import\s+([\w., ]+)$/.exec(text)?.[1]?.match(/\w+/g);
  if (!names || sources.flat().length > 1) return false;
  const others = file.lines
    .filter((other) => !other.startsWith(text.trimEnd()))
    .map((other) => other.replace(/#.*/, ""));
  return !others.some((other) => other.match(/\w+/g)?.some((word) => word !== "as" && names.includes(word)));
}

const ADVICE = "which may be why its test's expectations differ. Mend that, or assert it";

/** An error that nothing claims. While a test has one, `-u` leaves its types alone. */
export function unclaimedError(verdict: Verdict): Obstacle | undefined {
  return firstUnclaimed(verdict, () => true, ADVICE);
}

/** An import or syntax error that nothing claims. While a test has one, its snapshots are left alone. */
export function brokenSetup(verdict: Verdict): Obstacle | undefined {
  return firstUnclaimed(verdict, (found) => breaksSetup(found, verdict.item.rules.checker.dialect), ADVICE);
}

/** An import or syntax error that no checker was expected to give, for which `--update-all` would give up assertions. */
export function tradedForBreakage(verdict: Verdict, others: readonly Verdict[]): Obstacle | undefined {
  const { dialect } = verdict.item.rules.checker;
  const isExpected = ({ file, line }: JudgedLine): boolean =>
    others.some(({ lines, item }) =>
      lines.some(
        (other) =>
          other.file.path === file.path &&
          other.line === line &&
          [...other.match.claims.keys()].some((found) => breaksSetup(found, item.rules.checker.dialect)),
      ),
    );
  const hasItsCode = (found: Diagnostic, { written }: JudgedLine): boolean =>
    written.some(({ code }) => code !== undefined && satisfies({ kind: "error", code }, found, verdict.item.rules));
  const isBreakage = (found: Diagnostic, judged: JudgedLine): boolean =>
    breaksSetup(found, dialect) &&
    !isIdleImport(judged, verdict.item) &&
    !isExpected(judged) &&
    !hasItsCode(found, judged);
  const losesAny =
    verdict.lines.some(
      ({ match }) =>
        match.unmatched.length > 0 || match.unclaimed.some((found) => isOfFamily("assert_type", found, dialect)),
    ) ||
    verdict.inline.some(({ expected, actual }) => expected !== undefined && !sameSnapshot(expected, actual)) ||
    (verdict.external?.expected !== undefined && !sameSnapshot(verdict.external.expected, verdict.external.actual));
  return losesAny ? firstUnclaimed(verdict, isBreakage, ADVICE) : undefined;
}

/** Whether the checker's silence on a line means that it has read the line and found nothing. */
export function hasRead({ item, lines, stopped = [] }: Verdict, path: string, line: number): boolean {
  return item.stages.every((files, stage) => {
    const spoken = (): JudgedLine[] =>
      lines.filter((other) => other.stage === stage && other.file.path === path && other.diagnostics.length > 0);
    if (stopped.includes(stage)) return spoken().some((other) => other.line === line);
    return files.find((file) => file.path === path)?.checked !== false || spoken().length > 0;
  });
}

/** Whether a snapshot's messages say `Unknown` or `Any` where they named a type. */
export function snapshotLosesType(before: string | undefined, after: string | undefined): boolean {
  if (before === undefined || after === undefined) return false;
  const headings = (text: string): number => text.match(/^(?:error|warning|info)(?:\[.*?\])?: /gm)?.length ?? 0;
  const unknowns = (text: string): number => countUnknowns(text.replace(/^ *\d+ [|+-].*$/gm, "").replace(/["']/g, " "));
  return headings(after) <= headings(before) && unknowns(after) > unknowns(before);
}

export const LOST_IN_SNAPSHOT =
  "a type in the snapshot would become Unknown or Any. If that is right, use --update-all";

/** What a checker knew, reported or agreed to on a line, and no longer does. */
export function regressionsOn(
  { match, diagnostics }: JudgedLine,
  { checker }: Rules,
): { types: string[]; errors: string[] } {
  const revealed = match.unclaimed.flatMap((found) => found.revealed ?? []);
  const types = match.unmatched
    .filter(({ kind }) => kind === "revealed")
    .flatMap(({ text = "" }, index) => {
      const now = revealed[index] ?? "";
      return losesType(text, now) ? [`${checker.name} reveals \`${now}\` in place of \`${text}\``] : [];
    });
  const gone = match.unmatched.filter((assertion) => groupOf(assertion) === "error");
  const errors = gone
    .slice(diagnostics.filter((found) => isError(found) && !match.claims.has(found)).length)
    .map((assertion) => `${checker.name} no longer reports \`${formatExpectation(assertion)}\``);
  const failedAsserts = match.unclaimed
    .filter((found) => isOfFamily("assert_type", found, checker.dialect))
    .map(({ message }) => `${checker.name} fails the \`assert_type\`: ${message.split("\n")[0]}`);
  return { types, errors: [...errors, ...failedAsserts] };
}
