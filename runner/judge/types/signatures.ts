import { GRADUAL, parameterList, parametersOfSpec, positional, tupleItems, unpacked } from "./parameters.js";
import { isName, isString, literalValue, NotAType, type Tokens } from "./tokens.js";
import type { Callable, Parameter, Span, Type, TypeVariable } from "./type.js";
import { named, plainly } from "./type.js";

/** How a callable is printed: `(int) -> str`, mypy's `def (int) -> str`, or ty's `def name(x: int) -> str`. */
type Form = "anonymous" | "def" | "named";

/** Reads the parts of a callable. `type` reads one type from the same tokens. */
export class SignatureParser {
  constructor(
    private readonly tokens: Tokens,
    private readonly type: () => Type,
    private readonly statesBounds: boolean,
  ) {}

  /**
   * Reads type parameters, parameters and the return type. After a `def`, `-> None` may be left out. `start` is where
   * the callable's text starts.
   */
  signature(form: Form, start: number): Callable {
    const { tokens } = this;
    const headSpan = [start, tokens.start] as const;
    const variables = tokens.accept("[") ? tokens.separated("]", () => this.#variable()) : undefined;
    const variablesSpan = [headSpan[1], tokens.start] as const;
    tokens.expect("(");
    const parameters = this.parameters(")", form);
    if (form === "anonymous" && tokens.peek() !== "->") throw new NotAType();
    const returns = tokens.accept("->") ? this.type() : named("None");
    return { kind: "callable", variables, parameters, returns, headSpan, variablesSpan };
  }

  #variable(): TypeVariable {
    const { tokens } = this;
    if (!tokens.accept("**")) tokens.accept("*");
    const name = tokens.next();
    if (!isName(name)) throw new NotAType();
    if (tokens.accept("`") || tokens.accept("@")) tokens.next();
    tokens.accept("<");
    const [limit, limitSpan] = this.#after([":", "in"], () => this.#limit());
    const [fallback, fallbackSpan] = this.#after(["="], this.type);
    const implied = this.statesBounds ? named("builtins.object") : undefined;
    return { name, limit: limit ?? implied, limitSpan, fallback, fallbackSpan };
  }

  /** Reads a type if one of these tokens comes next. Otherwise its span is empty. */
  #after(marks: readonly string[], read: () => Type): [Type | undefined, Span] {
    const { tokens } = this;
    if (!marks.some((mark) => tokens.accept(mark))) return [undefined, [tokens.end, tokens.end]];
    const { start } = tokens;
    return [read(), [start, tokens.end]];
  }

  #limit(): Type {
    const { tokens } = this;
    const constrained = tokens.peek() === "(" && ",]=".includes(tokens.afterBrackets()) && tokens.accept("(");
    return constrained ? parameterList(tokens.separated(")", this.type).map(positional)) : this.type();
  }

  /** Reads parameters up to the closing bracket. The opening one has been read already. */
  parameters(close: string, form: Form): Parameter[] {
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

  #parameter(close: string, form: Form, keywordsOnly: boolean): readonly Parameter[] {
    const { tokens } = this;
    if (tokens.peek() === "ParamSpec" && tokens.peek(1) === "(") {
      const [, , spec = ""] = tokens.skipTo(",", close);
      return parametersOfSpec(named(spec));
    }
    const stars = (["**", "*"] as const).find((token) => tokens.accept(token));
    const { name, type } = this.#nameAndType(close, form);
    const optional = tokens.accept("=");
    const start = tokens.end;
    const value = optional ? defaultValue(tokens.skipTo(",", close)) : undefined;
    if (stars !== undefined) return variadic({ kind: stars, name, type }, form);
    const kind = name === undefined ? "positional" : keywordsOnly ? "keyword" : "either";
    return [{ kind, name, type, optional, value, valueSpan: [start, tokens.end] }];
  }

  #nameAndType(close: string, form: Form): Pick<Parameter, "name" | "type"> {
    const { tokens } = this;
    // In a function that ty prints with its name, a lone word is a parameter without an annotation.
    const isLoneWord = [",", "=", close].includes(tokens.peek(1)) && /^[a-z_]\w*$/.test(tokens.peek());
    if (form === "named" && isLoneWord) return { name: tokens.next() };
    if (tokens.peek(1) !== ":") return { type: this.type() };
    const name = tokens.next();
    tokens.expect(":");
    return { name, type: this.type() };
  }
}

/** The parameters that a `*` or `**` parameter stands for. */
function variadic(parameter: Parameter, form: Form): readonly Parameter[] {
  const { kind, name, type } = parameter;
  if (kind === "*" && type?.kind === "unpack") return unpacked(type.item, name);
  const plain = type && plainly(type);
  const isValue = plain?.kind !== "name" || /^(?:Any|Unknown)$|\.(?:kw)?args$/.test(plain.name);
  // Without a name, mypy puts the stars before the type of each argument, and the others before the type to unpack.
  if (name !== undefined || form === "def" || isValue) return [parameter];
  return kind === "*" || tupleItems(plain) ? unpacked(plain) : parametersOfSpec(plain);
}

/** A default value in one spelling. `...` says only that there is one. */
function defaultValue(tokens: readonly string[]): string | undefined {
  const text = tokens.map((token) => (isString(token) ? JSON.stringify(literalValue(token)) : token)).join(" ");
  return text === "" || text === "..." ? undefined : text;
}
