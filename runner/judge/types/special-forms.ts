import type { Spelling } from "../../../checker/checker.js";
import { classNamed, isStandard, meaningsOf, shortName } from "./names.js";
import { componentOf, parameterList, parametersIn, positional, tupleItems } from "./parameters.js";
import type { Named, Type } from "./type.js";
import { either, named, union } from "./type.js";

const NONE = named("None");
const BOOL_OR_NONE = union([named("builtins.bool"), NONE]);

/** The defaults of type parameters in the standard library, which some checkers print and others do not. */
const DEFAULTS: Readonly<Record<string, readonly (Type | undefined)[]>> = {
  "typing.Generator": [undefined, NONE, NONE],
  "typing.AsyncGenerator": [undefined, NONE],
  "contextlib.AbstractContextManager": [undefined, BOOL_OR_NONE],
  "contextlib.AbstractAsyncContextManager": [undefined, BOOL_OR_NONE],
};

export function moduleNamed(name: string): Named {
  return { ...named("types.ModuleType"), scope: named(name) };
}

export function classObject(instance: Type): Type {
  return instance.kind === "union" ? union(instance.items.map(classObject)) : named("builtins.type", [instance]);
}

/** Two bare `type`s match, even if one means `type[Any]` and the other `type[object]`. */
function bareType({ bareType: instances }: Spelling): Type {
  return either(classObject(named(instances === "object" ? "builtins.object" : "Any")), named("builtins.type"));
}

function specialForm(name: string, args: readonly Type[]): Type | undefined {
  const [first, second] = args;
  const last = args.at(-1);
  if (!first || !last) return undefined;
  if (name === "Union") return union(args);
  if (name === "Optional" && !second) return union([first, NONE]);
  if (name === "Unpack" && !second) return { kind: "unpack", item: first };
  if (name === "Concatenate") {
    const rest = parametersIn(last);
    return rest && parameterList([...args.slice(0, -1).map(positional), ...rest]);
  }
  const parameters = name === "Callable" && args.length === 2 ? parametersIn(first) : undefined;
  return parameters && { kind: "callable", parameters, returns: last };
}

/** `*tuple[int, str]` among arguments is `int, str`. */
function flattened(args: readonly Type[]): readonly Type[] {
  const flat = args.flatMap((arg) => {
    const tuple = arg.kind === "unpack" ? tupleItems(arg.item) : undefined;
    return tuple && !tuple.open ? tuple.items : [arg];
  });
  return flat.length > 0 ? flat : [parameterList([])];
}

function instance(name: string, args: readonly Type[] | undefined, spelling: Spelling): Type {
  const type = classNamed(name, args && flattened(args), spelling);
  const [only, second] = type.args ?? [];
  if (isStandard(type, "builtins.type") && !second) return only ? classObject(only) : bareType(spelling);
  if (isStandard(type, "builtins.tuple") && !second && only?.kind === "unpack" && tupleItems(only.item))
    return only.item;
  const defaults = Object.entries(DEFAULTS).find(([standard]) => isStandard(type, standard))?.[1];
  const rest = (args && defaults?.slice(args.length).flatMap((fallback) => fallback ?? [])) ?? [];
  return rest.length > 0 ? either(classNamed(name, [...(args ?? []), ...rest], spelling), type) : type;
}

/** pyrefly prints these as if they were generic classes, and a class may have the same name. */
function lookalike(name: string, [only, second]: readonly Type[]): Type[] {
  if (only?.kind !== "name" || only.args || second) return [];
  if (name === "Module") return [moduleNamed(only.name)];
  return name === "Args" || name === "Kwargs" ? [componentOf(only, name === "Args" ? "args" : "kwargs")] : [];
}

/** Builds `name[args]`, turning each special form into the type that it spells. */
export function subscripted(written: string, args: readonly Type[] | undefined, spelling: Spelling): Type {
  const special = args && specialForm(shortName(written), args);
  if (special) return special;
  const readings = [
    ...meaningsOf(written, spelling).map((name) => instance(name, args, spelling)),
    ...lookalike(written, args ?? []),
  ];
  return readings.length === 1 && readings[0] ? readings[0] : either(...readings);
}
