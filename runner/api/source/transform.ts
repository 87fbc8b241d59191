// A function, a class or a metaclass with `dataclass_transform` decides the constructors of its users' classes.

import type { Expression } from "../../../checker/python/expressions.js";
import type { Definition } from "./symbols.js";
import type { TypeReader } from "./types.js";

export const TRANSFORM = "typing.dataclass_transform";

/** The decorator in one spelling, if the definition has it. */
export function transformOf(definition: Definition, types: TypeReader): string | undefined {
  const decorators = definition.declarations
    .flatMap((one) => ("decoratorTexts" in one ? one.decoratorTexts : []))
    .map((text) => types.parse(text));
  const call = decorators.find((one) => types.externalName(one, definition) === TRANSFORM);
  if (call?.kind !== "call") return undefined;
  const textOf = (value: Expression): string => {
    if (value.kind === "list") return `[${value.items.map(textOf).sort().join(", ")}]`;
    const [target = "..."] = value.kind === "name" ? types.targetsOf(value.parts, definition) : [];
    return value.kind === "constant" ? value.text : typeof target === "string" ? target : types.nameOf(target);
  };
  const options = [...call.keywords].map(([key, value]) => `${key}=${textOf(value)}`);
  const isDefault = (option: string): boolean => /^eq_default=True$|^(?!eq_)\w+=(?:False|\[\])$/.test(option);
  return `dataclass_transform(${options
    .filter((option) => !isDefault(option))
    .sort()
    .join(", ")})`;
}
