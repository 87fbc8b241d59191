import type { Habit } from "../../../checker/habits.js";
import { remember } from "../../collections/collections.js";
import type { Binding } from "../python/bindings.js";
import { bindingsOf, isDefinition, isNested, readsOf, variablesIn } from "../python/bindings.js";
import type { Statement } from "../python/statements.js";
import { placeAt, sourceOf, statementsIn } from "../python/statements.js";
import type { Problem } from "../suite.js";
import type { CodeLine, Example } from "./example.js";

/** A statement at the top of an example, with its block, its other clauses, and the comments and decorators above it. */
export interface Step {
  readonly example: Example;
  readonly lines: readonly CodeLine[];
  /** Its lines as a checker gets them. Each is as long as the written one. */
  readonly sent: string[];
  readonly binds: readonly Binding[];
  /** The names that it may read before it has bound them. */
  readonly reads: ReadonlySet<string>;
  /** Those that only its functions and its annotations in quotes read, and that may be bound later. */
  readonly deferred: ReadonlySet<string>;
  /** Names that are some function's own parameters and variables. */
  readonly locals: ReadonlySet<string>;
  /** For a name that one statement reads and then binds, where in `sent` it is read. */
  readonly turns: ReadonlyMap<string, readonly { line: number; index: number }[]>;
  /** The names whose types it may narrow for what follows. */
  readonly narrows: readonly string[];
  /** Whether it may go by without binding its names. */
  readonly isConditional: boolean;
  /** Whether a checker might find what follows it unreachable. */
  readonly mayLeave: boolean;
  readonly decorators: string;
  /** For a line of the document, what is normal on it. */
  readonly habits: ReadonlyMap<number, readonly Habit[]>;
}

