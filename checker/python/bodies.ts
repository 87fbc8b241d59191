// Analyzes code that was taken out of a function or a file, as examples in documentation often are.

import { partsOf } from "./parser.js";
import { scopeOf } from "./scopes.js";
import { enclosing, isDefinition, isImport, PythonSource, type Statement, undecorated } from "./source.js";

/** The part of some code that makes sense only inside a function. Lines count from 1. */
export interface FunctionBody {
  /** The imports and definitions before this line need no function. */
  readonly first: number;
  readonly isAsync: boolean;
  /** The names that it reads before it binds them, which must therefore come from outside the function. */
  readonly outer: readonly string[];
  /** The lines of the top-level `return` and `raise` statements that have more code after them. */
  readonly earlyExits: readonly number[];
}

/** Whether one of these keywords occurs outside every function, class and lambda. */
function hasAtTop(source: PythonSource, keywords: readonly string[]): boolean {
  return source.root.descendantsOfType([...keywords]).some((token) => {
    const statement = source.statementAt(token.startIndex);
    if (token.isNamed || !statement || [statement, ...enclosing(statement)].some(isDefinition)) return false;
    const lambdas = statement.node.descendantsOfType("lambda");
    return !lambdas.some(({ startIndex, endIndex }) => startIndex <= token.startIndex && token.endIndex <= endIndex);
  });
}

function readBeforeBound(statements: readonly Statement[]): string[] {
  const { bindings, reads } = scopeOf(statements.map(({ node }) => node));
  const names = reads.filter(({ name, offset }) => {
    const own = bindings.filter((binding) => binding.name === name);
    return own.length > 0 && own.every(({ from, kind }) => from > offset && kind !== "declaration");
  });
  return [...new Set(names.map(({ name }) => name))];
}

/** Returns undefined unless the code has a `return` or a `yield` outside any function. */
export function functionBodyIn(text: string): FunctionBody | undefined {
  if (!text.includes("return") && !text.includes("yield")) return undefined;
  const source = new PythonSource(text);
  if (!source.isReadable || !hasAtTop(source, ["return", "yield"])) return undefined;
  const top = source.statements.filter(({ parent }) => !parent);
  const inside = top.slice(top.findIndex((statement) => !isImport(statement) && !isDefinition(statement)));
  const { previous, start = 0 } = inside[0] ?? {};
  const exits = inside.slice(0, -1).filter(({ node }) => ["return_statement", "raise_statement"].includes(node.type));
  return {
    first: previous ? Math.min(source.lineAt(previous.end) + 1, source.lineAt(start)) : 1,
    isAsync: hasAtTop(source, ["await", "async"]),
    outer: readBeforeBound(inside),
    earlyExits: exits.map((exit) => source.lineAt(exit.start)),
  };
}

/** The dotted name of a class or a function in its file. */
export function qualifiedName(statement: Statement): string {
  const names = [statement, ...enclosing(statement)].filter(isDefinition).reverse();
  return names.map(({ node }) => undecorated(node).childForFieldName("name")?.text).join(".");
}

/** The first and the last line of the class or function with this dotted name. */
export function linesOfDefinition(text: string, name: string): [number, number] | undefined {
  const source = new PythonSource(text);
  const found = source.statements.findLast((one) => isDefinition(one) && qualifiedName(one) === name);
  return found && [source.lineAt(found.start), source.lineAt(found.end)];
}

/** The expression of an expression statement. Returns undefined for an assignment. */
export function bareExpression({ node }: Statement): Statement["node"] | undefined {
  const [first] = node.type === "expression_statement" ? partsOf(node) : [];
  return first?.type.endsWith("assignment") ? undefined : first;
}
