// Reads the header of a class, and classes that are made by a call such as `NewType(…)`.

import { STANDARD_MODULES } from "../../../checker/project/standard-modules.js";
import type { ClassDeclaration } from "../../../checker/python/declarations.js";
import { type Call, type Expression, parseArguments } from "../../../checker/python/expressions.js";
import { compareText } from "../../collections/collections.js";
import { topOf } from "../../library/own-code.js";
import {
  ANY,
  type ApiType,
  type ClassShape,
  type Flavour,
  type Mark,
  type Parameter,
  SELF,
  UNKNOWN,
} from "../model.js";
import { printType } from "../print.js";
import type { Described } from "./functions.js";
import type { Definition } from "./symbols.js";
import { orUndefined, type Scope, type TypeReader } from "./types.js";
import { readAnnotated } from "./values.js";
import { Variables } from "./variables.js";

export interface ClassHeader {
  readonly shape: ClassShape;
  readonly marks: readonly Mark[];
  /** The scope of its body. */
  readonly scope: Scope;
  /** Whether a decorator, a metaclass or a base may give it a constructor and frozen fields, as a dataclass has. */
  readonly isGenerated: boolean;
  /** Whether its keys are optional by default. */
  readonly isPartial?: boolean;
  /** The members of a class that has no body. */
  readonly members?: readonly (readonly [string, Described])[];
}

const PLAIN_DECORATORS = /^(?:typing\.(?:final|deprecated|type_check_only|runtime_checkable|disjoint_base)|enum\.\w+)$/;
/** Those of a decorator's arguments that decide what users can do with the class. */
const SHOWN_ARGUMENTS = ["eq", "frozen", "match_args", "order", "unsafe_hash"];
const TYPE_KEYWORDS = ["closed", "extra_items", "metaclass"];

function decoratorText(decorator: Expression, name: string): string {
  const keywords = decorator.kind === "call" ? decorator.keywords : new Map<string, Expression>();
  const shown = SHOWN_ARGUMENTS.flatMap((key) => {
    const value = keywords.get(key);
    const isDefault =
      value?.kind === "constant" && value.text === (key === "eq" || key === "match_args" ? "True" : "False");
    return value?.kind === "constant" && !isDefault ? `${key}=${value.text}` : [];
  });
  return name.replace(/^(?:typing|dataclasses)\./, "") + (shown.length > 0 ? `(${shown.join(", ")})` : "");
}

function isFalse(value: Expression | undefined): boolean {
  return value?.kind === "constant" && value.text === "False";
}

/** `headerOf` gives the header of a base class in the library, by its name. */
export function readClass(
  definition: Definition,
  { argumentText, decoratorTexts, typeParameterText }: ClassDeclaration,
  types: TypeReader,
  headerOf: (name: string) => ClassHeader | undefined,
): ClassHeader {
  const variables = orUndefined(() => types.declared(typeParameterText, definition)) ?? new Variables();
  variables.isOfClass = true;
  const outer = { ...definition, variables };
  const read = (expression: Expression): ApiType => orUndefined(() => types.read(expression, outer)) ?? UNKNOWN;
  const { items, keywords } = parseArguments(argumentText);
  const names = items.map((item) => (item.kind === "call" ? "" : (types.externalName(item, outer) ?? "")));
  const isMarker = (index: number): boolean =>
    /^typing\.(?:Generic|Protocol|TypedDict|NamedTuple)$|^builtins\.object$/.test(names[index] ?? "");
  // `Generic[…]` and `Protocol[…]` decide the order of the variables.
  for (const item of items.filter((_, index) => isMarker(index))) read(item);
  const bases = items.filter((_, index) => !isMarker(index)).map(read);
  const inherited = bases.flatMap(({ name }) => headerOf(name) ?? []);
  const flavour =
    (["Protocol", "TypedDict", "NamedTuple"] as const).find((one) => names.includes(`typing.${one}`)) ??
    (bases.some(({ name }) => /^enum\.\w*(?:Enum|Flag)$/.test(name)) ? "Enum" : undefined) ??
    inherited.map(({ shape }) => shape.flavour).find((one) => one === "TypedDict" || one === "Enum");
  const typed = TYPE_KEYWORDS.flatMap((key) => {
    const value = keywords.get(key);
    return value ? [[key, value.kind === "constant" ? { name: value.text } : read(value)] as const] : [];
  });
  const decorators = decoratorTexts
    .map((text) => types.parse(text))
    .map((one) => ({ one, name: types.externalName(one, outer) }));
  const marks = (["final", "deprecated"] as const).filter((mark) =>
    decorators.some(({ name }) => name === `typing.${mark}`),
  );
  const isForeign = ({ name }: ApiType): boolean => !headerOf(name) && !STANDARD_MODULES.has(topOf(name));
  const isGenerated =
    decorators.some(({ name = "" }) => !PLAIN_DECORATORS.test(name)) ||
    typed.some(([key, { name }]) => key === "metaclass" && name !== "abc.ABCMeta") ||
    bases.some(isForeign) ||
    inherited.some((header) => header.isGenerated);
  const shown = decorators.flatMap(({ one, name }) =>
    name === undefined || /^typing\.(?!runtime_checkable)|^enum\./.test(name) ? [] : decoratorText(one, name),
  );
  return {
    shape: {
      kind: "class",
      variables: variables.own,
      bases,
      flavour,
      keywords: typed,
      decorators: shown.sort(compareText),
    },
    marks,
    scope: { ...outer, owner: definition },
    isGenerated: isGenerated && flavour === undefined,
    isPartial: isFalse(keywords.get("total")),
  };
}

