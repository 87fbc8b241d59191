import { GRADUAL, parameterList, parametersOfSpec, positional, tupleItems, unpacked } from "./parameters.js";
import { isName, isString, literalValue, NotAType, type Tokens } from "./tokens.js";
import type { Callable, Parameter, Type, TypeVariable } from "./type.js";
import { named, plainly } from "./type.js";

/** Reads the parts of a callable. `type` reads one type from the same tokens. */
export class SignatureParser {
  constructor(
    private readonly tokens: Tokens,
    private readonly type: () => Type,
  ) {}

  /** From the type parameters, or the parameters, on. mypy's form, after a bare `def`, may leave out `-> None`. */
  signature(form: "anonymous" | "def" | "named"): Callable {
    const { tokens } = this;
    const variables = tokens.accept("[") ? tokens.separated("]", () => this.#variable()) : undefined;
    tokens.expect("(");
    const parameters = this.parameters(")", form);
    if (form === "anonymous" && tokens.peek() !== "->") throw new NotAType();
    return { kind: "callable", variables, parameters, returns: tokens.accept("->") ? this.type() : named("None") };
  }

  #variable(): TypeVariable {
    const { tokens } = this;
    if (!tokens.accept("**")) tokens.accept("*");
    const name = tokens.next();
    if (!isName(name)) throw new NotAType();
    if (tokens.accept("`") || tokens.accept("@")) tokens.next();
    tokens.accept("<");
    let limit: Type | undefined;
    if (tokens.accept(":") || tokens.accept("in")) {
      const constrained = tokens.peek() === "(" && ",]=".includes(tokens.afterBrackets()) && tokens.accept("(");
      limit = constrained ? parameterList(tokens.separated(")", this.type).map(positional)) : this.type();
    }
    return { name, limit, fallback: tokens.accept("=") ? this.type() : undefined };
  }

  /** After the opening bracket. */
  parameters(close: string, form: "anonymous" | "def" | "named"): Parameter[] {
    const { tokens } = this;
    let parameters: Parameter[] = [];
    let keywordsOnly = false;
    tokens.separated(close, () => {
      const starred = tokens.peek() === "*";
      if (tokens.accept("/"))
        parameters = parameters.map((one) => (one.kind === "either" ? { ...one, kind: "positional" } : one));
      else if (tokens.accept("...")) parameters.push(...GRADUAL);
      else if (starred && tokens.peek(1) === ",") tokens.next();
      else parameters.push(...this.#parameter(close, form, keywordsOnly));
      keywordsOnly ||= starred;
    });
    return parameters;
  }

  #parameter(close: string, form: string, keywordsOnly: boolean): readonly Parameter[] {
    const { tokens } = this;
    if (tokens.peek() === "ParamSpec" && tokens.peek(1) === "(") {
      const [, , spec = ""] = tokens.skipTo(",", close);
      return parametersOfSpec(named(spec));
    }
    const stars = tokens.accept("**") ? "**" : tokens.accept("*") ? "*" : undefined;
    // In a function that ty prints with its name, a lone word is a parameter without an annotation.
    const bare = form === "named" && [",", "=", close].includes(tokens.peek(1)) && /^[a-z_]\w*$/.test(tokens.peek());
    const name = bare || tokens.peek(1) === ":" ? tokens.next() : undefined;
    if (name !== undefined && !bare) tokens.next();
    const type = bare ? undefined : this.type();
    const optional = tokens.accept("=");
    const value = optional ? defaultValue(tokens.skipTo(",", close)) : undefined;
    if (stars === undefined) {
      return [
        { kind: name === undefined ? "positional" : keywordsOnly ? "keyword" : "either", name, type, optional, value },
      ];
    }
    if (stars === "*" && type?.kind === "unpack") return unpacked(type.item, name);
    const plain = type && plainly(type);
    const isValue = plain?.kind !== "name" || /^(?:Any|Unknown)$|\.(?:kw)?args$/.test(plain.name);
    // Without a name, mypy's stars go before the type of each argument, and the others' before what they unpack.
    if (name !== undefined || form === "def" || isValue) return [{ kind: stars, name, type }];
    return stars === "*" || tupleItems(plain) ? unpacked(plain) : parametersOfSpec(plain);
  }
}

/** A default value in one spelling. `...` says only that there is one. */
function defaultValue(tokens: readonly string[]): string | undefined {
  const text = tokens.map((token) => (isString(token) ? JSON.stringify(literalValue(token)) : token)).join(" ");
  return text === "" || text === "..." ? undefined : text;
}
