import type { Lexed } from "./lexer.js";

/** Comments that count only on a file's first lines. */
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

/** For each line that has a comment, where in the line it starts. */
export function commentStarts({ comments }: Lexed): Map<number, number> {
  return new Map(comments.map(({ line, index }) => [line, index]));
}
