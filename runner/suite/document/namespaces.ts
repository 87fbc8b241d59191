// The names that an example can see. A page has several sets of them if it has doctest groups, or cells that write files.

import { remember, unique } from "../../collections/collections.js";
import type { Namespace } from "./example.js";
import { DEFAULT_GROUP } from "./groups.js";
import type { Link } from "./link.js";
import type { Bound } from "./names.js";
import type { Step } from "./steps.js";

/** The current definition of a name. */
export interface Definition {
  /** The statements that bring it into a later module. */
  readonly imports: readonly string[];
  readonly link?: Link;
  readonly step?: Step;
  readonly kind?: Bound["kind"];
  readonly isClass?: boolean;
}

export class Globals {
  readonly definitions: Map<string, Definition>;
  /** Imports that every later module begins with: of `*`, and from `__future__`. */
  commonImports: readonly string[];
  /** For each name that is read before it is bound, the modules that must import it once it is. */
  readonly #waiting = new Map<string, Link[]>();

  constructor(from?: Globals) {
    this.definitions = new Map(from?.definitions);
    this.commonImports = from?.commonImports ?? [];
  }

  addCommonImports(lines: readonly string[]): void {
    this.commonImports = unique([...this.commonImports, ...lines]);
  }

  /** Records the names that a finished module still lacks. */
  addWaiting(link: Link): void {
    for (const name of new Set([...link.unresolved, ...link.unresolvedAnnotations]))
      if (!link.bound.has(name)) remember(this.#waiting, name, () => []).push(link);
  }

  define(name: string, definition: Definition): void {
    this.definitions.set(name, definition);
    if (definition.imports.length === 0) return;
    // In an annotation, `list` means the builtin even if a later example has a variable of that name.
    const mayBeType = definition.isClass || !/^[a-z]/.test(name);
    for (const link of this.#waiting.get(name) ?? []) {
      const lines = link.unresolved.has(name) ? link.imports : mayBeType ? link.forAnnotations : undefined;
      for (const line of definition.imports) lines?.add(line);
    }
    this.#waiting.delete(name);
  }

  /** Takes over the definitions that `other` has gained since it was like `before`, if `accepts` agrees. */
  adopt(other: Globals, before: Globals, accepts: (own: Definition | undefined) => boolean): void {
    for (const [name, definition] of other.definitions)
      if (definition !== before.definitions.get(name) && accepts(this.definitions.get(name)))
        this.define(name, definition);
    this.addCommonImports(other.commonImports.filter((line) => !before.commonImports.includes(line)));
  }
}

const PAGE = "";
const DEFAULT = keyOf({ kind: "group", name: DEFAULT_GROUP });

function keyOf(namespace: Namespace | undefined): string {
  return namespace ? `${namespace.kind} ${namespace.name}` : PAGE;
}

/**
 * An ordinary example sees the names of every group above it, as its reader does. The default group sees those of
 * ordinary examples, unless it has its own. Any other namespace starts with the prelude and nothing else.
 */
export class Namespaces {
  current = new Globals();
  #prelude = new Globals();
  #active?: Namespace;
  /** The current names as they were when their namespace was entered. */
  #entered = new Globals();
  readonly #all = new Map([[PAGE, this.current]]);

  #named(key: string): Globals {
    return remember(this.#all, key, () => new Globals(this.#prelude));
  }

  isIn(namespace: Namespace | undefined): boolean {
    return keyOf(namespace) === keyOf(this.#active);
  }

  enter(namespace: Namespace | undefined): void {
    const isBorrowed = (own: Definition | undefined): boolean =>
      own?.step === undefined || keyOf(own.step.example.namespace) !== DEFAULT;
    if (!this.#active) this.#named(DEFAULT).adopt(this.current, this.#entered, isBorrowed);
    else if (this.#active.kind === "group") this.#named(PAGE).adopt(this.current, this.#entered, () => true);
    this.#active = namespace;
    this.current = this.#named(keyOf(namespace));
    this.#entered = new Globals(this.current);
  }

  /** Makes the current names those that every namespace starts with. */
  endPrelude(): void {
    this.#prelude = new Globals(this.current);
  }

  clear(): void {
    this.#all.clear();
    this.current = this.#named(keyOf(this.#active));
    this.#entered = this.#prelude;
  }
}
