// Converts the different spellings of a parameter list to one form.

import { isStandard } from "./names.js";
import type { Named, Parameter, Type } from "./type.js";
import { either, named, plainly } from "./type.js";

/** The typing specification makes `...` the same as `*args: Any, **kwargs: Any`, and mypy prints it so. */
export const GRADUAL: readonly Parameter[] = [
  { kind: "*", type: named("Any") },
  { kind: "**", type: named("Any") },
];

export function positional(type: Type): Parameter {
  return { kind: "positional", type };
}

export function componentOf(spec: Named, part: "args" | "kwargs"): Named {
  return { ...spec, name: `${spec.name}.${part}` };
}

export function parametersOfSpec(spec: Named): Parameter[] {
  return [
    { kind: "*", type: componentOf(spec, "args") },
    { kind: "**", type: componentOf(spec, "kwargs") },
  ];
}

/** The items of a tuple, and whether it is `tuple[X, ...]`. */
export function tupleItems(type: Type): { items: readonly Type[]; open: boolean } | undefined {
  const tuple = plainly(type);
  if (!isStandard(tuple, "builtins.tuple") || !tuple.args) return undefined;
  const [first, second] = tuple.args.map(plainly);
  if (first?.kind === "parameters") return { items: [], open: false };
  const open = second?.kind === "name" && second.name === "...";
  return { items: open ? tuple.args.slice(0, 1) : tuple.args, open };
}

/** The parameters that `*args: *type` expands to. */
export function unpacked(type: Type, name?: string): Parameter[] {
  const tuple = tupleItems(type);
  if (tuple?.open) return [{ kind: "*", name, type: tuple.items[0] }];
  if (!tuple) return [{ kind: "*", name, type: { kind: "unpack", item: type } }];
  return tuple.items.flatMap((item) => (item.kind === "unpack" ? unpacked(item.item) : [positional(item)]));
}

/** The parameters that the first argument of `Callable`, or the last of `Concatenate`, stands for. */
export function parametersIn(written: Type): readonly Parameter[] | undefined {
  const type = plainly(written);
  if (type.kind === "parameters") return type.parameters;
  if (type.kind !== "name" || type.args) return undefined;
  return type.name === "..." ? GRADUAL : parametersOfSpec(type);
}

/** A list of parameters as the argument of a class. One that holds nothing but a ParamSpec is that ParamSpec. */
export function parameterList(parameters: readonly Parameter[]): Type {
  const list: Type = { kind: "parameters", parameters };
  const [first, second, third] = parameters;
  const spec = first?.kind === "*" && second?.kind === "**" && !third && first.type ? plainly(first.type) : undefined;
  if (spec?.kind !== "name" || !spec.name.endsWith(".args")) return list;
  return either(list, { ...spec, name: spec.name.slice(0, -".args".length) });
}
