// A page reads as one program, but it may rebind a name to another type, which checkers reject within one module. The
// page is therefore split into a chain of modules. A new module starts where a name is redefined, and around a
// statement that never completes. Each module imports the names that it reads from the others.

import { remember, unique } from "../../collections/collections.js";
import type { Context } from "./docstrings.js";
import type { Example } from "./example.js";
import type { Modules } from "./modules.js";
import type { Bound } from "./names.js";
import { aliased, ShownFiles } from "./shown-files.js";
import type { Step } from "./steps.js";
import { stepsOf } from "./steps.js";

/** One module of the chain. */
export interface Link {
  module: string;
  readonly steps: Step[];
  /** Generated lines: `imports` go before the steps, and `exports` after them. */
  readonly imports: Set<string>;
  readonly exports: string[];
  readonly bound: Set<string>;
  readonly imported: Set<string>;
  readonly narrowed: Set<string>;
  /** Names that its functions read and that nothing has bound yet. */
  readonly awaited: Set<string>;
  /** Whether a further step in this module would be unreachable. */
  isClosed: boolean;
}

/** The current definition of a name. */
interface Meaning {
  /** The statements that bring it into a later module. */
  readonly imports: readonly string[];
  readonly link?: Link;
  readonly step?: Step;
  readonly kind?: Bound["kind"];
}

const FILE_PRAGMA = /^#\s*(?:type:\s*ignore|(?:mypy|pyright|pyrefly|ty|ruff|flake8):)/;
export const KEPT = "mdtest_kept_";
/** The names that IPython gives to every cell. */
const OF_IPYTHON = ["display", "get_ipython", "In", "Out"];

