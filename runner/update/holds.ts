// The results that an update must not record. For example, a broken import turns every type after it into `Unknown`.

import type { Checker, Diagnostic } from "../../checker/checker.js";
import { breaksSetup, isOfFamily, lacksModule } from "../../checker/codes.js";
import { masked, wordsIn } from "../../checker/python/lexer.js";
import { groupBy } from "../collections/collections.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import { satisfies } from "../judge/matching/satisfies.js";
import { sameSnapshot } from "../judge/snapshots/text.js";
import { sameType } from "../judge/types/compare.js";
import { isCutShort } from "../judge/types/cut-short.js";
import { countUnknowns, losesType } from "../judge/types/unknown.js";
import { explainSkip } from "../judge/unchecked.js";
import type { Verdict } from "../judge/verdict.js";
import type { Rules } from "../plan/case.js";
import { formatExpectation, groupOf } from "../suite/assertions/assertion.js";
import { fenceAt, markdownLine } from "../suite/files.js";

export interface Obstacle {
  readonly line: number;
  readonly message: string;
}

function isError({ revealed, unimportedReveal, severity }: Diagnostic): boolean {
  return revealed === undefined && !unimportedReveal && severity !== "note";
}

const ADVICE =
  "and that error may be why the test's results changed. Fix it, or add `# error` if it is expected, and update again";
const MISSING_ADVICE =
  "so code that uses the module is not checked. Make it importable, or add `# error` if the error is expected";

function firstUnclaimed(
  { lines, item }: Verdict,
  counts: (found: Diagnostic, judged: JudgedLine) => boolean,
): Obstacle | undefined {
  const { name, dialect } = item.rules.checker;
  for (const judged of lines) {
    const found = judged.match.unclaimed.find((diagnostic) => isError(diagnostic) && counts(diagnostic, judged));
    if (!found) continue;
    const advice = lacksModule(found, dialect) ? MISSING_ADVICE : ADVICE;
    return {
      line: markdownLine(judged.file, judged.line),
      message: `${name} reports "${found.message.split("\n")[0]}" here, ${advice}`,
    };
  }
  return undefined;
}

/** An error that no assertion matches. While a test has one, `-u` does not change its revealed types. */
export function unclaimedError(verdict: Verdict): Obstacle | undefined {
  return firstUnclaimed(verdict, () => true);
}

const UNKNOWN_FROM_LIBRARY =
  "the baseline lists an import or a name that does not resolve in your library, and a type here may be unknown because of that. Fix that first, or write the expectation by hand";

function mayRestOnLibrary(text: string, { library, item }: Verdict): boolean {
  return library !== undefined && wordsIn(text).has(item.rules.checker.spelling?.unresolved ?? "Unknown");
}

function unknownInSnapshot(verdict: Verdict): Obstacle | undefined {
  const changed = [...verdict.inline, verdict.external ?? {}].filter((one) => !sameSnapshot(one.expected, one.actual));
  if (!changed.some(({ actual = "" }) => mayRestOnLibrary(actual, verdict))) return undefined;
  return { line: verdict.item.test.line, message: UNKNOWN_FROM_LIBRARY };
}

function unreachedAssertion({ lines, item }: Verdict): Obstacle | undefined {
  const { file, line = 0, skipped } = lines.find((judged) => judged.skipped) ?? {};
  return file && skipped && { line: markdownLine(file, line), message: explainSkip(skipped, file, item) };
}

/**
 * An unexpected import or syntax error, or an assertion in code that the checker skips. The test's snapshots are then
 * not updated.
 */
export function brokenSetup(verdict: Verdict): Obstacle | undefined {
  const { dialect } = verdict.item.rules.checker;
  return (
    firstUnclaimed(verdict, (found) => breaksSetup(found, dialect)) ??
    unreachedAssertion(verdict) ??
    unknownInSnapshot(verdict)
  );
}

/**
 * An error that no checker was expected to report, and that `--update-all` must not accept. That is a missing module,
 * or any other import or syntax error if accepting it would also remove or change assertions.
 */
export function blockingSetupError(verdict: Verdict, others: readonly Verdict[]): Obstacle | undefined {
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
    breaksSetup(found, dialect) && !isExpected(judged) && !hasItsCode(found, judged);
  const losesAny =
    verdict.lines.some(
      ({ match }) =>
        match.unmatched.length > 0 || match.unclaimed.some((found) => isOfFamily("assert_type", found, dialect)),
    ) ||
    verdict.inline.some(({ expected, actual }) => expected !== undefined && !sameSnapshot(expected, actual)) ||
    (verdict.external?.expected !== undefined && !sameSnapshot(verdict.external.expected, verdict.external.actual));
  return firstUnclaimed(
    verdict,
    (found, judged) => (losesAny || lacksModule(found, dialect)) && isBreakage(found, judged),
  );
}

/** Whether the checker did not check a line, because it stopped at an earlier error or was not given the file. */
function missedLine({ item, lines, stopped = [] }: Verdict, path: string, line: number): boolean {
  return item.stages.some((files, stage) => {
    const linesWithDiagnostics = (): JudgedLine[] =>
      lines.filter((other) => other.stage === stage && other.file.path === path && other.diagnostics.length > 0);
    if (stopped.includes(stage))
      return !linesWithDiagnostics().some((other) => markdownLine(other.file, other.line) === line);
    return files.find((file) => file.path === path)?.checked === false && linesWithDiagnostics().length === 0;
  });
}

