// A library's API as plain data. Types that differ only in spelling are equal here.

import { compareText } from "../collections/collections.js";
import type { Definition } from "./source/symbols.js";

/**
 * A class has its public dotted name, such as `builtins.int`, and a type variable has a `$` before its name. The other
 * names are `|` for a union, `[]` for a list of parameters, `*` for unpacking, and `.NAME` for an attribute of the only
 * argument. Any other text, such as a literal's value, is shown as it is.
 */
export interface ApiType {
  readonly name: string;
  readonly args?: readonly ApiType[];
}

export const ANY: ApiType = { name: "typing.Any" };
export const UNKNOWN: ApiType = { name: "Unknown" };
export const NONE: ApiType = { name: "None" };
export const OBJECT: ApiType = { name: "builtins.object" };
export const NEVER: ApiType = { name: "typing.Never" };
export const SELF: ApiType = { name: "typing.Self" };
export const LITERAL = "typing.Literal";

export interface TypeParameter {
  /** As in an `ApiType`, with its `$`. */
  readonly name: string;
  readonly kind: "TypeVar" | "ParamSpec" | "TypeVarTuple";
  readonly bound?: ApiType;
  readonly constraints?: readonly ApiType[];
  readonly fallback?: ApiType;
  readonly variance?: "covariant" | "contravariant";
}

export interface Parameter {
  readonly name: string;
  readonly kind: "positional" | "either" | "keyword" | "*" | "**";
  readonly type: ApiType;
  readonly optional?: boolean;
}

export interface Signature {
  readonly variables: readonly TypeParameter[];
  /** Without `self` or `cls`. */
  readonly parameters: readonly Parameter[];
  /** The annotation of `self` or `cls`, if it restricts the calls. */
  readonly receiver?: ApiType;
  readonly returns: ApiType;
  readonly isAsync?: boolean;
  readonly isDeprecated?: boolean;
}

export type Mark =
  | "abstract"
  | "classmethod"
  | "ClassVar"
  | "deprecated"
  | "final"
  | "NotRequired"
  | "property"
  | "ReadOnly"
  | "staticmethod"
  /** A package imports the name, but not in a form that strict checkers accept as an export. */
  | "not exported";

export type Flavour = "Protocol" | "TypedDict" | "NamedTuple" | "NewType" | "Enum";

export interface ClassShape {
  readonly kind: "class";
  readonly variables: readonly TypeParameter[];
  readonly bases: readonly ApiType[];
  readonly flavour?: Flavour;
  /** Such as `metaclass`. */
  readonly keywords: readonly (readonly [string, ApiType])[];
  readonly decorators: readonly string[];
}

export type Shape =
  | ClassShape
  | { readonly kind: "module" }
  | { readonly kind: "function"; readonly signatures: readonly Signature[] }
  /** A variable, an attribute, a property or a key. `written` is what a property's setter takes. */
  | { readonly kind: "value"; readonly type: ApiType; readonly written?: ApiType }
  | { readonly kind: "alias"; readonly variables: readonly TypeParameter[]; readonly type: ApiType }
  /** Another name for a module, for another entry, or for something outside the library. */
  | { readonly kind: "reference"; readonly target: string }
  /** An enum member or a type variable. */
  | { readonly kind: "constant"; readonly text: string };

/**
 * What only a checker can tell: the whole type, a function's result, a class's constructor, whether a field is frozen,
 * or the variance of a class's variables.
 */
export type Question = "type" | "result" | "constructor" | "frozen" | "variance";

/** Whether a checker may infer a variance for a class's variable. */
export function mayVary({ kind, variance, constraints }: TypeParameter): boolean {
  return kind === "TypeVar" && !variance && !constraints;
}

export interface Entry {
  /** The public dotted name. A private class that the API exposes is in the package's module `_`. */
  readonly name: string;
  /** The name of its class. */
  readonly owner?: string;
  readonly shape: Shape;
  readonly marks: readonly Mark[];
  readonly file: string;
  readonly line: number;
  readonly definition?: Definition;
  /** Its `dataclass_transform` decorator, with the arguments that are not the default. */
  readonly transform?: string;
  /** Set for a member that comes from a class outside the library. */
  readonly isInherited?: boolean;
  /** Until this is answered, the shape is only what the source says. */
  readonly question?: Question;
}

/** The entries by their names. */
export type Api = ReadonlyMap<string, Entry>;

export function isPrivate(name: string): boolean {
  return name.includes("._.");
}

/** An entry's name within its class or module. A TypedDict's key may have dots. */
export function ownName({ name, owner }: Pick<Entry, "name" | "owner">): string {
  return name.slice((owner?.length ?? name.lastIndexOf(".")) + 1);
}

export function isGradual({ name }: ApiType): boolean {
  return name === ANY.name || name === UNKNOWN.name;
}

export function itemsOf(type: ApiType): readonly ApiType[] {
  return type.name === "|" ? (type.args ?? []) : [type];
}

/** Leaves out modules, since not every checker prints them. */
function sortKey({ name, args = [] }: ApiType): string {
  return name === NONE.name ? "\uffff" : `${name.replace(/^[\w.]+\.(?=\w)/, "")}[${args.map(sortKey)}]`;
}

