import { mypy } from "../../../../checker/adapters/mypy/mypy.js";
import type { Checker } from "../../../../checker/checker.js";
import { CATCH_ALLS, codesFor, isForeign } from "../../../../checker/codes.js";
import { BUILT_IN_CHECKERS } from "../../../../checker/registry.js";
import { listOf } from "../../../../checker/settings/tables.js";
import { groupBy, unique } from "../../../collections/collections.js";
import type { Expectation } from "../../../suite/assertions/assertion.js";

/** What the ignore comments of a line say of one checker. With no code, it reports something. */
export interface Ignored {
  readonly checker: Checker;
  readonly codes: readonly string[];
  /** The comment says itself that it may be unused. */
  readonly optional: boolean;
  /** It is a `type: ignore`, which other checkers heed too. */
  readonly isCommon: boolean;
}

const IGNORE = /^#\s*([a-z]+):\s*ignore(?![\w-])\s*(?:\[([^\]]*)\])?[\s:,-]*(.*)$/s;
const UNUSED = /^(?:unused-(?:type-)?ignore(?:-comment)?|reportUnnecessaryTypeIgnoreComment)$/;

function checkerNamed(name: string): Checker | undefined {
  return BUILT_IN_CHECKERS.find((checker) => checker.name === name && checker.reveals !== false);
}

/** What one part of a comment ignores, and what is left of it. Nothing if it is no ignore comment. */
export function readIgnore(part: string): { ignored: Ignored[]; remark: string } | undefined {
  const [, name = "", list = "", rest = ""] = IGNORE.exec(part) ?? [];
  const owner = name === "type" ? mypy : checkerNamed(name);
  if (!owner) return undefined;
  // `type: ignore[ty:rule]` speaks to ty.
  const byChecker = groupBy(listOf(list), (code) => checkerNamed(code.split(":")[0] ?? "") ?? owner);
  const ignored = [...(byChecker.size > 0 ? byChecker : new Map([[owner, []]]))].map(([checker, written]) => {
    const codes = written.map((code) => code.replace(/^\w+:/, ""));
    const [optional, isCommon] = [codes.some((code) => UNUSED.test(code)), name === "type"];
    return { checker, codes: codes.filter((code) => !UNUSED.test(code)), optional, isCommon };
  });
  return { ignored, remark: rest && `# ${rest}` };
}

/** Codes that each checker takes for its own, if the comments all name the same mistakes. */
function commonCodes(named: readonly Ignored[]): readonly string[] | undefined {
  const standsFor = (code: string, { checker }: Ignored): string[] =>
    codesFor(code, checker.dialect).filter((own) => own === code || !CATCH_ALLS.has(own));
  const covers = (codes: readonly string[], other: Ignored): boolean =>
    other.codes.every((own) => codes.some((code) => standsFor(code, other).includes(own))) &&
    codes.every((code) => other.codes.some((own) => standsFor(code, other).includes(own)));
  const order = ({ checker }: Ignored): number => BUILT_IN_CHECKERS.indexOf(checker);
  return named.toSorted((a, b) => order(a) - order(b)).find(({ codes }) => named.every((other) => covers(codes, other)))
    ?.codes;
}

/** The assertions that a line's ignore comments come to. `used` are the checkers that the project writes comments for. */
export function assertionsFor(
  ignored: readonly Ignored[],
  used: readonly Checker[],
  isGuarded: boolean,
): Expectation[] {
  const all = [...groupBy(ignored, ({ checker }) => checker)].map(([checker, own]) => ({
    checker,
    codes: unique(own.flatMap(({ codes }) => codes)),
    optional: isGuarded || own.some(({ optional }) => optional),
    isCommon: own.some(({ isCommon }) => isCommon),
  }));
  const errors = (codes: readonly string[], optional: boolean, checker?: string): Expectation[] =>
    (codes.length > 0 ? codes : [undefined]).map((code) => ({ kind: "error", code, optional, checker }));
  const prefixed = (some: readonly Ignored[]): Expectation[] =>
    some.flatMap(({ checker, codes, optional }) => errors(codes, optional, checker.name));
  const unnamed = used.filter((checker) => !all.some((own) => own.checker === checker));
  const isCommon = all.some((own) => own.isCommon);
  const silent = isCommon ? [] : unnamed;
  const named = all.filter(({ codes }) => codes.length > 0);
  const optional = all.some((own) => own.optional);
  if (silent.length >= all.length || all.some((own) => own.optional !== optional)) return prefixed(all);

  const nones = silent.map(({ name }): Expectation => ({ kind: "error", checker: name, none: true }));
  const common = named.length === 0 ? [] : commonCodes(named);
  // A code that only its own checker knows says nothing of how the others word the mistake.
  const isKnown = (code: string): boolean =>
    unnamed.every((checker) => silent.includes(checker) || isForeign(code, checker.dialect));
  if (common?.every(isKnown)) return [...errors(common, optional), ...nones];
  const someHaveNoCode = named.length < all.length || (isCommon && unnamed.length > 0);
  // A `type: ignore` hides what the others say, if they say anything.
  if (someHaveNoCode) return [...errors([], optional || named.length === all.length), ...prefixed(named), ...nones];
  // All but one or two may still agree.
  const [odd, rest] =
    named
      .map((one) => [one, commonCodes(named.filter((other) => other !== one))] as const)
      .find(([, codes]) => codes) ?? [];
  return odd && rest && named.length > 2 ? [...errors(rest, optional), ...prefixed([odd]), ...nones] : prefixed(named);
}
