// The statements that build `__all__`, in the forms that the typing specification lists.

import { dottedName, type Node, partsOf, stringContent } from "./parser.js";
import { importBindings } from "./scopes.js";
import type { Statement } from "./source.js";

/** A name, the `__all__` of another module, or a value that only running the code would give. */
export type ExportItem =
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "attribute"; readonly module: readonly string[] }
  | { readonly kind: "import"; readonly module: string }
  | { readonly kind: "computed" };

export interface ExportChange {
  readonly action: "set" | "add" | "remove";
  readonly items: readonly ExportItem[];
  readonly offset: number;
}

const ALL = "__all__";
const SEQUENCES = ["list", "tuple", "expression_list"];

function nameItem(node: Node | undefined): ExportItem {
  const name = stringContent(node);
  return name === undefined ? { kind: "computed" } : { kind: "name", name };
}

function itemsOf(node: Node | null | undefined): ExportItem[] {
  const parts = partsOf(node);
  if (SEQUENCES.includes(node?.type ?? ""))
    return parts.flatMap((part) => (part.type === "list_splat" ? itemsOf(partsOf(part)[0]) : [nameItem(part)]));
  if (node?.type === "parenthesized_expression" || node?.childForFieldName("operator")?.text === "+")
    return parts.flatMap(itemsOf);
  const name = dottedName(node);
  const isOfModule = name !== undefined && name.length > 1 && name.at(-1) === ALL;
  return [isOfModule ? { kind: "attribute", module: name.slice(0, -1) } : { kind: "computed" }];
}

type Change = Omit<ExportChange, "offset">;

function methodCall(call: Node): Change | undefined {
  const [owner, method] = dottedName(call.childForFieldName("function")) ?? [];
  const [argument] = partsOf(call.childForFieldName("arguments"));
  if (owner !== ALL) return undefined;
  if (method === "extend") return { action: "add", items: itemsOf(argument) };
  if (method !== "append" && method !== "remove") return undefined;
  return { action: method === "append" ? "add" : "remove", items: [nameItem(argument)] };
}

function changeBy(node: Node): Change | undefined {
  if (node.type === "import_from_statement") {
    const { imported } = importBindings(node).find(({ name }) => name === ALL) ?? {};
    return imported && { action: "set", items: [{ kind: "import", module: imported.module }] };
  }
  const [expression] = node.type === "expression_statement" ? partsOf(node) : [];
  if (expression?.type === "call") return methodCall(expression);
  const value = expression?.childForFieldName("right");
  if (!value || !expression?.type.endsWith("assignment") || expression.childForFieldName("left")?.text !== ALL)
    return undefined;
  return { action: expression.type === "assignment" ? "set" : "add", items: itemsOf(value) };
}

/** What a statement at a module's top level does to `__all__`, if anything. */
export function exportChangeOf({ node, parent, start }: Statement): ExportChange | undefined {
  const change = changeBy(node);
  // Each branch of an `if` may set its own list, and the interface has the names of all of them.
  return change && { ...change, action: parent && change.action === "set" ? "add" : change.action, offset: start };
}
