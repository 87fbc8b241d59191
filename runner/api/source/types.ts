// Turns annotations into types. Whatever cannot be read with certainty is left to the checker.

import type { VariableDeclaration } from "../../../checker/python/declarations.js";
import { type Call, type Expression, parseExpression } from "../../../checker/python/expressions.js";
import { remember, unique } from "../../collections/collections.js";
import { stringValue } from "../../judge/types/tokens.js";
import { ANY, type ApiType, LITERAL, NONE, substitution, type TypeParameter, unionOf } from "../model.js";
import { printType } from "../print.js";
import type { LibraryModule } from "./library.js";
import { builtinNamed, defaultArguments, standardName } from "./standard-names.js";
import { type Definition, type Symbols, type Target, TYPE_VARIABLES } from "./symbols.js";
import { type Limits, parametersIn, Variables, type WrittenParameter } from "./variables.js";

/** The source alone does not say what this is. */
export class Uncertain extends Error {}

/** Where an annotation stands. */
export interface Scope {
  readonly module: LibraryModule;
  /** The class whose body it is in. */
  readonly owner?: Definition;
  readonly variables: Variables;
}

export interface Alias {
  readonly variables: readonly TypeParameter[];
  readonly type: ApiType;
}

/** Calls that define a class. */
const CLASS_FACTORIES = /^(?:typing\.(?:NewType|TypedDict|NamedTuple)|collections\.namedtuple|enum\.\w*(?:Enum|Flag))$/;
/** An alias is replaced by what it stands for, unless that is longer than this. */
const MAX_INLINED = 200;

export function stringLiteral(value: string, isBytes: boolean): ApiType {
  return { name: `${isBytes ? "b" : ""}${JSON.stringify(value)}` };
}

/** A generic type in its one spelling. */
export function applied(name: string, written: readonly ApiType[] | undefined): ApiType {
  const [first = ANY] = written ?? [];
  if (name === "typing.Union") return unionOf(written ?? [ANY]);
  if (name === "typing.Optional") return unionOf([first, NONE]);
  if (name === "typing.Unpack") return { name: "*", args: [first] };
  if (name === "typing.Callable" && !written) return { name, args: [{ name: "..." }, ANY] };
  if (name === "builtins.tuple" && !written) return { name, args: [ANY, { name: "..." }] };
  if (name === "builtins.tuple" && first.name === "[]") return { name, args: [{ name: "()" }] };
  if (name === "builtins.type" && first.name === "|")
    return unionOf((first.args ?? []).map((item) => applied(name, [item])));
  const args = [
    ...(written ?? []),
    ...defaultArguments(name)
      .slice(written?.length ?? 0)
      .map((one) => ({ name: one })),
  ];
  return args.length > 0 ? { name, args } : { name };
}

export function onlyVariable({ declarations }: Definition): VariableDeclaration | undefined {
  const [first] = declarations;
  const isSame = declarations.every(
    (one) => one.kind === "variable" && first?.kind === "variable" && one.valueText === first.valueText,
  );
  return isSame && first?.kind === "variable" ? first : undefined;
}

export class TypeReader {
  readonly #parsed = new Map<string, Expression>();
  readonly #aliases = new Map<Definition, Alias | "pending" | undefined>();
  readonly #recursive = new Set<Definition>();

  /** `nameOf` gives the public name of a class or an alias, and learns that the API exposes it. */
  constructor(
    readonly symbols: Symbols,
    readonly nameOf: (definition: Definition) => string,
  ) {}

