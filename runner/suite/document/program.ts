// A page reads as one program, but it may rebind a name to another type, which checkers reject within one module. The
// page is therefore split into a chain of modules. A new module starts where a name is redefined, and around a
// statement that never completes. Each module imports the names that it reads from the others.

import { remember, unique } from "../../collections/collections.js";
import type { Context } from "./docstrings.js";
import type { Example } from "./example.js";
import { DEFAULT_GROUP } from "./groups.js";
import type { Link } from "./link.js";
import type { Modules } from "./modules.js";
import type { Bound } from "./names.js";
import { type Definition, type Globals, Namespaces } from "./namespaces.js";
import { aliased, ShownFiles } from "./shown-files.js";
import { type Step, stepsOf } from "./steps.js";

const FILE_PRAGMA = /^#\s*(?:type:\s*ignore|(?:mypy|pyright|pyrefly|ty|ruff|flake8):)/;
export const NARROWED_PREFIX = "mdtest_kept_";
/** The names that IPython gives to every cell. */
const IPYTHON_BUILTINS = ["display", "get_ipython", "In", "Out"];

class Chain {
  readonly links: Link[] = [];
  readonly namespaces = new Namespaces();
  #current: Link;
  #followsPragma = false;
  /** The package of the modules from here on. */
  #package?: string;

  constructor(
    private readonly stem: string,
    /** The names that the page gives to classes and functions. */
    private readonly defined: ReadonlySet<string>,
    readonly shownFiles: ShownFiles,
    private readonly context?: Context,
  ) {
    if (context?.names.has("*")) this.#globals.commonImports = [`from ${context.module} import *`];
    this.#current = this.#open();
  }

