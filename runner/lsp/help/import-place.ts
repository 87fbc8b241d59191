// Finds where a new import can go. The checker's own choice knows nothing of assertions, prompts or examples. Only the
// cursor's own code block will do: another may be shared with other tests, be for one checker, or be no part of a doctest.

import { headerLines } from "../../../checker/project/scripts.js";
import { lex, masked } from "../../../checker/python/lexer.js";
import { looksAsserted } from "../../suite/assertions/parse.js";
import { placeInFence } from "../../suite/files.js";
import { linePrefix } from "../positions.js";
import type { Spot } from "./spot.js";

/** A statement at the top level, or the header of one. Lines are indexes in the file. */
export interface Statement {
  readonly first: number;
  readonly last: number;
  /** Without comments and the content of strings. */
  readonly code: string;
}

/** A new line goes above this line of the file, and starts with the prefix. */
export interface ImportPlace {
  readonly line: number;
  readonly prefix: string;
}

export interface ImportPlaces {
  readonly forNew?: ImportPlace;
  /** The imports that can take another name. */
  readonly extensible: readonly Statement[];
}

const IMPORT = /^(?:from|import)\b/;
const FUTURE = /^from\s+__future__\b/;
const DOCSTRING = /^[a-z]{0,2}"["\s]*$/i;
/** A clause of the statement above, or one of IPython's magics that must start their cell. */
const CANNOT_FOLLOW = /^(?:(?:elif|else|except|finally)\b|%%)/;
/** Indentation, quote marks and a first prompt. A list's bullet or a docstring's quotes cannot be repeated. */
const REPEATABLE = /^[\s>]*(?:In \[[\d ]*\]: *)?$/;
const STAYS_FIRST = /^#!|^#.*coding[:=]|^# \/\/\/$/;
const PRAGMA = /^#\s*[a-z][\w-]*:/;

function statementsIn(rows: readonly string[], open: ReadonlySet<number>): Statement[] {
  const statements: Statement[] = [];
  let [first, depth] = [0, 0];
  for (const [last, row] of rows.entries()) {
    for (const [mark] of row.matchAll(/[()[\]{}]/g)) depth = Math.max(0, depth + ("([{".includes(mark) ? 1 : -1));
    if ((depth > 0 || open.has(last + 1)) && last < rows.length - 1) continue;
    const code = rows.slice(first, last + 1).join("\n");
    if (/^\S/.test(code)) statements.push({ first, last, code });
    first = last + 1;
  }
  return statements;
}

class Block {
  readonly #lines: readonly string[];
  /** The same, without comments and the content of strings. */
  readonly #masked: readonly string[];
  readonly #statements: readonly Statement[];
  /** The first line of the cursor's block. */
  readonly #start: number;

  constructor(private readonly spot: Spot) {
    const { source, position } = spot;
    this.#lines = source.lines;
    this.#masked = masked(source.lines.join("\n")).split("\n");
    this.#statements = statementsIn(this.#masked, lex(source.lines).open);
    this.#start = position.line - placeInFence(source, position.line + 1).index;
  }

  /** The block's statements up to the cursor's, from the first that an import may precede. */
  get #candidates(): Statement[] {
    const isDocstring = ({ code, first }: Statement, index: number): boolean =>
      DOCSTRING.test(code) && (index === 0 || first === this.#start);
    const from = this.#statements.findLastIndex((one, index) => FUTURE.test(one.code) || isDocstring(one, index));
    return this.#statements.slice(from + 1).filter(({ first }) => this.#isBeforeCursor(first));
  }

  #isBeforeCursor(line: number): boolean {
    return this.#start <= line && line <= this.spot.position.line;
  }

  #isComment(line: number): boolean {
    return this.#masked[line]?.trim() === "" && this.#lines[line]?.trim() !== "";
  }

  #prefixOf(line: number): string | undefined {
    return linePrefix(this.spot.item.suite, this.spot.source, line);
  }

  /** Whether the next line of code follows directly. In a session, output may come between. */
  #hasNoOutput({ last }: Statement): boolean {
    const { origins } = this.spot.source;
    return origins[last + 1] === (origins[last] ?? 0) + 1;
  }

  #placeAt(line: number, { first }: Statement): ImportPlace | undefined {
    const [prefix, pushed] = [this.#prefixOf(first), this.#prefixOf(line)];
    if (prefix === undefined || pushed === undefined || !REPEATABLE.test(prefix) || !REPEATABLE.test(pushed))
      return undefined;
    return this.#isComment(line - 1) && looksAsserted(this.#lines[line - 1] ?? "") ? undefined : { line, prefix };
  }

  /** The comments above a statement may be about it, and stay with it. */
  #above(statement: Statement): ImportPlace | undefined {
    const before = this.#statements[this.#statements.indexOf(statement) - 1];
    if (CANNOT_FOLLOW.test(statement.code) || before?.code.startsWith("@")) return undefined;
    const header = headerLines(this.#lines);
    const isFirst = !before || before.first < this.#start;
    let line = statement.first;
    for (; line > this.#start && this.#isComment(line - 1); line--) {
      const comment = this.#lines[line - 1] ?? "";
      if (isFirst && (STAYS_FIRST.test(comment) || header.has(line))) break;
      // Such a comment applies either to the next line or, if no code is above it, to the whole file.
      if (isFirst && PRAGMA.test(comment) && !looksAsserted(comment)) return undefined;
    }
    return this.#placeAt(line, statement);
  }

  /** Below the imports with which the block starts, or else as early as possible. */
  get forNew(): ImportPlace | undefined {
    const candidates = this.#candidates;
    const count = candidates.findIndex(({ code, last }) => !IMPORT.test(code) || last >= this.spot.position.line);
    const lastImport = candidates[count - 1];
    const below = lastImport && this.#placeAt(lastImport.last + 1, lastImport);
    return candidates.reduce((found, statement) => found ?? this.#above(statement), below);
  }

  /** A comment may be an assertion with a column, or tell doctest to skip the import. */
  get extensible(): Statement[] {
    const hasComment = ({ first, last }: Statement): boolean =>
      this.#isComment(first - 1) || this.#lines.slice(first, last + 1).some((line) => line.includes("#"));
    return this.#statements.filter(
      (one) => IMPORT.test(one.code) && this.#isBeforeCursor(one.first) && !hasComment(one) && this.#hasNoOutput(one),
    );
  }
}

export function importPlaces(spot: Spot): ImportPlaces {
  const { forNew, extensible } = new Block(spot);
  return { forNew, extensible };
}