/** A flat, sorted union without repeats, and without the members that checkers take to be part of another. */
export function unionOf(types: readonly ApiType[]): ApiType {
  const items = new Map(types.flatMap(itemsOf).map((type) => [JSON.stringify(type), type]));
  const keyOf = (name: string, value?: string): string => JSON.stringify({ name, args: value && [{ name: value }] });
  const truths = ["True", "False"].map((value) => keyOf(LITERAL, value));
  if (truths.every((key) => items.has(key))) items.set(keyOf("builtins.bool"), { name: "builtins.bool" });
  const covered = [
    ...(items.has(keyOf("builtins.bool")) ? truths : []),
    ...(items.has(keyOf("builtins.complex")) ? [keyOf("builtins.float"), keyOf("builtins.int")] : []),
    ...(items.has(keyOf("builtins.float")) ? [keyOf("builtins.int")] : []),
  ];
  for (const key of covered) items.delete(key);
  const sorted = [...items].sort(([a, x], [b, y]) => compareText(sortKey(x), sortKey(y)) || compareText(a, b));
  return sorted.length === 1 && sorted[0] ? sorted[0][1] : { name: "|", args: sorted.map(([, type]) => type) };
}

export type TypeMap = (type: ApiType) => ApiType;

/** Rewrites a type from the inside out. What `change` returns is not looked into again. */
export function mapType(type: ApiType, change: TypeMap): ApiType {
  const args = type.args?.map((arg) => mapType(arg, change));
  return type.name === "|" ? unionOf(args ?? []) : change(args ? { name: type.name, args } : type);
}

export function partsOfType(type: ApiType): ApiType[] {
  return [type, ...(type.args ?? []).flatMap(partsOfType)];
}

/** Replaces the variables of a class or an alias with its arguments. A `TypeVarTuple` takes all that are left over. */
export function substitution(variables: readonly TypeParameter[], args: readonly ApiType[] = []): TypeMap {
  const at = variables.findIndex(({ kind }) => kind === "TypeVarTuple");
  const spare = args.length - variables.length + 1;
  const grouped =
    at < 0 || args.length === 0
      ? args
      : args.toSpliced(at, spare, { name: "builtins.tuple", args: args.slice(at, at + spare) });
  const values = new Map<string, ApiType>();
  const apply: TypeMap = (type) => mapType(type, (part) => values.get(part.name) ?? part);
  for (const [index, { name, kind, fallback }] of variables.entries())
    values.set(name, grouped[index] ?? (fallback ? apply(fallback) : kind === "ParamSpec" ? { name: "..." } : ANY));
  return apply;
}

function mapVariables(variables: readonly TypeParameter[], map: TypeMap): TypeParameter[] {
  return variables.map(({ bound, constraints, fallback, ...rest }) => ({
    ...rest,
    bound: bound && map(bound),
    constraints: constraints?.map(map),
    fallback: fallback && map(fallback),
  }));
}

export function mapSignature(signature: Signature, map: TypeMap): Signature {
  const { variables, parameters, receiver, returns } = signature;
  return {
    ...signature,
    variables: mapVariables(variables, map),
    parameters: parameters.map((parameter) => ({ ...parameter, type: map(parameter.type) })),
    receiver: receiver && map(receiver),
    returns: map(returns),
  };
}

/** Applies `map` to each whole type in a shape. */
export function mapShape(shape: Shape, map: TypeMap): Shape {
  switch (shape.kind) {
    case "class": {
      const keywords = shape.keywords.map(([key, type]) => [key, map(type)] as const);
      return { ...shape, variables: mapVariables(shape.variables, map), bases: shape.bases.map(map), keywords };
    }
    case "function":
      return { ...shape, signatures: shape.signatures.map((one) => mapSignature(one, map)) };
    case "value":
      return { ...shape, type: map(shape.type), written: shape.written && map(shape.written) };
    case "alias":
      return { ...shape, variables: mapVariables(shape.variables, map), type: map(shape.type) };
    default:
      return shape;
  }
}

/** The names in all of a shape's types, in order. */
export function namesIn(shape: Shape): string[] {
  const names: string[] = [];
  mapShape(shape, (type) => {
    for (const { name } of partsOfType(type)) names.push(name);
    return type;
  });
  return names;
}

/** Changes the names in all of a shape's types. */
export function renamed(shape: Shape, names: ReadonlyMap<string, string>): Shape {
  if (!namesIn(shape).some((name) => names.has(name))) return shape;
  const change: TypeMap = (part) => {
    const name = names.get(part.name) ?? part.name;
    return name === UNKNOWN.name ? UNKNOWN : { ...part, name };
  };
  return mapShape(shape, (type) => mapType(type, change));
}

/** The type that a variable gets from a constant, as in `int` for `Literal[1]`. */
export function widened(type: ApiType): ApiType {
  const [value] = type.args ?? [];
  if (type.name === "|") return unionOf((type.args ?? []).map(widened));
  if (type.name === "typing.LiteralString") return { name: "builtins.str" };
  if (type.name === "builtins.tuple") return { ...type, args: type.args?.map(widened) };
  if (type.name !== LITERAL || !value) return type;
  const kind = /^[TF]/.test(value.name)
    ? "bool"
    : value.name.startsWith("b")
      ? "bytes"
      : value.name.startsWith('"')
        ? "str"
        : "int";
  return value.args?.[0] ?? { name: `builtins.${kind}` };
}

/** The arguments with which a generic class takes its own variables. */
export function argumentsFor(variables: readonly TypeParameter[]): ApiType[] | undefined {
  const args = variables.map(({ name, kind }) =>
    kind === "TypeVarTuple" ? { name: "*", args: [{ name }] } : { name },
  );
  return args.length > 0 ? args : undefined;
}

/** The same API with other names in its types. */
export function withNames(api: Api, names: ReadonlyMap<string, string>): Api {
  return new Map([...api].map(([name, entry]) => [name, { ...entry, shape: renamed(entry.shape, names) }]));
}
