import { bareExpression } from "./bodies.js";
import { PythonSource, type Statement } from "./source.js";

/** Whether there is nothing in a statement that a checker could find fault with. */
function isEmpty(statement: Statement): boolean {
  const type = bareExpression(statement)?.type ?? statement.node.type;
  return ["ellipsis", "pass_statement", "break_statement", "continue_statement", "string"].includes(type);
}

/** The first line of each statement in a block, other than those that make up a class. */
export function nestedLines(text: string): number[] {
  if (!text.includes(":")) return [];
  const source = new PythonSource(text);
  const nested = source.statements.filter(({ parent, kind }) => parent && parent.kind !== "class" && kind !== "clause");
  return source.isReadable ? nested.filter((one) => !isEmpty(one)).map(({ start }) => source.lineAt(start)) : [];
}
