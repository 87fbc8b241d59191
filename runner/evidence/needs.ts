// Finds the code of a file that the checker must look at, although it reports nothing there if all is well.

import { isEmptyStatement } from "../../checker/python/blocks.js";
import type { Call } from "../../checker/python/calls.js";
import { argumentsOf, callsOf, conditionsAround } from "../../checker/python/calls.js";
import { commentStarts } from "../../checker/python/comments.js";
import { ignoreDirectivesIn } from "../../checker/python/ignore-comments.js";
import { lex, masked, tokensIn } from "../../checker/python/lexer.js";
import type { Node } from "../../checker/python/parser.js";
import { dottedName, stringContent } from "../../checker/python/parser.js";
import type { Statement } from "../../checker/python/source.js";
import { enclosing, type PythonSource, undecorated } from "../../checker/python/source.js";
import type { Need } from "./evidence.js";
import type { Parsed } from "./parse.js";
import { parse } from "./parse.js";
import type { Request } from "./request.js";

/** A call of `assert_type`. */
export interface AssertType extends Call {
  /** The expressions around it that may keep it from being evaluated. */
  readonly conditions: readonly Node[];
  readonly assertsNever: boolean;
  /**
   * If it asserts that a variable is narrowed to `Never`: that variable's name. A checker may express that by treating
   * the code as unreachable.
   */
  readonly exhausted?: string;
}

export interface NeededCode {
  readonly need: Need;
  readonly line: number;
  /** The statement that must be reached. Missing if the parser cannot read it. */
  readonly statement?: Statement;
  readonly call?: AssertType;
}

/** Returns a function that lists the tools named by the ignore comments on some lines, or on the line above them. */
export function ignoresFinder(source: PythonSource): (start: number, end: number) => string[] {
  if (ignoreDirectivesIn(source.text).length === 0) return () => [];
  const lines = source.text.split("\n");
  const starts = commentStarts(lex(lines));
  const namesOn = (line: number): string[] =>
    ignoreDirectivesIn(lines[line - 1] ?? "", starts.get(line) ?? Infinity).map(({ tool }) => tool);
  return (start, end) => {
    const [first, last] = [source.lineAt(start), source.lineAt(end)];
    // A comment at the top of a file covers the whole file, which does not excuse a single call from being checked.
    const from = first > 2 && lines[first - 2]?.trimStart().startsWith("#") ? first - 1 : first;
    return Array.from({ length: last - from + 1 }, (_, step) => from + step).flatMap(namesOn);
  };
}

function isNever(type: Node | undefined): boolean {
  const name = (dottedName(type) ?? stringContent(type)?.trim().split("."))?.at(-1);
  return name === "Never" || name === "NoReturn";
}

/** The variable of an expression that checkers narrow, such as `a`, `a.b` or `a[0]`. */
function narrowedName(value: Node | undefined): string | undefined {
  return value?.descendantsOfType(["call", "await"]).length === 0
    ? value.descendantsOfType("identifier")[0]?.text
    : undefined;
}

/** A call with an ignore comment for this checker is left out, because it is allowed to fail. */
function assertTypesIn({ source, unread }: Parsed, { obeyed, aliases }: Request): NeededCode[] {
  if (!obeyed) return [];
  const ignoresOf = ignoresFinder(source);
  const isIgnored = (start: number, end: number): boolean =>
    ignoresOf(start, end).some((word) => obeyed.includes(word));
  const calls = callsOf(source, "assert_type", aliases).flatMap((call): NeededCode[] => {
    const { node, statement } = call;
    const [value, type] = argumentsOf(call);
    const around = statement.kind === "simple" ? statement.node : node;
    if (!type || isIgnored(around.startIndex, around.endIndex)) return [];
    const assertsNever = isNever(type);
    const exhausted = assertsNever ? narrowedName(value) : undefined;
    const found = { ...call, conditions: conditionsAround(call), assertsNever, exhausted };
    return [{ need: "assert_type", line: source.lineAt(node.startIndex), statement, call: found }];
  });
  const hasCall = (code: string): boolean =>
    tokensIn(masked(code)).some(
      ({ text }, at, all) => ["assert_type", ...aliases].includes(text) && all[at + 1]?.text === "(",
    );
  const hidden = unread.filter(({ start, end }) => hasCall(source.text.slice(start, end)) && !isIgnored(start, end));
  return [...calls, ...hidden.map(({ start }): NeededCode => ({ need: "assert_type", line: source.lineAt(start) }))];
}

/** The calls of `reveal_type` with an expected type. Only one that may not run with its statement gets its own probe. */
function expectedTypesIn({ source, unread }: Parsed, { revealKeywords }: Request): NeededCode[] {
  if (revealKeywords.length === 0) return [];
  const need = "expected type";
  const isExpectation = (node: Node): boolean =>
    node.type === "keyword_argument" && revealKeywords.includes(node.childForFieldName("name")?.text ?? "");
  const calls = callsOf(source, "reveal_type", ["reveal_type"]).filter((call) => argumentsOf(call).some(isExpectation));
  const hidden = unread.filter(({ start, end }) =>
    revealKeywords.some((word) => source.text.slice(start, end).includes(word)),
  );
  return [
    ...calls.map((call): NeededCode => {
      const [{ node, statement }, conditions] = [call, conditionsAround(call)];
      const isPlain = conditions.length === 0 && statement.kind === "simple";
      const own = isPlain ? undefined : { ...call, modules: [], conditions, assertsNever: false };
      return { need, line: source.lineAt(node.startIndex), statement, call: own };
    }),
    ...hidden.map(({ start }): NeededCode => ({ need, line: source.lineAt(start) })),
  ];
}

/** A probe would change the meaning of a class or of an empty function, so their definition stands for their body. */
function probeable(statement: Statement): Statement {
  const { parent, kind, children } = statement;
  if (kind === "clause") return children[0] ?? statement;
  const isInEmptyFunction = parent?.kind === "function" && parent.children.every(isEmptyStatement);
  return parent && (parent.kind === "class" || isInEmptyFunction) ? probeable(parent) : statement;
}

function ignoredCodeIn({ source }: Parsed, { ignoredLines }: Request): NeededCode[] {
  return ignoredLines.map((line) => {
    const statement = source.statementOn(line);
    return { need: "ignore comment", line, statement: statement && probeable(statement) };
  });
}

/** The first statement of each function that pytest would take for a test. */
function testBodiesIn({ source }: Parsed, { hasTestFunctions }: Request): NeededCode[] {
  const isTest = (statement: Statement): boolean =>
    statement.kind === "function" &&
    undecorated(statement.node).childForFieldName("name")?.text.startsWith("test") === true &&
    enclosing(statement).every(({ kind }) => kind !== "function");
  return (hasTestFunctions ? source.statements.filter(isTest) : []).flatMap(({ node, children }) => {
    const statement = children.find((one) => !isEmptyStatement(one));
    return statement ? { need: "test function", line: source.lineAt(undecorated(node).startIndex), statement } : [];
  });
}

export function neededCodeIn(request: Request): NeededCode[] {
  const parsed = parse(request.content);
  return [assertTypesIn, expectedTypesIn, ignoredCodeIn, testBodiesIn].flatMap((find) => find(parsed, request));
}
