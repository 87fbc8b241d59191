// The type variables of one class, function or alias. They are named by their order, so renaming one changes nothing.

import { masked } from "../../../checker/python/lexer.js";
import type { ApiType, TypeParameter } from "../model.js";

export type Limits = Omit<TypeParameter, "name" | "kind">;

/** A type parameter in brackets, as in `T: int = bool`. */
export interface WrittenParameter {
  readonly name: string;
  readonly kind: TypeParameter["kind"];
  readonly limit?: string;
  readonly fallback?: string;
}

const LETTERS = {
  outer: { TypeVar: "T", ParamSpec: "P", TypeVarTuple: "Ts" },
  method: { TypeVar: "S", ParamSpec: "Q", TypeVarTuple: "Ss" },
} as const;

function splitOutsideBrackets(text: string, separator: string): string[] {
  const parts: string[] = [];
  let [depth, from] = [0, 0];
  for (const { 0: mark, index } of masked(text).matchAll(/[()[\]{},=]/g)) {
    depth += Number("([{".includes(mark)) - Number(")]}".includes(mark));
    if (depth > 0 || mark !== separator) continue;
    parts.push(text.slice(from, index));
    from = index + 1;
  }
  return [...parts, text.slice(from)].map((part) => part.replace(/^(?:\s*#.*\n)*/, "").trim());
}

export function parametersIn(text: string): WrittenParameter[] {
  return splitOutsideBrackets(text, ",").flatMap((part) => {
    const [head = "", fallback] = splitOutsideBrackets(part, "=");
    const [, stars = "", name, limit] = /^(\**)\s*(\p{ID_Continue}+)\s*(?::\s*(.*))?/su.exec(head) ?? [];
    const kind = stars === "" ? "TypeVar" : stars === "*" ? "TypeVarTuple" : "ParamSpec";
    return name === undefined ? [] : [{ name, kind, limit, fallback }];
  });
}

export class Variables {
  readonly own: TypeParameter[] = [];
  /** Only the variables of a class have a variance. */
  isOfClass = false;
  readonly #byKey = new Map<unknown, ApiType>();

  /** `outer` has the variables of the class around a method. */
  constructor(
    readonly written: readonly WrittenParameter[] = [],
    readonly outer?: Variables,
  ) {}

  /** The parameter in brackets that a name refers to, here or in the class. */
  writtenAs(name: string): WrittenParameter | undefined {
    return this.written.find((one) => one.name === name) ?? this.outer?.writtenAs(name);
  }

  /** Makes a variable stand for another type. */
  bind(key: unknown, type: ApiType): void {
    this.#byKey.set(key, type);
  }

  #find(key: unknown): ApiType | undefined {
    return this.#byKey.get(key) ?? (this.outer ? this.outer.#find(key) : undefined);
  }

  /** The variable for a declaration, which is added if it is new. */
  typeFor(key: unknown, kind: TypeParameter["kind"], limits: () => Limits): ApiType {
    const known = this.#find(key);
    if (known) return known;
    const count = this.own.filter((one) => one.kind === kind).length;
    const name = `$${LETTERS[this.outer ? "method" : "outer"][kind]}${count === 0 ? "" : count + 1}`;
    this.#byKey.set(key, { name });
    const index = this.own.push({ name, kind }) - 1;
    this.own[index] = { name, kind, ...limits() };
    return { name };
  }
}
