// The library's interface, by the typing specification: each public definition, once, with its public name.

import { compareText, groupBy, unique } from "../collections/collections.js";
import { type Definition, isPublicName, type Symbols } from "./symbols.js";

export interface PublicDefinition {
  readonly definition: Definition;
  /** The dotted name under which users import it. */
  readonly name: string;
  /** The last parts of all its public names, and its own. */
  readonly spellings: readonly string[];
  /** The class that it is a member of. */
  readonly owner?: PublicDefinition;
}

interface Export {
  readonly definition: Definition;
  readonly name: string;
}

function isPublicModule(name: string): boolean {
  return name.split(".").every((part) => !part.startsWith("_"));
}

/** What a module exports, under the name `shown`. A private module becomes public if another one exports it. */
function exportsUnder(shown: string, moduleName: string, symbols: Symbols, visited: Set<string>): Export[] {
  const module = symbols.library.get(moduleName);
  if (!module || visited.has(moduleName)) return [];
  visited.add(moduleName);
  return symbols.exportsOf(moduleName).flatMap((exported) => {
    const name = `${shown}.${exported}`;
    return symbols.resolve(module, [exported]).flatMap((target) => {
      if (typeof target !== "string") return [{ definition: target, name }];
      return isPublicModule(target) ? [] : exportsUnder(name, target, symbols, visited);
    });
  });
}

/** The name with the fewest parts comes first, then one that is no alias, then the one in the defining module. */
function compareExports(a: Export, b: Export): number {
  const rank = ({ name, definition }: Export): number =>
    name.split(".").length * 4 +
    Number(!name.endsWith(`.${definition.name}`)) * 2 +
    Number(name !== `${definition.module.name}.${definition.name}`);
  return rank(a) - rank(b) || compareText(a.name, b.name);
}

function topLevel(symbols: Symbols): PublicDefinition[] {
  const visited = new Set<string>();
  const modules = [...symbols.library.keys()].filter(isPublicModule);
  const exports = modules.flatMap((name) => exportsUnder(name, name, symbols, visited)).sort(compareExports);
  return [...groupBy(exports, ({ definition }) => definition)].map(([definition, own]) => ({
    definition,
    name: own[0]?.name ?? "",
    spellings: unique([definition.name, ...own.map(({ name }) => name.slice(name.lastIndexOf(".") + 1))]),
  }));
}

class Members {
  readonly #named: Set<Definition>;

  constructor(
    private readonly symbols: Symbols,
    private readonly exported: ReadonlySet<Definition>,
  ) {
    this.#named = new Set(exported);
  }

  /** The public members of a class that have no name yet, and theirs. */
  of(owner: PublicDefinition): PublicDefinition[] {
    const visible = new Map(this.#lineOf(owner.definition).flatMap((one) => [...this.symbols.membersOf(one)]));
    const names = [...visible.keys()].filter(isPublicName);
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

export function publicDefinitions(symbols: Symbols): PublicDefinition[] {
  const top = topLevel(symbols);
  const members = new Members(symbols, new Set(top.map(({ definition }) => definition)));
  return top.flatMap((one) => [one, ...members.of(one)]);
}