  get #globals(): Globals {
    return this.namespaces.current;
  }

  get #definitions(): Map<string, Definition> {
    return this.#globals.definitions;
  }

  /** Starts a module that sees other names than the one before it. */
  #changeNames(change: () => void): void {
    this.#startModule();
    change();
    this.#current.imports.clear();
    for (const line of this.#globals.commonImports) this.#current.imports.add(line);
  }

  enterNamespace(namespace: Example["namespace"]): void {
    if (!this.namespaces.isIn(namespace)) this.#changeNames(() => this.namespaces.enter(namespace));
  }

  #nameAt(index: number): string {
    return `${this.#package === undefined ? "" : `${this.#package}.`}${this.stem}${index}x`;
  }

  /** Relative imports work only in a module that is inside their package. */
  enter(inPackage: string | undefined): void {
    if (inPackage === this.#package) return;
    this.#startModule();
    this.#package = inPackage;
    this.#current.module = this.#nameAt(this.links.length - 1);
  }

  /** Records the names that these steps bind as the contents of a file that later examples can import. */
  publish(module: string, example: Example, steps: readonly Step[]): void {
    this.#startModule();
    const isWhole = example.namespace?.kind === "file";
    const bound = isWhole ? [...this.#definitions.keys()] : steps.flatMap(({ binds }) => binds.map(({ name }) => name));
    const names = bound.filter((name) => this.#definitions.get(name)?.step?.example.line);
    const exported = new Map(names.map((name) => [name, this.#definitions.get(name)?.imports ?? []]));
    this.shownFiles.add(module, exported, isWhole);
  }

  #open(): Link {
    this.#current = {
      module: this.#nameAt(this.links.length),
      steps: [],
      imports: new Set(this.#globals.commonImports),
      exports: [],
      bound: new Set(),
      imported: new Set(),
      narrowed: new Set(),
      unresolved: new Set(),
      unresolvedAnnotations: new Set(),
      forAnnotations: new Set(),
      isClosed: false,
    };
    this.links.push(this.#current);
    return this.#current;
  }

  #startModule(): void {
    const link = this.#current;
    if (link.steps.length === 0) return;
    // An imported name has its declared type. To keep a narrowed type, the value is copied at the end of the module, if
    // the end is reachable.
    for (const name of link.isClosed ? [] : link.narrowed) {
      const definition = this.#definitions.get(name);
      if (!definition?.kind || !/^[a-z_]/.test(name) || ["import", "definition"].includes(definition.kind)) continue;
      link.exports.push(`${NARROWED_PREFIX}${name} = ${name}`);
      this.#definitions.set(name, {
        ...definition,
        imports: [`from ${link.module} import ${NARROWED_PREFIX}${name} as ${name}`],
      });
    }
    this.#globals.addWaiting(link);
    this.#open();
  }

  #definitionOf(name: string): Definition | undefined {
    const { context } = this;
    return (
      this.#definitions.get(name) ??
      (context?.names.has(name) ? { imports: [`from ${context.module} import ${name}`] } : undefined)
    );
  }

  /**
   * Whether a binding redefines its name. Otherwise it extends the old definition, as an overload does, or is checked
   * against it.
   */
  #redefines(step: Step, { name, kind, importLine }: Bound, readLater: (name: string) => boolean): boolean {
    const old = this.#definitionOf(name);
    if (!old || kind === "deletion") return false;
    if (kind === "import")
      return (
        old.kind !== "import" || !old.imports.some((line) => line === importLine || isSamePackage(line, importLine))
      );
    if (old.step === step || step.reads.has(name) || (step.isConditional && readLater(name))) return false;
    const isSameExample = old.step?.example === step.example && old.link === this.#current;
    const isOverload = old.step?.isOverload === true && old.step === this.#current.steps.at(-1);
    return !(isSameExample && (isOverload || (old.kind === "declaration" && kind !== "declaration")));
  }

  #import(name: string, alias: string = name): void {
    const link = this.#current;
    const imports = this.#definitionOf(name)?.imports ?? [];
    for (const line of imports) link.imports.add(alias === name ? line : aliased(line, alias));
    if (imports.length > 0) link.imported.add(alias);
  }

  /**
   * In `size = len(size)`, the old value needs another name. The new name has the same length, so that no column moves.
   */
  #aliasOldValue(step: Step, name: string): void {
    const isFree = (alias: string): boolean =>
      !this.#definitionOf(alias) &&
      !this.#current.imported.has(alias) &&
      !step.example.lines.some(({ text }) => text.includes(alias));
    const alias = [..."QZJXYWVUKHGqzj"].map((letter) => letter + name.slice(1)).find(isFree) ?? name;
    this.#import(name, alias);
    step.aliases.set(alias, name);
    for (const { line, index } of step.readsBeforeRebinding.get(name) ?? []) {
      const text = step.sent[line] ?? "";
      step.sent[line] = text.slice(0, index) + alias + text.slice(index + name.length);
    }
  }

  /** The statements that bring a newly bound name into a later module. */
  #importsFor(step: Step, { name, importLine }: Bound, old: Definition | undefined): string[] {
    const link = this.#current;
    // An import is repeated in later modules, unless it is under a condition or works only in its package.
    if (importLine === undefined || !step.isImport || importLine.startsWith("from ."))
      return [`from ${link.module} import ${name}`];
    const imports = unique([...(old?.kind === "import" ? old.imports : []), importLine]);
    // After `import a.b` and `import a.c`, this module needs the earlier import too.
    if (!link.bound.has(name)) for (const line of imports.filter((one) => one !== importLine)) link.imports.add(line);
    return imports;
  }

  #bind(step: Step, bound: Bound, isRedefined: boolean): void {
    const { name, kind, importLine, hasValue, isClass } = bound;
    const link = this.#current;
    if (kind === "deletion") return void this.#definitions.set(name, { imports: [] });
    if (name === "*" && importLine !== undefined) return void this.#globals.addCommonImports([importLine]);
    const old = isRedefined ? undefined : this.#definitions.get(name);
    const imports = this.#importsFor(step, bound, old);
    this.#globals.define(name, { imports, link, step, isClass, kind: old?.kind === "declaration" ? old.kind : kind });
    link.bound.add(name);
    if (kind === "declaration" && hasValue) link.narrowed.add(name);
  }

  /** An import from `__future__` must come first in its module, and applies to all later modules too. */
  #addFutureImports(future: readonly string[]): void {
    this.#globals.addCommonImports(future);
    this.#startModule();
    for (const line of future) this.#current.imports.add(line);
  }

  #needsNewModule(step: Step, redefined: ReadonlySet<string>): boolean {
    const last = this.#current.steps.at(-1);
    // An example with a snapshot must stay in one file.
    if (last?.example === step.example && step.example.lines.some(({ text }) => /#\s*[\w-]*snapshot/.test(text)))
      return false;
    // One checker takes a second import of a name for an assignment to it.
    const isRepeated = ({ name, importLine = "" }: Bound): boolean =>
      this.#isTaken(name) && this.#definitionOf(name)?.imports.includes(importLine) === true;
    const isApart = step.standsAlone || this.#current.isClosed;
    return isApart || [...redefined].some((name) => this.#isTaken(name)) || step.binds.some(isRepeated);
  }

  /** Brings in the names that a step needs from other modules. */
  #importNeededNames(step: Step, redefined: ReadonlySet<string>): void {
    const isMissing = (name: string): boolean => !this.#isTaken(name);
    for (const name of step.readsBeforeRebinding.keys())
      if (redefined.has(name) && isMissing(name)) this.#aliasOldValue(step, name);
    const kept = step.binds.filter(({ kind }) => kind !== "import").map(({ name }) => name);
    const needed = [...step.reads, ...step.deferred, ...step.quoted, ...kept];
    for (const name of needed) if (!redefined.has(name) && isMissing(name)) this.#import(name);
    const later = [...step.deferred, ...[...step.quoted].filter((name) => this.defined.has(name))];
    for (const name of later.filter(isMissing)) this.#current.unresolved.add(name);
    for (const name of [...step.annotated].filter(isMissing)) this.#current.unresolvedAnnotations.add(name);
    const given = step.example.shell === "ipython" ? IPYTHON_BUILTINS.filter((name) => needed.includes(name)) : [];
    for (const name of given.filter((one) => isMissing(one) && !step.binds.some((bound) => bound.name === one))) {
      this.#current.imports.add(`${name} = eval("")`);
      this.#current.imported.add(name);
    }
  }

  add(written: Step, readLater: (name: string) => boolean): void {
    const resolved = this.shownFiles.resolve(written);
    const step = resolved ?? written;
    const future = step.binds.flatMap(({ importLine = "" }) =>
      importLine.startsWith("from __future__ ") ? [importLine] : [],
    );
    if (future.length > 0) this.#addFutureImports(future);
    const redefined = new Set(
      step.binds.filter((bound) => this.#redefines(step, bound, readLater)).map(({ name }) => name),
    );
    // The import of a shown file moves to the top of its module, where earlier steps must not see it.
    const isReadEarlier = ({ name }: Bound): boolean => this.#current.steps.some(({ reads }) => reads.has(name));
    if (this.#needsNewModule(step, redefined) || resolved?.binds.some(isReadEarlier)) this.#startModule();
    this.#importNeededNames(step, redefined);
    const link = this.#current;
    for (const bound of step.binds) this.#bind(step, bound, redefined.has(bound.name));
    for (const { importLine = "" } of resolved?.binds ?? []) link.imports.add(importLine);
    for (const name of step.narrows) link.narrowed.add(name);
    link.steps.push(future.length > 0 && step.isImport ? { ...step, sent: step.sent.map(() => "") } : step);
    link.isClosed ||= step.standsAlone;
  }

  /**
   * Prepares for an example. If its functions read a name that it binds further down, they must see that binding and
   * not an earlier one.
   */
  begin(steps: readonly Step[]): void {
    const [early, read, own] = [new Set<string>(), new Set<string>(), new Set<string>()];
    for (const { reads, readsBeforeRebinding, deferred, binds } of steps) {
      for (const name of [...reads, ...readsBeforeRebinding.keys()]) read.add(name);
      for (const name of deferred) early.add(name);
      for (const { name, kind } of binds) {
        if (early.has(name) && !read.has(name) && kind !== "import" && this.#definitionOf(name)) own.add(name);
        read.add(name);
      }
    }
    // A comment such as `# mypy: ...` applies to a whole module, so the example gets its own.
    const hasPragma = steps.some(({ lines }) => lines.some(({ text }) => FILE_PRAGMA.test(text)));
    if (hasPragma || this.#followsPragma || [...own].some((name) => this.#isTaken(name))) this.#startModule();
    for (const name of own) this.#definitions.set(name, { imports: [] });
    this.#followsPragma = hasPragma;
  }

  #isTaken(name: string): boolean {
    return this.#current.bound.has(name) || this.#current.imported.has(name);
  }

  restart(how: NonNullable<Example["restart"]>): void {
    if (how === "empty") return void this.#changeNames(() => this.namespaces.clear());
    const names = this.context?.names ?? new Set<string>();
    const fewer = this.#definitions.size < names.size ? this.#definitions.keys() : names;
    const gone = [...fewer].filter((name) => names.has(name) && this.#definitions.has(name));
    if (gone.length === 0) return;
    this.#startModule();
    for (const name of gone) this.#definitions.delete(name);
  }
}

/** `import a.b` and `import a.c` both bind the package. */
function isSamePackage(a: string, b: string = ""): boolean {
  return [a, b].every((line) => /^import [\w.]+$/.test(line));
}

export interface ChainOptions {
  /** Starts the name of each module. */
  readonly stem: string;
  readonly context?: Context;
  readonly modules: Modules;
  /** The lines on which a checker has found a statement that never completes. */
  readonly exits: readonly number[];
}

/** For each step, the names that it binds and that are read afterwards, before anything binds them again. */
function liveBindings(steps: readonly Step[]): Map<Step, ReadonlySet<string>> {
  const byNamespace = new Map<string, Set<string>>();
  const byStep = new Map<Step, ReadonlySet<string>>();
  for (const step of steps.toReversed()) {
    const live = remember(byNamespace, step.example.namespace?.name ?? DEFAULT_GROUP, () => new Set());
    byStep.set(step, new Set(step.binds.map(({ name }) => name).filter((name) => live.has(name))));
    if (!step.isConditional) for (const { name } of step.binds) live.delete(name);
    for (const name of [...step.reads, ...step.readsBeforeRebinding.keys()]) live.add(name);
  }
  return byStep;
}

/** Splits a page into modules. The first example may be the prelude, whose names survive a restart. */
export function chainOf(
  examples: readonly Example[],
  { stem, context, modules, exits }: ChainOptions,
): Pick<Chain, "links" | "shownFiles"> {
  const steps = examples.map((example) => stepsOf(example, exits));
  const definitions = steps.flat().flatMap(({ binds }) => binds.filter(({ kind }) => kind === "definition"));
  const chain = new Chain(stem, new Set(definitions.map(({ name }) => name)), new ShownFiles(stem, modules), context);
  const readLater = liveBindings(steps.flat());
  for (const [index, example] of examples.entries()) {
    const { restart, line } = example;
    if (restart) chain.restart(restart);
    chain.enterNamespace(example.namespace);
    chain.enter(modules.packages.get(example));
    chain.begin(steps[index] ?? []);
    for (const step of steps[index] ?? []) chain.add(step, (name) => readLater.get(step)?.has(name) === true);
    const module = modules.shown.get(example);
    if (module !== undefined) chain.publish(module, example, steps[index] ?? []);
    if (line === 0) chain.namespaces.endPrelude();
  }
  return chain;
}
