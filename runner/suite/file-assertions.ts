import type { Diagnostic } from "../../checker/checker.js";
import { indexAt } from "../../checker/project/columns.js";
import { headerLines } from "../../checker/project/scripts.js";
import { type Comment, type Lexed, lex } from "../../checker/python/lexer.js";
import { groupBy, remember } from "../collections/collections.js";
import type { Assertion } from "./assertions/assertion.js";
import { looksAsserted, type ParsedComment, parseComment, type Syntax } from "./assertions/parse.js";
import { fenceAt, type SourceFile } from "./files.js";
import type { Problem } from "./suite.js";

/** The assertions of a file. Lines count in the file. */
export interface FileAssertions {
  /** The assertions by the line of code that they apply to. */
  readonly byLine: ReadonlyMap<number, readonly Assertion[]>;
  /** The assertions at the end of the file, which have no line to apply to. */
  readonly dangling: readonly Assertion[];
  readonly problems: readonly Problem[];
  readonly lexed: Lexed;
}

const collected = new WeakMap<SourceFile, FileAssertions>();

/** Parses a comment that also has other tools' marks, and returns both kinds in the order in which they are written. */
function parseAround(marks: readonly Assertion[], text: string, index: number, syntax: Syntax): ParsedComment {
  const blanked = marks.reduce(
    (rest, { start, end }) => rest.slice(0, start + 1) + " ".repeat(end - start - 1) + rest.slice(end),
    text,
  );
  const { assertions, problem } = parseComment(blanked, index, marks[0]?.line ?? 1, syntax);
  return { assertions: [...marks, ...assertions].sort((a, b) => a.start - b.start), problem };
}

/** Gives each assertion its line: its own if that has code, or else the line below its run of assertion comments. */
function attachToLines(
  comments: readonly (readonly Assertion[])[],
  lines: readonly string[],
  header: ReadonlySet<number>,
): Pick<FileAssertions, "byLine" | "dangling"> {
  const byLine = new Map<number, Assertion[]>();
  let stack: Assertion[] = [];
  const attachBelow = (): void => {
    const top = stack.at(-1);
    if (top) byLine.set(top.line + 1, stack);
    stack = [];
  };
  for (const assertions of comments) {
    const [first] = assertions;
    if (!first) continue;
    if (stack.at(-1)?.line !== first.line - 1) attachBelow();
    for (const assertion of assertions) stack.push(assertion);
    if (lines[first.line - 1]?.slice(header.has(first.line) ? 1 : 0, first.start).trim()) {
      byLine.set(first.line, stack);
      stack = [];
    }
  }
  const dangling = stack.at(-1)?.line === lines.length ? stack : [];
  if (dangling.length === 0) attachBelow();
  return { byLine, dangling };
}

/** A line of a script's header is TOML, and may have a comment of its own. */
function commentInHeader(lines: readonly string[], line: number): Comment[] {
  const text = lines[line - 1] ?? "";
  if (looksAsserted(text.slice(0, `${text}#`.indexOf("#", 1)))) return [{ line, index: 0 }];
  return lex([text.slice(1)]).comments.map(({ index }) => ({ line, index: index + 1 }));
}

function collect(file: SourceFile, syntax: Syntax): FileAssertions {
  const { lines } = file;
  const lexed = lex(lines, file.cellStarts);
  const problems: Problem[] = [];
  const marks = groupBy(syntax.marks ?? [], ({ line }) => line);
  const header = headerLines(lines);
  const comments = lexed.comments
    .flatMap((comment) => (header.has(comment.line) ? commentInHeader(lines, comment.line) : comment))
    .filter(({ line }) => !fenceAt(file, line)?.hidden)
    .map(({ line, index }) => {
      const [text = "", own] = [lines[line - 1], marks.get(line)];
      const parsed = own ? parseAround(own, text, index, syntax) : parseComment(text, index, line, syntax);
      if (parsed.problem !== undefined) problems.push({ line, message: parsed.problem });
      return parsed.assertions;
    });
  return { ...attachToLines(comments, lines, header), problems, lexed };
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
