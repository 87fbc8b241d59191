// In a Python test, an ignore comment that hides nothing is a failure. A checker's own report of those can be turned off,
// and some checkers have none, so the survey checks the file without its ignore comments.

import type { Diagnostic, ProjectFile } from "../../checker/checker.js";
import { columnAt } from "../../checker/project/columns.js";
import type { IgnoreDirective } from "../../checker/python/ignore-comments.js";
import { hasKeyword, ignoreDirectivesIn } from "../../checker/python/ignore-comments.js";
import { lex } from "../../checker/python/lexer.js";
import { lineStarts } from "../../checker/python/statements.js";
import { groupBy } from "../collections/collections.js";
import type { Conditions } from "../plan/conditions.js";

const CODE = "unused-ignore";

export interface IgnoreComment {
  /** The word before its colon. */
  readonly tool: string;
  /** The line of code that it covers. */
  readonly line: number;
  /** False for one that the checker obeys, but that is meant for another. */
  readonly mustBeNeeded: boolean;
  /** Its offset in the file, and its length. */
  readonly at: number;
  readonly length: number;
  /** What to report if it is not needed. */
  readonly diagnostic: Diagnostic;
}

function hasCode(text: string): boolean {
  return text.trim() !== "" && !text.trimStart().startsWith("#");
}

/** Whether a directive suppresses the errors of one line, and does not allow itself to be unused. */
function coversLine(directive: IgnoreDirective, text: string, coversNextLine: boolean): boolean {
  // Alone on its line, `# type: ignore` covers the whole file or nothing.
  const hasLine = hasCode(text) || (coversNextLine && directive.tool !== "type");
  return hasKeyword(directive, "ignore") && hasLine && !directive.codes?.includes(CODE);
}

function unusedIgnore(path: string, line: number, text: string, { tool, start, end }: IgnoreDirective): Diagnostic {
  return {
    path,
    start: { line, column: columnAt(text, start) },
    end: { line, column: columnAt(text, end) },
    severity: "error",
    code: CODE,
    message: `Unused "${tool}: ignore" comment`,
  };
}

/** The ignore comments of a Python test that its checker obeys. */
export function ignoreCommentsIn(
  { path, content }: ProjectFile,
  { choice, setup: { inPlace } }: Conditions,
): IgnoreComment[] {
  const { ignores } = choice.checker;
  if (!ignores || !inPlace || inPlace.testsIgnores || inPlace.isLibrary || !content.includes("ignore")) return [];
  const lines = content.split("\n");
  const starts = lineStarts(lines);
  const codeFrom = (line: number): number =>
    line >= lines.length || hasCode(lines[line - 1] ?? "") ? line : codeFrom(line + 1);
  return lex(lines).comments.flatMap(({ line, index }) => {
    const text = lines[line - 1] ?? "";
    const directives = ignoreDirectivesIn(text, index).filter(
      (one) => ignores.tools.includes(one.tool) && coversLine(one, text, ignores.coverNextLine === true),
    );
    return directives.map((directive) => ({
      tool: directive.tool,
      line: codeFrom(line),
      mustBeNeeded: directive.tool !== "type" || ignores.ownsTypeIgnore === true || inPlace.heedsTypeIgnore,
      at: (starts[line - 1] ?? 0) + directive.start,
      length: directive.end - directive.start,
      diagnostic: unusedIgnore(path, line, text, directive),
    }));
  });
}

export function isUnusedIgnore({ message }: Diagnostic): boolean {
  return /\b(?:unused|unnecessary)\b.*\b(?:ignore|suppression)\b/i.test(message);
}

/**
 * The comments that hide none of the errors which the file has without them. Checkers put some errors on another line
 * than the comment, so an error in the same statement counts if its own line has no comment.
 */
export function unneededAmong(
  comments: readonly IgnoreComment[],
  uncovered: readonly Diagnostic[],
  statementOn: (line: number) => unknown,
): IgnoreComment[] {
  const errors = uncovered.filter(
    (one) => one.severity !== "note" && one.revealed === undefined && !isUnusedIgnore(one),
  );
  const commented = new Set(comments.map(({ line }) => line));
  const loose = new Set(
    errors.filter(({ start }) => !commented.has(start.line)).map(({ start }) => statementOn(start.line)),
  );
  const byStatement = groupBy(errors, ({ start }) => statementOn(start.line));
  return comments.filter(({ line, mustBeNeeded }) => {
    const statement = statementOn(line);
    const isOnLine = ({ start, end = start }: Diagnostic): boolean => start.line <= line && line <= end.line;
    return mustBeNeeded && !loose.has(statement) && !byStatement.get(statement)?.some(isOnLine);
  });
}
