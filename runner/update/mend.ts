import type { Diagnostic } from "../../checker/checker.js";
import { isAlternativeTo } from "../../checker/codes.js";
import { groupBy } from "../collections/collections.js";
import { matchLine } from "../judge/matching/match.js";
import { satisfies } from "../judge/matching/satisfies.js";
import type { Rules } from "../plan/case.js";
import {
  type Assertion,
  type Expectation,
  formatExpectation,
  type Group,
  joinCodes,
  splitCodes,
} from "../suite/assertions/assertion.js";
import { parseComment } from "../suite/assertions/parse.js";

/** An assertion as it should be after the update. `origin` is the existing assertion that it replaces. */
export interface Wanted extends Expectation {
  readonly origin?: Assertion;
}

export function isNewOrChanged(wanted: Wanted): boolean {
  return !wanted.origin || formatExpectation(wanted) !== formatExpectation(wanted.origin);
}

/** The source of a pattern that matches a text literally. `#` is escaped too, since it would end the assertion. */
export function escapeForPattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&").replaceAll("#", "\\x23");
}

export function groupOfDiagnostic({ revealed, severity }: Diagnostic): Group {
  return revealed !== undefined ? "revealed" : severity === "note" ? "note" : "error";
}

/** Whether the assertion still matches the diagnostic after it is written as a comment and parsed again. */
function roundTrips(wanted: Wanted, diagnostic: Diagnostic, rules: Rules): boolean {
  const syntax = { checkers: [rules.checker.name], unquotedMessages: wanted.unquoted };
  const written = formatExpectation(wanted);
  const { assertions, problem } = parseComment(written, 0, 1, syntax);
  const [only, second] = assertions;
  return !problem && !second && !written.includes("\n") && only !== undefined && satisfies(only, diagnostic, rules);
}

/** Whether an assertion has several codes, of which one fits. */
function listsCodeOf({ code, checker }: Wanted, diagnostic: Diagnostic, rules: Rules): boolean {
  return splitCodes(code).length > 1 && satisfies({ kind: "error", code, checker }, diagnostic, rules);
}

/** A mark updated with its checker's new message, or nothing if the mark's syntax cannot express that message. */
function asMark(diagnostic: Diagnostic, old: Wanted, rules: Rules): Wanted | undefined {
  const { revealed, message, code, start } = diagnostic;
  const whole =
    revealed === undefined ? message.split("\n")[0] : (rules.checker.spelling?.verbatim?.(message) ?? revealed);
  const wanted = {
    ...old,
    text: old.text === undefined ? undefined : whole,
    code: old.code && code,
    column: old.column && start.column,
  };
  const isWritable = !/#|\n/.test(wanted.text ?? "") && (wanted.text ?? wanted.code) !== undefined;
  return isWritable && satisfies(wanted, diagnostic, rules) ? wanted : undefined;
}

/** The error code and the text for a new assertion. It has each of them if the old one had it, and always has one. */
function codeAndText(diagnostic: Diagnostic, old: Wanted | undefined, rules: Rules): Partial<Wanted> {
  const group = groupOfDiagnostic(diagnostic);
  const hadText = old?.text !== undefined || old?.pattern !== undefined;
  const wantsCode = group === "error" && (old?.code !== undefined || !hadText);
  const fitting = old && listsCodeOf(old, diagnostic, rules) ? old.code : diagnostic.code;
  const code = wantsCode ? fitting : undefined;
  if (old?.kind === "snapshot" || (!hadText && code !== undefined)) return { code };
  const oldText = { text: old?.text, pattern: old?.pattern };
  const stillFits = hadText && satisfies({ kind: group, checker: old?.checker, ...oldText }, diagnostic, rules);
  return { code, ...(stillFits ? oldText : { text: textOf(diagnostic) }) };
}

function textOf({ revealed, message }: Diagnostic): string {
  return revealed ?? message.split("\n")[0] ?? "";
}

