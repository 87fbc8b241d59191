// A baseline applies only to a test of which the checker has checked all. Otherwise a known failure would hide every
// new one in the rest of the code.

import type { Checker } from "../../checker/checker.js";
import { isOfFamily } from "../../checker/codes.js";
import { isUnfinished } from "../../checker/python/lexer.js";
import { PythonSource } from "../../checker/python/source.js";
import { groupBy } from "../collections/collections.js";
import type { JudgedLine } from "../judge/matching/lines.js";
import { cannotImportAssertType, isInSkippedFile } from "../judge/unchecked.js";
import type { Verdict } from "../judge/verdict.js";
import { fenceAt, type SourceFile } from "../suite/files.js";
import { indentOf } from "../text/lines.js";

/** A test may assert the error at which the checker stops, as long as that leaves nothing else unchecked. */
function stoppedShort({ item, lines, result, stopped = [] }: Verdict): boolean {
  const isPage = item.suite.config.settings.format?.document === true;
  return stopped.some((stage) => {
    const own = lines.filter((judged) => judged.stage === stage);
    return (
      isPage ||
      own.every(({ diagnostics }) => diagnostics.length === 0) ||
      own.some(({ match }) => match.unclaimed.some(({ severity }) => severity === "error")) ||
      result.failures.some(({ kind, expected }) => kind === "unmatched" && expected === undefined)
    );
  });
}

/** Whether a line leaves no bracket or string open, and has no block below it. */
function standsAlone({ file: { lines }, line }: JudgedLine): boolean {
  const text = lines[line - 1] ?? "";
  const next = lines.slice(line).find((below) => /^\s*[^\s#]/.test(below)) ?? "";
  return !isUnfinished([text]) && indentOf(next) <= indentOf(text);
}

/**
 * A type checker that goes on after a syntax error guesses where the statement ends, and may silently drop code. It
 * has no need to guess if the file parses without the lines that have the errors. That is not enough for a linter,
 * which then runs few rules, or for `assert_type`, whose calls can be probed only in a file that parses.
 */
function mayHaveLostCode(file: SourceFile, faulty: readonly JudgedLine[], { reveals }: Checker): boolean {
  const lines = [...file.lines];
  if (reveals !== false && !file.content.includes("assert_type"))
    for (const { line } of faulty.filter(standsAlone)) lines[line - 1] = lines[line - 1]?.replace(/\S.*/, "pass") ?? "";
  const { isReadable, root } = new PythonSource(lines.join("\n"));
  // The grammar also accepts two statements of Python 2.
  return !isReadable || root.descendantsOfType(["print_statement", "exec_statement"]).length > 0;
}

/** An example that does not parse is left out, and the rest of its page is checked again. */
function hasSpreadingSyntaxError({ item, lines }: Verdict): boolean {
  const { checker } = item.rules;
  const faulty = lines.filter(
    ({ file, line, match }) =>
      match.unclaimed.some((found) => isOfFamily("syntax", found, checker.dialect)) && !fenceAt(file, line)?.example,
  );
  return [...groupBy(faulty, ({ file }) => file)].some(([file, own]) => mayHaveLostCode(file, own, checker));
}

/** Whether the test has a failure which means that some of its code was not checked. */
export function leavesCodeUnchecked(verdict: Verdict): boolean {
  const { item, lines, result } = verdict;
  return (
    stoppedShort(verdict) ||
    result.failures.some(isInSkippedFile) ||
    cannotImportAssertType(item, lines) ||
    hasSpreadingSyntaxError(verdict)
  );
}

/** Whether the checker ran to completion. If not, the verdict must not be compared with the baseline or change it. */
export function ranToCompletion(verdict: Verdict): boolean {
  const { item, result, mendable } = verdict;
  // A change to an API is accepted with `-u`, which shows it in the diff.
  if (item.skip !== undefined || item.problems.length > 0 || item.test.api) return false;
  if (result.failures.length > 0 && leavesCodeUnchecked(verdict)) return false;
  // If the verdict cannot be used for updates, any other failure is a crash or a problem in the set-up, such as the
  // prelude.
  return mendable || result.failures.every(({ kind }) => kind === "unexpected-pass");
}
