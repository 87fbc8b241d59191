// The marks of the typing conformance suite, and the kindred ones of other runners.

import type { Expectation } from "../../../suite/assertions/assertion.js";

const MARK = /^# E(?:(\?)|\[([^\]]+?)(\+)?\])?(?::\s*|\s+|$)(.*)$/s;
const REVEAL = /^# (?:N: )?Revealed type is "(.*)"$|^# R: (.+)$/;

export function hasMarks(text: string): boolean {
  return /^[^#\n]*[^#\s][^#\n]*(?:#.*)?# E(?:[?:[ ]|$)/m.test(text);
}

/** What one part of a comment asserts, and what is left of it. Nothing if it is no mark. */
export function readMark(part: string): { expectation: Expectation; remark: string } | undefined {
  const [, quoted, bare] = REVEAL.exec(part) ?? [];
  const revealed = quoted ?? bare;
  if (revealed !== undefined) return { expectation: { kind: "revealed", text: revealed }, remark: "" };
  const [found, question, tag, plus, rest = ""] = MARK.exec(part) ?? [];
  if (found === undefined) return undefined;
  const among =
    tag === undefined ? undefined : ({ count: plus ? "any" : "one", name: tag.replace(/[^\w-]/g, "-") } as const);
  return {
    expectation: { kind: "error", optional: (question ?? tag) !== undefined, among },
    remark: rest && `# ${rest}`,
  };
}
