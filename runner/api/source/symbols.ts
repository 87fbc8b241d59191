// What the names in a library stand for, across its modules.

import {
  type Declaration,
  declarationsIn,
  type ImportDeclaration,
  type ModuleDeclarations,
} from "../../../checker/python/declarations.js";
import type { ExportItem } from "../../../checker/python/exports.js";
import { resolveModule } from "../../../checker/python/imports.js";
import type { PythonTarget } from "../../../checker/python/targets.js";
import { groupBy, remember, unique } from "../../collections/collections.js";
import type { Library, LibraryModule } from "./library.js";
import { TYPING_NAMES } from "./standard-names.js";

/** A name that a module or a class defines. It has several declarations if it has overloads, for example. */
export interface Definition {
  readonly module: LibraryModule;
  readonly name: string;
  readonly declarations: readonly Declaration[];
  /** The class that it is a member of. */
  readonly owner?: Definition;
}

/** A definition in the library, or the dotted name of a module or of something outside the library. */
export type Target = Definition | string;

interface Namespace extends ModuleDeclarations {
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly imports: ReadonlyMap<string, readonly ImportDeclaration[]>;
}

export const TYPE_VARIABLES: readonly string[] = ["TypeVar", "TypeVarTuple", "ParamSpec"];
/** Special names that are about a module or a class itself, and that have the same type in all. */
const BOOKKEEPING = ["__all__", "__doc__", "__module__", "__path__", "__slots__"];

export function isDunder(name: string): boolean {
  return /^__.+__$/.test(name);
}

export function isPublicName(name: string): boolean {
  return !name.startsWith("_") || (isDunder(name) && !BOOKKEEPING.includes(name));
}

/** Subclasses must define an abstract method, whatever its name is. */
export function isPublicMember({ name, declarations }: Definition): boolean {
  const isAbstract = declarations.some(
    (one) => one.kind === "function" && one.decorators.some((parts) => parts.at(-1) === "abstractmethod"),
  );
  return (isPublicName(name) || isAbstract) && !declarations.every(({ isDeleted }) => isDeleted);
}

/** Whether a declaration only serves annotations: a type variable, or something that does not exist at run time. */
function isForCheckers(declaration: Declaration): boolean {
  if (declaration.kind === "variable") return TYPE_VARIABLES.includes(declaration.resultOf?.at(-1) ?? "");
  return declaration.kind !== "import" && declaration.decoratorTexts.some((text) => text.endsWith("type_check_only"));
}

function definitionsIn(
  declarations: readonly Declaration[],
  module: LibraryModule,
  owner?: Definition,
): Map<string, Definition> {
  const own = declarations.filter(({ kind }) => kind !== "import");
  const byName = [...groupBy(own, ({ name }) => name)];
  return new Map(byName.map(([name, alike]) => [name, { module, name, declarations: alike, owner }]));
}

/** `import a as a`, `from a import b as b` and `from a import *` make a name public. Other imports do not. */
function isReexport({ imported: { module, member, alias } }: ImportDeclaration): boolean {
  return alias === (member ?? module);
}

export class Symbols {
  readonly #namespaces = new Map<LibraryModule, Namespace>();
  readonly #members = new Map<Definition, ReadonlyMap<string, Definition>>();
  readonly #exports = new Map<string, readonly string[]>();
  /** The lookups that are under way, since imports and aliases can form a cycle. */
  readonly #pending = new Set<unknown>();

  /** Code that is for none of the `targets` is left out. */
  constructor(
    readonly library: Library,
    private readonly targets: readonly PythonTarget[] = [],
  ) {}

  /** The same library, with new texts for some of its files. The others are not parsed again. */
  withTexts(texts: ReadonlyMap<string, string>): Symbols {
    const changed = (module: LibraryModule): LibraryModule =>
      texts.has(module.file) ? { ...module, text: texts.get(module.file) ?? "" } : module;
    const copy = new Symbols(new Map([...this.library].map(([name, module]) => [name, changed(module)])), this.targets);
    for (const [module, namespace] of this.#namespaces)
      if (!texts.has(module.file)) copy.#namespaces.set(module, namespace);
    return copy;
  }

  namespaceOf(module: LibraryModule): Namespace {
    return remember(this.#namespaces, module, () => {
      const read = declarationsIn(module.text, this.targets);
      const imports = read.declarations.filter((one) => one.kind === "import");
      return {
        ...read,
        definitions: definitionsIn(read.declarations, module),
        imports: groupBy(imports, ({ name }) => name),
      };
    });
  }

