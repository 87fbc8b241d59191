import { LIMITS } from "../../errors/limits.js";
import { callable, shortName, subscripted } from "./special-forms.js";
import { isName, isString, NotAType, stringValue, Tokens } from "./tokens.js";
import { named, type Parameter, type Type, union } from "./type.js";

/** Reads a type as any of the checkers prints it. */
class TypeParser {
  #depth = 0;

  constructor(private readonly tokens: Tokens) {}

  whole(): Type {
    const type = this.#union();
    // pyrefly appends what it knows of the value's attributes and items, as in `Circle (_.kind: Literal[1])`.
    const narrowings =
      this.tokens.peek() === "(" && /^_(\.|$)/.test(this.tokens.peek(1)) && this.tokens.afterBrackets() === "";
    if (this.tokens.peek() !== "" && !narrowings) throw new NotAType();
    return type;
  }

  #separated<Item>(close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.tokens.accept(close)) {
      if (items.length > 0) this.tokens.expect(",");
      items.push(item());
    }
    return items;
  }

  #union(): Type {
    const members: Type[] = [];
    do {
      const items = [this.#atom()];
      while (this.tokens.accept("&")) items.push(this.#atom());
      members.push(items.length === 1 && items[0] ? items[0] : { kind: "intersection", items });
    } while (this.tokens.accept("|"));
    return union(members);
  }

  #atom(): Type {
    if (++this.#depth > LIMITS.typeNesting) throw new NotAType();
    const type = this.#bareAtom();
    // mypy marks a literal that it may widen with `?`, and pyright a type that depends on a type variable with `*`.
    if (type.kind === "literal") this.tokens.accept("?");
    else if (type.kind === "name") this.tokens.accept("*");
    this.#depth--;
    return type;
  }

  #bareAtom(): Type {
    const { tokens } = this;
    if (tokens.accept("~")) return { kind: "not", item: this.#atom() };
    if (tokens.accept("*")) return { kind: "unpack", item: this.#atom() };
    if (tokens.accept("...")) return named("...");
    if (tokens.accept("<")) return this.#angled();
    if (tokens.peek() === "def" || (tokens.peek() === "bound" && tokens.peek(1) === "method")) return this.#function();
    if (tokens.peek() === "[") {
      if (tokens.afterBrackets() === "(") return this.#signature(false);
      tokens.next();
      return { kind: "list", items: this.#separated("]", () => this.#union()) };
    }
    if (tokens.peek() === "(") {
      if (tokens.afterBrackets() === "->") return this.#signature(false);
      tokens.next();
      const inner = tokens.peek() === ")" ? named("()") : this.#union();
      tokens.expect(")");
      return inner;
    }
    if (!isName(tokens.peek())) throw new NotAType();
    return this.#named(tokens.next());
  }

  /** ty's `<class 'A'>`. */
  #angled(): Type {
    this.tokens.expect("class");
    const quoted = this.tokens.next();
    this.tokens.expect(">");
    if (!isString(quoted)) throw new NotAType();
    return named("type", [new TypeParser(new Tokens(quoted.slice(1, -1))).whole()]);
  }

  #named(name: string): Type {
    const { tokens } = this;
    if (tokens.accept("@")) return { kind: "name", name, scope: tokens.next() };
    if (tokens.accept("`")) {
      tokens.next();
      return named(name);
    }
    if (name === "Overload" && tokens.accept("("))
      return named(
        name,
        this.#separated(")", () => this.#union()),
      );
    if (name === "TypedDict" && tokens.accept("(")) return this.#typedDict();
    if (!tokens.accept("[")) return subscripted(name, undefined);
    if (shortName(name) === "Literal") return union(this.#separated("]", () => this.#literal()));
    let fallback: Type | undefined;
    const args = this.#separated("]", () => {
      if (tokens.peek() !== "fallback" || tokens.peek(1) !== "=") return this.#union();
      tokens.next();
      tokens.next();
      fallback = this.#union();
      return fallback;
    });
    // mypy prints a named tuple as its items, with the class last.
    return fallback ?? subscripted(name, args);
  }

  /** mypy prints a TypedDict as its name and its items. */
  #typedDict(): Type {
    const { tokens } = this;
    const type = isString(tokens.peek()) ? named(stringValue(tokens.next())) : this.#atom();
    tokens.skipTo(")");
    tokens.next();
    return type;
  }

  #literal(): Type {
    const token = this.tokens.next();
    if (token === "None") return named(token);
    if (isString(token))
      return { kind: "literal", value: `${token[0] === "b" ? "b" : "s"}:${stringValue(token)}`, member: false };
    if (!isName(token) && !/^-?\d/.test(token)) throw new NotAType();
    return { kind: "literal", value: token, member: token.includes(".") };
  }

  /** `def f(…)`, mypy's `def (…)`, and ty's `bound method A.f(…)`. */
  #function(): Type {
    const { tokens } = this;
    if (!tokens.accept("def")) tokens.skipTo("(");
    else if (isName(tokens.peek())) tokens.next();
    return this.#signature(true);
  }

  #signature(returnIsOptional: boolean): Type {
    const { tokens } = this;
    if (tokens.accept("[")) {
      tokens.skipTo("]");
      tokens.next();
    }
    tokens.expect("(");
    const gradual = tokens.peek() === "..." && tokens.peek(1) === ")";
    if (gradual) tokens.next();
    const parameters = this.#parameters();
    if (!returnIsOptional && tokens.peek() !== "->") throw new NotAType();
    // mypy leaves out `-> None`.
    return callable(gradual ? undefined : parameters, tokens.accept("->") ? this.#union() : named("None"));
  }

  #parameters(): Parameter[] {
    const { tokens } = this;
    let parameters: Parameter[] = [];
    let keywordsOnly = false;
    this.#separated(")", () => {
      if (tokens.accept("/")) {
        parameters = parameters.map((before) => ({ ...before, kind: "positional", name: undefined }));
        return;
      }
      const stars = tokens.accept("**") ? "**" : tokens.accept("*") ? "*" : undefined;
      if (stars !== "*" || tokens.peek() !== ",") {
        const name = tokens.peek(1) === ":" ? tokens.next() : undefined;
        if (name !== undefined) tokens.next();
        const type = this.#union();
        const optional = tokens.accept("=");
        if (optional) tokens.skipTo(",", ")");
        const kind = stars ?? (name === undefined ? "positional" : keywordsOnly ? "keyword" : "either");
        parameters.push({ name: stars ? undefined : name, kind, type, optional });
      }
      keywordsOnly ||= stars === "*";
    });
    return parameters;
  }
}

/** Gives nothing for a text that is not understood, which then matches only as text. */
export function parseType(text: string): Type | undefined {
  try {
    return new TypeParser(new Tokens(text)).whole();
  } catch (error) {
    if (error instanceof NotAType) return undefined;
    throw error;
  }
}