/** An assertion for a diagnostic, in the style of the old one: it has a column and a text only if that had them. */
function assertionFor(
  diagnostic: Diagnostic,
  old: Wanted | undefined,
  checker: string | undefined,
  rules: Rules,
): Wanted {
  const marked = old?.mark && asMark(diagnostic, old, rules);
  if (marked) return marked;
  const wanted: Wanted = {
    kind: old?.kind ?? groupOfDiagnostic(diagnostic),
    checker,
    origin: old?.origin,
    column: old?.column === undefined ? undefined : diagnostic.start.column,
    unquoted: old?.unquoted,
    ...codeAndText(diagnostic, old, rules),
  };
  if (roundTrips(wanted, diagnostic, rules)) return wanted;
  // A text that the comment syntax cannot express, such as one with `" #` in it, is written as a pattern.
  return { ...wanted, text: undefined, pattern: new RegExp(escapeForPattern(textOf(diagnostic))) };
}

export interface MendOptions {
  readonly rules: Rules;
  /** The prefix of the assertions that are written. */
  readonly checker?: string;
  /** Whether assertions may be added and removed, and patterns replaced. */
  readonly all: boolean;
}

/** Makes assertions of one group fit a line's diagnostics of that group, changing as little as it can. */
export function mend(
  assertions: readonly Wanted[],
  diagnostics: readonly Diagnostic[],
  options: MendOptions,
): Wanted[] {
  const { rules, checker, all } = options;
  const own = assertions.filter(({ none }) => !none).map((assertion) => ({ ...assertion, checker }));
  const { unmatched, unclaimed } = matchLine(own, diagnostics, rules);
  const free = new Set(unclaimed);
  const partners = new Map<Wanted, Diagnostic | undefined>(unmatched.map((assertion) => [assertion, undefined]));
  const pairBy = (keyOf: (item: { readonly code?: string }) => unknown): void => {
    const waiting = groupBy([...free].reverse(), keyOf);
    for (const assertion of unmatched.filter((candidate) => !partners.get(candidate))) {
      const diagnostic = waiting.get(keyOf(assertion))?.pop();
      partners.set(assertion, diagnostic);
      if (diagnostic) free.delete(diagnostic);
    }
  };
  pairBy(({ code }) => code);
  for (const assertion of unmatched.filter(({ code }) => splitCodes(code).length > 1)) {
    const diagnostic = [...free].find((found) => listsCodeOf(assertion, found, rules));
    partners.set(assertion, diagnostic);
    if (diagnostic) free.delete(diagnostic);
  }
  pairBy(() => "any");
  const kept = own.flatMap((assertion) => {
    const partner = partners.get(assertion);
    if (!partners.has(assertion) || (!all && (!partner || assertion.pattern))) return [assertion];
    return partner ? [assertionFor(partner, assertion, checker, rules)] : [];
  });
  if (!all) return kept;
  const added = [...free].map((diagnostic) => assertionFor(diagnostic, undefined, checker, rules));
  const isRepeat = (wanted: Wanted, index: number): boolean =>
    wanted.code !== undefined && added.findIndex(({ code }) => code === wanted.code) < index;
  return [...kept, ...(rules.claimsRepeats ? added.filter((wanted, index) => !isRepeat(wanted, index)) : added)];
}

/** Adds this checker's error code to each assertion whose mistake it reports under another code, as in `[a | b]`. */
export function widen(
  assertions: readonly Wanted[],
  diagnostics: readonly Diagnostic[],
  rules: Rules,
): readonly Wanted[] {
  let widest = assertions;
  let { unclaimed } = matchLine(widest, diagnostics, rules);
  for (const [index, assertion] of assertions.entries()) {
    const codes = assertion.kind === "error" && !assertion.mark ? splitCodes(assertion.code) : [];
    const other = unclaimed.find((found) => codes.some((code) => isAlternativeTo(code, found, rules.checker.dialect)));
    if (other?.code === undefined || codes.includes(other.code)) continue;
    const wider = widest.with(index, { ...assertion, code: joinCodes([...codes, other.code]) });
    const left = matchLine(wider, diagnostics, rules).unclaimed;
    if (left.length < unclaimed.length) [widest, unclaimed] = [wider, left];
  }
  return widest;
}