class Chain {
  readonly links: Link[] = [];
  #meanings = new Map<string, Meaning>();
  /** Imports that every later module begins with: of `*`, and from `__future__`. */
  #standing: string[] = [];
  /** For each name that is read before it is bound, the modules that must import it once it is. */
  readonly #waiting = new Map<string, Link[]>();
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
    if (context?.names.has("*")) this.#standing.push(`from ${context.module} import *`);
    this.#current = this.#open();
  }

  #nameAt(index: number): string {
    return `${this.#package === undefined ? "" : `${this.#package}.`}${this.stem}${index}x`;
  }

  /** Relative imports work only in a module that is inside their package. */
  enter(inPackage: string | undefined): void {
    if (inPackage === this.#package) return;
    this.#cut();
    this.#package = inPackage;
    this.#current.module = this.#nameAt(this.links.length - 1);
  }

  /** Records the names that these steps bind as the contents of a file that later examples can import. */
  publish(module: string, steps: readonly Step[]): void {
    this.#cut();
    const names = steps
      .flatMap(({ binds }) => binds.map(({ name }) => name))
      .filter((name) => this.#meanings.get(name)?.link);
    this.shownFiles.add(module, new Map(names.map((name) => [name, this.#meanings.get(name)?.imports ?? []])));
  }

  #open(): Link {
    this.#current = {
      module: this.#nameAt(this.links.length),
      steps: [],
      imports: new Set(this.#standing),
      exports: [],
      bound: new Set(),
      imported: new Set(),
      narrowed: new Set(),
      awaited: new Set(),
      isClosed: false,
    };
    this.links.push(this.#current);
    return this.#current;
  }

  #cut(): void {
    const link = this.#current;
    if (link.steps.length === 0) return;
    // An imported name has its declared type. To keep a narrowed type, the value is copied at the end of the module, if
    // the end is reachable.
    for (const name of link.isClosed ? [] : link.narrowed) {
      const meaning = this.#meanings.get(name);
      if (!meaning?.kind || !/^[a-z_]/.test(name) || ["import", "definition"].includes(meaning.kind)) continue;
      link.exports.push(`${KEPT}${name} = ${name}`);
      this.#meanings.set(name, { ...meaning, imports: [`from ${link.module} import ${KEPT}${name} as ${name}`] });
    }
    for (const name of link.awaited) if (!link.bound.has(name)) remember(this.#waiting, name, () => []).push(link);
    this.#open();
  }

  #meaningOf(name: string): Meaning | undefined {
    const { context } = this;
    return (
      this.#meanings.get(name) ??
      (context?.names.has(name) ? { imports: [`from ${context.module} import ${name}`] } : undefined)
    );
  }

  /**
   * Whether a binding redefines its name. Otherwise it extends the old definition, as an overload does, or is checked
   * against it.
   */
  #renews(step: Step, { name, kind, replay }: Bound, readLater: (name: string) => boolean): boolean {
    const old = this.#meaningOf(name);
    if (!old || kind === "deletion") return false;
    if (kind === "import")
      return old.kind !== "import" || !old.imports.some((line) => line === replay || isSamePackage(line, replay));
    if (old.step === step || step.reads.has(name) || (step.isConditional && readLater(name))) return false;
    const isSameExample = old.step?.example === step.example && old.link === this.#current;
    const isOverload = old.step?.isOverload === true && old.step === this.#current.steps.at(-1);
    return !(isSameExample && (isOverload || (old.kind === "declaration" && kind !== "declaration")));
  }

  #import(name: string, alias: string = name): void {
    const link = this.#current;
    const imports = this.#meaningOf(name)?.imports ?? [];
    for (const line of imports) link.imports.add(alias === name ? line : aliased(line, alias));
    if (imports.length > 0) link.imported.add(alias);
  }

  /**
   * In `size = len(size)`, the old value needs another name. The new name has the same length, so that no column moves.
   */
  #turn(step: Step, name: string): void {
    const isFree = (alias: string): boolean =>
      !this.#meaningOf(alias) &&
      !this.#current.imported.has(alias) &&
      !step.example.lines.some(({ text }) => text.includes(alias));
    const alias = [..."QZJXYWVUKHGqzj"].map((letter) => letter + name.slice(1)).find(isFree) ?? name;
    this.#import(name, alias);
    step.aliases.set(alias, name);
    for (const { line, index } of step.turns.get(name) ?? []) {
      const text = step.sent[line] ?? "";
      step.sent[line] = text.slice(0, index) + alias + text.slice(index + name.length);
    }
  }

  /** The statements that bring a newly bound name into a later module. */
  #importsFor(step: Step, { name, replay }: Bound, old: Meaning | undefined): string[] {
    const link = this.#current;
    // An import is repeated in later modules, unless it is under a condition or works only in its package.
    if (replay === undefined || !step.isImport || replay.startsWith("from ."))
      return [`from ${link.module} import ${name}`];
    const imports = unique([...(old?.kind === "import" ? old.imports : []), replay]);
    // After `import a.b` and `import a.c`, this module needs the earlier import too.
    if (!link.bound.has(name)) for (const line of imports.filter((one) => one !== replay)) link.imports.add(line);
    return imports;
  }

  #bind(step: Step, bound: Bound, isRenewed: boolean): void {
    const { name, kind, replay, hasValue } = bound;
    const link = this.#current;
    if (kind === "deletion") return void this.#meanings.set(name, { imports: [] });
    if (name === "*" && replay !== undefined) return void this.#standing.push(replay);
    const old = isRenewed ? undefined : this.#meanings.get(name);
    const imports = this.#importsFor(step, bound, old);
    this.#meanings.set(name, { imports, link, step, kind: old?.kind === "declaration" ? old.kind : kind });
    link.bound.add(name);
    if (kind === "declaration" && hasValue) link.narrowed.add(name);
    for (const earlier of this.#waiting.get(name) ?? []) for (const line of imports) earlier.imports.add(line);
    this.#waiting.delete(name);
  }

  /** An import from `__future__` must come first in its module, and applies to all later modules too. */
  #lookAhead(future: readonly string[]): void {
    this.#standing = unique([...future, ...this.#standing]);
    this.#cut();
    for (const line of future) this.#current.imports.add(line);
  }

  #needsNewModule(step: Step, renewed: ReadonlySet<string>): boolean {
    const last = this.#current.steps.at(-1);
    // An example with a snapshot must stay in one file.
    if (last?.example === step.example && step.example.lines.some(({ text }) => /#\s*[\w-]*snapshot/.test(text)))
      return false;
    // One checker takes a second import of a name for an assignment to it.
    const isRepeated = ({ name, replay = "" }: Bound): boolean =>
      this.#isTaken(name) && this.#meaningOf(name)?.imports.includes(replay) === true;
    const isApart = step.standsAlone || this.#current.isClosed;
    return isApart || [...renewed].some((name) => this.#isTaken(name)) || step.binds.some(isRepeated);
  }

  /** Brings in the names that a step needs from other modules. */
  #supply(step: Step, renewed: ReadonlySet<string>): void {
    const isMissing = (name: string): boolean => !this.#isTaken(name);
    for (const name of step.turns.keys()) if (renewed.has(name) && isMissing(name)) this.#turn(step, name);
    const kept = step.binds.filter(({ kind }) => kind !== "import").map(({ name }) => name);
    const needed = [...step.reads, ...step.deferred, ...step.quoted, ...kept];
    for (const name of needed) if (!renewed.has(name) && isMissing(name)) this.#import(name);
    const later = [...step.deferred, ...[...step.quoted].filter((name) => this.defined.has(name))];
    for (const name of later.filter(isMissing)) this.#current.awaited.add(name);
    const given = step.example.shell === "ipython" ? OF_IPYTHON.filter((name) => needed.includes(name)) : [];
    for (const name of given.filter((one) => isMissing(one) && !step.binds.some((bound) => bound.name === one))) {
      this.#current.imports.add(`${name} = eval("")`);
      this.#current.imported.add(name);
    }
  }

  add(written: Step, readLater: (name: string) => boolean): void {
    const resolved = this.shownFiles.resolve(written);
    const step = resolved ?? written;
    const future = step.binds.flatMap(({ replay = "" }) => (replay.startsWith("from __future__ ") ? [replay] : []));
    if (future.length > 0) this.#lookAhead(future);
    const renewed = new Set(step.binds.filter((bound) => this.#renews(step, bound, readLater)).map(({ name }) => name));
    if (this.#needsNewModule(step, renewed)) this.#cut();
    this.#supply(step, renewed);
    const link = this.#current;
    for (const bound of step.binds) this.#bind(step, bound, renewed.has(bound.name));
    for (const { replay = "" } of resolved?.binds ?? []) link.imports.add(replay);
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
    for (const { reads, turns, deferred, binds } of steps) {
      for (const name of [...reads, ...turns.keys()]) read.add(name);
      for (const name of deferred) early.add(name);
      for (const { name, kind } of binds) {
        if (early.has(name) && !read.has(name) && kind !== "import" && this.#meaningOf(name)) own.add(name);
        read.add(name);
      }
    }
    // A comment such as `# mypy: ...` applies to a whole module, so the example gets its own.
    const hasPragma = steps.some(({ lines }) => lines.some(({ text }) => FILE_PRAGMA.test(text)));
    if (hasPragma || this.#followsPragma || [...own].some((name) => this.#isTaken(name))) this.#cut();
    for (const name of own) this.#meanings.set(name, { imports: [] });
    this.#followsPragma = hasPragma;
  }

  #isTaken(name: string): boolean {
    return this.#current.bound.has(name) || this.#current.imported.has(name);
  }

  restart(how: NonNullable<Example["restart"]>, kept: ReadonlyMap<string, Meaning>): void {
    const hides = (name: string): boolean => how === "empty" || this.context?.names.has(name) === true;
    const hidden =
      how === "empty" || this.#meanings.size < (this.context?.names.size ?? 0)
        ? this.#meanings.keys()
        : (this.context?.names ?? []);
    const gone = [...hidden].filter((name) => hides(name) && this.#meanings.has(name));
    if (gone.length === 0) return;
    this.#cut();
    for (const name of gone) this.#meanings.delete(name);
    if (how === "empty") this.#meanings = new Map(kept);
  }

  get meanings(): ReadonlyMap<string, Meaning> {
    return new Map(this.#meanings);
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
  const live = new Set<string>();
  const byStep = new Map<Step, ReadonlySet<string>>();
  for (const step of steps.toReversed()) {
    byStep.set(step, new Set(step.binds.map(({ name }) => name).filter((name) => live.has(name))));
    if (!step.isConditional) for (const { name } of step.binds) live.delete(name);
    for (const name of [...step.reads, ...step.turns.keys()]) live.add(name);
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
  let ofPrelude: ReadonlyMap<string, Meaning> = new Map();
  for (const [index, example] of examples.entries()) {
    const { restart, line } = example;
    if (restart) chain.restart(restart, ofPrelude);
    chain.enter(modules.packages.get(example));
    chain.begin(steps[index] ?? []);
    for (const step of steps[index] ?? []) chain.add(step, (name) => readLater.get(step)?.has(name) === true);
    const module = modules.shown.get(example);
    if (module !== undefined) chain.publish(module, steps[index] ?? []);
    if (line === 0) ofPrelude = chain.meanings;
  }
  return chain;
}
