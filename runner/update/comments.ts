import { headerLines } from "../../checker/project/scripts.js";
import { commentStarts, placesForComment } from "../../checker/python/comments.js";
import type { Lexed } from "../../checker/python/lexer.js";
import { groupBy, remember } from "../collections/collections.js";
import { asWritten, offsetOf } from "../judge/excerpts.js";
import { appendixAt } from "../suite/appendices.js";
import { type Assertion, formatExpectation } from "../suite/assertions/assertion.js";
import { fenceAt, markdownLine, type SourceFile } from "../suite/files.js";
import type { Suite } from "../suite/suite.js";
import { indentOf } from "../text/lines.js";
import { containerPrefix, type LineEdit } from "./edits.js";
import { isNewOrChanged, type Wanted } from "./mend.js";

/** A line of code, with the assertions that apply to it. */
export interface Target {
  readonly suite: Suite;
  readonly file: SourceFile;
  readonly line: number;
  readonly written: readonly Assertion[];
  readonly lexed: Lexed;
  /**
   * Set if a new line would shift line numbers that this update cannot fix. Comments then go at the end of the line.
   */
  readonly keepLines: boolean;
}

/** A suppression comment that applies to the next line, and so must stay directly above it. */
const SUPPRESSES_NEXT = /^\s*#.*\b(?:ignore|fixme|noqa|disable-next)\b/;

/** doctest reads its directive to the end of the line, so nothing may follow one. */
const DOCTEST_DIRECTIVE = /#\s*doctest:|$/;

export const NO_PLACE_FOR_COMMENT =
  "a comment here would change the program, as it would inside a string or after a backslash. Move the expression to a line of its own, and update again";

/** Why a line's assertions cannot be written. */
export interface CannotWrite {
  readonly reason: string;
}

/** A line with more comments at its end. `from` is an index at or before the start of its present comment. */
function withTrailing(code: string, from: number, added: readonly string[]): string {
  const at = from + code.slice(from).search(DOCTEST_DIRECTIVE);
  return [code.slice(0, at).trimEnd(), ...added, code.slice(at)].filter((part) => part !== "").join("  ");
}

