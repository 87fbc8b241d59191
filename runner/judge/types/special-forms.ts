import { named, type Parameter, type Type, union } from "./type.js";

const WELL_KNOWN = /^(?:builtins|typing|typing_extensions|collections\.abc)\.(\w+)$/;
const ALIASES: ReadonlyMap<string, string> = new Map([
  ...["List", "Dict", "Set", "FrozenSet", "Tuple", "Type"].map((name) => [name, name.toLowerCase()] as const),
  ["NoReturn", "Never"],
]);

/** The name without a module prefix that every checker leaves out or puts in at will. */
export function shortName(name: string): string {
  return WELL_KNOWN.exec(name)?.[1] ?? name;
}

export function callable(parameters: readonly Parameter[] | undefined, returns: Type): Type {
  const isAny = (parameter: Parameter | undefined, kind: Parameter["kind"]): boolean =>
    parameter?.kind === kind && parameter.type?.kind === "name" && parameter.type.name === "Any";
  // The typing specification makes `*args: Any, **kwargs: Any` the same as `...`, and mypy prints it so.
  const gradual = parameters?.length === 2 && isAny(parameters[0], "*") && isAny(parameters[1], "**");
  return { kind: "callable", parameters: gradual ? undefined : parameters, returns };
}

/** Builds `name[args]`, turning each special form into the type that it spells. */
export function subscripted(written: string, args: readonly Type[] | undefined): Type {
  const short = shortName(written);
  const name = ALIASES.get(short) ?? short;
  const [first, second] = args ?? [];
  if (args && first) {
    if (name === "Union") return union(args);
    if (name === "Optional" && !second) return union([first, named("None")]);
    if (name === "Unpack" && !second) return { kind: "unpack", item: first };
    if (name === "type" && first.kind === "union" && !second)
      return union(first.items.map((item) => named(name, [item])));
    if (name === "Callable" && second && args.length === 2) {
      if (first.kind === "name" && first.name === "...") return callable(undefined, second);
      if (first.kind === "list") {
        return callable(
          first.items.map((type) => ({ kind: "positional", type, optional: false })),
          second,
        );
      }
    }
  }
  // `builtins.int` stays apart from a user's `m.int`, which a bare `int` could be.
  return named(short === written || name === "Any" || name === "Never" ? name : `typing.${name}`, args);
}
