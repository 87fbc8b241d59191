// An ignore comment becomes assertions of the errors that it really hides.

import type { Diagnostic } from "../../../../checker/checker.js";
import { groupBy, unique } from "../../../collections/collections.js";
import { type Expectation, formatExpectation } from "../../../suite/assertions/assertion.js";
import { isUnusedIgnore } from "../../../suite/python/ignores.js";
import { agree } from "../../../update/agree.js";
import type { IgnoreComment } from "./comments.js";
import type { Checked, CheckerResult } from "./runs.js";

export interface ConvertedIgnores {
  /** Keyed by the line of code that they apply to. */
  readonly expectations: ReadonlyMap<number, readonly Expectation[]>;
  /** The errors that the file seems to require, but the suite does not. */
  readonly losses: readonly { readonly line: number; readonly message: string }[];
}

function errorsOn({ hidden }: CheckerResult, line: number): Diagnostic[] {
  return (hidden?.get(line) ?? []).filter(
    ({ severity, revealed, unimportedReveal }) => severity !== "note" && revealed === undefined && !unimportedReveal,
  );
}

/** An error may lie on another line of the statement than the comment that hides it. */
function hidesSomething(result: CheckerResult, { span: [first, last] }: IgnoreComment): boolean {
  return [...(result.hidden ?? [])].some(([line, found]) => first <= line && line <= last && found.length > 0);
}

function isReportedUnused({ lines }: CheckerResult, { line, target }: IgnoreComment): boolean {
  return lines.some(
    (judged) => [line, target].includes(judged.line) && judged.match.unclaimed.some(({ code }) => isUnusedIgnore(code)),
  );
}

/**
 * A checker's assertions for a line, if they must be taken from the ignore comments' text instead of from its
 * diagnostics. An unused comment fails in the original, so the suite requires its error. A comment that is unreachable,
 * or may be unused, only allows the error.
 */
function fromText(result: CheckerResult, comments: readonly IgnoreComment[], line: number): Expectation[] | undefined {
  const { name } = result.item.rules.checker;
  const own = comments.flatMap((comment) =>
    comment.ignored.filter(({ checker }) => checker.name === name).map((ignored) => ({ comment, ...ignored })),
  );
  const mayBeUnused = own.some(({ optional }) => optional);
  const isRequired = result.hidden ? comments.some((comment) => isReportedUnused(result, comment)) : own.length > 0;
  if (!isRequired && !mayBeUnused && own.every(({ comment }) => hidesSomething(result, comment))) return undefined;
  const codes = unique([...errorsOn(result, line).map(({ code }) => code), ...own.flatMap((one) => one.codes)]);
  const optional = mayBeUnused || !isRequired;
  return (codes.length > 0 ? codes : [undefined]).map((code) => ({ kind: "error", checker: name, code, optional }));
}

function expectationsOn(
  line: number,
  comments: readonly IgnoreComment[],
  all: readonly CheckerResult[],
  claimsRepeats: boolean,
): readonly Expectation[] {
  const written = all.map((result) => fromText(result, comments, line));
  const results = all
    .filter((result, index) => result.hidden && !written[index])
    .map((result) => ({
      item: { ...result.item, rules: { ...result.item.rules, claimsRepeats } },
      answers: [errorsOn(result, line)],
    }));
  const plain = written.map((list) => list?.map((one) => ({ ...one, checker: undefined })));
  const [first] = plain;
  if (first && unique(plain.map((list) => list?.map(formatExpectation).join())).length === 1) return first;
  const { wanted } = agree({ group: "error", current: [], results, unanswered: [], all: true });
  return [...wanted, ...written.flatMap((list) => list ?? [])];
}

function lossOf(comment: IgnoreComment, all: readonly CheckerResult[]): string | undefined {
  const matters = (result: CheckerResult): boolean =>
    !result.hidden || hidesSomething(result, comment) || isReportedUnused(result, comment);
  const named = comment.ignored.filter(({ optional }) => !optional).map(({ checker }) => checker.name);
  const own = all.filter(({ item }) => named.includes(item.rules.checker.name));
  const idle = own.filter((result) => !matters(result)).map(({ item }) => item.rules.checker.name);
  if (idle.length > 0)
    return `${idle.join(" and ")} reported no error for \`${comment.text}\` to hide, but did not report it as unused either. The code may be unreachable. It became \`error?\`, which allows an error but does not require one`;
  if (named.length === 0 || own.length > 0 || all.some(matters)) return undefined;
  return `\`${comment.text}\` hides no error from any of the project's checkers, so it was removed`;
}

export function fromIgnores({ ignores, byChecker }: Checked, claimsRepeats: boolean): ConvertedIgnores {
  const byTarget = groupBy(ignores, ({ target }) => target);
  const lines = unique([...byTarget.keys(), ...byChecker.flatMap(({ hidden }) => [...(hidden?.keys() ?? [])])]);
  return {
    expectations: new Map(
      lines.map((line) => [line, expectationsOn(line, byTarget.get(line) ?? [], byChecker, claimsRepeats)]),
    ),
    losses: ignores.flatMap((comment) => {
      const message = lossOf(comment, byChecker);
      return message === undefined ? [] : [{ line: comment.line, message }];
    }),
  };
}
