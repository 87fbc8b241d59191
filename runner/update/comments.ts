import { groupBy, remember } from "../collections/collections.js";
import { asWritten, offsetOf } from "../judge/excerpts.js";
import { type Assertion, formatExpectation } from "../suite/assertions/assertion.js";
import { fenceAt, markdownLine, type SourceFile } from "../suite/files.js";
import { placesForComment } from "../suite/python/comments.js";
import type { Lexed } from "../suite/python/lexer.js";
import type { Suite } from "../suite/suite.js";
import { indentOf } from "../text/lines.js";
import { containerPrefix, type LineEdit } from "./edits.js";
import type { Wanted } from "./mend.js";

/** A line of code with the assertions that speak of it. */
export interface Target {
  readonly suite: Suite;
  readonly file: SourceFile;
  readonly line: number;
  readonly written: readonly Assertion[];
  readonly lexed: Lexed;
  /** A new line would move line numbers that this update cannot mend, so comments trail where they can. */
  readonly keepLines: boolean;
}

/** A comment that covers the line after it, and must stay right above that line. */
const SUPPRESSES_NEXT = /^\s*#.*\b(?:ignore|fixme|noqa|disable-next)\b/;

/** Rewrites and removes the assertions of one line. Gives nothing if nothing but blanks is left of it. */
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

/** The new text of each line of the file that changes, or nothing if there is no safe place for a new comment. */
function rewriteLines(
  { file, line, written, lexed, keepLines }: Target,
  wanted: readonly Wanted[],
): Map<number, string[]> | undefined {
  const kept = new Map(wanted.map((assertion) => [assertion.origin, assertion]));
  const lines = new Map<number, string[]>();
  for (const [number, own] of groupBy(written, (assertion) => assertion.line)) {
    const text = rewriteLine(file.lines[number - 1] ?? "", own, kept);
    lines.set(number, text === undefined ? [] : [text]);
  }
  const added = wanted.filter(({ origin }) => !origin).map(formatExpectation);
  if (added.length === 0) return lines;

  const original = file.lines[line - 1] ?? "";
  const [code = ""] = lines.get(line) ?? [original];
  const stacked = written.some((assertion) => assertion.line < line);
  const hasComment = lexed.comments.some((comment) => comment.line === line);
  const above = file.lines[line - 2] ?? "";
  const { canTrail, canStack } = placesForComment(code, line, lexed);
  // One trailing assertion is the form that ty reads too, so more than one are stacked where that is safe.
  const prefersTrailing = !stacked && (SUPPRESSES_NEXT.test(above) || (!hasComment && added.length === 1));
  if (canTrail && (prefersTrailing || keepLines || !canStack)) {
    lines.set(line, [[code.trimEnd(), ...added].join("  ")]);
  } else if (canStack) {
    const indent = original.slice(0, indentOf(original));
    lines.set(line, [...added.map((comment) => indent + comment), code]);
  } else {
    return undefined;
  }
  return lines;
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

/** The edits to the Markdown that give a line the wanted assertions, or nothing if they cannot be placed. */
export function commentEdits(target: Target, wanted: readonly Wanted[]): LineEdit[] | undefined {
  const { suite, file } = target;
  const { quotes } = fenceAt(file, target.line)?.example ?? {};
  // In a docstring, its own quotes would end it, and a backslash might be no escape that Python knows.
  const spoils = (comment: string): boolean =>
    quotes !== undefined &&
    (comment.includes(quotes.slice(-3)) || (!/^r/i.test(quotes) && /\\[^ntr"'\\]/.test(comment)));
  const lines =
    file.lines.length > 0 && !wanted.map(formatExpectation).some(spoils) ? rewriteLines(target, wanted) : undefined;
  if (!lines || file.cellStarts) return lines && notebookEdits(target, lines);
  return [...lines].flatMap(([number, texts]) => {
    const line = markdownLine(file, number);
    const whole = suite.lines[line - 1] ?? "";
    const code = file.lines[number - 1] ?? "";
    const opening = suite.lines[(fenceAt(file, number)?.line ?? 0) - 1] ?? "";
    const offset = offsetOf(suite, file, number);
    const exact = code !== "" && whole.startsWith(code, offset);
    const prefix = exact ? whole.slice(0, offset) : containerPrefix(opening);
    // A docstring may begin or end on the line.
    const [head, tail] = exact
      ? [/^\s*[rRuU]?(?:"""|''')/.exec(prefix)?.[0], whole.slice(offset + code.length)]
      : [undefined, ""];
    const later = head === undefined ? prefix : whole.slice(0, indentOf(whole)) + prefix.slice(head.length);
    const replacement = texts.map((text, index) => (index === 0 ? prefix : later) + text);
    if (tail !== "") {
      const last = replacement.pop() ?? whole.slice(0, indentOf(whole));
      replacement.push(last + (/["'\\]$/.test(last) && !last.endsWith(code) ? " " : "") + tail);
    }
    if (!exact) replacement.splice(0, texts.length, ...texts.map((text) => (text === code ? whole : prefix + text)));
    return replacement.length === 1 && replacement[0] === whole ? [] : [{ line, count: 1, lines: replacement }];
  });
}
