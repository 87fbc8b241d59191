import type { Diagnostic } from "../../../checker/checker.js";
import {
  areCompanions,
  codesFor,
  countMistakes,
  isForeign,
  type Relation,
  relateCodes,
  subjectOf,
} from "../../../checker/codes.js";
import type { Rules } from "../../plan/case.js";
import { type Expectation, splitCodes } from "../../suite/assertions/assertion.js";
import { printsType } from "../types/compare.js";
import { coversToo, fitsOwnMark, forOtherChecker, isOwnMark } from "./marks.js";

function released(text: string, { checker }: Rules): string {
  return checker.spelling?.asReleased?.(text) ?? text;
}

function textMatches(expectation: Expectation, message: string, rules: Rules): boolean {
  const { pattern, unquoted } = expectation;
  if (pattern) return pattern.test(message);
  if (expectation.text === undefined) return true;
  const text = released(expectation.text, rules);
  if (rules.exact) return message.trim() === text.trim();
  return message.includes(text) || (unquoted === true && /^".+"$/.test(text) && message.includes(text.slice(1, -1)));
}

function needsOwnSpelling(expectation: Expectation, rules: Rules): boolean {
  return expectation.checker !== undefined || rules.exactTypes || rules.exact;
}

/** The checker's own spellings of the type that it revealed. */
function ownTexts({ revealed, message }: Diagnostic, { checker }: Rules): string[] {
  return revealed === undefined ? [] : [revealed, checker.spelling?.verbatim?.(message) ?? revealed];
}

function typeMatches(expectation: Expectation, diagnostic: Diagnostic, rules: Rules): boolean {
  const { pattern, text = "" } = expectation;
  const { revealed } = diagnostic;
  if (pattern) return ownTexts(diagnostic, rules).some((own) => new RegExp(`^(?:${pattern.source})$`).test(own));
  if (text === "" || revealed === undefined) return false;
  if (!needsOwnSpelling(expectation, rules))
    return printsType(rules.checker, revealed, text === revealed ? text : released(text, rules));
  return ownTexts(diagnostic, rules).some((own) => own === text || own === released(text, rules));
}

function codeOf(expectation: Expectation, rules: Rules): string | undefined {
  return expectation.code ?? (expectation.kind === "error" ? rules.impliedCode : undefined);
}

function relationTo(
  code: string,
  { checker }: Expectation,
  diagnostic: Diagnostic,
  rules: Rules,
): Relation | undefined {
  const own = code === diagnostic.code || code === diagnostic.alias ? "own" : undefined;
  return checker === undefined ? (relateCodes(code, diagnostic, rules.checker.dialect) ?? own) : own;
}

/**
 * A list of codes matches all the diagnostics of one mistake, as another checker's code does, even if the codes are
 * this checker's own.
 */
function codeRelation(expectation: Expectation, diagnostic: Diagnostic, rules: Rules): Relation | undefined {
  const codes = splitCodes(codeOf(expectation, rules));
  if (codes.length === 0) return "own";
  const relations = codes.flatMap((code) => relationTo(code, expectation, diagnostic, rules) ?? []);
  return codes.length > 1 && relations.some((relation) => relation !== "companion") ? "translated" : relations[0];
}

/** Whether the diagnostic matches the assertion in everything except the code. */
function matchesExceptCode(expectation: Expectation, diagnostic: Diagnostic, rules: Rules): boolean {
  const { kind, column } = expectation;
  if ((kind === "note") !== (diagnostic.severity === "note")) return false;
  if (column !== undefined && column !== diagnostic.start.column) return false;
  if (kind === "error" && codeOf(expectation, rules) === undefined) {
    // The diagnostics that `reveal_type` causes do not count as errors, unless the assertion names their code or text.
    const hasText = expectation.text !== undefined || expectation.pattern !== undefined;
    if (diagnostic.revealed !== undefined || (diagnostic.unimportedReveal && !hasText)) return false;
  }
  return textMatches(expectation, diagnostic.message, rules);
}

function satisfiesMark(expectation: Expectation, diagnostic: Diagnostic, rules: Rules): boolean {
  if (isOwnMark(expectation, rules.checker)) return fitsOwnMark(expectation, diagnostic, ownTexts(diagnostic, rules));
  return satisfies(forOtherChecker(expectation, rules.checker), diagnostic, {
    ...rules,
    exactTypes: false,
    exact: false,
  });
}

export function satisfies(expectation: Expectation, diagnostic: Diagnostic, rules: Rules): boolean {
  if (expectation.mark) return satisfiesMark(expectation, diagnostic, rules);
  if (expectation.kind === "revealed") return typeMatches(expectation, diagnostic, rules);
  const relation = matchesExceptCode(expectation, diagnostic, rules) && codeRelation(expectation, diagnostic, rules);
  return relation === "own" || relation === "translated";
}

/** The keys under which a diagnostic is indexed, so that those from `labelsFor` find it. */
export function labelsOf(diagnostic: Diagnostic, rules: Rules): string[] {
  const { code = "", alias, start } = diagnostic;
  const types = ownTexts(diagnostic, rules).map((own) => `type ${own}`);
  return [`code ${code}`, `code ${alias}`, ...types, `column ${start.column}`];
}

