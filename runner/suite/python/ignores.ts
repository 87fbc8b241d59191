import type { Checker } from "../../../checker/checker.js";
import { leadingDirective } from "../../../checker/python/ignore-comments.js";
import { BUILT_IN_CHECKERS } from "../../../checker/registry.js";
import { listOf } from "../../../checker/settings/tables.js";
import { groupBy } from "../../collections/collections.js";

/** What an ignore comment expects of one checker. Without codes, it expects any diagnostic. */
export interface Ignored {
  readonly checker: Checker;
  readonly codes: readonly string[];
  /** Whether the comment allows itself to be unused, by listing a code such as `unused-ignore`. */
  readonly optional: boolean;
  /** Whether it is a `type: ignore`, which other checkers obey too. */
  readonly isCommon: boolean;
}

const UNUSED = /^(?:unused-(?:type-)?ignore(?:-comment)?|reportUnnecessaryTypeIgnoreComment)$/;

function checkerNamed(name: string): Checker | undefined {
  return BUILT_IN_CHECKERS.find((checker) => checker.name === name && checker.reveals !== false);
}

/** Whether a code reports an unused ignore comment. */
export function isUnusedIgnore(code: string | undefined): boolean {
  return UNUSED.test(code ?? "");
}

/**
 * Parses one part of a comment into what it ignores and the remark after that. Returns undefined if it is not an ignore
 * comment.
 */
export function readIgnore(part: string): { ignored: Ignored[]; remark: string } | undefined {
  const directive = leadingDirective(part);
  if (!directive) return undefined;
  const { tool: name, codes: list = "", end } = directive;
  const rest = part.slice(end).replace(/^[\s:,-]+/, "");
  const owner = name === "type" ? BUILT_IN_CHECKERS.find(({ ignores }) => ignores?.ownsTypeIgnore) : checkerNamed(name);
  if (!owner) return undefined;
  // A prefixed code, as in `type: ignore[ty:rule]`, is for the checker that it names.
  const byChecker = groupBy(listOf(list), (code) => checkerNamed(code.split(":")[0] ?? "") ?? owner);
  const ignored = [...(byChecker.size > 0 ? byChecker : new Map([[owner, []]]))].map(([checker, written]) => {
    const codes = written.map((code) => code.replace(/^\w+:/, ""));
    const [optional, isCommon] = [codes.some(isUnusedIgnore), name === "type"];
    return { checker, codes: codes.filter((code) => !isUnusedIgnore(code)), optional, isCommon };
  });
  return { ignored, remark: rest && `# ${rest}` };
}
