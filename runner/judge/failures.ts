import type { Checker, Diagnostic } from "../../checker/checker.js";
import { lacksModule } from "../../checker/codes.js";
import type { Case } from "../plan/case.js";
import { shownLine } from "../suite/appendices.js";
import { type Assertion, formatExpectation } from "../suite/assertions/assertion.js";
import { markdownLine } from "../suite/files.js";
import { markAssertion, markDiagnostic, plainLine } from "./excerpts.js";
import type { JudgedLine } from "./matching/lines.js";
import { satisfies } from "./matching/satisfies.js";
import { pythonVersionHint } from "./python-version.js";
import type { Failure } from "./result.js";
import { IMPORT_HINT } from "./setup.js";
import { differInOrderOnly, printsType } from "./types/compare.js";
import { isCutShort } from "./types/cut-short.js";
import { explainSkip } from "./unchecked.js";
import { markHint } from "./unread-marks.js";
import type { View } from "./view.js";

/** The limits of the search for a nearby diagnostic that a misplaced assertion would match. */
const NEARBY_LINES = 3;
const NEARBY_DIAGNOSTICS = 20;

/** The most unmatched assertions, and the most unexpected diagnostics, that are reported for one line. */
const MAX_PER_LINE = 100;

export function describeDiagnostic({ severity, code, message }: Diagnostic): string {
  return `${severity}${code === undefined ? "" : `[${code}]`}: ${message}`;
}

function spellingHint(assertion: Assertion, actual: string, checker: Checker): string | undefined {
  const { text = "" } = assertion;
  if (text === "" || !printsType(checker, actual, text)) {
    return isCutShort(actual)
      ? `${checker.name} shortened this type in its output, so it cannot be compared with the full type. Use \`assert_type\` instead`
      : undefined;
  }
  const difference = differInOrderOnly(text, actual) ? "order" : "spelling";
  return `Only the ${difference} differs, but this assertion must match ${checker.name}'s output exactly. Copy the revealed type into it`;
}

function skipHint(item: Case, { skipped, file }: JudgedLine): string | undefined {
  return skipped && explainSkip(skipped, file, item);
}

function wrongReveal(item: Case, judged: JudgedLine, assertion: Assertion, diagnostic: Diagnostic): Failure {
  const { file } = judged;
  const actual = diagnostic.revealed ?? "";
  const expected = assertion.pattern ? `/${assertion.pattern.source}/` : (assertion.text ?? "");
  const { shown, column } = markDiagnostic(item.suite, file, diagnostic);
  const line = markdownLine(file, assertion.line);
  return {
    kind: "wrong-reveal",
    line,
    column: line === shown.line ? column : undefined,
    message: `revealed \`${actual}\`, ${expected === "" ? "and the assertion has no type yet" : `expected \`${expected}\``}`,
    expected,
    actual,
    hint: skipHint(item, judged) ?? spellingHint(assertion, actual, item.rules.checker),
    excerpt: line === shown.line ? [shown] : [plainLine(item.suite, line), shown],
  };
}

function unmatchedHint(
  item: Case,
  judged: JudgedLine,
  assertion: Assertion,
  nearby: readonly JudgedLine[],
): string | undefined {
  const fits = ({ match }: JudgedLine): boolean =>
    match.unclaimed.slice(0, NEARBY_DIAGNOSTICS).some((found) => satisfies(assertion, found, item.rules));
  const elsewhere = nearby.find(fits);
  if (elsewhere)
    return `It would match on line ${shownLine(item.suite, markdownLine(elsewhere.file, elsewhere.line))}. Move the assertion there`;
  if (assertion.kind === "note") {
    const notes = judged.diagnostics.slice(0, NEARBY_DIAGNOSTICS).filter(({ severity }) => severity === "note");
    return notes.length > 0
      ? `The notes on this line are: ${notes.map(({ message }) => `"${message}"`).join(", ")}`
      : undefined;
  }
  const hasReveal = judged.file.lines[judged.line - 1]?.includes("reveal_");
  return assertion.kind === "revealed" && !hasReveal
    ? "There is no `reveal_type` on this line. Wrap the expression in `reveal_type(...)`"
    : undefined;
}

function unmatched(item: Case, judged: JudgedLine, assertion: Assertion, nearby: readonly JudgedLine[]): Failure {
  const { shown, column } = markAssertion(item.suite, judged.file, assertion);
  const target = markdownLine(judged.file, judged.line);
  const expected = formatExpectation(assertion);
  const what = assertion.kind === "revealed" ? "nothing was revealed for" : "nothing matches";
  return {
    kind: "unmatched",
    line: shown.line,
    column,
    message: `${what} \`${expected}\``,
    expected,
    hint: skipHint(item, judged) ?? unmatchedHint(item, judged, assertion, nearby) ?? markHint(item, assertion),
    excerpt: target === shown.line ? [shown] : [shown, plainLine(item.suite, target)],
  };
}

