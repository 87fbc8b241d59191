import type { Checker, Spelling } from "../../../checker/checker.js";
import { remember } from "../../collections/collections.js";
import { maximumMatching } from "../../collections/pairing.js";
import { isCutShort } from "./cut-short.js";
import { AS_WRITTEN, CAPITALISED, sameClassName, sameName } from "./names.js";
import { parseType } from "./parse.js";
import { type Callable, type Named, type Parameter, readingsOf, type Type, type TypeVariable } from "./type.js";

type Same<Item> = (a: Item, b: Item) => boolean;

/** A detail may be left out by one side. If both state it, they must agree. */
function agree<Item>(a: Item | undefined, b: Item | undefined, same: Same<Item> = Object.is): boolean {
  return a === undefined || b === undefined || same(a, b);
}

function inOrder<Item>(same: Same<Item>): Same<readonly Item[]> {
  return (a, b) => a.length === b.length && a.every((item, index) => same(item, b[index] as Item));
}

function inAnyOrder<Item>(same: Same<Item>): Same<readonly Item[]> {
  return (a, b) =>
    a.length === b.length &&
    maximumMatching(a.length, b.length, (l, r) => same(a[l] as Item, b[r] as Item), String).every(
      (owner) => owner !== undefined,
    );
}

function sameEntries(a: ReadonlyMap<string, Type>, b: ReadonlyMap<string, Type>): boolean {
  return a.size === b.size && [...a].every(([key, type]) => b.has(key) && agree(type, b.get(key), same));
}

function sameParameter(a: Parameter, b: Parameter): boolean {
  // A parameter without an annotation matches an unknown type, or any type of `self` or `cls`.
  const isImplied = ({ type, name = "" }: Parameter): boolean =>
    !type || /^(?:self|cls)$/.test(name) || (type.kind === "name" && /^(?:Any|Unknown)$/.test(type.name));
  const types = a.type && b.type ? same(a.type, b.type) : isImplied(a) && isImplied(b);
  const sameValue = (x: string, y: string): boolean =>
    x === y || (/^\w+\.[\w.]+$/.test(x) && /^\w+\.[\w.]+$/.test(y) && sameName(x, y));
  return (
    types &&
    a.kind === b.kind &&
    !a.optional === !b.optional &&
    agree(a.name, b.name) &&
    agree(a.value, b.value, sameValue)
  );
}

function sameVariable(a: TypeVariable, b: TypeVariable): boolean {
  return a.name === b.name && agree(a.limit, b.limit, same) && agree(a.fallback, b.fallback, same);
}

function sameNamed(a: Named, b: Named): boolean {
  const sameScope = (x: Named, y: Named): boolean =>
    // ty gives `Self` the scope of its method, and the others that of its class.
    (a.name === "Self" && !(x.args && y.args) && CAPITALISED.test(x.name) !== CAPITALISED.test(y.name)) ||
    (x.name === y.name && agree(x.args, y.args, inOrder(same)));
  return (
    sameClassName(a, b) &&
    !a.args === !b.args &&
    agree(a.args, b.args, inOrder(same)) &&
    agree(a.scope, b.scope, sameScope) &&
    agree(a.id, b.id) &&
    agree(a.items, b.items, inOrder(same)) &&
    agree(a.fields, b.fields, sameEntries) &&
    agree(a.extras, b.extras, sameEntries) &&
    agree(a.narrowings, b.narrowings, sameEntries)
  );
}

function sameCallable(a: Callable, b: Callable): boolean {
  return (
    same(a.returns, b.returns) &&
    inOrder(sameParameter)(a.parameters, b.parameters) &&
    agree(a.name, b.name) &&
    agree(a.owner, b.owner, same) &&
    agree(a.variables, b.variables, inAnyOrder(sameVariable))
  );
}

/** Caches comparisons of ambiguous types. Without it, the time would double with each level of nesting. */
const comparisons = new WeakMap<Type, Map<Type, boolean>>();

export function same(a: Type, b: Type): boolean {
  if (a.kind !== "either" && b.kind !== "either") return sameReading(a, b);
  const [holder, other] = a.kind === "either" ? [a, b] : [b, a];
  const answers = remember(comparisons, holder, () => new Map());
  return remember(answers, other, () => readingsOf(a).some((x) => readingsOf(b).some((y) => same(x, y))));
}

function sameReading(a: Exclude<Type, { kind: "either" }>, b: Type): boolean {
  switch (a.kind) {
    case "name":
      return b.kind === a.kind && sameNamed(a, b);
    case "literal":
      return b.kind === a.kind && a.value === b.value && !a.owner === !b.owner && agree(a.owner, b.owner, sameNamed);
    case "union":
    case "intersection":
      return b.kind === a.kind && inAnyOrder(same)(a.items, b.items);
    case "parameters":
      return b.kind === a.kind && inOrder(sameParameter)(a.parameters, b.parameters);
    case "not":
    case "unpack":
      return b.kind === a.kind && same(a.item, b.item);
    case "callable":
      return b.kind === a.kind && sameCallable(a, b);
  }
}

/** The spelling for a text that may come from any checker or from a person. */
export const UNKNOWN_SOURCE: Spelling = { aliases: true };

/** Whether two printed types differ in spelling alone. */
export function sameType(
  a: string,
  b: string,
  ofA: Spelling = UNKNOWN_SOURCE,
  ofB: Spelling = UNKNOWN_SOURCE,
): boolean {
  // Where a backslash is not escaped, `b"\n"` holds no line break.
  if (a === b && !(ofB.backslashes === "unescaped" && a.includes("\\"))) return true;
  if (isCutShort(a) !== isCutShort(b)) return false;
  const [left, right] = [parseType(a, ofA), parseType(b, ofB)];
  return left && right ? same(left, right) : a === b;
}

/** Whether a checker has printed the type that an assertion names. */
export function printsType({ spelling }: Checker, printed: string, asserted: string): boolean {
  return sameType(asserted, printed, AS_WRITTEN, spelling);
}

/** Whether two texts are made of the same characters, as when a union is turned around. */
export function differInOrderOnly(a: string, b: string): boolean {
  const sorted = (text: string): string => [...text].sort().join("");
  return sorted(a) === sorted(b);
}
