// Finds, for each name of one version of an API, what it is in the other.

import { groupBy, unique } from "../../collections/collections.js";
import {
  type Api,
  type Entry,
  isPrivate,
  mapShape,
  namesIn,
  ownName,
  substitution,
  UNKNOWN,
  withNames,
} from "../model.js";
import { lineageOf, type Member, membersOf, resolved } from "./members.js";

/** One public name. The old entry has the new API's names in its types. */
export interface Pair {
  readonly name: string;
  readonly old?: Entry;
  readonly now?: Entry;
  /** For a member, its class. */
  readonly owner?: { readonly old: Entry; readonly now: Entry };
  /** Set if the name stood for a class that now has another name too, and is another class. */
  readonly isSplit?: boolean;
}

export function isConstructor(name: string): boolean {
  return /\.__(?:init|new)__$/.test(name);
}

function isType(entry: Entry | undefined): entry is Entry {
  return entry?.shape.kind === "class" || entry?.shape.kind === "alias";
}

/** For each private name that has no new one yet, the types that now stand where it stood. */
function successors(old: Api, now: Api, names: ReadonlyMap<string, string>): Map<string, string[]> {
  const pairs = [...old.values()].flatMap((entry) => {
    const name = entry.owner
      ? `${names.get(entry.owner)}.${ownName(entry)}`
      : isPrivate(entry.name)
        ? names.get(entry.name)
        : entry.name;
    const counterpart = resolved(now, name ?? "");
    const [before, after] = [namesIn(entry.shape), counterpart ? namesIn(counterpart.shape) : []];
    return before.length === after.length ? before.map((one, at) => [one, after[at] ?? ""] as const) : [];
  });
  const open = pairs.filter(
    ([name, other]) =>
      isPrivate(name) && !names.has(name) && isType(now.get(other)) && (isPrivate(other) || !resolved(old, other)),
  );
  return new Map([...groupBy(open, ([name]) => name)].map(([name, own]) => [name, own.map(([, other]) => other)]));
}

/** The new names of the old classes and aliases. A private one is known by the places in which it is used. */
export function newNames(old: Api, now: Api): Map<string, string> {
  const names = new Map<string, string>();
  const byName = (entries: readonly Entry[]): void => {
    for (const { name } of entries) {
      const [before, after] = [resolved(old, name), resolved(now, name)];
      if (isType(before) && isType(after) && !names.has(before.name)) names.set(before.name, after.name);
    }
  };
  const byUse = (): void => {
    for (let found = successors(old, now, names); found.size > 0; found = successors(old, now, names))
      for (const [name, others] of found) names.set(name, others.includes(name) ? name : (others[0] ?? name));
  };
  const ownFirst = [...old.values()].sort(
    (a, b) => Number(a.shape.kind === "reference") - Number(b.shape.kind === "reference"),
  );
  byName(ownFirst.filter(({ name }) => !isPrivate(name)));
  byUse();
  byName(ownFirst);
  byUse();
  return names;
}

export class Pairing {
  /** The old API by its own names, with the new names in its types. */
  readonly #old: Api;
  readonly oldByNewNames: Api;

  constructor(
    old: Api,
    private readonly now: Api,
    private readonly names: ReadonlyMap<string, string>,
  ) {
    this.#old = withNames(old, names);
    const moved = [...this.#old.values()].map((entry) => this.#moved(entry));
    this.oldByNewNames = new Map(moved.map((entry) => [entry.name, entry]));
  }

  #moved(entry: Entry): Entry {
    const owner = entry.owner === undefined ? undefined : (this.names.get(entry.owner) ?? entry.owner);
    return {
      ...entry,
      owner,
      name: this.names.get(entry.name) ?? (owner === undefined ? entry.name : `${owner}.${ownName(entry)}`),
    };
  }

