// Reports code that the checker skipped, so that skipped assertions cannot pass.

import type { ProjectFile } from "../../checker/checker.js";
import { breaksSetup, isOfFamily } from "../../checker/codes.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import type { Cause, FileLine, Need, UnmetNeed } from "../evidence/evidence.js";
import type { Answer } from "../execute/outcome.js";
import type { Case } from "../plan/case.js";
import { shownLine } from "../suite/appendices.js";
import { type Assertion, groupOf, inMode } from "../suite/assertions/assertion.js";
import { markdownLine, type SourceFile } from "../suite/files.js";
import { failureAt } from "./excerpts.js";
import type { JudgedLine } from "./matching/lines.js";
import { mayBeSkipped, placeOfLine } from "./matching/lines.js";
import type { Failure } from "./result.js";

const UNMET: Readonly<Record<Need, string>> = {
  assert_type: "never evaluated this `assert_type`",
  "expected type": "never evaluated this `reveal_type`",
  "ignore comment": "never checked the line of this ignore comment",
  "test function": "never checked the body of this test function",
};
const SKIPS_FILE = "reports nothing in this file";

export function isUnevaluatedCall({ kind, message }: Failure): boolean {
  return kind === "unmatched" && message.endsWith(UNMET.assert_type);
}

/** Whether a failure occurred because the checker skips its whole file. */
export function isInSkippedFile({ hint }: Failure): boolean {
  return hint?.includes(SKIPS_FILE) === true;
}

function stoppedFailures({ suite, sources, stages, rules }: Case, answer: Answer): Failure[] {
  return (answer.stopped ?? []).flatMap((stage) => {
    const errors = (answer.stages[stage] ?? []).filter(({ severity }) => severity === "error");
    const isLeft = ({ path, content, checked }: ProjectFile): boolean =>
      checked && content.trim() !== "" && !errors.some((error) => error.path === path);
    const left = (stages[stage] ?? []).filter(isLeft).map(({ path }) => `\`${path.slice(SOURCE_ROOT.length + 1)}\``);
    const [cause] = errors;
    if (left.length === 0 || !cause) return [];
    const file = sources[stage]?.find(({ path }) => path === cause.path);
    const line = file ? markdownLine(file, cause.start.line) : 1;
    const { name } = rules.checker;
    const hint = `Move the file with the error to a separate test, or put <!-- skip ${name}: stops at the error --> before the code`;
    const message = `${name} stopped at this error, and did not check ${left.join(", ")}`;
    return [failureAt(suite, { kind: "unmatched", line, message, hint })];
  });
}

/** Says why a checker skipped some code of a file, as a sentence without its full stop. */
export function explainSkip({ kind, line = 1 }: Cause, file: SourceFile, { suite, rules }: Case): string {
  const checker = rules.checker.name;
  const at = `line ${shownLine(suite, markdownLine(file, line))}`;
  const sentences: Record<Cause["kind"], string> = {
    guard: `${checker} skips this code: for the configured Python version and platform, the condition on ${at} rules it out. To check it, add a version to \`environment.python-version\` or a platform to \`environment.python-platform\``,
    hidden: `${checker} skips this code, because the condition on ${at} rules it out`,
    branch: `${checker} skips this code as unreachable, because of the statement on ${at}`,
    exit: `${checker} skips this code as unreachable, because the statement on ${at} never completes (for example, it raises or calls a \`NoReturn\` function)`,
    function: `${checker} skips the body of the definition on ${at}. Add a type annotation to its signature if it has none, or remove \`@no_type_check\``,
    file: `${checker} ${SKIPS_FILE}. Look for a setting, or a comment at the top of the file, that turns checking off`,
    ignored: `${checker} does not check \`assert_type\` here. Check that its import succeeds, and that no setting turns off its error`,
    unknown: `mdtest could not find out whether ${checker} checks this code. Look for a syntax error in the file`,
  };
  return sentences[kind];
}

/**
 * The lines whose assertions depend on whether the checker looks at them. A checker may still reveal a type in code that
 * a guard rules out, so more lines are in doubt if the test runs for several versions or platforms.
 */
export function doubtfulLines(item: Case, lines: readonly JudgedLine[]): FileLine[] {
  const mayBeExcused = ({ match, written }: JudgedLine): boolean =>
    item.siblings().length > 0 &&
    (match.unclaimed.some(({ revealed }) => revealed !== undefined) || written.some(({ among }) => among));
  return lines
    .filter((judged) => mayBeSkipped(judged) || mayBeExcused(judged))
    .map((judged) => placeOfLine(item, judged));
}

/** Whether the test has a failed import of `assert_type` that it does not expect. No call is then evaluated. */
export function cannotImportAssertType({ rules: { checker } }: Case, lines: readonly JudgedLine[]): boolean {
  return lines.some(({ match }) =>
    match.unclaimed.some((found) => /["'`]assert_type["'`]/.test(found.message) && breaksSetup(found, checker.dialect)),
  );
}

/** One failure for each need, so that a baseline entry for one does not excuse another. */
function unmetFailures(item: Case, unmet: readonly UnmetNeed[], lines: readonly JudgedLine[]): Failure[] {
  if (unmet.length === 0) return [];
  const { suite, sources, rules } = item;
  const { name, dialect } = rules.checker;
  const keyOf = (stage: number, path: string, line: unknown): string => `${stage}:${path}:${line}`;
  // An error assertion on the line already says what is expected, and is matched separately.
  const expectsError = (assertion: Assertion): boolean =>
    groupOf(assertion) === "error" && (assertion.checker ?? name) === name;
  const asserted = new Set(
    lines
      .filter(({ written }) => inMode(written, item.target.mode).some(expectsError))
      .map(({ stage, file, line }) => keyOf(stage, file.path, line)),
  );
  // A failed import or a syntax error is reported separately, and is then the only thing to fix.
  const lacksImport = cannotImportAssertType(item, lines);
  const hasSyntaxError = lines.some(({ match }) =>
    match.unclaimed.some((found) => isOfFamily("syntax", found, dialect)),
  );
  const isExplained = ({ kind, line }: Cause): boolean =>
    (lacksImport && line === undefined) || (hasSyntaxError && kind === "unknown");
  return unmet.flatMap(({ stage, path, line, cause, need }) => {
    const file = sources[stage]?.find((one) => one.path === path);
    if (!file || asserted.has(keyOf(stage, path, line)) || isExplained(cause)) return [];
    const hint = `${explainSkip(cause, file, item)}. If that is intended, add \`# ${name}-error: none\``;
    const message = `${name} ${UNMET[need]}`;
    return [failureAt(suite, { kind: "unmatched", line: markdownLine(file, line), message, hint })];
  });
}

export function uncheckedFailures(
  item: Case,
  answer: Answer,
  unmet: readonly UnmetNeed[],
  lines: readonly JudgedLine[],
): Failure[] {
  return [...stoppedFailures(item, answer), ...unmetFailures(item, unmet, lines)];
}
