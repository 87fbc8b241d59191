// Splits Python into statements, and prints each in one form, whatever its layout, quotes and comments. It works on
// tokens, so that it can also read code that does not parse.

import { lex, masked, type Token, tokensIn } from "./lexer.js";

/** A token as it is printed. `start` and `end` are its offsets in the source. */
interface Word {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A simple statement, a decorator, or the header of a compound statement. */
export interface PrintedStatement {
  readonly text: string;
  /** The first and the last line in the source, from 1. */
  readonly line: number;
  readonly endLine: number;
  /** Its offsets in the source. */
  readonly start: number;
  readonly end: number;
  /** `index` is where the word starts in `text`. */
  readonly words: readonly (Word & { readonly index: number })[];
}

const set = (words: string): ReadonlySet<string> => new Set(words.split(" "));

const HEADERS = set("async class def elif else except finally for if try while with");
const KEYWORDS = set(
  "and as assert async await class def del elif else except finally for from global if import in is lambda nonlocal not or raise return try while with yield",
);
const OPENING = set("( [ {");
const CLOSING = set(") ] }");
const OPERATOR = /^(?:\*\*=?|\/\/=?|<<=?|>>=?|->|[-+*/%&|^@:]=)$/;
const STRING_PREFIX = /^[bfrtu]{1,2}$/i;

/** Parentheses between these words hold a whole expression, so a formatter may add or remove them. */
const BEFORE_EXPRESSION = set(
  "= += -= *= |= , ( [ { : -> assert del elif except for if import in return while with yield",
);
const AFTER_EXPRESSION = set("= , ) ] } : as in");
/** After these words, and at the start of a statement, a tuple needs no parentheses. */
const BEFORE_BARE_TUPLE = set("= for return yield");

function withDoubleQuotes(string: string): string {
  return string
    .trimStart()
    .replace(/\\(.)/g, (pair, mark) => (mark === "'" || mark === '"' ? mark : pair))
    .replace(/^'{1,3}|'{1,3}$/g, (quotes) => '"'.repeat(quotes.length));
}

/** Restores the strings that were masked, and joins the tokens of one operator or of a string and its prefix. */
function wordsOf(tokens: readonly Token[], source: string): Word[] {
  const words: Word[] = [];
  for (const { text: token, offset: start } of tokens) {
    const end = start + token.length;
    const isString = token.startsWith('"');
    const text = isString ? withDoubleQuotes(source.slice(start, end)) : token;
    const last = words.at(-1);
    if (last?.end === start && (isString ? STRING_PREFIX.test(last.text) : OPERATOR.test(last.text + text)))
      words.splice(-1, 1, { text: last.text + text, start: last.start, end });
    else if (text !== "") words.push({ text, start, end });
  }
  return words;
}

/** Whether a bracket after this word is a call or a subscript. */
function endsOperand(word: Word | undefined): boolean {
  return word !== undefined && !KEYWORDS.has(word.text) && /[\p{ID_Continue})\]}"]$/u.test(word.text);
}

interface Group {
  readonly opening: number;
  readonly isOutermost: boolean;
  commas: number;
  isGenerator: boolean;
}

/** The indices of the words that a formatter may add or remove around a group which ends at `closing`. */
function optionalIn(words: readonly Word[], group: Group, closing: number): number[] {
  const { opening, isOutermost, commas, isGenerator } = group;
  const [before, after] = [words[opening - 1], words[closing + 1]];
  const isParenthesized = words[opening]?.text === "(" && !endsOperand(before);
  const isList = before?.text === "import" || before?.text === "with";
  const makesTuple = isParenthesized && !isList && commas === 1;
  const mayBeBare = isOutermost && after?.text !== "," && (!before || BEFORE_BARE_TUPLE.has(before.text));
  const isRedundant =
    isParenthesized &&
    closing > opening + 1 &&
    (isList || (!isGenerator && (commas === 0 || mayBeBare))) &&
    (!before || BEFORE_EXPRESSION.has(before.text)) &&
    (!after || AFTER_EXPRESSION.has(after.text));
  return [
    ...(words[closing - 1]?.text === "," && !makesTuple ? [closing - 1] : []),
    ...(isRedundant ? [opening, closing] : []),
  ];
}

/** Removes trailing commas and redundant parentheses. */
function withoutOptional(words: readonly Word[]): Word[] {
  const optional = new Set<number>();
  const open: Group[] = [];
  for (const [index, { text }] of words.entries()) {
    const group = open.at(-1);
    if (OPENING.has(text)) open.push({ opening: index, isOutermost: !group, commas: 0, isGenerator: false });
    else if (!group) continue;
    else if (text === ",") group.commas++;
    else if (text === "for") group.isGenerator = true;
    else if (CLOSING.has(text)) {
      for (const at of optionalIn(words, group, index)) optional.add(at);
      open.pop();
    }
  }
  return words.filter((_, index) => !optional.has(index));
}

function hasSpaceBefore(words: readonly Word[], index: number, depth: number): boolean {
  const [second, last, text] = [words[index - 2], words[index - 1], words[index]?.text ?? ""];
  if (!last || /[([{]$/.test(last.text) || /^(?:[)\]},!]$|[:}](?!=))/.test(text)) return false;
  if (depth > 0 && (text === "=" || last.text === "=")) return false;
  if (KEYWORDS.has(text) || KEYWORDS.has(last.text)) return true;
  const isUnary = /^(?:[-+~@!]|\*\*?)$/.test(last.text) && (last.text === "!" || !endsOperand(second));
  return !isUnary && last.text !== "." && !(/^[([.]$/.test(text) && endsOperand(last));
}

function depthChange({ text }: Word): number {
  return OPENING.has(text) ? 1 : CLOSING.has(text) ? -1 : 0;
}

function printed(all: readonly Word[], line: number, endLine: number): PrintedStatement {
  let [text, depth] = ["", 0];
  const words = withoutOptional(all).map((word, at, kept) => {
    if (hasSpaceBefore(kept, at, depth)) text += " ";
    const index = text.length;
    text += word.text;
    depth += depthChange(word);
    return { ...word, index };
  });
  return { text, line, endLine, start: all[0]?.start ?? 0, end: all.at(-1)?.end ?? 0, words };
}

/** The offset at which each line starts, once the lines are joined with `\n`. */
export function lineStarts(lines: readonly string[]): number[] {
  let next = 0;
  return lines.map(({ length }) => {
    next += length + 1;
    return next - length - 1;
  });
}

export function printStatements(lines: readonly string[]): PrintedStatement[] {
  const source = lines.join("\n");
  const [starts, { open }] = [lineStarts(lines), lex(lines)];
  const statements: PrintedStatement[] = [];
  let words: Word[] = [];
  let [line, first, last, depth] = [0, 0, 0, 0];
  const finish = (): void => {
    if (words.length > 0) statements.push(printed(words, first, last));
    words = [];
  };
  for (const word of wordsOf(tokensIn(masked(source)), source)) {
    while ((starts[line] ?? Number.POSITIVE_INFINITY) <= word.start) line++;
    const isSemicolon = word.text === ";";
    if (depth === 0 && (isSemicolon || (line > last && !open.has(line - 1)))) finish();
    if (isSemicolon) continue;
    if (words.push(word) === 1) first = line;
    last = line;
    depth = Math.max(0, depth + depthChange(word));
    if (depth === 0 && word.text === ":" && HEADERS.has(words[0]?.text ?? "")) finish();
  }
  finish();
  return statements;
}
