// Evaluates the conditions on the Python version and the platform that the typing specification lists.

import { dottedName, type Node, partsOf, stringContent } from "./parser.js";
import type { Statement } from "./source.js";

export interface PythonTarget {
  readonly pythonVersion: string;
  readonly pythonPlatform: string;
}

/** Undefined if it cannot be known without running the code. */
type Truth = boolean | undefined;

const COMPARISONS: Readonly<Record<string, (order: number) => boolean>> = {
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  "==": (order) => order === 0,
  "!=": (order) => order !== 0,
  ">=": (order) => order >= 0,
  ">": (order) => order > 0,
};

function versionOrder(left: string, right: string, { pythonVersion }: PythonTarget): number | undefined {
  const [major = 3, minor = 0] = pythonVersion.split(".").map(Number);
  const slices: Record<string, number[]> = {
    "": [major, minor, 0.5],
    "[:2]": [major, minor],
    "[0]": [major],
    ".major": [major],
  };
  const actual = slices[/^sys\.version_info(.*)$/.exec(left)?.[1] ?? "none"];
  if (!actual || !/^\(?\d+(?:,\d+)?,?\)?$/.test(right)) return undefined;
  const written = right.match(/\d+/g)?.map(Number) ?? [];
  return written.map((part, at) => (actual[at] ?? 0) - part).find(Boolean) ?? actual.length - written.length;
}

function comparison(node: Node, target: PythonTarget): Truth {
  const [left, right, third] = partsOf(node);
  const [leftText = "", rightText = ""] = [left, right].map((part) => part?.text.replace(/\s/g, ""));
  const platform = leftText === "sys.platform" && target.pythonPlatform !== "all" ? stringContent(right) : undefined;
  const order =
    platform === undefined ? versionOrder(leftText, rightText, target) : Number(platform !== target.pythonPlatform);
  return third || order === undefined ? undefined : COMPARISONS[node.children[1]?.text ?? ""]?.(order);
}

function truthOf(node: Node | null | undefined, target: PythonTarget): Truth {
  const [first, second] = partsOf(node);
  if (node?.type === "parenthesized_expression") return truthOf(first, target);
  if (node?.type === "comparison_operator") return comparison(node, target);
  if (node?.type === "not_operator") {
    const inner = truthOf(first, target);
    return inner === undefined ? undefined : !inner;
  }
  if (node?.type === "boolean_operator") {
    const [both, decisive] = [
      [first, second].map((part) => truthOf(part, target)),
      node.childForFieldName("operator")?.text === "or",
    ];
    return both.includes(decisive) ? decisive : both.includes(undefined) ? undefined : !decisive;
  }
  const isPrefixTest = node?.type === "call" && dottedName(first)?.join(".") === "sys.platform.startswith";
  const prefix = isPrefixTest && target.pythonPlatform !== "all" ? stringContent(partsOf(second)[0]) : undefined;
  return prefix === undefined ? undefined : target.pythonPlatform.startsWith(prefix);
}

/** Whether the `if` or the clause directly around a statement keeps it from running on a target. */
export function isRuledOut({ kind, parent }: Statement, target: PythonTarget): boolean {
  const whole = parent?.kind === "clause" ? parent.parent : parent;
  if (kind === "clause" || !parent || whole?.node.type !== "if_statement") return false;
  const branches = [whole, ...whole.children.filter((child) => child.kind === "clause")];
  const truths = branches.map(({ node }) => truthOf(node.childForFieldName("condition"), target));
  const index = branches.indexOf(parent);
  return truths[index] === false || truths.slice(0, index).includes(true);
}
