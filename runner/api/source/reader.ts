// Reads a package's API from its source: every public name, and the private classes that those expose.

import { compareText, groupBy } from "../../collections/collections.js";
import { type Entry, type Mark, mayVary, type Parameter, UNKNOWN } from "../model.js";
import { printVariables } from "../print.js";
import { type ClassHeader, enumMember, readClass, readFactory, withTupleFields } from "./classes.js";
import { type Described, LEFT_TO_CHECKER, readFunction } from "./functions.js";
import type { LibraryModule } from "./library.js";
import { compareNames, type Export, type Exports, exportsOf, lastPart } from "./public-names.js";
import { type Definition, isPublicMember, isPublicName, type Symbols, type Target } from "./symbols.js";
import { transformOf } from "./transform.js";
import { onlyVariable, orUndefined, type Scope, TypeReader } from "./types.js";
import { readVariable } from "./values.js";
import { Variables } from "./variables.js";

/** How code can refer to something: the module to import, and the attributes to take from it. */
export interface Path {
  readonly module: string;
  readonly attributes: readonly string[];
}

function pathTo({ module, owner, name }: Definition): Path {
  return { module: module.name, attributes: [...(owner ? pathTo(owner).attributes : []), name] };
}

export class ApiReader {
  readonly entries = new Map<string, Entry>();
  readonly exports: Exports;
  readonly types: TypeReader;
  /** The private classes and aliases that the API mentions. */
  readonly exposed: { readonly definition: Definition; readonly name: string }[] = [];
  readonly #names = new Map<Definition, string>();
  readonly #definitions = new Map<string, Definition>();
  readonly #paths = new Map<string, Path>();
  readonly #headers = new Map<Definition, ClassHeader | undefined>();
  readonly #waiting: Definition[] = [];

