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

/** An assertion as it should be. `origin` is the written one whose place it takes. */
export interface Wanted extends Expectation {
  readonly origin?: Assertion;
}

export function groupOfDiagnostic({ revealed, severity }: Diagnostic): Group {
  return revealed !== undefined ? "revealed" : severity === "note" ? "note" : "error";
}

function readsBack(wanted: Wanted, diagnostic: Diagnostic, rules: Rules): boolean {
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

/** A mark with its checker's new words. Nothing if a mark cannot hold them. */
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

/** Describes a diagnostic in the form of an old assertion: with a column and a text only if that had them. */
function describe(diagnostic: Diagnostic, old: Wanted | undefined, checker: string | undefined, rules: Rules): Wanted {
  const marked = old?.mark && asMark(diagnostic, old, rules);
  if (marked) return marked;
  const group = groupOfDiagnostic(diagnostic);
  const base = { kind: old?.kind ?? group, checker, origin: old?.origin };
  const whole = diagnostic.revealed ?? diagnostic.message.split("\n")[0] ?? "";
  const hadText = old?.text !== undefined || old?.pattern !== undefined;
  const stillFits =
    old !== undefined && satisfies({ kind: group, text: old.text, pattern: old.pattern }, diagnostic, rules);
  const fitting = old && listsCodeOf(old, diagnostic, rules) ? old.code : diagnostic.code;
  const code = group === "error" && (!old || old.code !== undefined || !hadText) ? fitting : undefined;
  const wantsText = base.kind !== "snapshot" && (hadText || code === undefined);
  const described: Wanted = {
    ...base,
    code,
    column: old?.column === undefined ? undefined : diagnostic.start.column,
    ...(wantsText && (hadText && stillFits ? { text: old.text, pattern: old.pattern } : { text: whole })),
    unquoted: old?.unquoted,
  };
  if (readsBack(described, diagnostic, rules)) return described;
  // A text that the comment syntax cannot hold, such as one with `" #` in it, goes in as a pattern.
  const escaped = whole.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&").replaceAll("#", "\\x23");
  return { ...described, text: undefined, pattern: new RegExp(escaped) };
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
    return partner ? [describe(partner, assertion, checker, rules)] : [];
  });
  if (!all) return kept;
  const added = [...free].map((diagnostic) => describe(diagnostic, undefined, checker, rules));
  const isRepeat = (wanted: Wanted, index: number): boolean =>
    wanted.code !== undefined && added.findIndex(({ code }) => code === wanted.code) < index;
  return [...kept, ...(rules.claimsRepeats ? added.filter((wanted, index) => !isRepeat(wanted, index)) : added)];
}

/** Adds a checker's code to each assertion whose mistake it reports in another way, as in `[a | b]`. */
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