/** Why a checker's answer for a line of the suite must not be recorded. `judged` is that line in its verdict. */
export function whyUnreliable(
  verdict: Verdict,
  judged: readonly JudgedLine[],
  path: string,
  line: number,
): string | undefined {
  const { name } = verdict.item.rules.checker;
  if (missedLine(verdict, path, line))
    return `${name} did not check this line, so there is no result to record. Fix any error that stops it early, such as a syntax error. If the line is in a named file, turn off \`entry-only\``;
  if (judged.some(({ file, line: own }) => verdict.account?.fragments.includes(fenceAt(file, own)?.line ?? 0)))
    return "this example is not valid Python, and asserting its syntax error would leave all of it unchecked. Fix it, or mark it to be skipped";
  // An empty `# revealed:` may be filled in with `Never`, since no expectation is lost.
  const hasClaim = ({ match }: JudgedLine): boolean =>
    match.unmatched.some(({ kind, text }) => kind !== "revealed" || text !== "");
  const { skipped, file } = judged.find((own) => own.skipped && (hasClaim(own) || own.diagnostics.length === 0)) ?? {};
  if (skipped && file) return explainSkip(skipped, file, verdict.item);
  if (judged.some(({ match }) => match.unclaimed.some(({ message }) => mayRestOnLibrary(message, verdict))))
    return UNKNOWN_FROM_LIBRARY;
  const partial = judged.flatMap(({ match }) => match.unclaimed).find(({ revealed }) => isCutShort(revealed ?? ""));
  return partial && `${name} prints only a part of this type, \`${partial.revealed}\`. Use \`assert_type\` to test it`;
}

/** Why a line's assertions must stay as they are: the baseline lists a known failure of this checker there. */
export function knownFailure({ item }: Verdict, judged: readonly JudgedLine[], all: boolean): string | undefined {
  if (!judged.some(({ known }) => known === "reveal" || (all && known))) return undefined;
  return `the baseline lists a known failure of ${item.rules.checker.name} on this line. To update its assertions anyway, add --no-baseline`;
}

/** Whether a snapshot's messages now say `Unknown` or `Any` where they used to name a type. */
export function snapshotLosesType(checker: Checker, before: string | undefined, after: string | undefined): boolean {
  if (checker.reveals === false || before === undefined || after === undefined) return false;
  const headings = (text: string): number => text.match(/^(?:error|warning|info)(?:\[.*?\])?: /gm)?.length ?? 0;
  const unknowns = (text: string): number => countUnknowns(text.replace(/^ *\d+ [|+-].*$/gm, "").replace(/["']/g, " "));
  return headings(after) <= headings(before) && unknowns(after) > unknowns(before);
}

export const LOST_IN_SNAPSHOT =
  "a type in the snapshot would become Unknown or Any. If that is right, use --update-all";

function isNever(type: string): boolean {
  return sameType(type, "Never");
}

/**
 * The regressions on a line: types that are no longer inferred, errors that are no longer reported, and failed
 * `assert_type` calls.
 */
export function regressionsOn(
  { match, diagnostics }: JudgedLine,
  { checker }: Rules,
): { types: string[]; errors: string[] } {
  const revealed = match.unclaimed.flatMap((found) => found.revealed ?? []);
  const types = match.unmatched
    .filter(({ kind }) => kind === "revealed")
    .flatMap(({ text = "" }, index) => {
      const now = revealed[index] ?? "";
      return losesType(text, now, checker.spelling) || (isNever(now) && text !== "" && !isNever(text))
        ? [`${checker.name} reveals \`${now}\` in place of \`${text}\``]
        : [];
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

/** The parameters and results in an entry of an API snapshot, each under its name and its number among the overloads. */
function listedParts(text: string): Map<string, string> {
  const byName = groupBy(text.split(/(?=\b\w+: |->)/), (part) => /^(?:\w+|->)?/.exec(part)?.[0] ?? "");
  return new Map([...byName].flatMap(([name, parts]) => parts.map((part, index) => [`${name} ${index}`, part])));
}

/** Whether a type in an entry of an API snapshot has become `Any` or unknown. A new parameter may be `Any`. */
export function losesListedType(before: string | undefined, after: string | undefined): boolean {
  if (before === undefined || after === undefined) return false;
  const hasMore = (pattern: RegExp, old: string, now: string): boolean =>
    (now.match(pattern)?.length ?? 0) > (old.match(pattern)?.length ?? 0);
  const vague = /\b(?:Any|Unknown)\b/g;
  const [oldCode, newCode] = [masked(before), masked(after)];
  const [old, now] = [listedParts(oldCode), listedParts(newCode)];
  // A part that is gone may have been renamed, so then the whole entries are compared.
  const hasMoreInAll = hasMore(vague, oldCode, newCode);
  return (
    hasMore(/\bUnknown\b/g, oldCode, newCode) ||
    [...old].some(([key, part]) => (now.has(key) ? hasMore(vague, part, now.get(key) ?? "") : hasMoreInAll))
  );
}
