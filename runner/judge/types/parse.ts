import type { Spelling } from "../../../checker/checker.js";
import { LIMITS } from "../../errors/limits.js";
import { classNamed, shortName } from "./names.js";
import { GRADUAL, parameterList } from "./parameters.js";
import { SignatureParser } from "./signatures.js";
import { classObject, moduleNamed, subscripted } from "./special-forms.js";
import { isName, isString, literalValue, NotAType, stringValue, Tokens } from "./tokens.js";
import type { Named, Span, Type } from "./type.js";
import { either, named, plainly, union } from "./type.js";

/** Reads a type as any of the checkers prints it. */
class TypeParser {
  readonly #tokens: Tokens;
  readonly #signatures: SignatureParser;

  constructor(
    text: string,
    private readonly spelling: Spelling,
    private depth: number = 0,
    offset: number = 0,
  ) {
    this.#tokens = new Tokens(text, offset);
    this.#signatures = new SignatureParser(this.#tokens, () => this.#union(), spelling.bounds === true);
  }

  whole(): Type {
    let type = this.#union();
    // pyrefly appends what it knows of the value's attributes and items, as in `Circle (_.kind: Literal[1])`.
    if (this.#tokens.accept("(")) type = detailed(type, { narrowings: this.#entries(")") });
    if (this.#tokens.peek() !== "") throw new NotAType();
    return type;
  }

  #quoted(): Type {
    const { start } = this.#tokens;
    const token = this.#tokens.next();
    if (!isString(token)) throw new NotAType();
    return new TypeParser(token.slice(1, -1), this.spelling, this.depth, start + 1).whole();
  }

  #entries(close: string): Map<string, Type> {
    const entry = (): [string, Type] => {
      const key = this.#tokens.skipTo(":").map((token) => (isString(token) ? literalValue(token) : token));
      this.#tokens.next();
      return [key.join(" "), this.#union()];
    };
    return new Map(this.#tokens.separated(close, entry));
  }

  #union(): Type {
    const members: Type[] = [];
    do {
      const items = [this.#atom()];
      while (this.#tokens.accept("&")) items.push(this.#atom());
      members.push(items.length === 1 && items[0] ? items[0] : { kind: "intersection", items });
    } while (this.#tokens.accept("|"));
    return union(members);
  }

  #atom(): Type {
    if (++this.depth > LIMITS.typeNesting) throw new NotAType();
    const { start } = this.#tokens;
    const bare = this.#bareAtom();
    const type = withReadings(bare, (reading) => ({ ...reading, span: [start, this.#tokens.end] }));
    // mypy marks a literal that it may widen with `?`. pyright and ty mark some inferred types with `*`.
    if (type.kind === "literal") this.#tokens.accept("?");
    else if (plainly(type).kind === "name") this.#tokens.accept("*");
    this.depth--;
    return type;
  }

  #bareAtom(): Type {
    const tokens = this.#tokens;
    if (tokens.accept("~")) return { kind: "not", item: this.#atom() };
    if (tokens.accept("*") || tokens.accept("**")) return { kind: "unpack", item: this.#atom() };
    if (tokens.accept("...")) return either(named("..."), parameterList(GRADUAL));
    if (tokens.accept("<")) return this.#angled();
    if (tokens.peek() === "def") return this.#function();
    if (tokens.peek() === "bound" && tokens.peek(1) === "method") return this.#boundMethod();
    if (tokens.peek() === "[" || tokens.peek() === "(") return this.#bracketed();
    if (!isName(tokens.peek())) throw new NotAType();
    const { start } = tokens;
    return this.#named(tokens.next(), start);
  }

  /** After `def`, ty prints the function's name, and mypy does not. */
  #function(): Type {
    const { start } = this.#tokens;
    this.#tokens.next();
    const name = isName(this.#tokens.peek()) ? this.#tokens.next() : undefined;
    return { ...this.#signatures.signature(name === undefined ? "def" : "named", start), name };
  }

  /** A signature such as `[T](T) -> T` or `(int) -> str`, a list of parameters, or a type in parentheses. */
  #bracketed(): Type {
    const tokens = this.#tokens;
    if (tokens.afterBrackets() === (tokens.peek() === "[" ? "(" : "->"))
      return this.#signatures.signature("anonymous", tokens.start);
    if (tokens.next() === "[") return parameterList(this.#signatures.parameters("]", "def"));
    const inner = this.#union();
    tokens.expect(")");
    return inner;
  }

  /** An argument of a class, where parentheses hold what a ParamSpec stands for. */
  #argument(): Type {
    const tokens = this.#tokens;
    if (tokens.peek() !== "(" || !",]".includes(tokens.afterBrackets())) return this.#union();
    tokens.next();
    const parameters = this.#signatures.parameters(")", "anonymous");
    const [only, second] = parameters;
    const list = parameterList(parameters);
    const isLone = only?.type && only.kind === "positional" && !second && plainly(only.type).kind !== "name";
    return isLone && only.type ? either(only.type, list) : list;
  }

  /** `<class 'A'>`, `<module 'a'>` and `<subclass of A and B>`. */
  #angled(): Type {
    const tokens = this.#tokens;
    const word = tokens.next();
    let type: Type;
    if (word === "class") type = classObject(this.#quoted());
    else if (word === "module") type = moduleNamed(stringValue(tokens.next()));
    else if (word === "subclass" && tokens.accept("of")) {
      const items: Type[] = [];
      do items.push(isString(tokens.peek()) ? this.#quoted() : this.#atom());
      while ([tokens.accept(","), tokens.accept("and")].includes(true));
      type = { kind: "intersection", items };
    } else throw new NotAType();
    tokens.expect(">");
    return type;
  }

  /** ty's `bound method A[int].f(…)`. */
  #boundMethod(): Type {
    const tokens = this.#tokens;
    const { start } = tokens;
    tokens.next();
    tokens.next();
    const ownerStart = tokens.start;
    const dotted = tokens.peek();
    const isWhole = isName(dotted) && dotted.includes(".") && (tokens.peek(1) === "(" || this.#genericNext());
    const dot = dotted.lastIndexOf(".");
    const owner = isWhole ? this.#class(tokens.next().slice(0, dot), ownerStart) : this.#atom();
    if (!isWhole) tokens.expect(".");
    const name = isWhole ? dotted.slice(dot + 1) : tokens.next();
    return { ...this.#signatures.signature("named", start), name, owner };
  }

  #genericNext(): boolean {
    return this.#tokens.peek(1) === "[" && this.#tokens.afterBrackets(1) === "(";
  }

  #class(name: string, start: number, args?: readonly Type[]): Type {
    // A special form such as `Union[A]` may turn into its argument, which has a name of its own.
    return withReadings(subscripted(name, args, this.spelling), (type) => ({ nameSpan: spanOf(name, start), ...type }));
  }

  #named(name: string, start: number): Type {
    const tokens = this.#tokens;
    if (tokens.accept("@")) return this.#scoped(name, start);
    if (tokens.accept("`")) return { ...named(name), id: tokens.next() };
    // mypy puts the class that it makes up for an intersection into a module.
    if (tokens.peek() === "." && tokens.peek(1) === "<" && tokens.accept(".")) return this.#bareAtom();
    if (["Overload", "TypedDict", "Module"].includes(name) && tokens.accept("(")) return this.#called(name);
    if (!tokens.accept("[")) return this.#class(name, start);
    if (shortName(name) === "Literal") return union(tokens.separated("]", () => this.#literal()));
    let fallback: Type | undefined;
    const args = tokens.separated("]", () => {
      if (tokens.peek() !== "fallback" || tokens.peek(1) !== "=") return [this.#argument()];
      tokens.next();
      tokens.next();
      fallback = this.#union();
      return [];
    });
    if (fallback && !/^(?:builtins\.)?[Tt]uple$/.test(name)) throw new NotAType();
    // mypy prints a named tuple as its items, with the class last.
    return fallback ? detailed(fallback, { items: args.flat() }) : this.#class(name, start, args.flat());
  }

  /** `T@f`, `P@f.args` and `Self@Box[T@Box]`; or a class and its line. */
  #scoped(name: string, start: number): Named {
    const tokens = this.#tokens;
    const nameSpan = spanOf(name, start);
    const [, scope = "", part = ""] = /^(.*?)(\.args|\.kwargs)?$/.exec(tokens.next()) ?? [];
    // pyrefly adds columns, as in `Box@2:11-14`.
    if (/^\d/.test(scope) && tokens.peek() === ":" && /^-\d/.test(tokens.peek(2)))
      for (const _ of [1, 2, 3]) tokens.next();
    const args = tokens.accept("[") ? tokens.separated("]", () => this.#argument()) : undefined;
    if (/^\d/.test(scope)) return { ...classNamed(name, args, this.spelling), scope: named(scope), nameSpan };
    return { ...named(name + part), scope: named(scope, args), nameSpan };
  }

  #called(name: string): Type {
    const tokens = this.#tokens;
    if (name === "Overload")
      return named(
        name,
        tokens.separated(")", () => this.#union()),
      );
    let type: Type = named("{}");
    if (name === "Module") type = moduleNamed(stringValue(tokens.next()));
    else {
      // mypy prints a TypedDict as its name, if it has one, and its items.
      if (tokens.peek() !== "{") {
        const { start } = tokens;
        type = isString(tokens.peek()) ? this.#named(stringValue(tokens.next()), start + 1) : this.#atom();
        tokens.expect(",");
      }
      tokens.expect("{");
      type = detailed(type, { fields: this.#entries("}") });
      if (tokens.accept(",")) type = detailed(type, { extras: this.#extras() });
    }
    tokens.expect(")");
    return type;
  }

  /** `closed=True` or `extra_items=int`, after the items of a TypedDict. */
  #extras(): Map<string, Type> {
    const keyword = this.#tokens.next();
    if (keyword !== "closed" && keyword !== "extra_items") throw new NotAType();
    this.#tokens.expect("=");
    return new Map([[keyword, keyword === "closed" ? this.#literal() : this.#union()]]);
  }

  #literal(): Type {
    const { start } = this.#tokens;
    const token = this.#tokens.next();
    if (token === "None") return named(token);
    if (isString(token)) return { kind: "literal", value: literalValue(token, this.spelling) };
    if (!isName(token) && !/^-?\d/.test(token)) throw new NotAType();
    if (this.#tokens.accept("@")) {
      const owner = this.#scoped(token, start);
      this.#tokens.expect(".");
      return { kind: "literal", value: this.#tokens.next(), owner };
    }
    const dot = token.lastIndexOf(".");
    const name = token.slice(0, dot);
    const owner =
      dot < 0 ? undefined : { ...classNamed(name, undefined, this.spelling), nameSpan: spanOf(name, start) };
    return { kind: "literal", value: token.slice(dot + 1), owner };
  }
}

function spanOf(token: string, start: number): Span {
  return [start, start + token.length];
}

/** Changes each reading of a type that is a name. */
function withReadings(type: Type, change: (reading: Named) => Named): Type {
  if (type.kind === "either") return either(...type.readings.map((reading) => withReadings(reading, change)));
  return type.kind === "name" ? change(type) : type;
}

function detailed(type: Type, details: Partial<Named>): Type {
  if (type.kind === "either") return either(...type.readings.map((reading) => detailed(reading, details)));
  if (type.kind === "union") return { ...type, items: type.items.map((item) => detailed(item, details)) };
  if (type.kind !== "name") throw new NotAType();
  return { ...type, ...details };
}

/** Returns undefined for a text that cannot be parsed, which then matches only an equal text. */
export function parseType(text: string, spelling: Spelling): Type | undefined {
  try {
    return new TypeParser(text, spelling).whole();
  } catch (error) {
    if (error instanceof NotAType) return undefined;
    throw error;
  }
}
