import { dottedName, type Node, partsOf } from "./parser.js";
import { importBindings } from "./scopes.js";
import { isImport, type PythonSource, type Statement } from "./source.js";

export interface Call {
  readonly node: Node;
  readonly statement: Statement;
  /** How the function is written, such as `typing.assert_type`. */
  readonly callee: string;
  /** The modules that the file imports it from. */
  readonly modules: readonly string[];
}

/** Expressions that may skip the evaluation of one of their parts. */
const CONDITIONAL = new Set([
  ...["boolean_operator", "conditional_expression", "lambda", "generator_expression", "assert_statement"],
  ...["list_comprehension", "set_comprehension", "dictionary_comprehension"],
]);

/** The calls of the function with this name, from whichever module and under whichever alias it is imported. `aliases` are more names for it. */
export function callsOf(source: PythonSource, name: string, aliases: readonly string[] = []): Call[] {
  const bindings = source.statements.filter(isImport).flatMap(({ node }) => importBindings(node));
  const direct = bindings.filter(({ imported }) => imported?.member === name || imported?.member === "*");
  const words = [name, ...aliases, ...direct.flatMap(({ imported }) => imported?.alias ?? [])];
  const modulesOf = ([first, ...rest]: readonly string[]): string[] => {
    if (rest.length > 0 && rest.at(-1) !== name) return [];
    const found = (rest.length > 0 ? bindings : direct).filter(
      (binding) => binding.name === first || (binding.name === "*" && rest.length === 0 && first === name),
    );
    return found.flatMap(({ imported }) => imported?.module ?? []);
  };
  return source.root.descendantsOfType("call").flatMap((node) => {
    const callee = node.firstChild;
    const text = source.text.slice(node.startIndex, callee?.endIndex);
    const parts = words.some((word) => text.includes(word)) ? dottedName(callee) : undefined;
    const modules = parts ? modulesOf(parts) : [];
    const isCall = modules.length > 0 || aliases.includes(parts?.at(-1) ?? "");
    const statement = isCall ? source.statementAt(node.startIndex) : undefined;
    return parts && statement ? [{ node, statement, callee: parts.join("."), modules }] : [];
  });
}

export function argumentsOf({ node }: Call): Node[] {
  return partsOf(node.childForFieldName("arguments"));
}

/** The enclosing expressions that can keep a call from being evaluated even though its statement runs. */
export function conditionsAround({ node, statement }: Call): Node[] {
  const found: Node[] = [];
  if (node.startIndex === statement.start && node.endIndex === statement.end) return found;
  for (let at = node.parent; at && at.startIndex >= statement.start; at = at.parent) {
    // A probe cannot be put inside an f-string, so only the conditions around the whole string count.
    if (at.type === "string") found.length = 0;
    if (CONDITIONAL.has(at.type)) found.push(at);
    if (at.id === statement.node.id) break;
  }
  return found;
}