/** The fields in the second argument of a call that makes a class: a dict, a list of pairs or of names, or a string. */
function fieldsIn(list: Expression | undefined): { name: string; value?: Expression }[] {
  if (list?.kind === "string") return (list.body.match(/\w+/g) ?? []).map((name) => ({ name }));
  const pairs =
    list?.kind === "dict"
      ? list.entries
      : list?.kind === "list"
        ? list.items.map((item) => (item.kind === "list" ? item.items : [item]))
        : [];
  return pairs.flatMap(([key, value]) => (key?.kind === "string" ? { name: key.body, value } : []));
}

function constructorOf(parameters: readonly Parameter[]): readonly [string, Described] {
  return [
    "__new__",
    { shape: { kind: "function", signatures: [{ variables: [], parameters, returns: SELF }] }, marks: [] },
  ];
}

/** What the fields of a named tuple add to its class: its base and its constructor. */
export function withTupleFields(header: ClassHeader, fields: readonly Omit<Parameter, "kind">[]): ClassHeader {
  const base = { name: "builtins.tuple", args: fields.length > 0 ? fields.map(({ type }) => type) : [{ name: "()" }] };
  return {
    ...header,
    shape: { ...header.shape, bases: [base] },
    members: [...(header.members ?? []), constructorOf(fields.map((field) => ({ ...field, kind: "either" })))],
  };
}

export function enumMember(value: Expression | undefined, scope: Scope, types: TypeReader): Described {
  const [literal] = (value && types.constant(value, scope)?.args) ?? [];
  return { shape: { kind: "constant", text: literal ? printType(literal) : "..." }, marks: [] };
}

/** `factory` is the name of the function that is called. */
export function readFactory(
  definition: Definition,
  factory: string,
  { items, keywords }: Call,
  types: TypeReader,
): ClassHeader {
  const scope = { ...definition, variables: new Variables() };
  const read = (value: Expression | undefined): ApiType =>
    value ? (orUndefined(() => types.read(value, scope)) ?? UNKNOWN) : ANY;
  const header = (flavour: Flavour, bases: readonly ApiType[], members: ClassHeader["members"]): ClassHeader => ({
    shape: { kind: "class", variables: scope.variables.own, bases, flavour, keywords: [], decorators: [] },
    ...{ marks: [], scope, isGenerated: false, members },
  });
  const fields = fieldsIn(items[1]);
  if (factory === "typing.NewType")
    return header(
      "NewType",
      [read(items[1])],
      [constructorOf([{ name: "item", kind: "positional", type: read(items[1]) }])],
    );
  if (factory.startsWith("enum."))
    return header(
      "Enum",
      [{ name: factory }],
      fields.map(({ name, value }) => [name, enumMember(value, scope, types)]),
    );
  if (factory === "typing.TypedDict") {
    const keys = fields.flatMap(({ name, value }) => {
      const key = value && readAnnotated(value, undefined, scope, types, isFalse(keywords.get("total")));
      return key ? [[name, key] as const] : [];
    });
    return header("TypedDict", [], keys);
  }
  const defaults = keywords.get("defaults");
  const required = fields.length - (defaults?.kind === "list" ? defaults.items.length : 0);
  const typed = fields.map(({ name, value }, index) => ({ name, type: read(value), optional: index >= required }));
  const members = typed.map(
    ({ name, type }) => [name, { shape: { kind: "value", type }, marks: ["ReadOnly"] }] as const,
  );
  return withTupleFields(header("NamedTuple", [], members), typed);
}
