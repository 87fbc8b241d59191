// Which names a piece of code uses, and what it passes to them. Names are compared as text, without their owners.

import { type Node, partsOf } from "./parser.js";
import { scopeOf } from "./scopes.js";
import { PythonSource } from "./source.js";

export interface Use {
  readonly name: string;
  /** The lines of the statement, or of the call if that is in the header of a block. */
  readonly from: number;
  readonly to: number;
  /** How many positional arguments it gets. Infinite if the code does not show them, as for a callback. */
  readonly positional: number;
  readonly keywords: readonly string[] | "any";
}

type Arguments = Pick<Use, "positional" | "keywords">;

const UNKNOWN: Arguments = { positional: Number.POSITIVE_INFINITY, keywords: "any" };
const NONE: Arguments = { positional: 0, keywords: [] };

function argumentsOf(list: Node | null): Arguments {
  const parts = list?.type === "argument_list" ? partsOf(list) : [];
  const count = (type: string): number => parts.filter((part) => part.type === type).length;
  const keywords = parts.flatMap((part) => (part.type === "keyword_argument" ? (partsOf(part)[0]?.text ?? []) : []));
  const written = list?.type === "argument_list" ? parts.length - keywords.length - count("dictionary_splat") : 1;
  return {
    positional: count("list_splat") > 0 ? Number.POSITIVE_INFINITY : written,
    keywords: count("dictionary_splat") > 0 ? "any" : keywords,
  };
}

/** The parts of a node that can use a name. The name of a keyword argument and a plain import do not. */
function usingParts(node: Node): Node[] {
  if (node.type === "keyword_argument") return partsOf(node).slice(1);
  if (node.type.startsWith("import_")) return node.descendantsOfType("aliased_import");
  return partsOf(node);
}

interface Visit {
  readonly node: Node;
  /** What the node is called with, if it is a name. */
  readonly passed: Arguments;
  /** The node whose lines a use gets. */
  readonly statement?: Node;
}

function visitsBelow({ node, passed, statement: outer }: Visit): Visit[] {
  const isUnit = ["expression_statement", "return_statement", "decorator", "call"].includes(node.type);
  const statement = outer ?? (isUnit ? node : undefined);
  const parts = usingParts(node);
  const passedTo = (index: number): Arguments => {
    if (node.type === "call" && index === 0) return argumentsOf(node.childForFieldName("arguments"));
    if (node.type === "decorator") return { positional: 1, keywords: [] };
    if (node.type === "attribute") return index === parts.length - 1 ? passed : NONE;
    return node.type === "type" ? NONE : UNKNOWN;
  };
  return parts.map((part, index) => ({ node: part, passed: passedTo(index), statement }));
}

function usesBelow(top: Node, lineAt: (offset: number) => number): Use[] {
  // A list in place of recursion, since an expression can be nested deeper than the call stack.
  const visits: Visit[] = [{ node: top, passed: UNKNOWN }];
  for (const visit of visits) for (const next of visitsBelow(visit)) visits.push(next);
  return visits
    .filter(({ node }) => node.type === "identifier")
    .map(({ node, passed, statement = node }) => ({
      name: node.text,
      from: lineAt(statement.startIndex),
      to: lineAt(statement.endIndex),
      ...passed,
    }));
}

/** A statement at the top level of a module, with all that is inside it. */
export interface TopStatement {
  readonly uses: readonly Use[];
  /** The names that it gives a meaning. A plain import is left out, since it keeps the name that it imports. */
  readonly binds: readonly string[];
  /** Whether it can narrow types for the rest of the module, as `assert` and `if` can. */
  readonly narrows: boolean;
}

const NARROWING = ["assert_statement", "if_statement", "while_statement", "match_statement", "with_statement"];

export function topStatementsIn(text: string): TopStatement[] {
  const source = new PythonSource(text);
  const lineAt = (offset: number): number => source.lineAt(offset);
  return partsOf(source.root).map((node) => {
    const bindings = scopeOf([node]).bindings.filter(({ imported }) => !imported || imported.alias !== undefined);
    return {
      uses: usesBelow(node, lineAt),
      binds: bindings.map(({ name }) => name),
      narrows: NARROWING.includes(node.type),
    };
  });
}
