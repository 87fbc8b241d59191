// An ignore comment becomes assertions of the errors that it really hides.

import type { Diagnostic } from "../../../../checker/checker.js";
import { groupBy, unique } from "../../../collections/collections.js";
import { type Expectation, formatExpectation } from "../../../suite/assertions/assertion.js";
import { isUnusedIgnore } from "../../../suite/python/ignores.js";
import { agree } from "../../../update/agree.js";
import type { IgnoreComment } from "./comments.js";
import type { Checked, Heard } from "./runs.js";

export interface Carried {
  /** Under the line of code that they speak of. */
  readonly expectations: ReadonlyMap<number, readonly Expectation[]>;
  /** What the suite does not demand, although the file seems to. */
  readonly losses: readonly { readonly line: number; readonly message: string }[];
}

function errorsOn({ hidden }: Heard, line: number): Diagnostic[] {
  return (hidden?.get(line) ?? []).filter(
    ({ severity, revealed, unimportedReveal }) => severity !== "note" && revealed === undefined && !unimportedReveal,
  );
}

/** An error may lie on another line of the statement than the comment that hides it. */
function hidesSomething(heard: Heard, { span: [first, last] }: IgnoreComment): boolean {
  return [...(heard.hidden ?? [])].some(([line, found]) => first <= line && line <= last && found.length > 0);
}

function isCalledUnneeded({ lines }: Heard, { line, target }: IgnoreComment): boolean {
  return lines.some(
    (judged) => [line, target].includes(judged.line) && judged.match.unclaimed.some(({ code }) => isUnusedIgnore(code)),
  );
}

/**
 * A checker's assertions for a line where they must come from the comments' own text. A comment that is not needed
 * fails in place, so the suite demands its error. One that is not reached, or may be unused, only allows it.
 */
function fromText(heard: Heard, comments: readonly IgnoreComment[], line: number): Expectation[] | undefined {
  const { name } = heard.item.rules.checker;
  const own = comments.flatMap((comment) =>
    comment.ignored.filter(({ checker }) => checker.name === name).map((ignored) => ({ comment, ...ignored })),
  );
  const mayBeUnused = own.some(({ optional }) => optional);
  const isDemanded = heard.hidden ? comments.some((comment) => isCalledUnneeded(heard, comment)) : own.length > 0;
  if (!isDemanded && !mayBeUnused && own.every(({ comment }) => hidesSomething(heard, comment))) return undefined;
  const codes = unique([...errorsOn(heard, line).map(({ code }) => code), ...own.flatMap((one) => one.codes)]);
  const optional = mayBeUnused || !isDemanded;
  return (codes.length > 0 ? codes : [undefined]).map((code) => ({ kind: "error", checker: name, code, optional }));
}

function expectationsOn(
  line: number,
  comments: readonly IgnoreComment[],
  all: readonly Heard[],
  claimsRepeats: boolean,
): readonly Expectation[] {
  const written = all.map((heard) => fromText(heard, comments, line));
  const results = all
    .filter((heard, index) => heard.hidden && !written[index])
    .map((heard) => ({ rules: { ...heard.item.rules, claimsRepeats }, answers: [errorsOn(heard, line)] }));
  const plain = written.map((list) => list?.map((one) => ({ ...one, checker: undefined })));
  const [first] = plain;
  if (first && unique(plain.map((list) => list?.map(formatExpectation).join())).length === 1) return first;
  const { wanted } = agree({ group: "error", current: [], results, unanswered: [], all: true });
  return [...wanted, ...written.flatMap((list) => list ?? [])];
}

function lossOf(comment: IgnoreComment, all: readonly Heard[]): string | undefined {
  const matters = (heard: Heard): boolean =>
    !heard.hidden || hidesSomething(heard, comment) || isCalledUnneeded(heard, comment);
  const named = comment.ignored.filter(({ optional }) => !optional).map(({ checker }) => checker.name);
  const own = all.filter(({ item }) => named.includes(item.rules.checker.name));
  const idle = own.filter((heard) => !matters(heard)).map(({ item }) => item.rules.checker.name);
  if (idle.length > 0)
    return `${idle.join(" and ")} reported no error for \`${comment.text}\` to hide, but did not report it as unused either. The code may be unreachable. It became \`error?\`, which allows an error but does not require one`;
  if (named.length === 0 || own.length > 0 || all.some(matters)) return undefined;
  return `\`${comment.text}\` hides no error from any of the project's checkers, so it was removed`;
}

export function fromIgnores({ ignores, heard }: Checked, claimsRepeats: boolean): Carried {
  const byTarget = groupBy(ignores, ({ target }) => target);
  const lines = unique([...byTarget.keys(), ...heard.flatMap(({ hidden }) => [...(hidden?.keys() ?? [])])]);
  return {
    expectations: new Map(
      lines.map((line) => [line, expectationsOn(line, byTarget.get(line) ?? [], heard, claimsRepeats)]),
    ),
    losses: ignores.flatMap((comment) => {
      const message = lossOf(comment, heard);
      return message === undefined ? [] : [{ line: comment.line, message }];
    }),
  };
}
