import type { Diagnostic } from "../../../checker/checker.js";
import { codesFor, isForeign, relateCodes } from "../../../checker/codes.js";
import type { Rules } from "../../plan/case.js";
import type { Expectation } from "../../suite/assertions/assertion.js";
import { sameType } from "../types/compare.js";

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
  return expectation.checker !== undefined || rules.checker.reference === true || rules.exact;
}

function typeMatches(expectation: Expectation, revealed: string, rules: Rules): boolean {
  const { pattern, text = "" } = expectation;
  if (pattern) return new RegExp(`^(?:${pattern.source})$`).test(revealed);
  if (text === "") return false;
  if (text === revealed || released(text, rules) === revealed) return true;
  return !needsOwnSpelling(expectation, rules) && sameType(text, revealed);
}

function codeOf(expectation: Expectation, rules: Rules): string | undefined {
  return expectation.code ?? (expectation.kind === "error" ? rules.impliedCode : undefined);
}

function codeRelation(
  expectation: Expectation,
  diagnostic: Diagnostic,
  rules: Rules,
): "own" | "translated" | undefined {
  const code = codeOf(expectation, rules);
  if (code === undefined) return "own";
  const same = code === diagnostic.code || code === diagnostic.alias;
  if (expectation.checker !== undefined) return same ? "own" : undefined;
  return relateCodes(code, diagnostic, rules.checker.dialect) ?? (same ? "own" : undefined);
}

export function satisfies(expectation: Expectation, diagnostic: Diagnostic, rules: Rules): boolean {
  const { kind, column } = expectation;
  if (kind === "revealed")
    return diagnostic.revealed !== undefined && typeMatches(expectation, diagnostic.revealed, rules);
  if ((kind === "note") !== (diagnostic.severity === "note")) return false;
  if (column !== undefined && column !== diagnostic.start.column) return false;
  if (kind === "error" && codeOf(expectation, rules) === undefined) {
    // What `reveal_type` causes is no error, unless the assertion asks for it by its code or its text.
    const hasText = expectation.text !== undefined || expectation.pattern !== undefined;
    if (diagnostic.revealed !== undefined || (diagnostic.unimportedReveal && !hasText)) return false;
  }
  return (
    textMatches(expectation, diagnostic.message, rules) && codeRelation(expectation, diagnostic, rules) !== undefined
  );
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

function isBare(expectation: Expectation, rules: Rules): boolean {
  const { kind, column, text, pattern } = expectation;
  return kind === "error" && (codeOf(expectation, rules) ?? column ?? text ?? pattern) === undefined;
}

export function mayAbsorb(expectation: Expectation, rules: Rules): boolean {
  const code = codeOf(expectation, rules);
  return isBare(expectation, rules) || (code !== undefined && isForeign(code, rules.checker.dialect));
}

/** Whether an assertion also claims a diagnostic beyond the one that it is paired with. */
export function absorbs(expectation: Expectation, diagnostic: Diagnostic, rules: Rules): boolean {
  const takesMore = isBare(expectation, rules) || codeRelation(expectation, diagnostic, rules) === "translated";
  return takesMore && satisfies(expectation, diagnostic, rules);
}

/** Whether a diagnostic fails the test if nothing claims it. */
export function needsClaim(diagnostic: Diagnostic, rules: Rules): boolean {
  return diagnostic.severity !== "note" || rules.exact;
}
