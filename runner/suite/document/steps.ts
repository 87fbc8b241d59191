import type { Habit } from "../../../checker/habits.js";
import { dottedName, partsOf } from "../../../checker/python/parser.js";
import { enclosing, isImport, PythonSource, type Statement } from "../../../checker/python/source.js";
import { groupBy, unique } from "../../collections/collections.js";
import type { CodeLine, Example } from "./example.js";
import { type Names, namesOf, positionInStep, type StatementGroup, type StepPosition } from "./names.js";
import { sentTexts } from "./sent.js";

/** A statement at the top of an example, with its block, its other clauses, and the comments and decorators above it. */
export interface Step extends Names {
  readonly example: Example;
  readonly lines: readonly CodeLine[];
  /** Its lines as a checker gets them. */
  readonly sent: string[];
  /** For each name in `sent` that stands for another, the written one. */
  readonly aliases: Map<string, string>;
  /** Whether it may finish without binding its names, as an `if` without `else` can. */
  readonly isConditional: boolean;
  readonly isImport: boolean;
  readonly isOverload: boolean;
  /**
   * Whether it needs its own module, because it never completes or has a syntax error that could affect the code after
   * it.
   */
  readonly standsAlone: boolean;
  /** Where in `sent` it has an `await` outside a function. */
  readonly awaits: readonly StepPosition[];
  /** For each line of the document, the constructs on it that are normal in an example, such as a top-level `await`. */
  readonly habits: ReadonlyMap<number, readonly Habit[]>;
}

function isConditional({ node, children }: Statement): boolean {
  const isBranch = node.type === "if_statement" || node.type === "while_statement";
  return isBranch && !children.some((child) => child.node.type === "else_clause");
}

function isOverload({ node }: Statement): boolean {
  const decorators = partsOf(node).filter(({ type }) => type === "decorator");
  return decorators.some((decorator) => dottedName(partsOf(decorator)[0])?.at(-1) === "overload");
}

function isInFunction(statement: Statement | undefined): boolean {
  return statement !== undefined && [statement, ...enclosing(statement)].some(({ kind }) => kind === "function");
}

/** The offsets of a keyword where no function is around it. */
function keywordsOutsideFunctions({ source, statements }: StatementGroup, keyword: string): number[] {
  // The search is slow in a deeply nested statement.
  const mentioning = statements.filter(({ node }) => node.text.includes(keyword));
  const tokens = mentioning.flatMap(({ node }) => node.descendantsOfType(keyword)).filter(({ isNamed }) => !isNamed);
  return tokens.map(({ startIndex }) => startIndex).filter((offset) => !isInFunction(source.statementAt(offset)));
}

function habitsOf(group: StatementGroup, lines: readonly CodeLine[]): Map<number, Habit[]> {
  const { source, first } = group;
  const awaiting = ["await", "async"].flatMap((keyword) => keywordsOutsideFunctions(group, keyword));
  const awaitingLines = new Set(awaiting.map((offset) => source.lineAt(offset)));
  const awaitingStatements = new Set(awaiting.map((offset) => source.statementAt(offset)));
  return new Map(
    lines.map(({ line, prefix }, index): [number, Habit[]] => {
      const statement = source.statementOn(first + index);
      if (!statement || (isInFunction(statement) && prefix === undefined)) return [line, []];
      const awaits = awaitingLines.has(first + index) || awaitingStatements.has(statement);
      return [line, [...(awaits ? (["await"] as const) : []), isImport(statement) ? "import" : "expression"]];
    }),
  );
}

/**
 * Groups the top-level statements. Those that share a line stay together, and so does all of an example that does not
 * parse.
 */
function statementGroupsOf(source: PythonSource, lineCount: number): StatementGroup[] {
  const groups: Statement[][] = [[]];
  for (const statement of source.statements.filter(({ parent }) => !parent)) {
    const { previous, start } = statement;
    if (source.isReadable && previous && source.lineAt(previous.end) < source.lineAt(start)) groups.push([]);
    groups.at(-1)?.push(statement);
  }
  const ends = groups.map((group, index) => (groups[index + 1] ? source.lineAt(group.at(-1)?.end ?? 0) : lineCount));
  return groups.map((statements, index) => ({
    source,
    statements,
    first: (ends[index - 1] ?? 0) + 1,
    last: ends[index] ?? 0,
  }));
}

/** `exits` are the lines of the page on which a checker has found a statement that never completes. */
export function stepsOf(example: Example, exits: readonly number[]): Step[] {
  const texts = sentTexts(example);
  const source = new PythonSource(texts.join("\n"));
  return statementGroupsOf(source, texts.length).map((group) => {
    const { statements, first, last } = group;
    const lines = example.lines.slice(first - 1, last);
    const isExit =
      lines.some(({ line }) => exits.includes(line)) || statements.some(({ node }) => node.type === "raise_statement");
    return {
      example,
      lines,
      sent: texts.slice(first - 1, last),
      aliases: new Map(),
      ...namesOf(group),
      isConditional: statements.some(isConditional),
      isImport: statements.every(isImport),
      isOverload: statements.some(isOverload),
      standsAlone: isExit || !source.isReadable,
      awaits: keywordsOutsideFunctions(group, "await").map((offset) => positionInStep(group, offset)),
      habits: habitsOf(group, lines),
    };
  });
}

/** The lines of the page on which these steps define or assign each name. The prelude is not on the page. */
export function definitionsIn(steps: readonly Step[]): Map<string, number[]> {
  const found = steps
    .filter(({ example }) => example.line > 0)
    .flatMap(({ binds, lines }) =>
      binds
        .filter(({ kind }) => kind === "definition" || kind === "assignment" || kind === "declaration")
        .map(({ name, lineIndex }) => ({ name, line: lines[lineIndex]?.line ?? 1 })),
    );
  const byName = groupBy(found, ({ name }) => name);
  return new Map([...byName].map(([name, all]) => [name, unique(all.map(({ line }) => line))]));
}
