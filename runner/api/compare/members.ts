// The members that a class has, its own and those that it inherits from the library's other classes.

import { groupBy, remember } from "../../collections/collections.js";
import {
  type Api,
  type ApiType,
  argumentsFor,
  type Entry,
  isPrivate,
  mapShape,
  ownName,
  substitution,
} from "../model.js";

/** A class or one of its ancestors, with the arguments that the class gives it. */
interface Ancestor {
  readonly type: ApiType;
  /** The nearest class on the way to it that has a public name. */
  readonly via: string;
}

export interface Member {
  /** With its types as they are in the class that has inherited it. */
  readonly entry: Entry;
  readonly via: string;
}

const byOwner = new WeakMap<Api, ReadonlyMap<string | undefined, readonly Entry[]>>();

/** The entry for a dotted name, through any references. */
export function resolved(api: Api, name: string): Entry | undefined {
  const owner = api.has(name) || !name.includes(".") ? undefined : resolved(api, name.slice(0, name.lastIndexOf(".")));
  const entry = api.get(owner ? owner.name + name.slice(name.lastIndexOf(".")) : name);
  return entry?.shape.kind === "reference" ? (api.get(entry.shape.target) ?? entry) : entry;
}

/** The class as a type, with its own variables as the arguments. */
export function instanceOf({ name, shape }: Entry): ApiType {
  const args = shape.kind === "class" ? argumentsFor(shape.variables) : undefined;
  return { name, ...(args && { args }) };
}

/** The class and its ancestors. A class that is inherited twice comes after both of its subclasses. */
export function lineageOf(api: Api, start: Entry): Ancestor[] {
  const from = (type: ApiType, below: string, seen: readonly string[]): Ancestor[] => {
    const { shape } = api.get(type.name) ?? {};
    const own = { type, via: isPrivate(type.name) ? below : type.name };
    if (shape?.kind !== "class" || seen.includes(type.name)) return [own];
    const apply = seen.length === 0 ? (base: ApiType): ApiType => base : substitution(shape.variables, type.args);
    return [own, ...shape.bases.flatMap((base) => from(apply(base), own.via, [...seen, type.name]))];
  };
  const all = from(instanceOf(start), start.name, []);
  return all.filter(({ type }, at) => at === 0 || at === all.findLastIndex((other) => other.type.name === type.name));
}

/** By their own names. */
export function membersOf(api: Api, start: Entry): Map<string, Member> {
  const entries = remember(byOwner, api, () => groupBy(api.values(), ({ owner }) => owner));
  const members = lineageOf(api, start).flatMap(({ type, via }) => {
    const { shape } = api.get(type.name) ?? {};
    const apply =
      shape?.kind === "class" && type.name !== start.name ? substitution(shape.variables, type.args) : undefined;
    return (entries.get(type.name) ?? []).map((entry) => {
      const member = { entry: apply ? { ...entry, shape: mapShape(entry.shape, apply) } : entry, via };
      return [ownName(entry), member] as const;
    });
  });
  return new Map(members.reverse());
}