  constructor(
    readonly symbols: Symbols,
    readonly packages: readonly string[],
  ) {
    this.types = new TypeReader(symbols, (definition) => this.#nameOf(definition));
    this.exports = exportsOf(symbols, packages);
    const { modules, names } = this.exports;
    for (const { name, module } of modules) {
      this.entries.set(name, { name, shape: { kind: "module" }, marks: [], file: module.file, line: 1 });
      this.#paths.set(name, { module: module.name, attributes: [] });
    }
    const targets = names.map((one) => ({ ...one, target: this.#targetOf(one) }));
    const named = targets.flatMap(({ name, target }) =>
      typeof target === "object" ? { name, definition: target } : [],
    );
    for (const [definition, [first]] of groupBy(named.sort(compareNames), (one) => one.definition))
      if (first) this.#setName(definition, first.name);
    for (const one of targets.sort((a, b) => compareText(a.name, b.name))) this.#addExport(one, one.target);
    this.readExposed();
  }

  /** Adds the entries of the private types that have been named since the last call. */
  readExposed(): void {
    for (let next = this.#waiting.shift(); next; next = this.#waiting.shift())
      this.#add(next, this.#nameOf(next), next.owner && this.#nameOf(next.owner), []);
  }

  pathOf(name: string): Path | undefined {
    const definition = this.#definitions.get(name);
    return this.#paths.get(name) ?? (definition && pathTo(definition));
  }

  /** Where the types of an entry are written. A function gets type variables of its own. */
  scopeOf({ name, owner, definition }: Entry): Scope {
    const ofClass = this.#headerNamed(owner ?? "")?.scope;
    const module = definition?.module ?? ofClass?.module ?? this.symbols.library.get(this.pathOf(name)?.module ?? "");
    return { module: module as LibraryModule, owner: ofClass?.owner, variables: new Variables([], ofClass?.variables) };
  }

  /** What a public name stands for, through any aliases for a class or a function. Undefined if that is not certain. */
  #targetOf({ name, module }: Export): Target | undefined {
    const follow = (parts: readonly string[], from: LibraryModule, depth: number): Target | undefined => {
      const [target, second] = this.types.targetsOf(parts, { module: from });
      if (second !== undefined || typeof target !== "object") return second === undefined ? target : undefined;
      const { aliasOf, annotation } = onlyVariable(target) ?? {};
      const isAlias = aliasOf && (!annotation || annotation.name?.at(-1) === "TypeAlias") && depth < 20;
      const behind = isAlias ? follow(aliasOf, target.module, depth + 1) : undefined;
      const isWhole =
        typeof behind === "object" && !behind.owner && (this.types.isClass(behind) || !onlyVariable(behind));
      return isWhole || (typeof behind === "string" && this.symbols.library.has(behind)) ? behind : target;
    };
    return follow([lastPart(name)], module, 0);
  }

  #setName(definition: Definition, name: string): string {
    this.#names.set(definition, name);
    this.#definitions.set(name, definition);
    return name;
  }

  #nameOf(definition: Definition): string {
    const known = this.#names.get(definition);
    if (known !== undefined) return known;
    const { owner, name: own } = definition;
    const plain = `${owner ? this.#nameOf(owner) : `${this.packages[0]}._`}.${own}`;
    let name = plain;
    for (let count = 2; this.#definitions.has(name); count++) name = `${plain}_${count}`;
    if (!owner || !isPublicName(own)) {
      this.#waiting.push(definition);
      this.exposed.push({ definition, name });
    }
    return this.#setName(definition, name);
  }

  #addExport({ name, module }: Export, target: Target | undefined): void {
    const own = lastPart(name);
    const marks: Mark[] = this.symbols.isMerelyImported(module, own) ? ["not exported"] : [];
    this.#paths.set(name, { module: module.name, attributes: [own] });
    if (typeof target === "object" && this.#nameOf(target) === name) {
      this.#add(target, name, undefined, marks);
      return;
    }
    const { definitions, imports, lineAt } = this.symbols.namespaceOf(module);
    const line = lineAt((definitions.get(own)?.declarations ?? imports.get(own))?.[0]?.start ?? 0);
    const shown =
      typeof target === "object"
        ? this.#nameOf(target)
        : (this.exports.modules.find((one) => one.module.name === target)?.name ?? target);
    const described = shown === undefined ? LEFT_TO_CHECKER : { shape: { kind: "reference", target: shown } as const };
    this.entries.set(name, { name, ...described, marks, file: module.file, line });
  }

  #headerNamed(name: string): ClassHeader | undefined {
    const definition = this.#definitions.get(name);
    return definition && this.#headerOf(definition);
  }

  #headerOf(definition: Definition): ClassHeader | undefined {
    if (this.#headers.has(definition) || !this.types.isClass(definition)) return this.#headers.get(definition);
    // A class may be among its own bases.
    this.#headers.set(definition, undefined);
    const [declaration, factory] = [
      definition.declarations.find((one) => one.kind === "class"),
      this.types.factoryOf(definition),
    ];
    const header = declaration
      ? readClass(definition, declaration, this.types, (name) => this.#headerNamed(name))
      : factory && readFactory(definition, factory.name, factory.call, this.types);
    const isTuple = declaration && header?.shape.flavour === "NamedTuple";
    this.#headers.set(definition, isTuple ? withTupleFields(header, this.#fieldsOf(definition, header)) : header);
    return this.#headers.get(definition);
  }

  #fieldsOf(definition: Definition, { scope }: ClassHeader): Omit<Parameter, "kind">[] {
    return [...this.symbols.membersOf(definition).values()].flatMap(({ name, declarations: [field] }) => {
      if (field?.kind !== "variable" || !field.annotation) return [];
      const shape = readVariable([field], scope, this.types)?.shape;
      return { name, type: shape?.kind === "value" ? shape.type : UNKNOWN, optional: field.valueText !== undefined };
    });
  }

  #isInherited(name: string, { shape }: ClassHeader, seen: Set<string> = new Set()): boolean {
    return shape.bases.some((base) => {
      const header = seen.has(base.name) ? undefined : this.#headerNamed(base.name);
      seen.add(base.name);
      const owner = header?.scope.owner;
      return header && owner && (this.symbols.membersOf(owner).has(name) || this.#isInherited(name, header, seen));
    });
  }

  /** A variable that is an alias or a type variable. */
  #describeType(definition: Definition): Described | undefined {
    const alias = this.types.aliasOf(definition);
    if (alias) return { shape: { kind: "alias", ...alias }, marks: [] };
    const variables = Object.assign(new Variables(), { isOfClass: true });
    if (!orUndefined(() => this.types.variableOf(definition, variables))) return undefined;
    return { shape: { kind: "constant", text: `TypeVar${printVariables(variables.own)}` }, marks: [] };
  }

