import type { Checker } from "../../../checker/checker.js";
import { argumentsOf, type Call, callsOf, conditionsAround } from "../../../checker/python/calls.js";
import { commentStarts } from "../../../checker/python/comments.js";
import { ignoreDirectivesIn } from "../../../checker/python/ignore-comments.js";
import { lex } from "../../../checker/python/lexer.js";
import { dottedName, type Node, stringContent } from "../../../checker/python/parser.js";
import type { PythonSource } from "../../../checker/python/source.js";

/** A call of `assert_type` that the checker must evaluate. */
export interface AssertType extends Call {
  /** The expressions around it that may keep it from being evaluated. */
  readonly conditions: readonly Node[];
  readonly assertsNever: boolean;
  /**
   * Whether it asserts that a variable is narrowed to `Never`. A checker may express that by treating the code as
   * unreachable.
   */
  readonly assertsExhaustion: boolean;
  /** Whether it is near an ignore comment for another checker. */
  readonly isNearIgnore: boolean;
}

/** The properties of a checker that decide which ignore comments it obeys. */
export type CheckerIdentity = Pick<Checker, "name" | "dialect">;

/**
 * Returns a function that lists the tools named by the ignore comments on a call's statement or on the line above it.
 */
function ignoresFinder(source: PythonSource): (call: Call) => string[] {
  if (ignoreDirectivesIn(source.text).length === 0) return () => [];
  const lines = source.text.split("\n");
  const starts = commentStarts(lex(lines));
  const namesOn = (line: number): string[] =>
    ignoreDirectivesIn(lines[line - 1] ?? "", starts.get(line) ?? Infinity).map(({ tool }) => tool);
  return ({ node, statement: { kind, start, end } }) => {
    const [first, last] = [
      source.lineAt(kind === "simple" ? start : node.startIndex),
      source.lineAt(kind === "simple" ? end : node.endIndex),
    ];
    // A comment at the top of a file covers the whole file, which does not excuse a single call from being checked.
    const from = first > 2 && lines[first - 2]?.trimStart().startsWith("#") ? first - 1 : first;
    return Array.from({ length: last - from + 1 }, (_, step) => from + step).flatMap(namesOn);
  };
}

function isNever(type: Node | undefined): boolean {
  const name = (dottedName(type) ?? stringContent(type)?.trim().split("."))?.at(-1);
  return name === "Never" || name === "NoReturn";
}

/** Whether an expression is one that checkers narrow, such as `a`, `a.b` or `a[0]`. */
function isReference(value: Node | undefined): boolean {
  return value !== undefined && value.descendantsOfType(["call", "await"]).length === 0;
}

/**
 * Whether the call starts a branch that is reached only when a type is exhausted, and so is meant to be unreachable.
 */
function opensDeadBranch({ assertsExhaustion, statement: { previous, parent } }: AssertType): boolean {
  return assertsExhaustion && !previous && (parent?.kind === "clause" || parent?.node.type === "if_statement");
}

/**
 * The calls that the checker must evaluate. A call with an ignore comment for this checker is left out, because it is
 * allowed to fail.
 */
export function assertTypesIn(source: PythonSource, { name, dialect }: CheckerIdentity): AssertType[] {
  const ignoresOf = ignoresFinder(source);
  const obeyed = ["type", name, dialect];
  return callsOf(source, "assert_type").flatMap((call) => {
    const [value, type] = argumentsOf(call);
    const ignores = ignoresOf(call);
    if (!type || ignores.some((word) => obeyed.includes(word))) return [];
    const assertsNever = isNever(type);
    const found = {
      ...call,
      conditions: conditionsAround(call),
      assertsNever,
      assertsExhaustion: assertsNever && isReference(value),
      isNearIgnore: ignores.length > 0,
    };
    return opensDeadBranch(found) ? [] : [found];
  });
}
