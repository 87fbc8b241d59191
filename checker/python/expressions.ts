// The kinds of expression that types, decorators and special forms are written with, as plain data.

import { dottedName, type Node, partsOf, stringContent, syntaxTree } from "./parser.js";

export type Expression =
  | { readonly kind: "name"; readonly parts: readonly string[] }
  | { readonly kind: "subscript"; readonly head: Expression; readonly items: readonly Expression[] }
  | Call
  /** A list or a tuple. */
  | { readonly kind: "list" | "union"; readonly items: readonly Expression[] }
  | { readonly kind: "dict"; readonly entries: readonly (readonly [Expression, Expression])[] }
  | { readonly kind: "star"; readonly item: Expression }
  /** `body` is the text between the quotes, with its escapes as they are written. */
  | { readonly kind: "string"; readonly prefix: string; readonly body: string }
  /** A number, `True`, `False`, `None` or `...`. */
  | { readonly kind: "constant"; readonly text: string }
  | { readonly kind: "other" };

export interface Call {
  readonly kind: "call";
  readonly head: Expression;
  readonly items: readonly Expression[];
  readonly keywords: ReadonlyMap<string, Expression>;
}

const OTHER: Expression = { kind: "other" };
const CONSTANT = /^(?:-? *\d[\w.]*|True|False|None|\.\.\.)$/;

function callOf(head: Node | undefined, list: Node | undefined): Call {
  const all = partsOf(list);
  const keywords = all.filter(({ type }) => type === "keyword_argument").map(partsOf);
  return {
    kind: "call",
    head: read(head),
    items: all.filter(({ type }) => type !== "keyword_argument").map(read),
    keywords: new Map(keywords.map(([name, value]) => [name?.text ?? "", read(value)])),
  };
}

function stringOf(node: Node): Expression {
  const body = stringContent(node);
  const prefix = /^\w*/.exec(node.text)?.[0].toLowerCase() ?? "";
  return body === undefined ? OTHER : { kind: "string", prefix, body };
}

function read(node: Node | undefined): Expression {
  const [parts, name] = [partsOf(node), dottedName(node)];
  if (name) return { kind: "name", parts: name };
  switch (node?.type) {
    case "parenthesized_expression":
      return read(parts[0]);
    case "subscript":
      return { kind: "subscript", head: read(parts[0]), items: parts.slice(1).map(read) };
    case "call":
      return callOf(parts[0], parts[1]);
    case "list":
    case "tuple":
      return { kind: "list", items: parts.map(read) };
    case "dictionary":
      return { kind: "dict", entries: parts.map(partsOf).map(([key, value]) => [read(key), read(value)]) };
    case "list_splat":
      return { kind: "star", item: read(parts[0]) };
    case "string":
      return stringOf(node);
    case "binary_operator":
      return node.childForFieldName("operator")?.text === "|" ? { kind: "union", items: parts.map(read) } : OTHER;
    default:
      return node && CONSTANT.test(node.text) ? { kind: "constant", text: node.text } : OTHER;
  }
}

/** The arguments that a text would be between the parentheses of a call, such as the bases of a class. */
export function parseArguments(text: string): Call {
  const root = syntaxTree(`f(${text}\n)`);
  const call = read(root.hasError ? undefined : partsOf(partsOf(root)[0])[0]);
  return call.kind === "call" ? call : { kind: "call", head: OTHER, items: [OTHER], keywords: new Map() };
}

export function parseExpression(text: string): Expression {
  if (/^\p{ID_Start}[\p{ID_Continue}.]*$/u.test(text) && !CONSTANT.test(text))
    return { kind: "name", parts: text.split(".") };
  // The grammar reads `*a[b]` as a subscript of `*a`.
  if (text.startsWith("*")) return { kind: "star", item: parseExpression(text.slice(1)) };
  const [only, second] = parseArguments(text).items;
  return only && !second ? only : OTHER;
}