  /** A member that both versions inherit from the same public class is compared there. */
  #members(name: string, old: Entry, now: Entry): Pair[] {
    if (old.shape.kind !== "class" || now.shape.kind !== "class") return [];
    const [before, after] = [membersOf(this.oldByNewNames, this.#moved(old)), membersOf(this.now, now)];
    const added = now.shape.variables.slice(old.shape.variables.length);
    // Old code gives no arguments for the new type variables. A constructor infers them.
    const asUsed = (entry: Entry): Entry => {
      const { shape, name: own } = entry;
      if (shape.kind !== "function" || !isConstructor(own))
        return { ...entry, shape: mapShape(shape, substitution(added)) };
      return {
        ...entry,
        shape: {
          ...shape,
          signatures: shape.signatures.map((one) => ({ ...one, variables: [...one.variables, ...added] })),
        },
      };
    };
    const [oldLine, newLine] = [lineageOf(this.oldByNewNames, this.#moved(old)), lineageOf(this.now, now)];
    const isElsewhere = (member: Member | undefined): boolean =>
      !member ||
      (member.via !== now.name &&
        [oldLine, newLine].every((line) => line.some(({ type }) => type.name === member.via)));
    return unique([...before.keys(), ...after.keys()]).flatMap((own) => {
      const [a, b] = [before.get(own), after.get(own)];
      if (isElsewhere(a) && isElsewhere(b) && (!a || !b || a.via === b.via)) return [];
      const pair = {
        name: `${name}.${own}`,
        old: a?.entry,
        now: b && asUsed(b.entry),
        owner: { old, now },
      };
      return [pair, ...(a && b ? this.#members(pair.name, a.entry, b.entry) : [])];
    });
  }

  #topLevel(name: string): Pair[] {
    const [written, current] = [
      this.#old.get(name),
      this.now.get(this.#isShown(name) ? (this.names.get(name) ?? name) : name),
    ];
    const [before, after] = [resolved(this.#old, name), current && resolved(this.now, current.name)];
    if (!written || !current || !before || !after) return isPrivate(name) ? [] : [{ name, old: written, now: current }];
    // Another name for the same thing is compared under its first name.
    if (before !== written && resolved(this.now, before.name) === after)
      return [{ name, old: written, now: { ...current, shape: written.shape, marks: withExport(written, current) } }];
    const [old, now] = [
      { ...before, marks: withExport(before, written) },
      { ...after, marks: withExport(after, current) },
    ];
    const isSplit =
      before.shape.kind === "class" && after.shape.kind === "class" && this.names.get(before.name) !== after.name;
    return [{ name, old, now, isSplit }, ...(isSplit ? [] : this.#members(name, old, now))];
  }

  #isShown(name: string): boolean {
    return isPrivate(name) && this.#old.has(name);
  }

  all(): Pair[] {
    // The members of a private base are compared in its public subclasses.
    const used = new Set(
      [...this.#old.values()].flatMap(({ shape }) =>
        namesIn(shape.kind === "class" ? { ...shape, bases: shape.bases.flatMap(({ args = [] }) => args) } : shape),
      ),
    );
    const tops = [...this.#old.values(), ...this.now.values()].filter(
      ({ name, owner }) => owner === undefined && (!isPrivate(name) || used.has(this.names.get(name) ?? "")),
    );
    return unique(tops.map(({ name }) => name)).flatMap((name) => this.#topLevel(name));
  }
}

/** An entry's marks, with what another name for it says about its export. */
function withExport(entry: Entry, name: Entry): Entry["marks"] {
  return [
    ...entry.marks.filter((mark) => mark !== "not exported"),
    ...name.marks.filter((mark) => mark === "not exported"),
  ];
}

/** The members that only one version defines, and that the other may inherit from a class outside the library. */
export function mayBeInherited(old: Api, now: Api): Record<"old" | "now", Entry[]> {
  const pairs = new Pairing(old, now, newNames(old, now)).all();
  const missingIn = (side: "old" | "now", api: Api): Entry[] =>
    pairs.flatMap((pair) => {
      const [owner, other] = [pair.owner?.[side], pair.old ?? pair.now];
      if (
        pair[side] ||
        !other ||
        owner?.shape.kind !== "class" ||
        owner.shape.flavour === "TypedDict" ||
        !api.has(owner.name)
      )
        return [];
      const own = ownName(other);
      if (!own.startsWith("__") && lineageOf(api, owner).every(({ type }) => api.has(type.name))) return [];
      const marks = other.marks.filter((mark) => /method$|^property$|^ClassVar$/.test(mark));
      const question = isConstructor(other.name) ? "constructor" : "type";
      return {
        name: `${owner.name}.${own}`,
        owner: owner.name,
        shape: { kind: "value", type: UNKNOWN },
        marks,
        question,
        isInherited: true,
        file: owner.file,
        line: owner.line,
      } as const;
    });
  return { old: missingIn("old", old), now: missingIn("now", now) };
}
