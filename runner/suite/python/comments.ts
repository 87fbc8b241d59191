import { lex } from "../../../checker/python/lexer.js";

/** A part of a comment, from one `#` up to the next. */
export interface CommentPart {
  readonly line: number;
  readonly start: number;
  readonly text: string;
  /** Whether the comment is on a line without code. */
  readonly isAlone: boolean;
  readonly isFirst: boolean;
}

export function commentParts(lines: readonly string[]): CommentPart[] {
  return lex(lines).comments.flatMap(({ line, index }) => {
    const whole = lines[line - 1] ?? "";
    const isAlone = whole.slice(0, index).trim() === "";
    return [...whole.slice(index).matchAll(/#[^#]*/g)].map((found) => ({
      line,
      start: index + found.index,
      text: found[0].trimEnd(),
      isAlone,
      isFirst: found.index === 0,
    }));
  });
}
