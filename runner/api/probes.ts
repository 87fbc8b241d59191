// Writes a Python file of questions about an API, and finds the checker's answers in its diagnostics.

import type { Diagnostic } from "../../checker/checker.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { groupBy, remember } from "../collections/collections.js";
import type { Job } from "../plan/job.js";
import { type ApiType, LITERAL, type TypeParameter } from "./model.js";
import type { Path } from "./source/reader.js";

/** A type has a part that cannot be written in Python, such as a name whose module is not known. */
class Unwritable extends Error {}

export function orUnwritable<Result>(write: () => Result): Result | undefined {
  try {
    return write();
  } catch (error) {
    if (error instanceof Unwritable) return undefined;
    throw error;
  }
}

/** The names that type variables have in the file, by their names in the API. */
export type Bindings = ReadonlyMap<string, string>;

/** What follows a type variable's name in the file, to tell it from those of other questions. */
export const VARIABLE_SUFFIX = /__\d+(?=\.|$)/;

/** The module of a dotted name from another library ends before its first class. */
function foreignPath(name: string): Path {
  const parts = name.split(".");
  const firstClass = parts.findIndex((part, index) => index > 0 && /^_*\p{Lu}/u.test(part));
  const split = firstClass < 0 ? parts.length - 1 : firstClass;
  return { module: parts.slice(0, split).join("."), attributes: parts.slice(split) };
}

export class Probes {
  readonly #lines = ["from __future__ import annotations", "import typing_extensions as t"];
  readonly #imports = new Map<string, string>();
  #count = 0;
  /** The line of an assignment that every checker refuses. It shows how this one reports that. */
  wrongAssignment?: number;

  constructor(private readonly pathOf: (name: string) => Path | undefined) {}

  /** Returns the number of the last new line. */
  add(...lines: readonly string[]): number {
    return this.#lines.push(...lines);
  }

  get lastLine(): number {
    return this.#lines.length;
  }

  freshName(): string {
    return `p${++this.#count}`;
  }

  /** An expression for something with a dotted name. */
  refer(name: string): string {
    if (name.startsWith("typing.")) return `t.${name.slice("typing.".length)}`;
    if (!/^[\p{ID_Continue}.]+$/u.test(name) || (!name.includes(".") && !this.pathOf(name))) throw new Unwritable();
    const { module, attributes } = this.pathOf(name) ?? foreignPath(name);
    const alias = remember(this.#imports, module, () => {
      const fresh = `m${this.#imports.size}`;
      this.add(`import ${module} as ${fresh}`);
      return fresh;
    });
    return [alias, ...attributes].join(".");
  }

  /** Declares type variables for one question. */
  declare(variables: readonly TypeParameter[], outer: Bindings = new Map()): Bindings {
    const bindings = new Map(outer);
    for (const { name, kind, bound, constraints = [] } of variables) {
      const own = `${name.slice(1)}__${++this.#count}`;
      const limits = [
        ...constraints.map((one) => this.write(one, outer)),
        ...(bound ? [`bound=${this.write(bound, outer)}`] : []),
      ];
      this.add(`${own} = t.${kind}(${[`"${own}"`, ...limits].join(", ")})`);
      bindings.set(name, own);
    }
    return bindings;
  }

  /** Returns a line that the checker refuses unless the first type is assignable to the second. */
  addAssignment(source: string, target: string): number {
    // In a sequence, `Never` and `None` are types like any other.
    const add = (from: string, to: string): number =>
      this.add(`def ${this.freshName()}(x: t.Sequence[${from}]) -> t.Sequence[${to}]:`, "    return x");
    this.wrongAssignment ??= add("int", "str");
    return add(source, target);
  }

  /** Throws `Unwritable`. */
  write(type: ApiType, bindings: Bindings): string {
    const { name, args } = type;
    const list = (): string => (args ?? []).map((arg) => this.write(arg, bindings)).join(", ");
    const special: Readonly<Record<string, () => string>> = {
      "|": () => `t.Union[${list()}]`,
      "[]": () => `[${list()}]`,
      "*": () => `t.Unpack[${list()}]`,
      Unknown: () => "t.Any",
      [LITERAL]: () => `t.Literal[${args?.[0]?.args ? list() : args?.[0]?.name}]`,
    };
    if (Object.hasOwn(special, name)) return special[name]?.() ?? "";
    if (["None", "...", "()"].includes(name)) return name;
    if (name.startsWith(".")) return list() + name;
    return bindings.get(name) ?? this.refer(name) + (args ? `[${list()}]` : "");
  }

  jobFor({ conditions, origin }: Job): Job {
    const file = { path: `${SOURCE_ROOT}/${conditions.module}.py`, content: this.#lines.join("\n"), checked: true };
    return { conditions, origin, stages: [[file]], detailed: false };
  }
}

/** The diagnostics of a file of probes. */
export class Answers {
  readonly #byLine: ReadonlyMap<number, readonly Diagnostic[]>;

  constructor(
    { stages }: Job,
    found: readonly Diagnostic[],
    private readonly wrongAssignment: number = 0,
  ) {
    const own = found.filter(({ path }) => path === stages[0]?.[0]?.path);
    this.#byLine = groupBy(own, ({ start }) => start.line);
  }

  revealedAt(line: number): string | undefined {
    return this.#byLine.get(line)?.find(({ revealed }) => revealed !== undefined)?.revealed;
  }

  /** A project's settings may have made an error a warning. */
  errorsAt(line: number): Diagnostic[] {
    return (this.#byLine.get(line) ?? []).filter(
      ({ severity, revealed }) => severity !== "note" && revealed === undefined,
    );
  }

  /** For a line from `addAssignment`. Undefined if the checker's settings hide the answer. */
  isAssignable(line: number): boolean | undefined {
    const codes = this.errorsAt(this.wrongAssignment).map(({ code }) => code);
    return codes.length === 0 ? undefined : !this.errorsAt(line).some(({ code }) => codes.includes(code));
  }
}