const CLAUSE = /^\s*(?:elif|else|except|finally)\b/;
const FUNCTION = /^\s*(?:async\s+)?def\b/;
const PARAMETER = /(?<=[(,*]\s*)(\w+)(?=\s*[:,=)])/g;
const INNER_VARIABLE = /(?<=\b(?:lambda|for) (?:\w+, ){0,5})(\w+)/g;
const QUOTED_TYPE = /(?:->|\w:|\w\[(?:[\w.]+, ){0,5}|\||bound=)\s*["']([A-Za-z_][\w.[\], |]*)["']/g;
/** Calls that are known to return. */
const RETURNS = /^\s*(?:print|pprint|reveal_type|assert_type|[\w.]+\.(?:append|add|update|extend|insert|setdefault))\(/;

/** Why an example cannot be Python, where that shows without a parser. Such a one could spoil the examples after it. */
export function flawOf({ lines }: Example): Problem | undefined {
  const texts = lines.map(({ text }) => text);
  const last = statementsIn([...texts, "pass"]).at(-1);
  const statements = statementsIn(texts);
  const final = statements.at(-1);
  const at = (statement: Statement, message: string): Problem => ({
    line: lines[statement.line - 1]?.line ?? 1,
    message,
  });
  if (!final || !statements[0]) return undefined;
  if (last?.line !== texts.length + 1) return at(final, "a bracket or a string that starts here is never closed");
  if (CLAUSE.test(statements[0].code)) return at(statements[0], "this clause continues no statement");
  if (/:\s*$/.test(final.code)) return at(final, "this statement has no body");
  return /^\s*@/.test(final.code) ? at(final, "this decorator is on nothing") : undefined;
}

function habitsOf(statement: Statement, isInFunction: boolean): Habit[] {
  const { code } = statement;
  if (isInFunction) return [];
  const awaits = /\bawait\b|\basync\s+(?:with|for)\b/.test(code) && !isDefinition(statement);
  return [...(awaits ? (["await"] as const) : []), /^\s*(?:from|import)\b/.test(code) ? "import" : "expression"];
}

function stepOf(
  example: Example,
  texts: readonly string[],
  statements: readonly Statement[],
  start: number,
  end: number,
): Step {
  const head = statements.find(({ code }) => !/^\s*@/.test(code));
  const binds: Binding[] = [];
  const [reads, deferred, locals] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const turns = new Map<string, { line: number; index: number }[]>();
  const habits = new Map<number, Habit[]>();
  const [narrows, inFunctions] = [[] as string[], new Set<Statement | undefined>()];
  let mayLeave = false;
  for (const statement of statements) {
    const { code, parent } = statement;
    if (inFunctions.has(parent) || (parent && FUNCTION.test(parent.code))) inFunctions.add(statement);
    const [nested, own] = [isNested(statement), bindingsOf(statement)];
    for (const { name, offset } of readsOf(statement, nested && !inFunctions.has(statement) ? [] : own)) {
      const turnsHere =
        (statement === head ||
          (alwaysRuns(statement) && !reads.has(name) && !binds.some((one) => one.name === name))) &&
        !FUNCTION.test(code) &&
        own.some((one) => one.name === name && one.kind !== "deletion");
      const { line, index } = placeAt(statement, offset);
      if (turnsHere) remember(turns, name, () => []).push({ line: line - 1 - start, index });
      else if (inFunctions.has(statement) || /\blambda\b/.test(code)) deferred.add(name);
      else if (!binds.some((one) => one.name === name) && !(isDefinition(statement) && own[0]?.name === name))
        reads.add(name);
      if (/^\s*(?:assert|if)\b/.test(code) && !nested) narrows.push(name);
    }
    for (const [, quoted = ""] of sourceOf(statement, texts).matchAll(QUOTED_TYPE)) {
      for (const { name } of variablesIn(quoted)) deferred.add(name);
    }
    if (!nested) binds.push(...own);
    for (const { name } of inFunctions.has(statement) ? own : []) locals.add(name);
    for (const [, name = ""] of code.matchAll(FUNCTION.test(code) ? PARAMETER : INNER_VARIABLE)) locals.add(name);
    const isCall = own.length === 0 && /\)\s*$/.test(code) && !/^\s*@/.test(code) && !RETURNS.test(code);
    mayLeave ||= !nested && (isCall || /(?:^|[:;])\s*(?:raise|while|assert|return|break|continue)\b/.test(code));
    for (const { line } of example.lines.slice(statement.line - 1, statement.endLine))
      habits.set(line, habitsOf(statement, inFunctions.has(statement)));
  }
  const clauses = statements.filter(({ parent }) => !parent).map(({ code }) => code.trimStart());
  const isConditional = /^(?:if|while)\b/.test(clauses[0] ?? "") && !clauses.some((code) => /^else\b/.test(code));
  const decorators = clauses.filter((code) => code.startsWith("@")).join("\n");
  const lines = example.lines.slice(start, end);
  return {
    example,
    lines,
    sent: lines.map(({ text }) => unescaped(text, example)),
    binds,
    reads,
    deferred,
    locals,
    turns,
    narrows,
    isConditional,
    mayLeave,
    decorators,
    habits,
  };
}

/** Whether nothing but `with` stands around a statement. */
function alwaysRuns({ parent }: Statement): boolean {
  return !parent || (/^\s*(?:async\s+)?with\b/.test(parent.code) && alwaysRuns(parent));
}

/** What a docstring must escape, with blanks in the place of the backslashes. */
function unescaped(text: string, { quotes }: Example): string {
  if (quotes === undefined || /^r/i.test(quotes)) return text;
  return text.replace(/(?:\\(["'])){3}/g, "   $1$1$1").replace(/\\\\$/, " \\");
}

export function stepsOf(example: Example): Step[] {
  const groups: Statement[][] = [];
  const texts = example.lines.map(({ text }) => text);
  for (const statement of statementsIn(texts)) {
    const { parent, previous, code } = statement;
    const continues = parent || CLAUSE.test(code) || /^\s*@/.test(previous?.code ?? "");
    if (continues && groups.length > 0) groups.at(-1)?.push(statement);
    else groups.push([statement]);
  }
  const ends = groups.map((group, index) =>
    index + 1 < groups.length ? (group.at(-1)?.endLine ?? 0) : example.lines.length,
  );
  return (groups.length > 0 ? groups : [[]]).map((group, index) =>
    stepOf(example, texts, group, ends[index - 1] ?? 0, ends[index] ?? example.lines.length),
  );
}
