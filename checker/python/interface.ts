// A module's interface is the code that decides the types of its names: all but the bodies of its functions.

import { dottedName, type Node, partsOf } from "./parser.js";
import type { Statement } from "./source.js";
import { enclosing, isDefinition, isImport, type PythonSource, undecorated } from "./source.js";

export interface InterfacePart {
  /**
   * - `type`: an annotation, a base class or a decorator.
   * - `alias`: the dotted name in `a = b.c`.
   * - `value`: any other value from which a name gets its type, as in `a = b.c | d`.
   */
  readonly role: "import" | "type" | "alias" | "value" | "other";
  /** The statement, without the block of a compound one. */
  readonly statement: string;
}

function holds(node: Node | null | undefined, offset: number): boolean {
  return Boolean(node && node.startIndex <= offset && offset < node.endIndex);
}

function headerOf({ start, end, children }: Statement, source: PythonSource): string {
  return source.text.slice(start, children[0]?.start ?? end).trim();
}

function roleAt(statement: Statement, offset: number): InterfacePart["role"] {
  if (isImport(statement)) return "import";
  const { node } = statement;
  if (isDefinition(statement)) {
    const defaults = undecorated(node).childForFieldName("parameters")?.namedChildren ?? [];
    return defaults.some((one) => holds(one.childForFieldName("value"), offset)) ? "other" : "type";
  }
  const [assignment] = partsOf(node).filter(({ type }) => type === "assignment");
  if (node.type === "type_alias_statement" || holds(assignment?.childForFieldName("type"), offset)) return "type";
  const value = assignment?.childForFieldName("right") ?? undefined;
  const annotation = assignment?.childForFieldName("type")?.text;
  const givesType = annotation === undefined || /\b(?:TypeAlias|Final|ClassVar)$/.test(annotation);
  if (!givesType || !holds(value, offset)) return "other";
  return dottedName(value) ? "alias" : "value";
}

function isInLambda({ node }: Statement, offset: number): boolean {
  return node.descendantsOfType("lambda").some((one) => holds(one.childForFieldName("body"), offset));
}

/** In a method, `self.size: int` declares an attribute. */
function declaresAttribute({ node }: Statement): boolean {
  return partsOf(node)[0]?.childForFieldName("left")?.type === "attribute";
}

/** Returns undefined for an offset in the body of a function. */
export function interfaceAt(source: PythonSource, offset: number): InterfacePart | undefined {
  const statement = source.statementAt(offset) ?? source.statementOn(source.lineAt(offset));
  if (!statement) return { role: "other", statement: "" };
  if (isInLambda(statement, offset)) return undefined;
  const role = roleAt(statement, offset);
  const functions = enclosing(statement).filter(({ kind }) => kind === "function");
  const isDeclaration = role === "type" && functions.length === 1 && declaresAttribute(statement);
  return functions.length === 0 || isDeclaration ? { role, statement: headerOf(statement, source) } : undefined;
}
