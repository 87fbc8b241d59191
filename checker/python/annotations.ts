// Annotations as places in a file.

import { dottedName, type Node, partsOf, stringContent, syntaxTree } from "./parser.js";

/** A type in an annotation. Its offsets are in the text of the file. */
export interface TypeExpression {
  readonly start: number;
  readonly end: number;
  /** `["typing", "Final"]` for both `typing.Final` and `typing.Final[int]`. */
  readonly name?: readonly string[];
  /** The first type between its brackets. */
  readonly argument?: TypeExpression;
  /** Every dotted name in it. */
  readonly names: readonly (readonly string[])[];
  /** Whether it is inside a string. */
  readonly isQuoted: boolean;
}

const WRAPPERS = ["type", "parenthesized_expression"];

function unwrapped(node: Node): Node {
  const [only, second] = WRAPPERS.includes(node.type) ? partsOf(node) : [];
  return only && !second ? unwrapped(only) : node;
}

/** The expression that a string holds, and what to add to its offsets. */
function insideString(node: Node): { inner: Node; shift: number } | undefined {
  const text = stringContent(node);
  if (text === undefined || text.includes("\\")) return undefined;
  // A quoted annotation may span lines, as if it were in parentheses.
  const root = syntaxTree(`(${text})`);
  const [expression] = root.hasError ? [] : partsOf(partsOf(root)[0]);
  return expression && { inner: unwrapped(expression), shift: (node.firstChild?.endIndex ?? 0) - 1 };
}

function namesIn(node: Node): string[][] {
  const whole = dottedName(node);
  if (whole) return [whole];
  const quoted = insideString(node);
  return quoted ? namesIn(quoted.inner) : partsOf(node).flatMap(namesIn);
}

function readType(written: Node, shift: number, isQuoted: boolean): TypeExpression {
  const node = unwrapped(written);
  const place = { start: written.startIndex + shift, end: written.endIndex + shift, isQuoted };
  const quoted = insideString(node);
  if (quoted) return { ...readType(quoted.inner, shift + quoted.shift, true), ...place };
  const [head, second] = node.type === "subscript" || node.type === "generic_type" ? partsOf(node) : [node];
  const argument = node.type === "generic_type" ? partsOf(second)[0] : second;
  return {
    ...place,
    name: dottedName(head),
    argument: argument && readType(argument, shift, isQuoted),
    names: namesIn(node),
  };
}

export function typeExpression(node: Node): TypeExpression {
  return readType(node, 0, false);
}
