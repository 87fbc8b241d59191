// Pairs the parts of two types, which need not be equal.

import { maximumMatching } from "../../collections/pairing.js";
import { same } from "./compare.js";
import { sameClassName } from "./names.js";
import { type Parameter, plainly, readingsOf, type Type } from "./type.js";

export type Pair<Item> = readonly [Item, Item];

function typesOf(parameters: readonly Parameter[]): Type[] {
  return parameters.flatMap(({ type }) => type ?? []);
}

/** The types directly inside a type. */
function childrenOf(type: Type): readonly Type[] {
  switch (type.kind) {
    case "name":
      return [
        ...(type.args ?? []),
        ...(type.items ?? []),
        ...(type.fields?.values() ?? []),
        ...(type.extras?.values() ?? []),
      ];
    case "literal":
      return type.owner ? [type.owner] : [];
    case "union":
    case "intersection":
      return type.items;
    case "not":
    case "unpack":
      return [type.item];
    case "parameters":
      return typesOf(type.parameters);
    case "either":
      return childrenOf(plainly(type));
    case "callable":
      return [
        type.owner,
        ...(type.variables ?? []).flatMap(({ limit, fallback }) => [limit, fallback]),
        ...typesOf(type.parameters),
        type.returns,
      ].filter((child) => child !== undefined);
  }
}

/** A type and all the types inside it, each in its likeliest reading. */
export function typesIn(type: Type): Type[] {
  return [plainly(type), ...childrenOf(type).flatMap(typesIn)];
}

/** Whether two types are the same on the outside, as `list[int]` and `list[str]` are. */
export function resemble(a: Type, b: Type): boolean {
  if (a.kind === "name" && b.kind === "name") return sameClassName(a, b);
  return a.kind === b.kind;
}

/** The readings of two types that have the most in common. */
export function closestReadings(a: Type, b: Type): Pair<Type> {
  const pairs = readingsOf(a).flatMap((x) => readingsOf(b).map((y) => [x, y] as const));
  const closest = pairs.length > 1 && (pairs.find((pair) => same(...pair)) ?? pairs.find((pair) => resemble(...pair)));
  return closest || [plainly(a), plainly(b)];
}

/** Pairs the members of two unions: first those that are the same, then those that resemble each other. */
export function pairMembers(a: readonly Type[], b: readonly Type[]): { pairs: Pair<Type>[]; rest: Pair<Type[]> } {
  const pairs: Pair<Type>[] = [];
  let [left, right] = [[...a], [...b]];
  for (const fit of [same, (x: Type, y: Type) => resemble(...closestReadings(x, y))]) {
    const owners = maximumMatching(left.length, right.length, (l, r) => fit(left[l] as Type, right[r] as Type), String);
    for (const [r, l] of owners.entries()) if (l !== undefined) pairs.push([left[l] as Type, right[r] as Type]);
    const taken = new Set(owners);
    [left, right] = [left.filter((_, l) => !taken.has(l)), right.filter((_, r) => owners[r] === undefined)];
  }
  return { pairs, rest: [left, right] };
}

export function membersOf(type: Type): readonly Type[] {
  return type.kind === "union" || type.kind === "intersection" ? type.items : [type];
}

export function pairInOrder<Item>(a: readonly Item[] = [], b: readonly Item[] = []): Pair<Item>[] {
  return a.length === b.length ? a.map((item, index) => [item, b[index] as Item]) : [];
}

/** Pairs parameters by position, or by name if one was added or removed. */
export function pairParameters(a: readonly Parameter[], b: readonly Parameter[]): Pair<Parameter>[] {
  return a.length === b.length ? pairInOrder(a, b) : pairByName(a, b);
}

export function pairByName<Item extends { readonly name?: string }>(
  a: readonly Item[] = [],
  b: readonly Item[] = [],
): Pair<Item>[] {
  return a.flatMap((item) => {
    const other = item.name === undefined ? undefined : b.find(({ name }) => name === item.name);
    return other ? [[item, other] as const] : [];
  });
}
