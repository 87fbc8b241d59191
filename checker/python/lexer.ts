// Finds Python's comments and strings without the parser, so that most runs need not load it. A test compares the
// results with the parser's.

/** A `#` comment. `index` is where it starts in its line. */
export interface Comment {
  readonly line: number;
  readonly index: number;
}

/** What assertions need to know of Python's tokens. Lines count from 1. */
export interface Lexed {
  readonly comments: readonly Comment[];
  /** For a line that starts inside a string token: where that token began, and its end index on this line. */
  readonly continued: ReadonlyMap<number, { readonly from: number; readonly until: number }>;
  /** Lines after which no comment can go: they end inside a string or in a backslash. */
  readonly open: ReadonlySet<number>;
}

type Frame =
  | { readonly kind: "string"; readonly quote: string; readonly formatted: boolean; tokenLine: number }
  | { readonly kind: "field"; depth: number }
  | { readonly kind: "format" };

/** The characters that can change the lexer's state, in each kind of frame. */
const SIGNIFICANT = { code: /[#"']/g, field: /[#"'()[\]{}:]/g, string: /[\\"'{]/g, format: /[\\{}"']/g };
const FORMAT_PREFIX = /(?:^|\W)(?:[ft]r?|r[ft])$/i;

class Lexer {
  readonly comments: Comment[] = [];
  readonly continued = new Map<number, { from: number; until: number }>();
  readonly open = new Set<number>();
  readonly #stack: Frame[] = [];

  /** If `masked` is given, each line is appended to it in the form that the function `masked` describes. */
  constructor(private readonly masked?: string[]) {}

  readLine(text: string, line: number): void {
    const first = this.#stack.at(-1);
    if (first?.kind === "string") this.continued.set(line, { from: first.tokenLine, until: Number.POSITIVE_INFINITY });
    let code = "";
    for (let index = 0; index < text.length; ) {
      const frame = this.#stack.at(-1);
      const pattern = SIGNIFICANT[frame?.kind ?? "code"];
      pattern.lastIndex = index;
      const at = pattern.test(text) ? pattern.lastIndex - 1 : text.length;
      const next = at === text.length ? at : this.#step(frame, text, at, line);
      if (this.masked) code += this.#mask(frame, text.slice(index, at), text.slice(at, next));
      index = next;
    }
    this.masked?.push(code);
    this.#endLine(text, line);
  }

  /** Handles the significant character at this index, and returns the index to continue from. */
  #step(frame: Frame | undefined, text: string, at: number, line: number): number {
    if (frame?.kind === "string") return this.#inString(frame, text, at, line);
    if (frame?.kind === "format") return this.#inFormat(frame, text, at, line);
    const mark = text[at] ?? "";
    if (mark === "#") {
      this.comments.push({ line, index: at });
      return text.length;
    }
    if (mark === '"' || mark === "'") return this.#openString(mark, text, at, line);
    if (frame) this.#inField(frame, mark, line);
    return at + 1;
  }

  #endLine(text: string, line: number): void {
    const last = this.#stack.at(-1);
    const backslash = text.endsWith("\\") && this.comments.at(-1)?.line !== line;
    // A single-quoted string that is never closed ends with its line.
    if (last?.kind === "string" && last.quote.length === 1 && !backslash) this.#stack.pop();
    if (backslash || this.#stack.length > 0) this.open.add(line);
  }

  /** Masks the text that was skipped in a frame, and the significant characters that were read after it. */
  #mask(frame: Frame | undefined, passed: string, mark: string): string {
    if (frame && frame.kind !== "field") return '"'.repeat(passed.length + mark.length);
    if (mark.startsWith("#")) return passed + " ".repeat(mark.length);
    return passed + (this.#stack.at(-1) === frame ? mark : '"'.repeat(mark.length));
  }

  #inString(frame: Frame & { kind: "string" }, text: string, at: number, line: number): number {
    if (text[at] === "\\") return frame.formatted && text[at + 1] === "{" ? at + 1 : at + 2;
    const opensField = frame.formatted && text[at] === "{";
    if (opensField && text[at + 1] === "{") return at + 2;
    if (!opensField && !text.startsWith(frame.quote, at)) return at + 1;
    const end = opensField ? at : at + frame.quote.length;
    const continued = this.continued.get(line);
    if (continued && continued.until > end) continued.until = end;
    if (opensField) this.#stack.push({ kind: "field", depth: 0 });
    else this.#stack.pop();
    return Math.max(end, at + 1);
  }

  /** In the format specification of an f-string's field, after the `:`. */
  #inFormat(frame: Frame, text: string, at: number, line: number): number {
    const mark = text[at];
    if (mark === "\\") return /[{}]/.test(text[at + 1] ?? "") ? at + 1 : at + 2;
    if (mark === "{") this.#stack.push({ kind: "field", depth: 0 });
    const isQuote = mark === '"' || mark === "'";
    const string = this.#stack.findLast((outer) => outer.kind === "string");
    if (mark === "}" || (isQuote && string && text.startsWith(string.quote, at))) this.#leaveField(line);
    return isQuote && this.#stack.at(-1) !== frame ? at : at + 1;
  }

  #openString(mark: string, text: string, at: number, line: number): number {
    const quote = text.startsWith(mark.repeat(3), at) ? mark.repeat(3) : mark;
    const formatted = FORMAT_PREFIX.test(text.slice(Math.max(0, at - 3), at));
    this.#stack.push({ kind: "string", quote, formatted, tokenLine: line });
    return at + quote.length;
  }

  /** In the expression of an f-string's field, where `:` and `}` end it only outside brackets. */
  #inField(frame: Frame & { kind: "field" }, mark: string, line: number): void {
    if ("([{".includes(mark)) frame.depth++;
    else if (frame.depth > 0 && mark !== ":") frame.depth--;
    else if (frame.depth === 0 && mark === ":") this.#stack.splice(-1, 1, { kind: "format" });
    else if (mark === "}") this.#leaveField(line);
  }

  #leaveField(line: number): void {
    this.#stack.pop();
    const outer = this.#stack.at(-1);
    if (outer?.kind === "string") outer.tokenLine = line;
  }
}