  parse(text: string): Expression {
    return remember(this.#parsed, text, () => parseExpression(text.trim()));
  }

  /** What a dotted name stands for. Names from outside the library are in their usual form. */
  targetsOf(parts: readonly string[], { module, owner }: Omit<Scope, "variables">): Target[] {
    const [first = "", ...rest] = parts;
    const member = owner && this.symbols.membersOf(owner).get(first);
    const isType = member?.declarations.every(
      (one) => one.kind === "class" || (one.kind === "variable" && !one.isOnInstance),
    );
    if (member && isType && (this.isClass(member) || this.aliasOf(member))) {
      const inner = rest.reduce<Definition | undefined>(
        (at, name) => at && this.symbols.membersOf(at).get(name),
        member,
      );
      return inner ? [inner] : [];
    }
    const found = this.symbols.bindingsOf(module, parts);
    const builtin = found.length === 0 && rest.length === 0 ? builtinNamed(first) : undefined;
    const isOwn = (target: Target): boolean =>
      typeof target !== "string" || this.symbols.library.has(target) || !target.includes(".");
    return builtin ? [builtin] : unique(found.map((target) => (isOwn(target) ? target : standardName(`${target}`))));
  }

  /** The name outside the library that an expression calls, subscripts or is. */
  externalName(expression: Expression, scope: Omit<Scope, "variables">): string | undefined {
    const head = "head" in expression ? expression.head : expression;
    if (head.kind !== "name") return undefined;
    const targets = this.symbols.resolve(scope.module, head.parts);
    const names = targets.filter((target) => typeof target === "string");
    const [name] = names
      .map(standardName)
      .sort((a, b) => Number(b.startsWith("typing.")) - Number(a.startsWith("typing.")));
    return name ?? (targets.length === 0 ? builtinNamed(head.parts.join(".")) : undefined);
  }

  /** The call that is a variable's value, with the name of its function outside the library. */
  factoryOf(definition: Definition): { name: string; call: Call } | undefined {
    const { resultOf, valueText = "", annotation } = onlyVariable(definition) ?? {};
    const name = resultOf && !annotation && this.externalName({ kind: "name", parts: resultOf }, definition);
    const call = name && /^(?:typing|collections|enum)\./.test(name) && this.parse(valueText);
    return call && call.kind === "call" ? { name, call } : undefined;
  }

  isClass(definition: Definition): boolean {
    return (
      definition.declarations.some(({ kind }) => kind === "class") ||
      CLASS_FACTORIES.test(this.factoryOf(definition)?.name ?? "")
    );
  }

  /** Undefined if the definition is no type alias, or cannot be read. */
  aliasOf(definition: Definition): Alias | undefined {
    const known = this.#aliases.get(definition);
    if (known === "pending") this.#recursive.add(definition);
    if (this.#aliases.has(definition)) return known === "pending" ? undefined : known;
    this.#aliases.set(definition, "pending");
    const alias = orUndefined(() => this.#readAlias(definition));
    this.#aliases.set(definition, alias);
    return alias;
  }

  #readAlias(definition: Definition): Alias | undefined {
    const { annotation, typeParameterText, valueText, resultOf } = onlyVariable(definition) ?? {};
    const factory = this.factoryOf(definition);
    const isDeclared =
      typeParameterText !== undefined ||
      annotation?.name?.at(-1) === "TypeAlias" ||
      factory?.name === "typing.TypeAliasType";
    if (valueText === undefined || (!isDeclared && (annotation || resultOf || !/^\(?\s*[\w.]/.test(valueText))))
      return undefined;
    const scope = { ...definition, variables: this.declared(typeParameterText ?? "", definition) };
    const order = factory?.call.keywords.get("type_params");
    if (order) this.read(order, scope);
    const value = factory?.call.items[1] ?? this.parse(valueText);
    if (!isDeclared && !this.#looksLikeType(value, scope)) return undefined;
    return { type: this.read(value, scope), variables: scope.variables.own };
  }

  /** A name from another library may be a type or a value. Only the usual spelling of a class tells them apart. */
  #looksLikeType(value: Expression, scope: Scope): boolean {
    if (value.kind === "union")
      return value.items.every((item) =>
        item.kind === "constant" ? item.text === "None" : this.#looksLikeType(item, scope),
      );
    const head = value.kind === "subscript" ? value.head : value;
    if (head.kind !== "name") return false;
    const isType = (target: Target): boolean =>
      typeof target !== "string" ||
      /^(?:builtins|typing|collections|datetime)\.\w+$|\.\p{Lu}\w*\p{Ll}\w*$/u.test(target);
    return this.targetsOf(head.parts, scope).every(isType);
  }

  /** The variables of a class or an alias, with those in its brackets already named. */
  declared(text: string, place: Omit<Scope, "variables">): Variables {
    const variables = new Variables(parametersIn(text));
    for (const one of variables.written) this.#writtenVariable(one, { ...place, variables });
    return variables;
  }

  #writtenVariable(written: WrittenParameter, scope: Scope): ApiType {
    return scope.variables.typeFor(written, written.kind, () => {
      const [limit, fallback] = [written.limit, written.fallback].map((text) =>
        text === undefined ? undefined : this.parse(text),
      );
      return this.#limits(
        limit?.kind === "list" ? limit.items : [],
        limit?.kind === "list" ? undefined : limit,
        fallback,
        scope,
      );
    });
  }

  #limits(
    constraints: readonly Expression[],
    bound: Expression | undefined,
    fallback: Expression | undefined,
    scope: Scope,
  ): Limits {
    const limit = bound && this.read(bound, scope);
    return {
      constraints: constraints.length > 0 ? constraints.map((one) => this.read(one, scope)) : undefined,
      bound: limit?.name === "builtins.object" ? undefined : limit,
      fallback: fallback && this.read(fallback, scope),
    };
  }

