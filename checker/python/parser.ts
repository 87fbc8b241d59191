// Loading this module loads the parser, so code that every run needs reaches it only through `import()`.

import { existsSync, readFileSync } from "node:fs";
import { createRequire as makeRequire } from "node:module";
import { Language, type Node, Parser, type ParseState, type Tree } from "web-tree-sitter";
import { lex, masked, type Token, tokensIn } from "./lexer.js";

export type { Node };

/** The build puts the WebAssembly files beside the program. In a checkout they are in their packages. */
function readWasm(name: string): Buffer {
  const beside = new URL(`./${name}.wasm`, import.meta.url);
  return readFileSync(existsSync(beside) ? beside : makeRequire(import.meta.url).resolve(`${name}/${name}.wasm`));
}

await Parser.init({ wasmBinary: readWasm("web-tree-sitter") }).catch((error) => {
  if (!(error instanceof RangeError)) throw error;
  const advice = "If `ulimit -v` is set, start Node with --disable-wasm-trap-handler";
  throw new Error(`there is not enough address space for the Python parser. ${advice}`, { cause: error });
});
const parser = new Parser().setLanguage(await Language.load(readWasm("tree-sitter-python")));

/** The offsets of the `=` signs in the list of type parameters that opens at this token, and where it ends. */
function defaultsIn(tokens: readonly Token[], opening: number): { signs: number[]; end: number } {
  const signs: number[] = [];
  let index = opening;
  for (let depth = 0; index === opening || (depth > 0 && index < tokens.length); index++) {
    const { text, offset } = tokens[index] as Token;
    if ("([{".includes(text)) depth++;
    else if (")]}".includes(text)) depth--;
    else if (text === "=" && depth === 1) signs.push(offset);
  }
  return { signs, end: index };
}

function startsStatement(text: string, offset: number): boolean {
  const separator = /(?<=(?:^|[\n;:])[^\S\n]*)/y;
  separator.lastIndex = offset;
  return separator.test(text);
}

/**
 * The grammar supports neither `lazy import` nor defaults of type parameters. This rewrites them as a plain import and
 * as a bound, which bind and read the same names at the same offsets.
 */
function inOlderSyntax(text: string): string {
  const characters = text.split("");
  const tokens = tokensIn(masked(text));
  let read = 0;
  tokens.forEach(({ text: word, offset }, index) => {
    const next = tokens[index + 1];
    if (word === "lazy" && next && ["import", "from"].includes(next.text) && startsStatement(text, offset)) {
      const whole = text.slice(offset, next.offset + next.text.length);
      if (!whole.includes("\n")) characters.splice(offset, whole.length, ...next.text.padEnd(whole.length));
    }
    if (index >= read && ["class", "def", "type"].includes(word) && tokens[index + 2]?.text === "[") {
      const { signs, end } = defaultsIn(tokens, index + 2);
      for (const sign of signs) characters[sign] = ":";
      read = end;
    }
  });
  return characters.join("");
}

/**
 * Inside brackets, the grammar may take a line with less indentation for the end of the block. This turns the line breaks
 * and comments between brackets into spaces, so offsets stay the same, but the rows of nodes do not.
 */
function withBracketsOnOneLine(text: string): string {
  const lines = text.split("\n");
  const { continued } = lex(lines);
  let depth = 0;
  const joined = masked(text)
    .split("\n")
    .map((code, index) => {
      const line = lines[index] ?? "";
      for (const [mark] of code.matchAll(/[()[\]{}]/g)) depth += "([{".includes(mark) ? 1 : -1;
      if (depth <= 0 || continued.has(index + 2)) return `${line}\n`;
      return line.slice(0, code.replace(/\\$/, "").trimEnd().length).padEnd(line.length + 1);
    });
  return depth === 0 ? joined.join("").slice(0, -1) : text;
}

/** The parser reports its progress every 100 steps. No line that a person writes takes this many reports. */
const MAX_REPORTS_PER_LINE = 30;

/**
 * The parser's recovery from errors takes quadratic time. So a line on which it keeps working after an error is replaced
 * with a short error of the same length.
 */
function rootOf(text: string): Node {
  const ended = `${text}\n`;
  let [end, reports] = [-1, 0];
  const progressCallback = ({ currentOffset, hasError }: ParseState): boolean => {
    // The offset counts bytes of UTF-16.
    if (currentOffset / 2 > end) [end, reports] = [ended.indexOf("\n", currentOffset / 2), 0];
    return hasError && ++reports > MAX_REPORTS_PER_LINE;
  };
  const tree = parser.parse(text, null, { progressCallback });
  if (tree) return tree.rootNode;
  parser.reset();
  const start = text.lastIndexOf("\n", end - 1) + 1;
  const rest = text.slice(start, end).trimStart();
  const shorter = text.slice(0, end - rest.length) + "?".padEnd(rest.length) + text.slice(end);
  return rest.trimEnd().length > 1 ? rootOf(shorter) : (parser.parse(text) as Tree).rootNode;
}

/** The syntax tree of a text. What the parser cannot read is in nodes of the type `ERROR`, and the rest is there too. */
export function syntaxTree(text: string): Node {
  const root = rootOf(text);
  if (!root.hasError) return root;
  const older = inOlderSyntax(text);
  const second = older === text ? root : rootOf(older);
  const joined = second.hasError ? withBracketsOnOneLine(older) : older;
  const third = joined === older ? second : rootOf(joined);
  return third.hasError ? second : third;
}

/** The named children of a node, without comments and line continuations. */
export function partsOf(node: Node | null | undefined): Node[] {
  return node?.namedChildren.filter(({ type }) => type !== "comment" && type !== "line_continuation") ?? [];
}

/** Returns `["a", "b"]` for `a.b`, and undefined for an expression that is more than a name with attributes. */
export function dottedName(node: Node | null | undefined): string[] | undefined {
  const names: string[] = [];
  let at = node;
  while (at?.type === "attribute" || at?.type === "parenthesized_expression") {
    if (at.type === "attribute") names.unshift(at.childForFieldName("attribute")?.text ?? "");
    [at] = partsOf(at);
  }
  return at?.type === "identifier" ? [at.text, ...names] : undefined;
}

/** The text between the quotes of a plain string, with its escapes left as written. */
export function stringContent(node: Node | null | undefined): string | undefined {
  const parts = node?.type === "string" ? node.namedChildren.slice(1, -1) : undefined;
  return parts?.every(({ type }) => type === "string_content") ? parts.map(({ text }) => text).join("") : undefined;
}
