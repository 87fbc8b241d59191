import type { Spelling } from "../../../checker/checker.js";

const TOKEN =
  /\s*(b?"[^"\\]*(?:\\.[^"\\]*)*"|b?'[^'\\]*(?:\\.[^'\\]*)*'|-?\d+|->|\*\*|\.\.\.|[\p{L}_][\p{L}\p{N}_]*(?:\.[\p{L}_][\p{L}\p{N}_]*)*|\S)/uy;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", a: "\x07", b: "\b", f: "\f", v: "\v" };

/** The text is not a type in any spelling that is known. */
export class NotAType extends Error {}

/** `ends` gets the offset after each token. */
export function splitTokens(text: string, ends?: number[]): string[] {
  const tokens: string[] = [];
  TOKEN.lastIndex = 0;
  for (let found = TOKEN.exec(text); found; found = TOKEN.exec(text)) {
    tokens.push(found[1] ?? "");
    ends?.push(TOKEN.lastIndex);
  }
  return tokens;
}

export class Tokens {
  readonly #tokens: readonly string[];
  readonly #ends: number[] = [];
  #index = 0;

  /** `offset` is where the text starts, if it is a part of a longer one. */
  constructor(
    text: string,
    private readonly offset: number = 0,
  ) {
    this.#tokens = splitTokens(text, this.#ends);
    if (this.#tokens.some((token) => token === "'" || token === '"')) throw new NotAType();
  }

  /** Where the next token starts. */
  get start(): number {
    return this.offset + (this.#ends[this.#index] ?? 0) - this.peek().length;
  }

  /** Where the last token that was read ends. */
  get end(): number {
    return this.offset + (this.#ends[this.#index - 1] ?? 0);
  }

  /** Empty at the end. */
  peek(ahead: number = 0): string {
    return this.#tokens[this.#index + ahead] ?? "";
  }

  next(): string {
    if (this.peek() === "") throw new NotAType();
    return this.#tokens[this.#index++] ?? "";
  }

  accept(token: string): boolean {
    return this.peek() === token && this.next() === token;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw new NotAType();
  }

  /** The items up to the closing token, between commas. */
  separated<Item>(close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    for (let first = true; !this.accept(close); first = false) {
      if (!first) this.expect(",");
      items.push(item());
    }
    return items;
  }

  /** Takes the tokens up to one of these, and whatever is in brackets on the way. */
  skipTo(...stops: readonly string[]): string[] {
    const start = this.#index;
    for (let depth = 0; depth > 0 || !stops.includes(this.peek()); ) {
      const token = this.next();
      if ("([{".includes(token)) depth++;
      else if (")]}".includes(token)) depth--;
    }
    return this.#tokens.slice(start, this.#index);
  }

  /** The token after the bracket that closes the one ahead. */
  afterBrackets(ahead: number = 0): string {
    const start = this.#index;
    this.#index += ahead;
    this.next();
    this.skipTo(")", "]");
    const after = this.peek(1);
    this.#index = start;
    return after;
  }
}

export function isName(token: string): boolean {
  return /^[\p{L}_]/u.test(token) && !isString(token);
}

export function isString(token: string): boolean {
  return /^b?["']/.test(token);
}

function unescaped(body: string): string {
  return body.replace(/\\(x[\da-f]{2}|u\{[\da-f]{1,5}\}|u[\da-f]{4}|U000[\da-f]{5}|.)/gis, (whole, code: string) => {
    if (code.length > 1) return String.fromCodePoint(Number.parseInt(code.replace(/^.\{?/, ""), 16));
    return ESCAPES[code] ?? (/["'\\]/.test(code) ? code : code === "0" ? "\0" : whole);
  });
}

/** What a string or bytes literal holds. */
export function stringValue(token: string, { backslashes }: Spelling = {}): string {
  if (!token.startsWith("b")) return unescaped(token.slice(1, -1));
  const body = token.slice(2, -1);
  if (backslashes === "unescaped") return body.replace(/\\(?:x[\da-f]{2}|")/g, unescaped);
  return unescaped(backslashes === "doubled" ? unescaped(body) : body);
}

/** A string or bytes literal in one spelling. */
export function literalValue(token: string, spelling: Spelling = {}): string {
  return `${token[0] === "b" ? "b" : "s"}:${stringValue(token, spelling)}`;
}