/** A diagnostic that satisfies the expectation has one of these labels. Returns undefined if any diagnostic might. */
export function labelsFor(expectation: Expectation, rules: Rules): string[] | undefined {
  const { kind, column, text, pattern, mark } = expectation;
  if (mark) return undefined;
  if (kind === "revealed") {
    return pattern || !needsOwnSpelling(expectation, rules)
      ? undefined
      : [`type ${text}`, `type ${released(text ?? "", rules)}`];
  }
  if (column !== undefined) return [`column ${column}`];
  const codes = splitCodes(codeOf(expectation, rules)).flatMap((code) => codesFor(code, rules.checker.dialect));
  return codes.length === 0 ? undefined : codes.map((name) => `code ${name}`);
}

/**
 * A quick test of whether the expectation's text might occur in `messages`, which is all of a line's messages joined.
 */
export function mayBeAmong({ kind, text, unquoted, mark }: Expectation, messages: string, rules: Rules): boolean {
  if (mark) return true;
  return (
    kind === "revealed" || text === undefined || unquoted === true || messages.includes(released(text, rules).trim())
  );
}

export function isBare(expectation: Expectation, rules: Rules): boolean {
  if (expectation.mark)
    return !isOwnMark(expectation, rules.checker) && isBare(forOtherChecker(expectation, rules.checker), rules);
  const { kind, column, text, pattern } = expectation;
  return kind === "error" && (codeOf(expectation, rules) ?? column ?? text ?? pattern) === undefined;
}

/**
 * Whether an assertion may match more than one diagnostic, as it may with several codes or with another checker's code.
 */
export function mayAbsorb(expectation: Expectation, rules: Rules): boolean {
  if (expectation.mark)
    return isOwnMark(expectation, rules.checker) || mayAbsorb(forOtherChecker(expectation, rules.checker), rules);
  const code = codeOf(expectation, rules);
  if (code === undefined || rules.claimsRepeats) return code !== undefined && expectation.kind === "error";
  return splitCodes(code).length > 1 || (expectation.checker === undefined && isForeign(code, rules.checker.dialect));
}

function rangeOf({ start, end = start }: Diagnostic): string {
  return `${start.line}:${start.column}:${end.line}:${end.column}`;
}

/** A key that is equal for diagnostics about the same expression, such as one for each member of a union. */
export function targetOf(diagnostic: Diagnostic, rules: Rules): string {
  return `${rangeOf(diagnostic)} ${subjectOf(diagnostic, rules.checker.dialect)?.split(".")[0]}`;
}

function overlap(a: Diagnostic, b: Diagnostic): boolean {
  const startsBeforeEnd = ({ start }: Diagnostic, { end, start: from }: Diagnostic): boolean =>
    end
      ? (start.line - end.line || start.column - end.column) < 0
      : (start.line - from.line || start.column - from.column) <= 0;
  return startsBeforeEnd(a, b) && startsBeforeEnd(b, a);
}

function isOneMistake({ code }: Expectation, a: Diagnostic, b: Diagnostic, { checker }: Rules): boolean {
  if (rangeOf(a) === rangeOf(b)) {
    const areListed = a.code !== b.code && [a, b].every((found) => splitCodes(code).includes(found.code ?? ""));
    return areListed || countMistakes(a, b, checker.dialect) !== "two";
  }
  // With the same code, a range inside another is a separate mistake, as in `f(f("a"))`.
  const startTogether = a.start.line === b.start.line && a.start.column === b.start.column;
  const isAnother =
    a.code === b.code && a.message !== b.message && !(startTogether && areCompanions(a, b, checker.dialect));
  return !isAnother && countMistakes(a, b, checker.dialect) === "one";
}

/**
 * Whether an assertion that is paired with one diagnostic also matches another, because both report the same mistake.
 */
export function absorbs(expectation: Expectation, paired: Diagnostic, other: Diagnostic, rules: Rules): boolean {
  if (isOwnMark(expectation, rules.checker)) return coversToo(expectation, paired, other);
  if (expectation.mark) return absorbs(forOtherChecker(expectation, rules.checker), paired, other, rules);
  if (!rules.claimsRepeats && rangeOf(paired) !== rangeOf(other) && !overlap(paired, other)) return false;
  const relation =
    matchesExceptCode({ ...expectation, column: undefined }, other, rules) && codeRelation(expectation, other, rules);
  if (!relation || rules.claimsRepeats) return Boolean(relation);
  return relation !== "own" && isOneMistake(expectation, paired, other, rules);
}

/** Whether a diagnostic fails the test if no assertion matches it. */
export function needsClaim(diagnostic: Diagnostic, rules: Rules): boolean {
  if (rules.allowsReveals && (diagnostic.revealed !== undefined || diagnostic.unimportedReveal)) return false;
  return diagnostic.severity !== "note" || rules.exact || rules.claimsNotes === true;
}
