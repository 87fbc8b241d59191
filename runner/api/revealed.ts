// Turns a type that a checker has printed into the form that annotations are read into.

import type { Spelling } from "../../checker/checker.js";
import { groupBy } from "../collections/collections.js";
import { parseType } from "../judge/types/parse.js";
import { type Callable, type Named, type Parameter as Printed, plainly, type Type } from "../judge/types/type.js";
import {
  ANY,
  type ApiType,
  isGradual,
  LITERAL,
  NONE,
  type Parameter,
  SELF,
  type Shape,
  type Signature,
  UNKNOWN,
  unionOf,
} from "./model.js";
import { printParameters, printType } from "./print.js";
import { VARIABLE_SUFFIX } from "./probes.js";
import { lastPart } from "./source/public-names.js";
import { builtinNamed, standardName, TYPING_NAMES } from "./source/standard-names.js";
import type { Definition, Symbols, Target } from "./source/symbols.js";
import { applied, orUndefined, type Scope, stringLiteral, type TypeReader } from "./source/types.js";
import { Variables } from "./source/variables.js";

const SPECIAL: Readonly<Record<string, ApiType>> = {
  Any: ANY,
  Unknown: UNKNOWN,
  Divergent: UNKNOWN,
  None: NONE,
  Self: SELF,
  "...": { name: "..." },
};

const byOwnName = new WeakMap<Symbols, ReadonlyMap<string, readonly Definition[]>>();

/** The library's top-level definitions with a name, in the modules that have been read. */
function definitionsNamed(name: string, symbols: Symbols): readonly Definition[] {
  const all = (): Definition[] =>
    symbols.parsed.flatMap((module) => [...symbols.namespaceOf(module).definitions.values()]);
  if (!byOwnName.has(symbols))
    byOwnName.set(
      symbols,
      groupBy(all(), (one) => one.name),
    );
  return byOwnName.get(symbols)?.get(name) ?? [];
}

class Converter {
  constructor(
    private readonly types: TypeReader,
    private readonly scope: Scope,
    /** The names that the callables around the type declare as type variables. */
    private readonly declared: Set<string> = new Set(),
  ) {}

