// The annotations of the public API.

import type { TypeExpression } from "../../checker/python/annotations.js";
import type { Declaration, FunctionDeclaration, Parameter } from "../../checker/python/declarations.js";
import type { PythonTarget } from "../../checker/python/targets.js";
import type { Library, LibraryModule } from "../api/source/library.js";
import { namesLeftOut, type PublicDefinition, publicDefinitions } from "../api/source/public-names.js";
import { ApiReader } from "../api/source/reader.js";
import { isDunder, Symbols, TYPE_VARIABLES } from "../api/source/symbols.js";
import { compareText, unique } from "../collections/collections.js";
import { topOf } from "../library/own-code.js";
import { displayPath } from "../text/paths.js";

export interface ApiAnnotation {
  readonly module: LibraryModule;
  readonly line: number;
  /** Its function or variable, as `FILE:OFFSET`. */
  readonly declaration: string;
  /** What is replaced by `Any`. It leaves out qualifiers such as `Final`. */
  readonly type: TypeExpression;
  /** `P.args` and `P.kwargs` are only valid as a pair, so each is replaced together with the other. */
  readonly partner?: TypeExpression;
  /** The public dotted name of its function or variable. */
  readonly name: string;
  /** A parameter's name, `return` or `type`. */
  readonly part: string;
  readonly parameter?: Parameter;
  /** Which overload it is in, from 1. */
  readonly overload?: number;
  /** Whether it belongs to a variable or a property, and not to something that is called. */
  readonly isAttribute: boolean;
  /** The names by which code can mention its function or variable. */
  readonly spellings: readonly string[];
  /** For a special method or a member of a protocol, which code uses without naming it: the names of its class. */
  readonly classSpellings?: readonly string[];
  /** Whether it is nothing but a type variable. */
  readonly isTypeVariable?: boolean;
  /** Whether it takes part in a checker's choice of an overload, a type argument or a branch. */
  readonly guidesInference: boolean;
}

export interface Api {
  /** In the order of files and lines. */
  readonly annotations: readonly ApiAnnotation[];
  /** The places where the API could not be read exactly. */
  readonly notices: readonly string[];
}

/** typeshed's `Incomplete` is another name for `Any`. */
const ANY = ["Any", "Incomplete"];
/** These wrap a type and say something else about the variable, which must stay as it is. */
const QUALIFIERS = ["Annotated", "ClassVar", "Final", "InitVar", "NotRequired", "ReadOnly", "Required"];
const NOT_TYPES = ["TypeAlias", "KW_ONLY"];
/** A type variable from another library is only known by the usual forms of its name. */
const FOREIGN_TYPE_VARIABLE = /^(?:AnyStr|Self|\w*T\d?(?:_co|_contra)?)$/;
const FLOW_TYPES = ["TypeGuard", "TypeIs", "NoReturn", "Never"];
const MAX_NAMED = 10;
const PROPERTY = /(?:property|^setter|^deleter)$/;

type Site = Omit<ApiAnnotation, "module" | "line" | "declaration" | "name" | "spellings" | "classSpellings">;

function partnerOf(type: TypeExpression, { annotations }: FunctionDeclaration): TypeExpression | undefined {
  const pair = annotations.flatMap(({ type: own, parameter }) =>
    parameter?.kind.replaceAll("*", "") === own.name?.at(-1) && parameter?.kind.startsWith("*") ? [own] : [],
  );
  return pair.length === 2 && pair.includes(type) ? pair.find((one) => one !== type) : undefined;
}

/** Reads the annotations of one public definition. */
class DefinitionReader {
  readonly #module: LibraryModule;
  readonly #isInProtocol: boolean;