function unexpected(item: Case, { file, line }: JudgedLine, diagnostic: Diagnostic, view: View | undefined): Failure {
  const { shown, column } = markDiagnostic(item.suite, file, diagnostic);
  const { revealed } = diagnostic;
  const owner = markdownLine(file, line);
  const { missing, hint } = view?.explain(item, file, line, diagnostic) ?? {};
  const advice = lacksModule(diagnostic, item.rules.checker.dialect) ? IMPORT_HINT : hint;
  const actual = revealed ?? describeDiagnostic(diagnostic);
  return {
    kind: "unexpected",
    line: owner,
    column: owner === shown.line ? column : undefined,
    message: revealed === undefined ? `unexpected ${actual}` : `revealed \`${revealed}\`, with no assertion`,
    code: revealed === undefined ? diagnostic.code : undefined,
    actual,
    missing,
    hint: revealed === undefined ? (pythonVersionHint(diagnostic, file, item) ?? advice) : undefined,
    excerpt: owner === shown.line ? [shown] : [plainLine(item.suite, owner), shown],
  };
}

export function fixFailures({ suite }: Case, lines: readonly JudgedLine[]): Failure[] {
  return lines.flatMap(({ file, diagnostics }) =>
    diagnostics.flatMap((found): Failure[] => {
      if (found.errorAfterFix === undefined) return [];
      const { shown, column } = markDiagnostic(suite, file, found);
      const message = `the fix for ${found.code ?? "this diagnostic"} leaves invalid Python: ${found.errorAfterFix}`;
      return [{ kind: "fix", line: shown.line, column, message, code: found.code, excerpt: [shown] }];
    }),
  );
}

/** The failures on these lines, which must be in file order. */
export function lineFailures(item: Case, lines: readonly JudgedLine[], view?: View): Failure[] {
  return lines.flatMap((judged, index) => {
    const { match, file, line, stage } = judged;
    if (match.unmatched.length === 0 && match.unclaimed.length === 0) return [];
    const nearby = lines
      .slice(Math.max(0, index - NEARBY_LINES), index + NEARBY_LINES + 1)
      .filter((other) => other.file === file && other !== judged && Math.abs(other.line - line) <= NEARBY_LINES);
    const reveals = match.unclaimed.filter(({ revealed }) => revealed !== undefined).reverse();
    const failures = match.unmatched.slice(0, MAX_PER_LINE).map((assertion) => {
      const reveal = assertion.kind === "revealed" ? reveals.pop() : undefined;
      return reveal ? wrongReveal(item, judged, assertion, reveal) : unmatched(item, judged, assertion, nearby);
    });
    // A reveal without an assertion is reported once, without the extra error that `reveal_type` is not imported.
    const others = match.unclaimed.filter(
      (found) => found.revealed === undefined && !(found.unimportedReveal && reveals.length > 0),
    );
    const all = [
      ...failures,
      ...[...others, ...reveals.reverse()].slice(0, MAX_PER_LINE).map((found) => unexpected(item, judged, found, view)),
    ];
    if (item.sources.length === 1) return all;
    return all.map((failure) => ({ ...failure, message: `at stage ${stage + 1}: ${failure.message}` }));
  });
}
