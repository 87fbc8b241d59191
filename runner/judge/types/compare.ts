import { maximumMatching } from "../../collections/pairing.js";
import { parseType } from "./parse.js";
import type { Parameter, Type } from "./type.js";

/** Names that a user's class of the same last name must never pass for. */
const NEVER_SHORTENED = new Set(["Any", "Unknown", "None", "Never"]);

/** One name may leave out a prefix that the other has. Two prefixes must agree. */
function sameName(a: string, b: string): boolean {
  if (a === b) return true;
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  return !NEVER_SHORTENED.has(short) && long.endsWith(`.${short}`);
}

function sameInOrder<Item>(
  a: readonly Item[] | undefined,
  b: readonly Item[] | undefined,
  same: (x: Item, y: Item) => boolean,
): boolean {
  if (!a || !b) return a === b;
  return a.length === b.length && a.every((item, index) => same(item, b[index] as Item));
}

function sameInAnyOrder(a: readonly Type[], b: readonly Type[]): boolean {
  if (a.length !== b.length) return false;
  const owners = maximumMatching(a.length, b.length, (l, r) => same(a[l] as Type, b[r] as Type), String);
  return owners.every((owner) => owner !== undefined);
}

function sameParameter(a: Parameter, b: Parameter): boolean {
  const types = a.type && b.type ? same(a.type, b.type) : a.type === b.type;
  return types && a.kind === b.kind && a.name === b.name && a.optional === b.optional;
}

function same(a: Type, b: Type): boolean {
  switch (a.kind) {
    case "name":
      return (
        b.kind === a.kind &&
        sameName(a.name, b.name) &&
        (a.scope === undefined || b.scope === undefined || a.scope === b.scope) &&
        sameInOrder(a.args, b.args, same)
      );
    case "literal":
      return b.kind === a.kind && (a.member && b.member ? sameName(a.value, b.value) : a.value === b.value);
    case "union":
    case "intersection":
      return b.kind === a.kind && sameInAnyOrder(a.items, b.items);
    case "list":
      return b.kind === a.kind && sameInOrder(a.items, b.items, same);
    case "not":
    case "unpack":
      return b.kind === a.kind && same(a.item, b.item);
    case "callable":
      return b.kind === a.kind && same(a.returns, b.returns) && sameInOrder(a.parameters, b.parameters, sameParameter);
  }
}

/** Whether two printed types differ in spelling alone. */
export function sameType(a: string, b: string): boolean {
  if (a === b) return true;
  const [left, right] = [parseType(a), parseType(b)];
  return left !== undefined && right !== undefined && same(left, right);
}

/** Whether two spellings of one type are made of the same characters, as when a union is turned around. */
export function differInOrderOnly(a: string, b: string): boolean {
  const sorted = (text: string): string => [...text].sort().join("");
  return sorted(a) === sorted(b) && sameType(a, b);
}