  /** The modules that have been parsed so far. */
  get parsed(): LibraryModule[] {
    return [...this.#namespaces.keys()];
  }

  /** What a class defines itself. Any other definition has no members. */
  membersOf(owner: Definition): ReadonlyMap<string, Definition> {
    const members = owner.declarations.flatMap((one) => (one.kind === "class" ? one.members : []));
    return remember(this.#members, owner, () => definitionsIn(members, owner.module, owner));
  }

  /** The names in a module's interface. `__all__` decides, if the module has one that can be read. */
  exportsOf(name: string): readonly string[] {
    const module = this.library.get(name);
    if (!module || this.#pending.has(module)) return [];
    return remember(this.#exports, name, () => this.#guarded(module, () => this.#readExports(module)));
  }

  /** What a dotted name means in a module. An alias such as `a = b` gives the targets of `b` too. */
  resolve(module: LibraryModule, [first = "", ...rest]: readonly string[]): Target[] {
    return rest.reduce(
      (owners, name) => owners.flatMap((owner) => this.#attribute(owner, name, true)),
      this.#lookUp(module, first, true),
    );
  }

  /** The same, but an alias is not followed. Several targets mean that the name is bound in several ways. */
  bindingsOf(module: LibraryModule, name: readonly string[]): Target[] {
    const last = name.at(-1) ?? "";
    if (name.length === 1) return unique(this.#lookUp(module, last, false));
    return unique(this.resolve(module, name.slice(0, -1)).flatMap((owner) => this.#attribute(owner, last, false)));
  }

  /** Whether a module has a name only through a plain import, which strict checkers do not let its users import. */
  isMerelyImported(module: LibraryModule, name: string): boolean {
    const { definitions, imports, exportChanges } = this.namespaceOf(module);
    const plain = imports.get(name)?.every((one) => !isReexport(one)) === true;
    return plain && exportChanges.length === 0 && !definitions.has(name) && !this.library.has(`${module.name}.${name}`);
  }

  /** The last parts of the names outside the library that a dotted name stands for, such as `Any`. */
  externalNames(module: LibraryModule, name: readonly string[]): string[] {
    const external = this.resolve(module, name).filter((target) => typeof target === "string");
    return external.map((target) => target.slice(target.lastIndexOf(".") + 1));
  }

  #guarded<Item>(key: unknown, find: () => Item[]): Item[] {
    if (this.#pending.has(key)) return [];
    this.#pending.add(key);
    const found = find();
    this.#pending.delete(key);
    return found;
  }

  #readExports(module: LibraryModule): string[] {
    const { exportChanges } = this.namespaceOf(module);
    if (exportChanges.length === 0) return this.#implicitExports(module);
    let names: string[] = [];
    for (const { action, items } of exportChanges) {
      if (action === "remove") names = names.filter((name) => !items.some((one) => "name" in one && one.name === name));
      else names = [...(action === "add" ? names : []), ...items.flatMap((item) => this.#namesIn(item, module))];
    }
    return unique(names);
  }

  #namesIn(item: ExportItem, module: LibraryModule): readonly string[] {
    if (item.kind === "name") return [item.name];
    if (item.kind === "computed") return this.#implicitExports(module);
    if (item.kind === "import") return this.exportsOf(resolveModule(item.module, module.inPackage));
    return this.resolve(module, item.module).flatMap((one) => (typeof one === "string" ? this.exportsOf(one) : []));
  }

  #implicitExports(module: LibraryModule): string[] {
    const { definitions, imports } = this.namespaceOf(module);
    const isOffered = (one: ImportDeclaration): boolean => isReexport(one) || this.#isOfferedByPackage(one, module);
    const declared = [
      ...[...definitions.values()].flatMap(({ declarations }) => declarations.filter((one) => !isForCheckers(one))),
      ...[...imports.values()].flat().filter(isOffered),
    ];
    const own = declared.filter(({ name, isDeleted }) => isPublicName(name) && !isDeleted).map(({ name }) => name);
    return unique([...own, ...this.#starSources(module).flatMap((source) => this.exportsOf(source))]);
  }

  /** Users import what a package's `__init__.py` takes from the library's own modules, however it is written. */
  #isOfferedByPackage({ imported }: ImportDeclaration, module: LibraryModule): boolean {
    if (!module.file.endsWith("__init__.py") || imported.member === undefined || imported.member === "*") return false;
    return this.library.has(resolveModule(imported.module, module.inPackage));
  }

  #starSources(module: LibraryModule): string[] {
    const stars = this.namespaceOf(module).imports.get("*") ?? [];
    return stars.map(({ imported }) => resolveModule(imported.module, module.inPackage));
  }

  #lookUp(module: LibraryModule, name: string, follows: boolean): Target[] {
    const { definitions, imports } = this.namespaceOf(module);
    const found = this.#guarded(`${module.name}:${name}`, () => {
      const definition = definitions.get(name);
      const own = [
        ...(definition ? [definition, ...(follows ? this.#aliased(definition) : [])] : []),
        ...(imports.get(name) ?? []).flatMap((one) => this.#imported(one, module, follows)),
      ];
      return own.length > 0 ? own : this.#fromStars(module, name, follows);
    });
    const submodule = `${module.name}.${name}`;
    return found.length === 0 && this.library.has(submodule) ? [submodule] : found;
  }

  /** A variable with a type of its own is no alias, whatever its value is. */
  #aliased({ module, declarations }: Definition): Target[] {
    return declarations.flatMap((one) => {
      if (one.kind !== "variable" || !one.aliasOf) return [];
      const isAlias = !one.annotation || one.annotation.name?.at(-1) === "TypeAlias";
      const targets = isAlias ? this.resolve(module, one.aliasOf) : [];
      // A member of a public class keeps its name in that class.
      const isPrivate = !one.aliasOf.every(isPublicName);
      return targets.filter((target) => isPrivate || !this.#isMember(target));
    });
  }

  #isMember(target: Target): boolean {
    return typeof target !== "string" && target.owner !== undefined;
  }

  #imported({ name, imported }: ImportDeclaration, module: LibraryModule, follows: boolean): Target[] {
    if (imported.member === undefined) return [imported.alias === undefined ? name : imported.module];
    return this.#attribute(resolveModule(imported.module, module.inPackage), imported.member, follows);
  }

  #fromStars(module: LibraryModule, name: string, follows: boolean): Target[] {
    return this.#starSources(module)
      .filter((source) =>
        this.library.has(source)
          ? this.exportsOf(source).includes(name)
          : source === "typing" && TYPING_NAMES.has(name),
      )
      .flatMap((source) => this.#attribute(source, name, follows));
  }

  #attribute(owner: Target, name: string, follows: boolean): Target[] {
    if (typeof owner !== "string") return [this.membersOf(owner).get(name) ?? []].flat();
    const module = this.library.get(owner);
    return module ? this.#lookUp(module, name, follows) : [`${owner}.${name}`];
  }
}
