import type { Diagnostic } from "../../checker/checker.js";
import { indexAt } from "../../checker/project/columns.js";
import type { Lexed } from "../../checker/python/lexer.js";
import { lex } from "../../checker/python/lexer.js";
import { groupBy, remember } from "../collections/collections.js";
import type { Assertion } from "./assertions/assertion.js";
import { type ParsedComment, parseComment, type Syntax } from "./assertions/parse.js";
import type { SourceFile } from "./files.js";
import { fenceAt } from "./files.js";
import type { Problem } from "./suite.js";

/** The assertions of a file. Lines count in the file. */
export interface FileAssertions {
  /** Under the line that they speak of. */
  readonly byLine: ReadonlyMap<number, readonly Assertion[]>;
  /** Those with no line after them. */
  readonly dangling: readonly Assertion[];
  readonly problems: readonly Problem[];
  readonly lexed: Lexed;
}

const collected = new WeakMap<SourceFile, FileAssertions>();

/** The assertions of a comment that has marks too, in the order in which they are written. */
function parseAround(marks: readonly Assertion[], text: string, index: number, syntax: Syntax): ParsedComment {
  const blanked = marks.reduce(
    (rest, { start, end }) => rest.slice(0, start + 1) + " ".repeat(end - start - 1) + rest.slice(end),
    text,
  );
  const { assertions, problem } = parseComment(blanked, index, marks[0]?.line ?? 1, syntax);
  return { assertions: [...marks, ...assertions].sort((a, b) => a.start - b.start), problem };
}

function collect(file: SourceFile, syntax: Syntax): FileAssertions {
  const { lines } = file;
  const lexed = lex(lines, file.cellStarts);
  const byLine = new Map<number, Assertion[]>();
  const problems: Problem[] = [];
  const marks = groupBy(syntax.marks ?? [], ({ line }) => line);
  let stack: Assertion[] = [];
  const settle = (): void => {
    const top = stack.at(-1);
    if (top) byLine.set(top.line + 1, stack);
    stack = [];
  };
  for (const { line, index } of lexed.comments) {
    if (fenceAt(file, line)?.hidden) continue;
    const text = lines[line - 1] ?? "";
    const own = marks.get(line);
    const { assertions, problem } = own
      ? parseAround(own, text, index, syntax)
      : parseComment(text, index, line, syntax);
    if (problem !== undefined) problems.push({ line, message: problem });
    if (assertions.length === 0) continue;
    if (stack.at(-1)?.line !== line - 1) settle();
    for (const assertion of assertions) stack.push(assertion);
    if (text.slice(0, assertions[0]?.start).trim() !== "") {
      byLine.set(line, stack);
      stack = [];
    }
  }
  const dangling = stack.at(-1)?.line === lines.length ? stack : [];
  if (dangling.length === 0) settle();
  return { byLine, dangling, problems, lexed };
}

export function assertionsOf(file: SourceFile, syntax: Syntax): FileAssertions {
  return remember(collected, file, () => collect(file, syntax));
}

/** The line of the file on which a diagnostic starts. */
export function startLine(diagnostic: Diagnostic, file: SourceFile): number {
  const before = diagnostic.cell === undefined ? 0 : (file.cellStarts?.[diagnostic.cell - 1] ?? 0);
  return Math.max(1, Math.min(before + diagnostic.start.line, file.lines.length));
}

/**
 * The line that a diagnostic belongs to: the one on which the token that holds its start begins. A line in the
 * middle of an f-string has no place for a comment, so it counts as the string's first.
 */
export function owningLine(diagnostic: Diagnostic, file: SourceFile, lexed: Lexed): number {
  const line = startLine(diagnostic, file);
  const string = lexed.continued.get(line);
  let owner =
    string && indexAt(file.lines[line - 1] ?? "", diagnostic.start.column) < string.until ? string.from : line;
  while (lexed.continued.has(owner) && lexed.continued.has(owner + 1) && lexed.open.has(owner)) {
    owner = lexed.continued.get(owner)?.from ?? 0;
  }
  return owner;
}
