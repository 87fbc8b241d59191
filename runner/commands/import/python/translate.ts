import type { Checker } from "../../../../checker/checker.js";
import { commentStarts } from "../../../../checker/python/comments.js";
import { Guards } from "../../../../checker/python/guards.js";
import { lex } from "../../../../checker/python/lexer.js";
import { bareString, PythonSource } from "../../../../checker/python/source.js";
import { remember } from "../../../collections/collections.js";
import type { Expectation } from "../../../suite/assertions/assertion.js";
import { formatExpectation } from "../../../suite/assertions/assertion.js";
import { asProse, asserted } from "../comments.js";
import { Untranslatable } from "../untranslatable.js";
import type { Ignored } from "./ignores.js";
import { assertionsFor, readIgnore } from "./ignores.js";
import { readMark } from "./marks.js";

export interface TranslateOptions {
  /** Ignore comments are under test, and stay as they are. */
  readonly keepsIgnores: boolean;
  /** The checkers that the project writes ignore comments for. */
  readonly used: readonly Checker[];
}

function partsOf(comment: string): string[] {
  return comment.split(/(?=#)/).map((part) => part.trimEnd());
}

/** The checkers that a file has ignore comments for. */
export function checkersIn(lines: readonly string[]): Checker[] {
  return lex(lines).comments.flatMap(({ line, index }) =>
    partsOf(lines[line - 1]?.slice(index) ?? "").flatMap(
      (part) => readIgnore(part)?.ignored.map(({ checker }) => checker) ?? [],
    ),
  );
}

function refuseMixedGroups(found: readonly { line: number; expectation: Expectation }[]): void {
  const counts = new Map<string, string>();
  for (const { line, expectation } of found) {
    const { among } = expectation;
    if (among && remember(counts, among.name, () => among.count) !== among.count) {
      throw new Untranslatable(`the tag \`${among.name}\` is used both with and without \`+\``, line);
    }
  }
}

/** A Python file with its marks and ignore comments as assertions. A line whose comment is only such a one is dropped. */
export function translateFile(lines: readonly string[], { keepsIgnores, used }: TranslateOptions): string {
  const lexed = lex(lines);
  const commentAt = commentStarts(lexed);
  const source = new PythonSource(lines.join("\n"));
  let guards: Guards | undefined;
  const firstCode = source.lineAt(source.statements.find((statement) => !bareString(statement))?.start ?? 0);
  const marks: { line: number; expectation: Expectation }[] = [];
  let waiting: Ignored[] = [];
  const translated = lines.flatMap((text, offset) => {
    const line = offset + 1;
    const at = commentAt.get(line) ?? text.length;
    const isAlone = text.slice(0, at).trim() === "";
    const own: Expectation[] = [];
    const parts = at < text.length ? partsOf(text.slice(at)) : [];
    // By itself a comment covers the next line, but before any code the whole file. mypy's covers nothing.
    const heedsIgnores =
      !keepsIgnores && (!isAlone || (line > firstCode && readIgnore(parts[0] ?? "")?.ignored[0]?.isCommon === false));
    const kept = parts.map((part) => {
      const mark = isAlone ? undefined : readMark(part);
      const ignore = heedsIgnores ? readIgnore(part) : undefined;
      if (mark) own.push(mark.expectation);
      waiting.push(...(ignore?.ignored ?? []));
      return (mark ?? ignore)?.remark ?? part;
    });
    const remarks = kept.filter(Boolean).join("  ");
    const isChanged = kept.some((part, index) => part !== parts[index]);
    const code = !isChanged
      ? text
      : isAlone
        ? text.slice(0, at) + remarks
        : [text.slice(0, at).trimEnd(), remarks].join("  ").trimEnd();
    const prose = asProse(code, code.indexOf("#", Math.min(at, text.slice(0, at).trimEnd().length)));
    if (isAlone) return isChanged && remarks === "" ? [] : [prose];
    const statement = waiting.length > 0 ? source.statementOn(line) : undefined;
    if (statement) guards ??= new Guards(source);
    const ignored = statement ? assertionsFor(waiting, used, guards?.mayRuleOut(statement) === true) : [];
    waiting = [];
    marks.push(...own.map((expectation) => ({ line, expectation })));
    // Several marks ask for no more than one does: a checker may spend any number of errors on a line.
    const distinct = [...new Map([...own, ...ignored].map((one) => [formatExpectation(one), one])).values()];
    return asserted(prose, line, distinct, lexed, keepsIgnores);
  });
  refuseMixedGroups(marks);
  return translated.join("\n").trimEnd();
}

/** A Python file with its comments as they are, but that none can be taken for an assertion. */
export function asHelper(lines: readonly string[]): string {
  const commentAt = commentStarts(lex(lines));
  return lines
    .map((text, offset) => asProse(text, commentAt.get(offset + 1) ?? -1))
    .join("\n")
    .trimEnd();
}
