// Finds the code that a failure is about, in the form in which a baseline stores it.

import type { Diagnostic } from "../../checker/checker.js";
import { indexAt } from "../../checker/project/columns.js";
import { lineStarts, type PrintedStatement, printStatements } from "../../checker/python/statements.js";
import { remember, unique } from "../collections/collections.js";
import type { Case } from "../plan/case.js";
import { startLine } from "../suite/file-assertions.js";
import { fenceAt, markdownLine, placeInFence, type SourceFile } from "../suite/files.js";
import { digest } from "../text/digest.js";

/** A longer statement is cut, and ends in a digest of all of it. */
const MAX_LENGTH = 300;

/** A line of one of a test's files. */
export interface CodeLine {
  readonly file: SourceFile;
  readonly line: number;
}

/** A statement, and the part of it that a failure is about, unless that is all of it. */
export interface Code {
  readonly statement: string;
  readonly columns?: string;
}

/** Lines that are read together. */
interface Block {
  readonly starts: readonly number[];
  readonly statements: readonly PrintedStatement[];
  /** The statements on each line. A line with none has the statement below it. */
  readonly byLine: readonly (readonly PrintedStatement[])[];
}

const blocks = new WeakMap<readonly string[], Block>();

function blockOf(lines: readonly string[]): Block {
  return remember(blocks, lines, () => {
    const statements = printStatements(lines);
    const byLine: PrintedStatement[][] = [];
    for (const statement of statements) {
      while (byLine.length < statement.line) byLine.push(byLine.length < statement.line - 1 ? [statement] : []);
      for (let line = statement.line; line <= statement.endLine; line++) {
        byLine[line - 1] ??= [];
        byLine[line - 1]?.push(statement);
      }
    }
    return { starts: lineStarts(lines), statements, byLine };
  });
}

/** Each example is read alone, because the one before it may leave a bracket open. */
function blockAt({ file, line }: CodeLine): { block: Block; index: number } {
  const { fence, index } = placeInFence(file, line);
  return fence?.example ? { block: blockOf(fence.lines), index } : { block: blockOf(file.lines), index: line - 1 };
}

function textOf(statements: readonly PrintedStatement[]): string {
  const whole = statements.map(({ text }) => (/^@|:$/.test(text) ? `${text} ` : `${text}; `)).join("");
  const text = whole.replace(/;? $/, "");
  const short = text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}… ${digest(text).slice(0, 12)}` : text;
  // The cut may leave half of a surrogate pair, which would not survive being written and read again.
  return Buffer.from(short).toString();
}

/** A decorator says little without the definition below it. */
function withDefinition(statement: PrintedStatement, { statements }: Block): PrintedStatement[] {
  if (!statement.text.startsWith("@")) return [statement];
  const definition = statements.slice(statements.indexOf(statement)).find(({ text }) => !text.startsWith("@"));
  return definition ? [statement, definition] : [statement];
}

/** The code between two offsets of a block, which is in this statement. */
function partOf(statement: PrintedStatement, block: Block, from: number, to: number): Code {
  const inside = statement.words.filter(({ start, end }) => end > from && start < to);
  const [first, last] = [inside[0], inside.at(-1)];
  const isPart = first && last && inside.length < statement.words.length;
  return {
    statement: textOf(withDefinition(statement, block)),
    columns: isPart ? `${first.index + 1}-${last.index + last.text.length}` : undefined,
  };
}

/** All the code on a line. */
export function codeOn(place: CodeLine): Code {
  const { block, index } = blockAt(place);
  const statements = block.byLine[index] ?? [];
  const [only, second] = statements;
  if (!only || second) return { statement: textOf(statements) };
  return partOf(only, block, block.starts[index] ?? 0, block.starts[index + 1] ?? Number.POSITIVE_INFINITY);
}

/** The code that a diagnostic points at. */
export function codeOf(diagnostic: Diagnostic, file: SourceFile): Code {
  const { start, end } = diagnostic;
  const line = startLine(diagnostic, file);
  const { block, index } = blockAt({ file, line });
  const offsetOf = (below: number, column: number): number =>
    (block.starts[index + below] ?? Number.POSITIVE_INFINITY) + indexAt(file.lines[line - 1 + below] ?? "", column);
  const from = offsetOf(0, start.column);
  const to = end ? offsetOf(end.line - start.line, end.column) : from;
  const statement = block.byLine[index]?.find(({ words }) => (words.at(-1)?.end ?? 0) > from);
  return statement && to > from ? partOf(statement, block, from, to) : codeOn({ file, line });
}

export function columnsOverlap(a: string | undefined, b: string | undefined): boolean {
  if (a === undefined || b === undefined) return true;
  const [fromA = 0, toA = 0, fromB = 0, toB = 0] = `${a}-${b}`.split("-").map(Number);
  return fromA <= toB && fromB <= toA;
}

/** The code of a test, indexed for the questions that a baseline asks. */
class TestCode {
  /** By the line of the document. */
  readonly #lines = new Map<number, CodeLine>();
  /** On a page, the statements of each example, by the example's first line. */
  readonly #examples = new Map<number, PrintedStatement[]>();
  /** On a page, the examples that have each statement. */
  readonly #holders = new Map<string, Set<number>>();

  constructor({ sources }: Case) {
    for (const file of unique(sources.flat())) {
      for (const [index, origin] of file.origins.entries())
        if (!fenceAt(file, index + 1)?.hidden) this.#lines.set(origin, { file, line: index + 1 });
      for (const { example, hidden, line, lines } of file.fences)
        if (example && !hidden) this.#addExample(line, blockOf(lines).statements);
    }
  }

  #addExample(example: number, statements: readonly PrintedStatement[]): void {
    for (const statement of statements) {
      remember(this.#examples, example, () => []).push(statement);
      remember(this.#holders, textOf([statement]), () => new Set()).add(example);
    }
  }

  at(documentLine: number): CodeLine | undefined {
    return this.#lines.get(documentLine);
  }

  /** The first line of the document that has this statement. */
  lineOf(statement: string): number | undefined {
    const hasIt = (place: CodeLine): boolean => {
      const { block, index } = blockAt(place);
      return block.byLine[index]?.some((one) => one.line === index + 1 && textOf([one]) === statement) === true;
    };
    const place = [...this.#lines.values()].find(hasIt);
    return place && markdownLine(place.file, place.line);
  }

  wholeExample(example: number): Code {
    return { statement: textOf(this.#examples.get(example) ?? []) };
  }

  /** The other statement of an example that the fewest examples of its page have. */
  landmarkOf(example: number, statement: string): string | undefined {
    const others = (this.#examples.get(example) ?? []).map((one) => textOf([one])).filter((text) => text !== statement);
    const spread = (text: string): number => this.#holders.get(text)?.size ?? 0;
    return others.toSorted((a, b) => spread(a) - spread(b))[0];
  }

  /** If the landmark has been edited, the statement alone must identify the example. */
  isExampleOf(landmark: string, example: number, statement: string): boolean {
    return this.#holders.get(landmark)?.has(example) ?? (this.#holders.get(statement)?.size ?? 0) <= 1;
  }
}

const codeOfTests = new WeakMap<Case["sources"], TestCode>();

export function testCode(item: Case): TestCode {
  return remember(codeOfTests, item.sources, () => new TestCode(item));
}
