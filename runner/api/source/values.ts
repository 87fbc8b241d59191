// Reads variables, attributes and the keys of a TypedDict.

import type { VariableDeclaration } from "../../../checker/python/declarations.js";
import type { Expression } from "../../../checker/python/expressions.js";
import { type Mark, UNKNOWN } from "../model.js";
import { type Described, LEFT_TO_CHECKER } from "./functions.js";
import { orUndefined, type Scope, type TypeReader } from "./types.js";

/** These wrap a type, and say something else about the variable. */
const QUALIFIERS: Readonly<Record<string, Mark | "Required" | "parameter" | "nothing">> = {
  "typing.Annotated": "nothing",
  "typing.ClassVar": "ClassVar",
  "typing.Final": "final",
  "typing.NotRequired": "NotRequired",
  "typing.ReadOnly": "ReadOnly",
  "typing.Required": "Required",
  "dataclasses.InitVar": "parameter",
  "dataclasses.KW_ONLY": "parameter",
};

type Qualifier = (typeof QUALIFIERS)[string];

function unwrapped(
  annotation: Expression,
  scope: Scope,
  types: TypeReader,
): { type?: Expression; qualifiers: Qualifier[] } {
  if (annotation.kind === "string") return unwrapped(types.parse(`(${annotation.body}\n)`), scope, types);
  const qualifier = QUALIFIERS[types.externalName(annotation, scope) ?? ""];
  if (!qualifier) return { type: annotation, qualifiers: [] };
  const [item] = annotation.kind === "subscript" ? annotation.items : [];
  const inner = item ? unwrapped(item, scope, types) : { qualifiers: [] };
  return { ...inner, qualifiers: [qualifier, ...inner.qualifiers] };
}

/**
 * Undefined for a dataclass's field that is only a parameter. `isOptional` is set for a key of a TypedDict with
 * `total=False`.
 */
export function readAnnotated(
  annotation: Expression,
  value: Expression | undefined,
  scope: Scope,
  types: TypeReader,
  isOptional: boolean = false,
): Described | undefined {
  const { type: written, qualifiers } = unwrapped(annotation, scope, types);
  if (qualifiers.includes("parameter")) return undefined;
  const marks = [
    ...qualifiers,
    ...(isOptional && !qualifiers.includes("Required") ? ["NotRequired" as const] : []),
  ].filter((one): one is Mark => one !== "nothing" && one !== "Required");
  const isConstant = !written && value && marks.includes("final");
  const type = isConstant ? types.constant(value, scope) : written && orUndefined(() => types.read(written, scope));
  return { shape: { kind: "value", type: type ?? UNKNOWN }, marks, question: type ? undefined : "type" };
}

export function readVariable(
  declarations: readonly VariableDeclaration[],
  scope: Scope,
  types: TypeReader,
  isOptional?: boolean,
): Described | undefined {
  const read = declarations.flatMap(({ annotation, valueText }) => {
    if (!annotation) return [];
    const isBare = annotation.name?.at(-1) === "Final" && !annotation.argument && valueText !== undefined;
    const written = types.parse(scope.module.text.slice(annotation.start, annotation.end));
    return [readAnnotated(written, isBare ? types.parse(valueText) : undefined, scope, types, isOptional)];
  });
  return new Set(read.map((one) => JSON.stringify(one))).size === 1 ? read[0] : LEFT_TO_CHECKER;
}
