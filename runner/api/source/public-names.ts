// The library's interface, by the typing specification: each public definition, once, with its public name.

import { compareText, groupBy, unique } from "../../collections/collections.js";
import type { LibraryModule } from "./library.js";
import { type Definition, isPublicMember, isPublicName, type Symbols, type Target } from "./symbols.js";

export interface PublicDefinition {
  readonly definition: Definition;
  /** The dotted name under which users import it. */
  readonly name: string;
  /** The last parts of all its public names, and its own. */
  readonly spellings: readonly string[];
  /** The class that it is a member of. */
  readonly owner?: PublicDefinition;
}

/** A name that users can import. */
export interface Export {
  readonly name: string;
  /** The module that has it, under the last part of the name. */
  readonly module: LibraryModule;
}

/** The public modules of some packages, and the names in them. */
export interface Exports {
  readonly modules: readonly Export[];
  readonly names: readonly Export[];
}

export function lastPart(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

/** A private module is public under another name if a public one exports it. */
export function exportsOf(symbols: Symbols, packages: readonly string[]): Exports {
  const isPublicIn = (top: string, name: string): boolean =>
    `${name}.`.startsWith(`${top}.`) && !/\.(?:_|conftest$)/.test(name.slice(top.length));
  // A package of tests is shipped for its authors. A module named `tests` may be meant for users.
  const isTests = ({ inPackage }: LibraryModule): boolean => inPackage.slice(1).includes("tests");
  const modules = [...symbols.library.values()]
    .filter((module) => packages.some((top) => isPublicIn(top, module.name)) && !isTests(module))
    .map((module): Export => ({ name: module.name, module }));
  const known = new Set(modules.map(({ module }) => module));
  const names: Export[] = [];
  for (const { name: shown, module } of modules) {
    for (const exported of symbols.exportsOf(module.name).toSorted(compareText)) {
      const [name, [target]] = [`${shown}.${exported}`, symbols.resolve(module, [exported]).slice(-1)];
      const inner = typeof target === "string" ? symbols.library.get(target) : undefined;
      if (inner && !known.has(inner)) modules.push({ name, module: inner });
      else if (inner?.name !== name) names.push({ name, module });
      if (inner) known.add(inner);
    }
  }
  return { modules, names };
}

interface Named {
  readonly definition: Definition;
  readonly name: string;
}

/** The name with the fewest parts comes first, then one that is no alias, then the one in the defining module. */
export function compareNames(a: Named, b: Named): number {
  const rank = ({ name, definition }: Named): number =>
    name.split(".").length * 4 +
    Number(!name.endsWith(`.${definition.name}`)) * 2 +
    Number(name !== `${definition.module.name}.${definition.name}`);
  return rank(a) - rank(b) || compareText(a.name, b.name);
}

function topLevel(symbols: Symbols, { names }: Exports): PublicDefinition[] {
  const named = names.flatMap(({ name, module }) =>
    symbols
      .resolve(module, [lastPart(name)])
      .flatMap((definition) => (typeof definition === "string" ? [] : { definition, name })),
  );
  return [...groupBy(named.sort(compareNames), ({ definition }) => definition)].map(([definition, own]) => ({
    definition,
    name: own[0]?.name ?? "",
    spellings: unique([definition.name, ...own.map(({ name }) => lastPart(name))]),
  }));
}

class Members {
  readonly #named: Set<Definition>;
  /** The classes whose members have been reached. */
  readonly seen = new Set<Definition>();

  constructor(
    private readonly symbols: Symbols,
    private readonly exported: ReadonlySet<Definition>,
  ) {
    this.#named = new Set(exported);
  }

  /** The public members of a class that have no name yet, and theirs. */
  of(owner: PublicDefinition): PublicDefinition[] {
    const visible = new Map(this.#lineOf(owner.definition).flatMap((one) => [...this.symbols.membersOf(one)]));
    const names = [...visible.values()].filter(isPublicMember).map(({ name }) => name);
    // A member's own name goes before an alias, as in `__radd__ = __add__`.
    const pairs = [...names.map((name) => [name, name]), ...names.map((name) => [name, aliasedBy(visible.get(name))])];
    return pairs.flatMap(([name = "", written = ""]) => {
      const definition = visible.get(written);
      if (!definition || this.#named.has(definition)) return [];
      this.#named.add(definition);
      const member = { definition, name: `${owner.name}.${name}`, spellings: unique([name, written]), owner };
      return [member, ...this.of(member)];
    });
  }

  /** A class after its private bases, whose members users can only reach through it. Later ones override earlier ones. */
  #lineOf(definition: Definition, seen: Set<Definition> = new Set()): Definition[] {
    seen.add(definition);
    this.seen.add(definition);
    const bases = definition.declarations
      .flatMap((one) => (one.kind === "class" ? one.bases : []))
      .flatMap((base) => this.symbols.resolve(definition.module, base))
      .filter((base) => typeof base !== "string")
      .filter((base) => !this.exported.has(base) && !seen.has(base));
    return [...bases.reverse().flatMap((base) => this.#lineOf(base, seen)), definition];
  }
}

function aliasedBy(member: Definition | undefined): string | undefined {
  const [first] = member?.declarations ?? [];
  return first?.kind === "variable" && !first.annotation ? first.aliasOf?.join(".") : undefined;
}

/** `exposed` are the private classes that public signatures mention, with the names under which they are shown. */
export function publicDefinitions(symbols: Symbols, exports: Exports, exposed: readonly Named[]): PublicDefinition[] {
  const top = topLevel(symbols, exports);
  const members = new Members(symbols, new Set(top.map(({ definition }) => definition)));
  return [
    ...top.flatMap((one) => [one, ...members.of(one)]),
    ...exposed.flatMap(({ definition, name }) =>
      members.seen.has(definition) ? [] : members.of({ definition, name, spellings: [definition.name] }),
    ),
  ];
}

/** The functions and classes that look public, but that a module's `__all__` leaves out and no other module exports. */
export function namesLeftOut(symbols: Symbols, { modules }: Exports, known: ReadonlySet<Definition>): string[] {
  return modules.flatMap(({ name: shown, module }) => {
    const { definitions, imports, exportChanges } = symbols.namespaceOf(module);
    const imported = /__init__\.pyi?$/.test(module.file) ? imports.keys() : [];
    const isLeftOut = (target: Target): boolean =>
      typeof target !== "string" && !known.has(target) && target.declarations.some(({ kind }) => kind !== "variable");
    const names = exportChanges.length > 0 ? unique([...definitions.keys(), ...imported]) : [];
    return names
      .filter((name) => isPublicName(name) && symbols.bindingsOf(module, [name]).some(isLeftOut))
      .map((name) => `${shown}.${name}`);
  });
}
