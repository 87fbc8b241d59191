import type { Diagnostic } from "../../../checker/checker.js";
import type { Relation } from "../../../checker/codes.js";
import { codesFor, isForeign, relateCodes } from "../../../checker/codes.js";
import type { Rules } from "../../plan/case.js";
import type { Expectation } from "../../suite/assertions/assertion.js";
import { printsType } from "../types/compare.js";

function released(text: string, { checker }: Rules): string {
  return checker.asReleased?.(text) ?? text;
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

function typeMatches(expectation: Expectation, revealed: string, rules: Rules): boolean {
  const { pattern, text = "" } = expectation;
  if (pattern) return new RegExp(`^(?:${pattern.source})$`).test(revealed);
  if (text === "") return false;
  if (text === revealed || released(text, rules) === revealed) return true;
  return !needsOwnSpelling(expectation, rules) && printsType(rules.checker, revealed, text);
}

function codeOf(expectation: Expectation, rules: Rules): string | undefined {
  return expectation.code ?? (expectation.kind === "error" ? rules.impliedCode : undefined);
}

function codeRelation(expectation: Expectation, diagnostic: Diagnostic, rules: Rules): Relation | undefined {
  const code = codeOf(expectation, rules);
  if (code === undefined) return "own";
  const same = code === diagnostic.code || code === diagnostic.alias;
  if (expectation.checker !== undefined) return same ? "own" : undefined;
  return relateCodes(code, diagnostic, rules.checker.dialect) ?? (same ? "own" : undefined);
}

/** Whether all but the code fits. */
function describes(expectation: Expectation, diagnostic: Diagnostic, rules: Rules): boolean {
  const { kind, column } = expectation;
  if ((kind === "note") !== (diagnostic.severity === "note")) return false;
  if (column !== undefined && column !== diagnostic.start.column) return false;
  if (kind === "error" && codeOf(expectation, rules) === undefined) {
    // What `reveal_type` causes is no error, unless the assertion asks for it by its code or its text.
    const hasText = expectation.text !== undefined || expectation.pattern !== undefined;
    if (diagnostic.revealed !== undefined || (diagnostic.unimportedReveal && !hasText)) return false;
  }
  return textMatches(expectation, diagnostic.message, rules);
}

export function satisfies(expectation: Expectation, diagnostic: Diagnostic, rules: Rules): boolean {
  if (expectation.kind === "revealed") {
    return diagnostic.revealed !== undefined && typeMatches(expectation, diagnostic.revealed, rules);
  }
  const relation = describes(expectation, diagnostic, rules) && codeRelation(expectation, diagnostic, rules);
  return relation === "own" || relation === "translated";
}

/** The labels under which `labelsFor` looks a diagnostic up. */
export function labelsOf({ code = "", alias, revealed, start }: Diagnostic): string[] {
  return [`code ${code}`, `code ${alias}`, `type ${revealed}`, `column ${start.column}`];
}

/** A diagnostic that satisfies the expectation has one of these labels. Nothing if any diagnostic might. */
export function labelsFor(expectation: Expectation, rules: Rules): string[] | undefined {
  const { kind, column, text, pattern } = expectation;
  if (kind === "revealed") {
    return pattern || !needsOwnSpelling(expectation, rules)
      ? undefined
      : [`type ${text}`, `type ${released(text ?? "", rules)}`];
  }
  if (column !== undefined) return [`column ${column}`];
  const code = codeOf(expectation, rules);
  return code === undefined ? undefined : codesFor(code, rules.checker.dialect).map((name) => `code ${name}`);
}

/** Whether any of these messages, joined, might have the expectation's text. */
export function mayBeAmong({ kind, text, unquoted }: Expectation, messages: string, rules: Rules): boolean {
  return (
    kind === "revealed" || text === undefined || unquoted === true || messages.includes(released(text, rules).trim())
  );
}

export function isBare(expectation: Expectation, rules: Rules): boolean {
  const { kind, column, text, pattern } = expectation;
  return kind === "error" && (codeOf(expectation, rules) ?? column ?? text ?? pattern) === undefined;
}

/** Whether an assertion may claim more than one diagnostic, as one in another checker's code does. */
export function mayAbsorb(expectation: Expectation, rules: Rules): boolean {
  const code = codeOf(expectation, rules);
  if (code === undefined || rules.claimsRepeats) return code !== undefined && expectation.kind === "error";
  return expectation.checker === undefined && isForeign(code, rules.checker.dialect);
}

/** Equal for diagnostics about one range, such as those for each member of a union. */
export function rangeOf({ start, end = start }: Diagnostic): string {
  return `${start.line}:${start.column}:${end.line}:${end.column}`;
}

function overlap(a: Diagnostic, b: Diagnostic): boolean {
  const startsBeforeEnd = ({ start }: Diagnostic, { end, start: from }: Diagnostic): boolean =>
    end
      ? (start.line - end.line || start.column - end.column) < 0
      : (start.line - from.line || start.column - from.column) <= 0;
  return startsBeforeEnd(a, b) && startsBeforeEnd(b, a);
}

/** Whether such an assertion, which is paired with one diagnostic, claims another as part of the same mistake. */
export function absorbs(expectation: Expectation, paired: Diagnostic, other: Diagnostic, rules: Rules): boolean {
  // Under one code, a range inside another is a mistake of its own, as in `f(f("a"))`.
  const isAnother = paired.code === other.code && paired.message !== other.message;
  const isApart = rangeOf(paired) !== rangeOf(other) && (isAnother || !overlap(paired, other));
  if (isApart && !rules.claimsRepeats) return false;
  const relation =
    describes({ ...expectation, column: undefined }, other, rules) && codeRelation(expectation, other, rules);
  return relation === "translated" || relation === "companion" || (relation === "own" && rules.claimsRepeats === true);
}

/** Whether a diagnostic fails the test if nothing claims it. */
export function needsClaim(diagnostic: Diagnostic, rules: Rules): boolean {
  if (rules.allowsReveals && (diagnostic.revealed !== undefined || diagnostic.unimportedReveal)) return false;
  return diagnostic.severity !== "note" || rules.exact;
}
