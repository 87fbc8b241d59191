import { type Lexed, lex } from "./lexer.js";

/** Comments that work only on a file's first lines, so nothing may be inserted above them. */
const FILE_HEADER = /^#!|^\s*#.*coding[:=]/;

/** Where a new comment for a line of code can go: after it, or on a line above it. */
export function placesForComment(
  code: string,
  line: number,
  { open }: Lexed,
): { canTrail: boolean; canStack: boolean } {
  return {
    canTrail: !open.has(line) && !/^\s*(?:#|$)/.test(code),
    canStack: !open.has(line - 1) && !(line <= 2 && FILE_HEADER.test(code)),
  };
}

const starts = new WeakMap<Lexed, ReadonlyMap<number, number>>();

/** For each line that has a comment, where in the line it starts. */
export function commentStarts(lexed: Lexed): ReadonlyMap<number, number> {
  const found = starts.get(lexed) ?? new Map(lexed.comments.map(({ line, index }) => [line, index]));
  starts.set(lexed, found);
  return found;
}

/** The lines that have code, each without its comment. */
export function withoutComments(lines: readonly string[]): string[] {
  const at = commentStarts(lex(lines));
  return lines.map((text, index) => text.slice(0, at.get(index + 1)).trimEnd()).filter((text) => text !== "");
}