  /** The type variable that a definition declares, if it is one. */
  variableOf(definition: Definition, variables: Variables): ApiType | undefined {
    const { name, call } = this.factoryOf(definition) ?? {};
    const kind = name?.replace(/^typing\./, "") as TypeParameter["kind"];
    if (!call || !TYPE_VARIABLES.includes(kind)) return undefined;
    const { items, keywords } = call;
    const isSet = (key: string): boolean => JSON.stringify(keywords.get(key) ?? "").includes('"True"');
    return variables.typeFor(definition, kind, () => ({
      ...this.#limits(items.slice(1), keywords.get("bound"), keywords.get("default"), {
        module: definition.module,
        variables,
      }),
      variance: variables.isOfClass ? (["covariant", "contravariant"] as const).find(isSet) : undefined,
    }));
  }

  #literal(item: Expression, scope: Scope): ApiType {
    const literal = (value: ApiType): ApiType => ({ name: LITERAL, args: [value] });
    if (item.kind === "string") {
      const value = item.prefix.includes("r") ? item.body : stringValue(`"${item.body}"`, {});
      return literal(stringLiteral(value, item.prefix.includes("b")));
    }
    if (item.kind === "constant") {
      const [, sign = "", digits = ""] = /^(-?) *(0[xob][\da-f]+|\d+)$/i.exec(item.text.replaceAll("_", "")) ?? [];
      return item.text === "None" ? NONE : literal({ name: digits === "" ? item.text : sign + BigInt(digits) });
    }
    const [target] = item.kind === "name" ? this.targetsOf(item.parts, scope) : [];
    if (item.kind !== "name" || (typeof target === "object" && !target.owner) || item.parts.length === 1)
      return this.read(item, scope);
    const owner = this.read({ kind: "name", parts: item.parts.slice(0, -1) }, scope);
    return literal({ name: `.${item.parts.at(-1)}`, args: [owner] });
  }

  /** The type for a class, an alias or a type variable of the library. */
  typeOf(definition: Definition, args: readonly ApiType[] | undefined, scope: Scope): ApiType {
    const variable = this.variableOf(definition, scope.variables);
    if (variable) return variable;
    const alias = this.isClass(definition) ? undefined : this.aliasOf(definition);
    const isNamed =
      this.isClass(definition) ||
      this.#recursive.has(definition) ||
      (alias && printType(alias.type).length > MAX_INLINED);
    if (isNamed) return { name: this.nameOf(definition), ...(args && { args }) };
    if (!alias) throw new Uncertain();
    // An alias for a bare generic class passes its arguments on.
    if (args && alias.variables.length === 0) return applied(alias.type.name, args);
    return substitution(alias.variables, args)(alias.type);
  }

  #named(parts: readonly string[], items: readonly Expression[] | undefined, scope: Scope): ApiType {
    const [first = "", part] = parts;
    const last = parts.at(-1);
    if (part !== undefined && (last === "args" || last === "kwargs"))
      return { name: `.${last}`, args: [this.#named(parts.slice(0, -1), undefined, scope)] };
    const written = part === undefined ? scope.variables.writtenAs(first) : undefined;
    if (written) return this.#writtenVariable(written, scope);
    const types = this.targetsOf(parts, scope).map((target) => this.#target(target, items, scope));
    if (!types[0] || new Set(types.map(printType)).size > 1) throw new Uncertain();
    return types[0];
  }

  #target(target: Target, items: readonly Expression[] | undefined, scope: Scope): ApiType {
    const name = typeof target === "string" ? target : this.#specialFormBehind(target);
    if (name === LITERAL) return unionOf((items ?? []).map((item) => this.#literal(item, scope)));
    if (name === "typing.Annotated" && items?.[0]) return this.read(items[0], scope);
    if (name === "typing.AnyStr")
      return scope.variables.typeFor(name, "TypeVar", () => ({
        constraints: [{ name: "builtins.str" }, { name: "builtins.bytes" }],
      }));
    const args = items?.map((item) => this.read(item, scope));
    if (name === undefined) return this.typeOf(target as Definition, args, scope);
    if (this.symbols.library.has(name)) throw new Uncertain();
    return applied(name, args);
  }

  /** The name in `typing` that a definition such as `Literal = t.Literal` stands for. */
  #specialFormBehind(definition: Definition): string | undefined {
    const { aliasOf, annotation } = onlyVariable(definition) ?? {};
    const name = aliasOf && !annotation ? this.externalName({ kind: "name", parts: aliasOf }, definition) : undefined;
    return name?.startsWith("typing.") ? name : undefined;
  }

  /** Throws `Uncertain`. */
  read(expression: Expression, scope: Scope): ApiType {
    const all = (items: readonly Expression[]): ApiType[] => items.map((item) => this.read(item, scope));
    switch (expression.kind) {
      case "name":
        return this.#named(expression.parts, undefined, scope);
      case "subscript":
        if (expression.head.kind === "star")
          return this.read({ kind: "star", item: { ...expression, head: expression.head.item } }, scope);
        if (expression.head.kind === "name") return this.#named(expression.head.parts, expression.items, scope);
        break;
      case "union":
        return unionOf(all(expression.items));
      case "list":
        return { name: "[]", args: all(expression.items) };
      case "star":
        return { name: "*", args: all([expression.item]) };
      case "string":
        return this.read(this.parse(`(${expression.body}\n)`), scope);
      case "constant":
        if (expression.text === "None" || expression.text === "...") return { name: expression.text };
    }
    throw new Uncertain();
  }

  /** The type of a constant, for a `Final` variable or an enum member. */
  constant(value: Expression, scope: Scope): ApiType | undefined {
    const isLiteral =
      value.kind === "string"
        ? !value.prefix.includes("f")
        : value.kind === "constant" && /^(?:-?\d+|True|False)$/.test(value.text);
    return isLiteral ? this.#literal(value, scope) : undefined;
  }
}

export function orUndefined<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Uncertain) return undefined;
    throw error;
  }
}