/** Rewrites and removes the assertions on one line. Returns nothing if only whitespace is left. */
function rewriteLine(
  text: string,
  written: readonly Assertion[],
  wanted: ReadonlyMap<Assertion | undefined, Wanted>,
): string | undefined {
  let result = "";
  let done = 0;
  for (const assertion of written) {
    const now = wanted.get(assertion);
    result += text.slice(done, assertion.start);
    done = assertion.end;
    if (now) {
      const same = formatExpectation(now) === formatExpectation(assertion);
      result += same ? text.slice(assertion.start, assertion.end) : formatExpectation(now);
      continue;
    }
    while (text[done] === " " || text[done] === "\t") done++;
    if (done === text.length) result = result.trimEnd();
    // mypy and others honour a suppression only at the start of a comment, so it must not become the start.
    else if (/^#\s*type:\s*ignore/.test(text.slice(done, done + 30)) && assertion === written[0]) result += "# ";
  }
  result += text.slice(done);
  return result.trim() === "" ? undefined : result;
}

/** The lines that replace the target's line of code to add these comments, or nothing if there is no safe place. */
function withNewComments(target: Target, code: string, added: readonly string[]): string[] | undefined {
  const { file, line, written, lexed, keepLines } = target;
  const hasAssertionsAbove = written.some((assertion) => assertion.line < line);
  // In a script's header, a comment on a line of its own would not be valid TOML.
  if (headerLines(file.lines).has(line)) return [withTrailing(code, code.length, added)];
  const comment = commentStarts(lexed).get(line);
  const { canTrail, canStack } = placesForComment(code, line, lexed);
  // ty's own runner reads only one trailing assertion, so several go above the line where that is safe.
  const isOnlyComment = comment === undefined && added.length === 1;
  const prefersTrailing = !hasAssertionsAbove && (isOnlyComment || SUPPRESSES_NEXT.test(file.lines[line - 2] ?? ""));
  // A linter may be reporting the spaces at the end of the line, which a comment there would replace.
  if (canTrail && ((prefersTrailing && code === code.trimEnd()) || keepLines || !canStack))
    return [withTrailing(code, Math.min(comment ?? code.length, code.length), added)];
  if (!canStack) return undefined;
  const original = file.lines[line - 1] ?? "";
  const indent = original.slice(0, indentOf(original));
  return [...added.map((text) => indent + text), code];
}

/** The new text of each line of the file that changes, or nothing if there is no safe place for a new comment. */
function rewriteLines(target: Target, wanted: readonly Wanted[]): Map<number, string[]> | undefined {
  const { file, line, written } = target;
  const kept = new Map(wanted.map((assertion) => [assertion.origin, assertion]));
  const lines = new Map<number, string[]>();
  for (const [number, own] of groupBy(written, (assertion) => assertion.line)) {
    const text = rewriteLine(file.lines[number - 1] ?? "", own, kept);
    lines.set(number, text === undefined ? [] : [text]);
  }
  const added = wanted.filter(({ origin }) => !origin).map(formatExpectation);
  if (added.length === 0) return lines;
  const [code = ""] = lines.get(line) ?? [file.lines[line - 1]];
  const replacement = withNewComments(target, code, added);
  return replacement && lines.set(line, replacement);
}

/** In a notebook the line is part of a JSON string, which is changed in place. */
function notebookEdits({ suite, file }: Target, lines: ReadonlyMap<number, string[]>): LineEdit[] | undefined {
  const edited = new Map<number, string>();
  for (const [number, texts] of lines) {
    const line = markdownLine(file, number);
    const whole = remember(edited, line, () => suite.lines[line - 1] ?? "");
    const old = asWritten(file, file.lines[number - 1] ?? "") + (texts.length === 0 ? "\\n" : "");
    const parts = whole.split(old);
    if (parts.length !== 2) return undefined;
    edited.set(line, parts.join(asWritten(file, texts.join("\n"))));
  }
  return [...edited].map(([line, text]) => ({ line, count: 1, lines: [text] }));
}

/** The edit that replaces one line of the file with these texts, keeping its prompt or indentation. */
function lineEdits({ suite, file }: Target, number: number, texts: readonly string[]): LineEdit[] {
  const line = markdownLine(file, number);
  const whole = suite.lines[line - 1] ?? "";
  const code = file.lines[number - 1] ?? "";
  const offset = offsetOf(suite, file, number);
  const edit = (lines: string[]): LineEdit[] =>
    lines.length === 1 && lines[0] === whole ? [] : [{ line, count: 1, lines }];
  if (code === "" || !whole.startsWith(code, offset)) {
    const prefix = containerPrefix(suite.lines[(fenceAt(file, number)?.line ?? 0) - 1] ?? "");
    return edit(texts.map((text) => (text === code ? whole : prefix + text)));
  }
  const prefix = whole.slice(0, offset);
  // If the `>>>` prompt were removed, the `...` lines after it would continue the previous statement.
  const isNeeded = texts.length === 0 && prefix.includes(">>>") && suite.lines[line]?.trimStart().startsWith("...");
  const replacement = isNeeded ? [prefix.trimEnd()] : texts.map((text) => prefix + text);
  // A docstring may end on the line.
  const tail = whole.slice(offset + code.length);
  if (tail === "") return edit(replacement);
  const last = replacement.pop() ?? whole.slice(0, indentOf(whole));
  return edit([...replacement, last + (/["'\\]$/.test(last) && !last.endsWith(code) ? " " : "") + tail]);
}

/** Why this comment cannot go in a docstring that starts with these quotes, if it cannot. */
function unfitForDocstring(comment: string, quotes: string): string | undefined {
  if (comment.includes(quotes.slice(-3)))
    return `\`${comment}\` would end the docstring. Use the other kind of quotes for the docstring`;
  const isEscaped = comment.includes("\\") && !/^r/i.test(quotes);
  return isEscaped
    ? `Python would read the backslash in \`${comment}\` as an escape. Put an \`r\` before the docstring`
    : undefined;
}

/** The edits to the suite that give a line the wanted assertions. */
export function commentEdits(target: Target, wanted: readonly Wanted[]): LineEdit[] | CannotWrite {
  const { file } = target;
  const appendix = appendixAt(target.suite, markdownLine(file, target.line));
  if (appendix)
    return {
      reason: `mdtest does not edit ${appendix.cell ? "notebooks" : "included files"}. Write the assertion there yourself`,
    };
  const { quotes } = fenceAt(file, target.line)?.example ?? {};
  const fresh = wanted.filter(isNewOrChanged);
  const [reason] =
    quotes === undefined ? [] : fresh.flatMap((one) => unfitForDocstring(formatExpectation(one), quotes) ?? []);
  if (reason !== undefined) return { reason };
  // In a docstring, a new line could change how doctest reads the indentation of those after it.
  const keepLines = target.keepLines || quotes !== undefined;
  const lines = file.lines.length > 0 ? rewriteLines({ ...target, keepLines }, wanted) : undefined;
  const edits = file.cellStarts
    ? lines && notebookEdits(target, lines)
    : lines && [...lines].flatMap(([number, texts]) => lineEdits(target, number, texts));
  return edits ?? { reason: NO_PLACE_FOR_COMMENT };
}
