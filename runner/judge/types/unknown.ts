import { AS_WRITTEN } from "./names.js";
import { parseType } from "./parse.js";
import type { Parameter, Type } from "./type.js";
import { named, plainly } from "./type.js";

const UNKNOWN = /(?<![\w"'])(?:Any|Unknown|@Todo)(?![\w"'.])/g;

/** Counts the `Any` and `Unknown` in a type. A `...` for parameters counts once, however it is spelt. */
export function countUnknowns(text: string): number {
  return (
    text
      .replace(/\*(?:args: )?Any, \*\*(?:kwargs: )?Any|(?<=\(|Callable\[)\.\.\.|(?<=, )\.\.\.(?=\))/g, "Any")
      .match(UNKNOWN)?.length ?? 0
  );
}

function isUnknown(type: Type): boolean {
  return type.kind === "name" && (type.name === "Any" || type.name === "Unknown");
}

/** The parts of a type that can be compared by position. */
function partsOf(type: Type): readonly Type[] {
  const typesOf = (parameters: readonly Parameter[]): Type[] => parameters.map((one) => one.type ?? named("Unknown"));
  if (type.kind === "name") return type.args ?? [];
  if (type.kind === "callable") return [type.returns, ...typesOf(type.parameters)];
  return type.kind === "parameters" ? typesOf(type.parameters) : [];
}

function losesPart(before: Type, after: Type): boolean {
  const [old, now] = [plainly(before), plainly(after)];
  if (isUnknown(old) || isUnknown(now)) return !isUnknown(old);
  const [olds, nows] = [partsOf(old), partsOf(now)];
  return olds.length === nows.length && olds.some((part, index) => losesPart(part, nows[index] as Type));
}

/** Whether a type that was known, or a part of it, is `Unknown` or `Any` in the new text. */
export function losesType(before: string, after: string): boolean {
  if (before === "" || countUnknowns(after) === 0) return false;
  if (countUnknowns(after) > countUnknowns(before)) return true;
  const [old, now] = [parseType(before, AS_WRITTEN), parseType(after, AS_WRITTEN)];
  return old !== undefined && now !== undefined && losesPart(old, now);
}
