import type { Spelling } from "../../../checker/checker.js";

/** A parsed type, independent of any checker's spelling. Optional fields are details that a checker may leave out. */
export type Type =
  | Named
  /** A literal's value in one spelling. An enum member is its name, and its class is the `owner`. */
  | { readonly kind: "literal"; readonly value: string; readonly owner?: Named }
  | { readonly kind: "union" | "intersection"; readonly items: readonly Type[] }
  | { readonly kind: "not" | "unpack"; readonly item: Type }
  /** What a ParamSpec stands for, or the empty list of arguments in `tuple[()]`. */
  | { readonly kind: "parameters"; readonly parameters: readonly Parameter[] }
  /** A text that can be read in more than one way. */
  | { readonly kind: "either"; readonly readings: readonly Type[] }
  | Callable;

/** The start and the end of a part of the text that was parsed. */
export type Span = readonly [start: number, end: number];

export interface Named {
  readonly kind: "name";
  readonly name: string;
  /** What the part before the name's last dot is, if that is known. */
  readonly prefix?: Spelling["prefix"];
  /** Unlike the other details, these may not be left out: `list` is not `list[int]`. */
  readonly args?: readonly Type[];
  /** What follows `@`, or the name of a module. */
  readonly scope?: Named;
  /** The number by which mypy tells type variables apart. */
  readonly id?: string;
  /** The items of a TypedDict, each under its key and its marks. */
  readonly fields?: ReadonlyMap<string, Type>;
  /** What a TypedDict says of other keys: `closed` or `extra_items`, with its value. */
  readonly extras?: ReadonlyMap<string, Type>;
  /** The items of a named tuple. */
  readonly items?: readonly Type[];
  /** What is known of the value's attributes and items. */
  readonly narrowings?: ReadonlyMap<string, Type>;
  /** Where it is in the text. A type that the text only implies has no place there. */
  readonly span?: Span;
  readonly nameSpan?: Span;
}

export interface Callable {
  readonly kind: "callable";
  readonly parameters: readonly Parameter[];
  readonly returns: Type;
  readonly name?: string;
  /** What a method is bound to. */
  readonly owner?: Type;
  readonly variables?: readonly TypeVariable[];
  /** What stands before the type parameters, such as `def name`. It may be empty, as may the next span. */
  readonly headSpan?: Span;
  readonly variablesSpan?: Span;
}

export interface TypeVariable {
  readonly name: string;
  /** A bound, or constraints as a list of parameters. */
  readonly limit?: Type;
  readonly fallback?: Type;
  /** Where these two are in the text, or where they would be. */
  readonly limitSpan: Span;
  readonly fallbackSpan: Span;
}

export interface Parameter {
  readonly kind: "positional" | "either" | "keyword" | "*" | "**";
  readonly name?: string;
  /** Missing for a parameter with no annotation. */
  readonly type?: Type;
  readonly optional?: boolean;
  /** The default value. */
  readonly value?: string;
  /** All that follows the `=`. */
  readonly valueSpan?: Span;
}

export function named(name: string, args?: readonly Type[]): Named {
  return { kind: "name", name, args };
}

export function either(...readings: Type[]): Type {
  return { kind: "either", readings };
}

export function readingsOf(type: Type): readonly Type[] {
  return type.kind === "either" ? type.readings.flatMap(readingsOf) : [type];
}

/** The likeliest reading. */
export function plainly(type: Type): Type {
  return type.kind === "either" && type.readings[0] ? plainly(type.readings[0]) : type;
}

export function union(types: readonly Type[]): Type {
  let items = types.flatMap((type) => (type.kind === "union" ? type.items : [type]));
  const truths = items.filter((item) => item.kind === "literal" && !item.owner && /^(?:True|False)$/.test(item.value));
  if (truths.length === 2 && JSON.stringify(truths[0]) !== JSON.stringify(truths[1])) {
    items = [...items.filter((item) => !truths.includes(item)), named("builtins.bool")];
  }
  return items.length === 1 && items[0] ? items[0] : { kind: "union", items };
}
