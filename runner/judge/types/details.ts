// Finds the details that one text of a type states and another leaves out, and the edits that add them to the other.

import type { Spelling } from "../../../checker/checker.js";
import { groupBy, unique } from "../../collections/collections.js";
import { UNKNOWN_SOURCE } from "./compare.js";
import { BUILTINS, CAPITALISED, sameClassName } from "./names.js";
import { parseType } from "./parse.js";
import {
  closestReadings,
  membersOf,
  pairByName,
  pairInOrder,
  pairMembers,
  pairParameters,
  resemble,
  typesIn,
} from "./parts.js";
import type { Callable, Named, Parameter, Span, Type, TypeVariable } from "./type.js";

export interface Detail {
  /**
   * A class's `module`; the `bound`, constraints or default of a type parameter; the `fields` of a TypedDict or a named
   * tuple; or a `label`, such as a function's name or a default value, which does not change what the type accepts.
   */
  readonly kind: "module" | "bound" | "fields" | "label";
  /** What is stated. For a module, that is the class's whole name. */
  readonly text: string;
  /** Missing if the spelling of the text that leaves it out has no place for it. */
  readonly edit?: { readonly span: Span; readonly text: string };
}

/** A type as a checker printed it, or as an assertion has it. */
export interface Statement {
  readonly text: string;
  readonly spelling?: Spelling;
}

/**
 * Removes what changes although the type does not: the name that mdtest gave to the test's module, the line of a class
 * inside a function, and mypy's number for a type variable.
 */
export function withoutUnstableParts(text: string, module: string): string {
  const unstable = new RegExp(`Literal\\[.*?\\]|(?<![\\w.])${module}\\.|@\\d+(?::\\d+-\\d+)?|\`-?\\d+`, "g");
  const inLiteral = new RegExp(`(?<=\\[|, )${module}\\.`, "g");
  return text.replace(unstable, (found) => (found.startsWith("Literal[") ? found.replace(inLiteral, "") : ""));
}

function isLine(scope: Named): boolean {
  return /^\d/.test(scope.name);
}

/** A checker that prints scopes adds a module only where two names clash, so `build.Box` is a class inside a function. */
function isInFunction({ name, prefix }: Named): boolean {
  return prefix === "scope" && !CAPITALISED.test(name);
}

class DetailFinder {
  readonly found: Detail[] = [];
  /** The type parameters of the enclosing signatures, whose scope goes without saying. */
  readonly #declared = new Set<string>();

  constructor(
    private readonly own: string,
    private readonly other: string,
    private readonly module: string,
  ) {}

  /** A part of the other text, as it should be written in an assertion. */
  #quote(span: Span | undefined): string {
    return withoutUnstableParts(span ? this.other.slice(...span) : "", this.module)
      .replace(/(?<![\w.'"])builtins\.(\w+)/g, (whole, name: string) => (BUILTINS.has(name) ? name : whole))
      .trim();
  }

  #add(kind: Detail["kind"], text: string, span?: Span, before: string = ""): void {
    if (text !== "") this.found.push({ kind, text, edit: span && { span, text: before + text } });
  }

  compare(ownType: Type | undefined, otherType: Type | undefined): void {
    if (!ownType || !otherType) return;
    const [a, b] = closestReadings(ownType, otherType);
    if (membersOf(a).length > 1 || membersOf(b).length > 1) this.#members(a, b);
    else if (!resemble(a, b)) this.#anywhere([a], b);
    else if (a.kind === "name" && b.kind === "name") this.#named(a, b);
    else if (a.kind === "literal" && b.kind === "literal") this.compare(a.owner, b.owner);
    else if (a.kind === "callable" && b.kind === "callable") this.#callable(a, b);
    else if (a.kind === "parameters" && b.kind === "parameters") this.#parameters(a.parameters, b.parameters);
    else if ("item" in a && "item" in b) this.compare(a.item, b.item);
  }

  #members(a: Type, b: Type): void {
    const { pairs, rest } = pairMembers(membersOf(a), membersOf(b));
    for (const pair of pairs) this.compare(...pair);
    this.#anywhere(rest[0], b);
  }