  #describeMember(definition: Definition, header: ClassHeader): Described | undefined {
    const { scope, shape, isGenerated, isPartial } = header;
    const variables = definition.declarations.filter((one) => one.kind === "variable");
    const { aliasOf, annotation, valueText, isOnInstance } = onlyVariable(definition) ?? {};
    const method = !annotation && scope.owner && this.symbols.membersOf(scope.owner).get(aliasOf?.join(".") ?? "");
    if (method && method.declarations[0]?.kind === "function") return readFunction(method, scope, this.types);
    if (
      shape.flavour === "Enum" &&
      valueText !== undefined &&
      !definition.name.startsWith("_") &&
      !/^(?:\w+\.)?nonmember\(/.test(valueText)
    )
      return enumMember(this.types.parse(valueText), scope, this.types);
    if (annotation?.name?.at(-1) === "TypeAlias" || variables[0]?.typeParameterText !== undefined)
      return this.#describeType(definition) ?? LEFT_TO_CHECKER;
    // Some checkers would print the class as the signature of its constructor.
    const [target, second] = aliasOf && !annotation ? this.types.targetsOf(aliasOf, { module: definition.module }) : [];
    if (second === undefined && typeof target === "object" && this.types.isClass(target))
      return {
        shape: { kind: "value", type: { name: "builtins.type", args: [{ name: this.#nameOf(target) }] } },
        marks: [],
      };
    const isOnlyAssigned = variables.every((one) => one.isOnInstance && !one.annotation);
    if (isOnlyAssigned && this.#isInherited(definition.name, header)) return undefined;
    const read = readVariable(
      variables,
      { ...scope, variables: new Variables([], scope.variables) },
      this.types,
      isPartial,
    );
    if (!read || !annotation || isOnInstance || read.marks.length > 0) return read;
    if (shape.flavour === "NamedTuple") return { ...read, marks: ["ReadOnly"] };
    return isGenerated ? { ...read, question: read.question ?? "frozen" } : read;
  }

  #describe(definition: Definition): Described | undefined {
    const { declarations, owner } = definition;
    const header = this.#headerOf(definition);
    if (header)
      return {
        shape: header.shape,
        marks: header.marks,
        question: header.shape.variables.some(mayVary) ? "variance" : undefined,
      };
    const outer = owner && this.#headerOf(owner);
    const scope = outer?.scope ?? { module: definition.module, variables: new Variables() };
    if (declarations.some(({ kind }) => kind === "function")) {
      const isRebound = declarations.some((one) => one.kind === "variable" && !one.isOnInstance);
      return isRebound ? LEFT_TO_CHECKER : readFunction(definition, scope, this.types);
    }
    if (outer) return this.#describeMember(definition, outer);
    const variables = declarations.filter((one) => one.kind === "variable");
    return this.#describeType(definition) ?? readVariable(variables, scope, this.types);
  }

  #add(definition: Definition, name: string, owner: string | undefined, marks: readonly Mark[]): void {
    const { module, declarations } = definition;
    const place = { file: module.file, line: this.symbols.namespaceOf(module).lineAt(declarations[0]?.start ?? 0) };
    const described = this.#describe(definition);
    if (!described) return;
    this.entries.set(name, {
      name,
      owner,
      ...described,
      marks: [...described.marks, ...marks],
      transform: transformOf(definition, this.types),
      ...place,
      definition,
    });
    const header = this.#headerOf(definition);
    if (!header) return;
    this.#setName(definition, name);
    const members = this.symbols.membersOf(definition);
    const made = [...(header.members ?? [])];
    if (header.isGenerated && !members.has("__init__") && !members.has("__new__"))
      made.push(["__init__", { ...LEFT_TO_CHECKER, question: "constructor" }]);
    for (const [own, one] of made)
      this.entries.set(`${name}.${own}`, { name: `${name}.${own}`, owner: name, ...one, ...place });
    const isShown = (member: Definition): boolean => header.shape.flavour === "TypedDict" || isPublicMember(member);
    for (const member of [...members.values()].filter(isShown).sort((a, b) => compareText(a.name, b.name)))
      this.#add(member, `${name}.${member.name}`, name, []);
  }
}
