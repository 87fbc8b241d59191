// `Any` is assignable to and from every type, so a checker accepts each change to or from it. These rules do not.

import { type ApiType, isGradual, itemsOf, LITERAL, mapType, OBJECT, partsOfType, widened } from "../model.js";
import { ANYTHING } from "./questions.js";

/** Whether the new type has `Any` in a place where the old one had a known type. */
export function hasLostType(old: ApiType, now: ApiType): boolean {
  const [before, after] = [itemsOf(old), itemsOf(now)];
  if (before.some(isGradual)) return false;
  const isUnchecked = (type: ApiType): boolean => isGradual(type) || type.name === "...";
  return after.some((item) => {
    const alike = before.filter(({ name }) => name === item.name);
    const others = before.filter(
      ({ name, args }) => args && name !== LITERAL && !after.some((one) => one.name === name),
    );
    if (isGradual(item)) return true;
    if (alike.length === 0)
      return others.length > 0 && partsOfType(item).some(isGradual) && !others.flatMap(partsOfType).some(isGradual);
    return alike.every(({ args = [] }) => {
      // A generic class without arguments takes `Any` for each.
      if (!item.args) return args.some((arg) => !isUnchecked(arg));
      if (args.length !== item.args.length)
        return args.length > 0 && item.args.some(isGradual) && !args.some(isGradual);
      return item.args.some((arg, at) =>
        arg.name === "..."
          ? item.name === "typing.Callable" && args[at]?.name !== "..."
          : hasLostType(args[at] ?? arg, arg),
      );
    });
  });
}

/** Whether code that got `Any` must now narrow the type first. Otherwise it only gets the type that it always had. */
export function needsNarrowing(old: ApiType, now: ApiType): boolean {
  const type = widened(now);
  return isGradual(old) && (type.name === OBJECT.name || itemsOf(type).filter((item) => !isGradual(item)).length > 1);
}

/** What code may have given for a type: anything at all, wherever it has `Any`. */
export function asGiven(type: ApiType): ApiType {
  return mapType(type, (part) => {
    const [list, ...rest] = part.args ?? [];
    if (part.name === "typing.Callable" && list?.name === "...")
      return { ...part, args: [{ name: "[]", args: [ANYTHING] }, ...rest] };
    return isGradual(part) ? ANYTHING : part;
  });
}
