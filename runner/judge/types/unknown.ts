import type { Spelling } from "../../../checker/checker.js";
import { AS_WRITTEN } from "./names.js";
import { parseType } from "./parse.js";
import { closestReadings, membersOf, type Pair, pairInOrder, pairMembers, pairParameters } from "./parts.js";
import type { Parameter, Type } from "./type.js";
import { named } from "./type.js";

const UNKNOWN = /(?<![\w"'])(?:Any|Unknown|Divergent|@Todo)(?![\w"'.])/g;

/** Counts the `Any` and `Unknown` in a type. A `...` for parameters counts once, however it is spelt. */
export function countUnknowns(text: string): number {
  return (
    text
      .replace(/\*(?:args: )?Any, \*\*(?:kwargs: )?Any|(?<=\(|Callable\[)\.\.\.|(?<=, )\.\.\.(?=\))/g, "Any")
      .match(UNKNOWN)?.length ?? 0
  );
}

function isUnknown(type: Type): boolean {
  return type.kind === "name" && /^(?:Any|Unknown|Divergent)$/.test(type.name);
}

/** ty prints a parameter without an annotation as a bare name, and does so for `self` too. */
function parameterTypes(before: readonly Parameter[], after: readonly Parameter[]): Pair<Type>[] {
  return pairParameters(before, after).flatMap(([old, now]) =>
    old.type && (now.type || !/^(?:self|cls)$/.test(now.name ?? ""))
      ? [[old.type, now.type ?? named("Unknown")] as const]
      : [],
  );
}

/** The parts of two types that are in the same place. */
function pairsIn(old: Type, now: Type): Pair<Type>[] {
  if (membersOf(old).length > 1 || membersOf(now).length > 1) {
    const { pairs, rest } = pairMembers(membersOf(old), membersOf(now));
    return [...pairs, ...pairInOrder(...rest), ...rest[1].filter(isUnknown).map((member) => [old, member] as const)];
  }
  if (old.kind === "name" && now.kind === "name") {
    const fields = [...(old.fields ?? [])].map(([key, type]) => [type, now.fields?.get(key) ?? type] as const);
    return [...pairInOrder(old.args, now.args), ...pairInOrder(old.items, now.items), ...fields];
  }
  if ("item" in old && "item" in now) return [[old.item, now.item]];
  return [
    ...("parameters" in old && "parameters" in now ? parameterTypes(old.parameters, now.parameters) : []),
    ...("returns" in old && "returns" in now ? [[old.returns, now.returns] as const] : []),
  ];
}

function losesPart(before: Type, after: Type): boolean {
  const [old, now] = closestReadings(before, after);
  if (isUnknown(old) || isUnknown(now)) return !isUnknown(old);
  return pairsIn(old, now).some((pair) => losesPart(...pair));
}

/** Whether a type that was known, or a part of it, is `Unknown` or `Any` in the text that a checker now prints. */
export function losesType(before: string, after: string, spelling: Spelling = AS_WRITTEN): boolean {
  if (before === "") return false;
  if (countUnknowns(after) > countUnknowns(before)) return true;
  const [old, now] = [parseType(before, AS_WRITTEN), parseType(after, spelling)];
  return old !== undefined && now !== undefined && losesPart(old, now);
}
