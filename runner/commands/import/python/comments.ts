// Finds a file's ignore comments, and the lines that they apply to.

import { bareString, PythonSource } from "../../../../checker/python/source.js";
import { groupBy } from "../../../collections/collections.js";
import { type CommentPart, commentParts } from "../../../suite/python/comments.js";
import { type Ignored, readIgnore } from "../../../suite/python/ignores.js";
import type { Original } from "./originals.js";

/** A part of a comment that is removed in the suite, and the text that replaces it. */
export interface Cut {
  readonly line: number;
  readonly start: number;
  readonly end: number;
  readonly remark: string;
}

export interface IgnoreComment extends Cut {
  readonly text: string;
  /** The line of code that it covers. */
  readonly target: number;
  /** The first and the last line of that line's statement. */
  readonly span: readonly [number, number];
  readonly ignored: readonly Ignored[];
}

/** The line itself, or for one with nothing but a comment the next that has code. */
export function codeLine(lines: readonly string[], line: number): number {
  let at = line;
  while (at < lines.length && /^\s*(?:#|$)/.test(lines[at - 1] ?? "")) at++;
  return at;
}

/**
 * The ignore comments that apply to one line. Those for a whole file are kept as they are, and so are all of them if
 * the file tests ignore comments.
 */
export function ignoreComments({ suite: { lines }, test }: Original): IgnoreComment[] {
  const parts = test.marks?.tool?.testsIgnores ? [] : commentParts(lines);
  if (!parts.some(({ text }) => readIgnore(text))) return [];
  const source = new PythonSource(lines.join("\n"));
  const firstCode = source.lineAt(source.statements.find((statement) => !bareString(statement))?.start ?? 0);
  // On a line of its own, a checker-specific comment applies to the next line, or before any code to the whole file. `#
  // type: ignore` there applies to no single line.
  const coversLine = ([first]: readonly CommentPart[]): boolean =>
    !first?.isAlone || (first.line > firstCode && readIgnore(first.text)?.ignored[0]?.isCommon === false);
  return [...groupBy(parts, ({ line }) => line).values()]
    .filter(coversLine)
    .flat()
    .flatMap(({ line, start, text }) => {
      const [read, target] = [readIgnore(text), codeLine(lines, line)];
      const statement = read && source.statementOn(target);
      if (!read || !statement) return [];
      const span = [source.lineAt(statement.start), source.lineAt(statement.end)] as const;
      return [{ ...read, line, start, end: start + text.length, text, target, span }];
    });
}

/** The text with every line and column where it was, but without these comments. */
export function blankedOut(lines: readonly string[], cuts: readonly Cut[]): string {
  const result = [...lines];
  for (const { line, start, end } of cuts) {
    const text = result[line - 1] ?? "";
    result[line - 1] = text.slice(0, start) + "#".padEnd(end - start) + text.slice(end);
  }
  return result.join("\n");
}