  constructor(
    private readonly entry: PublicDefinition,
    private readonly symbols: Symbols,
  ) {
    this.#module = entry.definition.module;
    const { module = this.#module, declarations = [] } = entry.owner?.definition ?? {};
    const bases = declarations.flatMap((one) => (one.kind === "class" ? one.bases : []));
    this.#isInProtocol = bases.some((base) => symbols.externalNames(module, base).includes("Protocol"));
  }

  read(): ApiAnnotation[] {
    const { definition, name, spellings, owner } = this.entry;
    const isImplicit = this.#isInProtocol || isDunder(definition.name);
    const { lineAt } = this.symbols.namespaceOf(this.#module);
    return definition.declarations
      .flatMap((one) =>
        this.#sitesOf(one).map((site) => ({ ...site, declaration: `${this.#module.file}:${one.start}` })),
      )
      .flatMap((site) => {
        const type = this.#replaceable(site.type);
        if (!type) return [];
        const classSpellings = isImplicit ? owner?.spellings : undefined;
        return [{ ...site, type, module: this.#module, line: lineAt(type.start), name, spellings, classSpellings }];
      });
  }

  #isOneOf(name: readonly string[] | undefined, known: readonly string[]): boolean {
    return name !== undefined && this.symbols.externalNames(this.#module, name).some((one) => known.includes(one));
  }

  #replaceable(type: TypeExpression): TypeExpression | undefined {
    if (this.#isOneOf(type.name, QUALIFIERS)) return type.argument && this.#replaceable(type.argument);
    return this.#isOneOf(type.name, [...ANY, ...NOT_TYPES]) ? undefined : type;
  }

  #isOverload(declaration: Declaration | undefined): boolean {
    return declaration?.kind === "function" && declaration.decorators.some((one) => this.#isOneOf(one, ["overload"]));
  }

  #isTypeVariable(name: readonly string[], own: readonly string[]): boolean {
    const ofClass = this.entry.owner?.definition.declarations.flatMap((one) =>
      one.kind === "class" ? one.typeParameters : [],
    );
    if ([...own, ...(ofClass ?? [])].includes(name[0] ?? "")) return true;
    // `P.args` stands for a part of `P`.
    const whole = ["args", "kwargs"].includes(name.at(-1) ?? "") ? name.slice(0, -1) : name;
    return this.symbols.resolve(this.#module, whole).some((target) => {
      if (typeof target === "string") return FOREIGN_TYPE_VARIABLE.test(target.slice(target.lastIndexOf(".") + 1));
      return target.declarations.some(
        (one) => one.kind === "variable" && TYPE_VARIABLES.includes(one.resultOf?.at(-1) ?? ""),
      );
    });
  }

  #isGeneric({ names }: TypeExpression, own: readonly string[] = []): boolean {
    return names.some((name) => this.#isTypeVariable(name, own));
  }

  #sitesOf(declaration: Declaration): Site[] {
    if (declaration.kind === "function") return this.#sitesOfFunction(declaration);
    const type = declaration.kind === "variable" ? declaration.annotation : undefined;
    if (!type) return [];
    // A field of a generic dataclass is a parameter of its constructor too.
    return [{ type, part: "type", isAttribute: true, guidesInference: this.#isInProtocol || this.#isGeneric(type) }];
  }

  #sitesOfFunction(declaration: FunctionDeclaration): Site[] {
    const { declarations, name } = this.entry.definition;
    const before = declarations.slice(0, declarations.indexOf(declaration));
    const isOverload = this.#isOverload(declaration);
    // Callers never see the signature of the implementation that follows the overloads.
    if (!isOverload && this.#isOverload(before.at(-1)) && this.#module.file.endsWith(".py")) return [];
    const overload = isOverload ? before.filter((one) => this.#isOverload(one)).length + 1 : undefined;
    const isAttribute = declaration.decorators.some((one) => PROPERTY.test(one.at(-1) ?? ""));
    // No code gets the result of a setter or a deleter.
    const hasResult = !declaration.decorators.some((one) => /^(?:setter|deleter)$/.test(one.at(-1) ?? ""));
    return declaration.annotations
      .filter(({ parameter }) => parameter || hasResult)
      .map(({ type, parameter }) => {
        const guides = parameter
          ? isOverload || this.#isGeneric(type, declaration.typeParameters)
          : this.#isOneOf(type.name, FLOW_TYPES) || /^__a?exit__$/.test(name);
        const part = parameter?.name ?? "return";
        const isTypeVariable = type.name && this.#isTypeVariable(type.name, declaration.typeParameters);
        const guidesInference = guides || this.#isInProtocol;
        return {
          type,
          partner: partnerOf(type, declaration),
          part,
          parameter,
          overload,
          isAttribute,
          isTypeVariable,
          guidesInference,
        };
      });
  }
}

function noticesFor(module: LibraryModule, symbols: Symbols, cwd: string): string[] {
  const { unreadableLine, exportChanges, lineAt } = symbols.namespaceOf(module);
  const computed = exportChanges.find(({ items }) => items.some(({ kind }) => kind === "computed"));
  const file = displayPath(module.file, cwd);
  const notices: string[] = [];
  if (unreadableLine !== undefined)
    notices.push(`${file}:${unreadableLine}: mdtest cannot parse this line, so annotations near it may be missing`);
  if (computed) {
    const effect = "so the module's names without an underscore count as public too";
    notices.push(`${file}:${lineAt(computed.offset)}: \`__all__\` is computed at run time, ${effect}`);
  }
  return notices;
}

/** Code that is for none of the `targets` is left out. */
export function readApi(library: Library, cwd: string, targets: readonly PythonTarget[] = []): Api {
  const symbols = new Symbols(library, targets);
  const packages = unique([...library.keys()].map(topOf)).filter((name) => !name.startsWith("_"));
  const { exports, exposed } = new ApiReader(symbols, packages);
  const definitions = publicDefinitions(symbols, exports, exposed);
  const annotations = definitions
    .flatMap((entry) => new DefinitionReader(entry, symbols).read())
    .sort((a, b) => compareText(a.module.file, b.module.file) || a.type.start - b.type.start);
  const notices = symbols.parsed.flatMap((module) => noticesFor(module, symbols, cwd)).sort();
  const leftOut = namesLeftOut(
    symbols,
    exports,
    new Set([...definitions, ...exposed].map(({ definition }) => definition)),
  );
  const more = leftOut.length > MAX_NAMED ? `, and ${leftOut.length - MAX_NAMED} more` : "";
  if (leftOut.length > 0)
    notices.push(`Not measured, because \`__all__\` leaves them out: ${leftOut.slice(0, MAX_NAMED).join(", ")}${more}`);
  return { annotations, notices };
}