/**
 * Finds comments and strings. `restarts` has the index of each line at which lexing starts afresh, such as the first
 * line of a notebook cell.
 */
export function lex(lines: readonly string[], restarts: readonly number[] = [0]): Lexed {
  const parts = restarts.map((start, part) => {
    const lexer = new Lexer();
    const end = restarts[part + 1] ?? lines.length;
    for (let index = start; index < end; index++) lexer.readLine(lines[index] ?? "", index + 1);
    return lexer;
  });
  if (parts.length === 1 && parts[0]) return parts[0];
  return {
    comments: parts.flatMap((part) => part.comments),
    continued: new Map(parts.flatMap((part) => [...part.continued])),
    open: new Set(parts.flatMap((part) => [...part.open])),
  };
}

/**
 * Replaces each character of a string with `"` and each character of a comment with a space, so that offsets stay the
 * same. The fields of f-strings are kept. Lines must end in `\n`.
 */
export function masked(text: string): string {
  const lines: string[] = [];
  const lexer = new Lexer(lines);
  for (const [index, line] of text.split("\n").entries()) lexer.readLine(line, index + 1);
  return lines.join("\n");
}

export interface Token {
  readonly text: string;
  readonly offset: number;
}

/**
 * The words and punctuation of a masked text. A string is a run of `"`. Operators are split into single characters,
 * except for comparisons.
 */
export function tokensIn(code: string): Token[] {
  return [...code.matchAll(/\p{ID_Continue}+|"+|[=!<>]=|[^\s\\]/gu)].map(({ 0: text, index: offset }) => ({
    text,
    offset,
  }));
}

/** Whether the last statement of these lines continues on the next line. */
export function isUnfinished(lines: readonly string[]): boolean {
  const marks = tokensIn(masked(lines.join("\n"))).map(({ text }) => text);
  const count = (wanted: string): number => marks.filter((mark) => wanted.includes(mark)).length;
  return lex(lines).open.has(lines.length) || count("([{") > count(")]}");
}

/** Every word of a text, including those in strings and comments. The code cannot refer to any other name. */
export function wordsIn(text: string): Set<string> {
  return new Set(text.match(/\p{ID_Continue}+/gu));
}
