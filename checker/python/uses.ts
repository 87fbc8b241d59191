// Which names a piece of code uses, and what it passes to them. Names are compared as text, without their owners.

import { type Node, partsOf, syntaxTree } from "./parser.js";
import { undecorated } from "./source.js";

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
    return node.type === "attribute" && index === parts.length - 1 ? passed : UNKNOWN;
  };
  return parts.map((part, index) => ({ node: part, passed: passedTo(index), statement }));
}

function usesBelow(nodes: readonly Node[]): Use[] {
  // A list in place of recursion, since an expression can be nested deeper than the call stack.
  const visits: Visit[] = nodes.map((node) => ({ node, passed: UNKNOWN }));
  for (const visit of visits) for (const next of visitsBelow(visit)) visits.push(next);
  return visits
    .filter(({ node }) => node.type === "identifier")
    .map(({ node, passed, statement = node }) => ({
      name: node.text,
      from: statement.startPosition.row + 1,
      to: statement.endPosition.row + 1,
      ...passed,
    }));
}

export interface FileUses {
  /** The uses outside the bodies of top-level functions. */
  readonly shared: readonly Use[];
  /** The uses in each of those bodies. */
  readonly byFunction: readonly (readonly Use[])[];
}

export function usesIn(text: string): FileUses {
  const shared: Node[] = [];
  const bodies: Node[] = [];
  for (const node of partsOf(syntaxTree(text))) {
    const definition = undecorated(node);
    const body = definition.type === "function_definition" ? definition.childForFieldName("body") : null;
    if (!body) shared.push(node);
    else {
      bodies.push(body);
      const header = [...partsOf(node).filter(({ type }) => type === "decorator"), ...partsOf(definition)];
      shared.push(...header.filter(({ id }) => id !== body.id));
    }
  }
  return { shared: usesBelow(shared), byFunction: bodies.map((body) => usesBelow([body])) };
}
