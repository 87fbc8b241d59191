// A mark is another tool's assertion, such as `# E: text`, and quotes one checker's message. For that checker it is as
// strict as in the original tool. Other checkers only have to match its error code.

import type { Checker, Diagnostic } from "../../../checker/checker.js";
import { CATCH_ALLS, codesFor } from "../../../checker/codes.js";
import type { Expectation } from "../../suite/assertions/assertion.js";

export function isOwnMark({ mark }: Expectation, { name }: Checker): boolean {
  return mark?.checker === name;
}

/** What a mark requires of a checker other than the one that it quotes. */
export function forOtherChecker({ kind, optional, among, code, text }: Expectation, { dialect }: Checker): Expectation {
  if (kind === "revealed") return { kind, text };
  const isKnown = code !== undefined && !CATCH_ALLS.has(code) && codesFor(code, dialect).length > codesFor(code).length;
  return { kind, optional, among, code: isKnown ? code : undefined };
}

/** Removes what matches `noise`, except inside the strings of a type. Those are in single quotes, unless they hold one. */
function outsideStrings(text: string, noise: RegExp): string {
  const strings = String.raw`(?<!\w)b?(?:'(?:[^'\\]|\\.)*'|"[^"']*'[^"]*"(?=[\],:]))`;
  return text.replace(new RegExp(`(${strings})|${noise.source}`, "g"), "$1");
}

function withoutBuiltins(text: string): string {
  return outsideStrings(text, /(?<![\w.])builtins\./);
}

/**
 * Older releases of mypy put `*` after an inferred type and `builtins.` before a built-in one, and marks may still have
 * both.
 */
function isPrintedAs(text: string, type: string): boolean {
  const unstarred = outsideStrings(text, /(?<=[A-Za-z])\*/);
  return [text, unstarred, withoutBuiltins(unstarred)].includes(type);
}

function fitsWhole({ kind, mark, text, code }: Expectation, found: Diagnostic): boolean {
  const severity = kind === "note" ? "note" : mark?.head === "W" ? "warning" : "error";
  const isSameText = text === undefined || text.replaceAll("'", '"') === found.message.trim().replaceAll("'", '"');
  return found.severity === severity && isSameText && (code === undefined || code === found.code);
}

/** A diagnostic in the form in which mypy prints it, which is what a project's test script searches. */
function asPrinted({ severity, message, code }: Diagnostic): string {
  return `${severity === "info" ? "note" : severity}: ${message}${code === undefined ? "" : `  [${code}]`}`;
}

/**
 * Whether a diagnostic from the quoted checker satisfies a mark. `types` are that checker's spellings of the revealed
 * type.
 */
export function fitsOwnMark(expectation: Expectation, found: Diagnostic, types: readonly string[]): boolean {
  const { kind, mark, text = "", column } = expectation;
  if (column !== undefined && column !== found.start.column) return false;
  if (mark?.reading === "part")
    return text !== "" && [text, withoutBuiltins(text)].some((part) => asPrinted(found).includes(part));
  if (kind === "revealed")
    return types.some((type) => (mark?.reading === "whole" ? isPrintedAs(text, type) : text === type));
  if (mark?.reading === "whole") return fitsWhole(expectation, found);
  return found.severity === "error" && found.message.split("\n")[0] === text;
}

/** Whether a mark that is paired with one diagnostic of its own checker covers another on its line. */
export function coversToo(expectation: Expectation, paired: Diagnostic, other: Diagnostic): boolean {
  const reading = expectation.mark?.reading;
  if (reading === "part") return paired.revealed === undefined;
  return reading === "first-line" && fitsOwnMark(expectation, other, []);
}
