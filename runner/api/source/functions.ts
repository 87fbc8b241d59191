// Reads functions, methods and properties.

import type { FunctionDeclaration } from "../../../checker/python/declarations.js";
import type { Expression } from "../../../checker/python/expressions.js";
import { unique } from "../../collections/collections.js";
import { type ApiType, type Entry, type Mark, NONE, type Parameter, SELF, type Signature, UNKNOWN } from "../model.js";
import type { Definition } from "./symbols.js";
import { TRANSFORM } from "./transform.js";
import { orUndefined, type Scope, type TypeReader, Uncertain } from "./types.js";
import { parametersIn, Variables } from "./variables.js";

/** What the source says of a definition. */
export type Described = Pick<Entry, "shape" | "marks" | "question">;

export const LEFT_TO_CHECKER: Described = { shape: { kind: "value", type: UNKNOWN }, marks: [], question: "type" };

/** The decorators that leave a signature as it is written, with what they say about it. */
const PLAIN_DECORATORS: Readonly<Record<string, readonly (Mark | "overload" | "cached")[]>> = {
  "abc.abstractmethod": ["abstract"],
  "abc.abstractproperty": ["abstract", "property"],
  "builtins.classmethod": ["classmethod"],
  "builtins.property": ["property"],
  "builtins.staticmethod": ["staticmethod"],
  "functools.cached_property": ["property", "cached"],
  [TRANSFORM]: [],
  "typing.deprecated": ["deprecated"],
  "typing.final": ["final"],
  "typing.overload": ["overload"],
  "typing.override": [],
  "typing.type_check_only": [],
};

type Effect = (typeof PLAIN_DECORATORS)[string][number] | "setter" | "deleter" | "other";

function effectsOf({ decoratorTexts, name }: FunctionDeclaration, scope: Scope, types: TypeReader): Effect[] {
  return decoratorTexts.flatMap((text): readonly Effect[] => {
    if (text === `${name}.setter` || text === `${name}.deleter`)
      return [text.endsWith("setter") ? "setter" : "deleter"];
    return PLAIN_DECORATORS[types.externalName(types.parse(text), scope) ?? ""] ?? ["other"];
  });
}

/** A type variable as the annotation of `self` or `cls` is an older way to write `Self`. */
function bindSelf(annotation: Expression, scope: Scope, types: TypeReader): boolean {
  const isOfClass = annotation.kind === "subscript" && types.externalName(annotation, scope) === "builtins.type";
  const named = isOfClass ? annotation.items[0] : annotation;
  if (named?.kind !== "name") return false;
  const written = scope.variables.written.find(({ name }) => name === named.parts.join("."));
  const [target] = written ? [] : types.targetsOf(named.parts, scope);
  const key = typeof target === "object" && types.factoryOf(target)?.name === "typing.TypeVar" ? target : written;
  if (key) scope.variables.bind(key, SELF);
  return key !== undefined || target === SELF.name;
}

function readSignature(declaration: FunctionDeclaration, outer: Scope, types: TypeReader): Signature {
  const { parameters, annotations, typeParameterText, name, isAsync } = declaration;
  const scope = { ...outer, variables: new Variables(parametersIn(typeParameterText), outer.owner && outer.variables) };
  const annotationOf = (parameter: unknown): Expression | undefined => {
    const { type } = annotations.find((one) => one.parameter === parameter) ?? {};
    return type && types.parse(scope.module.text.slice(type.start, type.end));
  };
  const typeOf = (parameter: unknown): ApiType | undefined => {
    const annotation = annotationOf(parameter);
    return annotation && types.read(annotation, scope);
  };
  const self = parameters.find(({ kind }) => kind === "self");
  const ofSelf = self && annotationOf(self);
  const receiver = ofSelf && !bindSelf(ofSelf, scope, types) ? typeOf(self) : undefined;
  const others = parameters.filter((one) => one !== self);
  const read = others.map((one, index): Parameter => {
    // Before Python had `/`, two underscores made a parameter positional.
    const isPositional =
      one.isPositionalOnly || others.slice(0, index + 1).every((other) => /^__.*[^_]_?$/.test(other.name));
    const kinds = { "*args": "*", "**kwargs": "**", "keyword-only": "keyword", self: "either" } as const;
    const kind = one.kind === "positional" ? (isPositional ? "positional" : "either") : kinds[one.kind];
    return { name: one.name, kind, type: typeOf(one) ?? UNKNOWN, optional: one.hasDefault };
  });
  const returns = typeOf(undefined) ?? (name === "__init__" ? NONE : UNKNOWN);
  return { variables: scope.variables.own, parameters: read, receiver, returns, isAsync };
}

interface Decorated {
  readonly declaration: FunctionDeclaration;
  readonly effects: readonly Effect[];
}

function marksOf(all: readonly Decorated[]): Mark[] {
  const others: readonly Effect[] = ["overload", "cached", "setter", "deleter", "other"];
  return unique(all.flatMap(({ effects }) => effects)).filter((effect): effect is Mark => !others.includes(effect));
}

function readProperty(all: readonly Decorated[], getter: Decorated, scope: Scope, types: TypeReader): Described {
  const { returns } = readSignature(getter.declaration, scope, types);
  const setter = all.find(({ effects }) => effects.includes("setter"));
  const written = setter && readSignature(setter.declaration, scope, types).parameters[0]?.type;
  return {
    shape: { kind: "value", type: returns, written: getter.effects.includes("cached") ? returns : written },
    marks: marksOf(all),
    question: returns === UNKNOWN || getter.effects.includes("other") ? "type" : undefined,
  };
}

function readCallable(all: readonly Decorated[], scope: Scope, types: TypeReader): Described {
  const overloads = all.filter(({ effects }) => effects.includes("overload"));
  const shown = overloads.length > 0 ? overloads : all;
  const read = shown.map(({ declaration, effects }) => ({
    ...readSignature(declaration, scope, types),
    isDeprecated: effects.includes("deprecated"),
  }));
  // A function may be defined once in each branch of a condition.
  const signatures = [...new Map(read.map((one) => [JSON.stringify(one), one])).values()];
  if (overloads.length === 0 && signatures.length > 1) throw new Uncertain();
  const isImplementation = (one: Decorated): boolean => !shown.includes(one);
  const marks = marksOf(all).filter(
    (mark) => mark !== "deprecated" || marksOf(all.filter(isImplementation)).includes(mark),
  );
  const isInferred = signatures.length === 1 && signatures[0]?.returns === UNKNOWN;
  const isChanged = shown.some(({ effects }) => effects.includes("other"));
  return {
    shape: { kind: "function", signatures },
    marks,
    question: isChanged ? "type" : isInferred ? "result" : undefined,
  };
}

export function readFunction({ declarations }: Definition, scope: Scope, types: TypeReader): Described {
  const all = declarations
    .filter((one) => one.kind === "function")
    .map((declaration) => ({ declaration, effects: effectsOf(declaration, scope, types) }));
  const [getter, second] = all.filter(({ effects }) => effects.includes("property"));
  const read = (): Described => (getter ? readProperty(all, getter, scope, types) : readCallable(all, scope, types));
  return (second ? undefined : orUndefined(read)) ?? { ...LEFT_TO_CHECKER, marks: marksOf(all) };
}
