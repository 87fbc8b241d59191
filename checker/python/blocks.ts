import { bareExpression } from "./bodies.js";
import { PythonSource, type Statement } from "./source.js";

/** Whether a statement is so trivial that a checker could not report anything in it. */
export function isEmptyStatement(statement: Statement): boolean {
  const type = bareExpression(statement)?.type ?? statement.node.type;
  return ["ellipsis", "pass_statement", "break_statement", "continue_statement", "string"].includes(type);
}

/** The first line of each statement that is nested in a block, except for the statements of a class body. */
export function nestedLines(text: string): number[] {
  if (!text.includes(":")) return [];
  const source = new PythonSource(text);
  const nested = source.statements.filter(({ parent, kind }) => parent && parent.kind !== "class" && kind !== "clause");
  return source.isReadable
    ? nested.filter((one) => !isEmptyStatement(one)).map(({ start }) => source.lineAt(start))
    : [];
}