  /** Where a type has changed its shape, a class keeps its module if the other text has just one class of that name. */
  #anywhere(parts: readonly Type[], other: Type): void {
    if (parts.length === 0) return;
    const classesIn = (type: Type): Named[] => typesIn(type).filter((one) => one.kind === "name");
    const stated = groupBy(classesIn(other), ({ name }) => name.split(".").at(-1));
    for (const own of parts.flatMap(classesIn)) {
      const namesakes = (stated.get(own.name.split(".").at(-1)) ?? []).filter((one) => sameClassName(own, one));
      if (namesakes[0] && unique(namesakes.map(({ name }) => name)).length === 1) this.#module(own, namesakes[0]);
    }
  }

  #module(a: Named, b: Named): void {
    const name = this.#quote(b.nameSpan);
    const isQualified = b.name.includes(".") && !b.name.startsWith("builtins.");
    if (a.nameSpan && isQualified && name.endsWith(`.${this.own.slice(...a.nameSpan)}`))
      this.#add(isInFunction(b) ? "label" : "module", name, a.nameSpan);
  }

  #named(a: Named, b: Named): void {
    if ((b.fields && !a.fields) || (b.items && !a.items)) this.#add("fields", this.#quote(b.span), a.span);
    if (b.narrowings && !a.narrowings) this.#add("label", "narrowings");
    if (b.scope && !a.scope && !isLine(b.scope) && !this.#declared.has(b.name.split(".")[0] ?? ""))
      this.#add(b.name === "types.ModuleType" ? "fields" : "label", this.#quote(b.span), a.span);
    this.#module(a, b);
    for (const pair of [...pairInOrder(a.args, b.args), ...pairInOrder(a.items, b.items)]) this.compare(...pair);
    if (a.args?.length !== b.args?.length) this.#anywhere(a.args ?? [], b);
    for (const [key, type] of a.fields ?? []) this.compare(type, b.fields?.get(key));
  }

  #callable(a: Callable, b: Callable): void {
    for (const { name } of [...(a.variables ?? []), ...(b.variables ?? [])]) this.#declared.add(name);
    if (b.name !== undefined && a.name === undefined) this.#add("label", this.#quote(b.headSpan), a.headSpan);
    if (b.variables && !a.variables) {
      const isBounded = b.variables.some(
        ({ name, limitSpan, fallback }) => name !== "Self" && (this.#quote(limitSpan) || fallback),
      );
      this.#add(isBounded ? "bound" : "label", this.#quote(b.variablesSpan), a.variablesSpan);
    }
    for (const pair of pairByName(a.variables, b.variables)) this.#variable(...pair);
    this.compare(a.owner, b.owner);
    this.#parameters(a.parameters, b.parameters);
    this.compare(a.returns, b.returns);
  }

  #variable(a: TypeVariable, b: TypeVariable): void {
    const kind = a.name === "Self" ? "label" : "bound";
    if (!a.limit) this.#add(kind, this.#quote(b.limitSpan), a.limitSpan, ": ");
    if (!a.fallback) this.#add(kind, this.#quote(b.fallbackSpan), a.fallbackSpan, " = ");
    this.compare(a.limit, b.limit);
    this.compare(a.fallback, b.fallback);
  }

  #parameters(own: readonly Parameter[], other: readonly Parameter[]): void {
    const pairs = pairParameters(own, other);
    for (const [a, b] of pairs) {
      if (a.name === undefined) this.#add("label", b.name ?? "");
      if (a.optional && a.value === undefined && b.value !== undefined && (a.name ?? b.name) === (b.name ?? a.name))
        this.#add("label", this.#quote(b.valueSpan), a.valueSpan, " ");
      this.compare(a.type, b.type);
    }
    const paired = new Set(pairs.map(([a]) => a));
    const rest = own.flatMap((one) => (paired.has(one) ? [] : (one.type ?? [])));
    this.#anywhere(rest, { kind: "parameters", parameters: other });
  }
}

/** The details that a statement has and `text` leaves out. `module` is the name of the test's own module. */
export function detailsMissingFrom(text: string, stated: Statement, module: string): Detail[] {
  const finder = new DetailFinder(text, stated.text, module);
  finder.compare(parseType(text, UNKNOWN_SOURCE), parseType(stated.text, stated.spelling ?? UNKNOWN_SOURCE));
  return finder.found;
}

/** The text with these details. One that lies inside another is left out. */
export function withDetails(text: string, details: readonly Detail[]): string {
  const edits = details.flatMap(({ edit }) => edit ?? []).sort((a, b) => a.span[0] - b.span[0]);
  let [result, done] = ["", 0];
  for (const { span, text: added } of edits) {
    if (span[0] < done) continue;
    result += text.slice(done, span[0]) + added;
    done = span[1];
  }
  return result + text.slice(done);
}
