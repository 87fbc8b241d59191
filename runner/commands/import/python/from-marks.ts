// A mark becomes an assertion for all checkers, and a stricter one for the checker whose message it quotes.

import type { Diagnostic, Table } from "../../../../checker/checker.js";
import { isForeign } from "../../../../checker/codes.js";
import type { Assertion, Expectation } from "../../../suite/assertions/assertion.js";
import { splitMessage } from "../../../suite/python/candidates.js";
import type { MarkTool } from "../../../suite/python/tools.js";
import { escapeForPattern } from "../../../update/mend.js";
import type { CheckerResult } from "./runs.js";

/** The settings under which assertions are as strict as a tool's marks. */
export function strictnessOf(tool: MarkTool | undefined): Table {
  const own = tool?.checker === undefined ? [] : [tool.checker];
  return { "exact-types": own, ...(tool?.reading === "whole" && { "exact-messages": own }) };
}

function firstLineIs(text: string): RegExp {
  return new RegExp(`^${escapeForPattern(text)}(\\n|$)`);
}

/** This kind of mark only has to occur somewhere in a line's output, so further errors on the line are allowed. */
function fromPart({ text = "", mark }: Assertion, found: Diagnostic | undefined): Expectation[] {
  const checker = mark?.checker;
  const kind = found?.severity === "note" ? "note" : "error";
  const part = !found || found.message.includes(text) ? { text } : splitMessage(text);
  const isInMessage = !found || found.message.includes(part.text ?? "");
  return [
    { kind, checker, ...(isInMessage ? part : { text: found.message.split("\n")[0] }) },
    { kind: "error", checker, optional: true },
  ];
}

/**
 * `matched` are the diagnostics that the mark matched in the original file. Their spelling may differ from the mark's.
 */
function forOwnChecker(assertion: Assertion, matched: readonly Diagnostic[]): Expectation[] {
  const { kind, code, column, text, mark } = assertion;
  const [found] = matched;
  if (mark?.reading === "part") return fromPart(assertion, found);
  const own = { kind, checker: mark?.checker, code, column };
  if (mark?.reading === "whole") return [{ ...own, text: text === undefined ? undefined : (found?.message ?? text) }];
  const first = { ...own, pattern: firstLineIs(text ?? "") };
  return [first, ...matched.slice(1).map(() => ({ ...first, optional: true }))];
}

function claimedBy(assertion: Assertion, byChecker: readonly CheckerResult[]): Diagnostic[] {
  const own = byChecker.find(({ item }) => item.rules.checker.name === assertion.mark?.checker);
  const claims = own?.lines.find(({ line }) => line === assertion.line)?.match.claims ?? [];
  return [...claims].flatMap(([found, claimant]) => (claimant === assertion ? [found] : []));
}

export function fromMark(assertion: Assertion, byChecker: readonly CheckerResult[]): Expectation[] {
  const { kind, optional, among, code, text, mark } = assertion;
  if (mark?.checker === undefined) return [{ kind, optional, among, text }];
  const matched = claimedBy(assertion, byChecker);
  const [{ revealed } = { revealed: undefined }] = matched;
  if (kind === "revealed" && (matched.length === 0 || revealed !== undefined))
    return [{ kind, text: revealed ?? text }];
  const own = forOwnChecker(assertion, matched);
  if (kind === "note") return own;
  const plain = { kind: "error", code: code !== undefined && isForeign(code, "") ? code : undefined } as const;
  const hasDetails = text !== undefined || assertion.column !== undefined || plain.code !== code;
  return hasDetails ? [plain, ...own] : [plain];
}

/** With `exact-messages`, notes need assertions even if the marks' own tool ignores them. */
export function unmarkedNotes(
  byChecker: readonly CheckerResult[],
  tool: MarkTool | undefined,
): [number, Expectation][] {
  if (tool?.reading !== "whole" || tool.claimsNotes) return [];
  const { checker } = tool;
  const lines = byChecker.find(({ item }) => item.rules.checker.name === checker)?.lines ?? [];
  return [...new Map(lines.map((judged) => [judged.line, judged])).values()].flatMap(({ line, diagnostics, match }) =>
    diagnostics
      .filter((found) => found.severity === "note" && !match.claims.has(found))
      .map(({ message }): [number, Expectation] => [line, { kind: "note", checker, text: message }]),
  );
}