  /** What a printed name stands for. One without a module is looked up where the entry is defined. */
  #targetOf(name: string): Target {
    const { symbols } = this.types;
    const parts = name.split(".");
    for (let count = parts.length - 1; count > 0; count--) {
      const module = symbols.library.get(parts.slice(0, count).join("."));
      const [found] = module ? symbols.bindingsOf(module, parts.slice(count)) : [];
      if (found !== undefined) return found;
    }
    const [local] = this.types.targetsOf([lastPart(name)], this.scope);
    const isLocalType =
      typeof local === "string"
        ? local.includes(".")
        : local && !local.declarations.some(({ kind }) => kind === "function");
    if (parts.length > 1) {
      // A checker prints the private module in which a class is defined.
      const top = (dotted: string): string => dotted.replace(/^_+|\..*/g, "");
      return typeof local === "string" && top(local) === top(name) ? local : standardName(name);
    }
    if (local && isLocalType) return local;
    const [only, second] = definitionsNamed(name, symbols).filter((one) => this.types.isClass(one));
    if (TYPING_NAMES.has(name) || name === "CoroutineType")
      return standardName(name === "CoroutineType" ? `types.${name}` : `typing.${name}`);
    return builtinNamed(name) ?? (only && !second ? only : name);
  }

  #named({ name, args, scope, id }: Named): ApiType {
    const [, whole = name, part] = /^(.*)(\.args|\.kwargs)$/.exec(name) ?? [];
    if (part) return { name: part, args: [this.#variable(whole, "ParamSpec")] };
    if (Object.hasOwn(SPECIAL, name)) return SPECIAL[name] as ApiType;
    if (name === "types.ModuleType") return { name };
    const isScoped = id !== undefined || (scope !== undefined && !/^\d/.test(scope.name));
    if (isScoped || this.declared.has(name) || VARIABLE_SUFFIX.test(name)) return this.#variable(name, "TypeVar");
    const [target, read] = [this.#targetOf(name), args?.map((arg) => this.type(arg))];
    if (typeof target === "string") return applied(target, read);
    return orUndefined(() => this.types.typeOf(target, read, this.scope)) ?? applied(lastPart(name), read);
  }

  #variable(name: string, kind: "TypeVar" | "ParamSpec" | "TypeVarTuple"): ApiType {
    if (VARIABLE_SUFFIX.test(name)) return { name: `$${name.replace(VARIABLE_SUFFIX, "")}` };
    const [target] = this.types.targetsOf([name], this.scope);
    const known = typeof target === "object" && orUndefined(() => this.types.variableOf(target, this.scope.variables));
    return known || this.scope.variables.typeFor(name, kind, () => ({}));
  }

  #parameter({ kind, name, type, optional }: Printed, index: number): Parameter {
    const fallback = kind === "*" ? "args" : kind === "**" ? "kwargs" : `arg${index + 1}`;
    // Only some checkers print the names that no call can use.
    const isUsable = kind === "either" || kind === "keyword";
    return {
      name: (isUsable && name) || fallback,
      kind,
      type: type ? this.type(type) : UNKNOWN,
      optional: optional === true,
    };
  }

  /** The first argument of `Callable`, or the argument for a ParamSpec. */
  #parameterList(printed: readonly Printed[]): ApiType {
    const all = printed.map((one, index) => this.#parameter(one, index));
    const [star, stars] = all.slice(-2);
    const hasRest = star?.kind === "*" && stars?.kind === "**";
    const rest = hasRest
      ? star.type.name === ".args"
        ? star.type.args?.[0]
        : isGradual(star.type) && { name: "..." }
      : undefined;
    const fixed = rest ? all.slice(0, -2) : all;
    if (fixed.some(({ kind, optional }) => optional || (kind !== "positional" && kind !== "either")))
      return { name: `(${printParameters(all).join(", ")})` };
    const args = fixed.map(({ type }) => type);
    if (!rest) return { name: "[]", args };
    return args.length === 0 ? rest : { name: "typing.Concatenate", args: [...args, rest] };
  }

  signature({ variables = [], parameters, returns }: Callable): Signature {
    for (const { name } of variables) this.declared.add(name);
    const read = parameters.map((one, index) => this.#parameter(one, index));
    const result = this.type(returns);
    const [yields, , awaited] = result.name === "typing.Coroutine" ? (result.args ?? []) : [];
    const isAsync = yields !== undefined && isGradual(yields);
    return { variables: this.scope.variables.own, parameters: read, returns: (isAsync && awaited) || result, isAsync };
  }

  #literal(value: string, owner: Named | undefined): ApiType {
    const isText = /^[sb]:/.test(value);
    const item = owner
      ? { name: `.${value}`, args: [this.#named(owner)] }
      : isText
        ? stringLiteral(value.slice(2), value[0] === "b")
        : { name: value };
    return { name: LITERAL, args: [item] };
  }

  type(printed: Type): ApiType {
    const type = plainly(printed);
    switch (type.kind) {
      case "name":
        return this.#named(type);
      case "literal":
        return this.#literal(type.value, type.owner);
      case "union":
        return unionOf(type.items.map((item) => this.type(item)));
      case "intersection": {
        // What a type is not comes from narrowing, and is no part of an API.
        const items = type.items.filter(({ kind }) => kind !== "not").map((item) => this.type(item));
        return items.length === 1 && items[0] ? items[0] : { name: items.map(printType).sort().join(" & ") };
      }
      case "unpack":
        return { name: "*", args: [this.type(type.item)] };
      case "parameters":
        return this.#parameterList(type.parameters);
      case "callable":
        for (const { name } of type.variables ?? []) this.declared.add(name);
        return { name: "typing.Callable", args: [this.#parameterList(type.parameters), this.type(type.returns)] };
      default:
        return UNKNOWN;
    }
  }
}

/** A function if the checker has printed signatures, and otherwise a value. A text that cannot be parsed is kept. */
export function shapeOf(text: string, spelling: Spelling, scope: Scope, types: TypeReader): Shape {
  const parsed = parseType(text, spelling);
  if (!parsed) return { kind: "value", type: { name: text.replace(/\s+/g, " ") } };
  const type = plainly(parsed);
  const converter = (): Converter =>
    new Converter(types, { ...scope, variables: new Variables([], scope.variables.outer) });
  const callables = (type.kind === "name" && type.name === "Overload" ? (type.args ?? []) : [type]).map(plainly);
  if (!callables.every((one) => one.kind === "callable")) return { kind: "value", type: converter().type(type) };
  return { kind: "function", signatures: callables.map((one) => converter().signature(one)) };
}
