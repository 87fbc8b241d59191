// Reads comments such as `# type: ignore[code]`. Checkers differ in which forms they obey, so callers decide that.

/** One ignore directive. A comment can have several, each after its own `#`. */
export interface IgnoreDirective {
  /** The word that says whom it is for, such as `type` or `pyright`. */
  readonly tool: string;
  /** `ignore`, or a variant such as `ignore-errors` or `fixme`. */
  readonly keyword: string;
  /** False for Pyre's form, `# pyre-ignore`. */
  readonly hasColon: boolean;
  /** The text between the brackets, if it has any. */
  readonly codes?: string;
  /** Indexes in the text, from the `#` to the end of the keyword or of the brackets. */
  readonly start: number;
  readonly end: number;
  /** All the text that follows the keyword, including the brackets. */
  readonly afterKeyword: string;
}

const DIRECTIVE = /(#\s*([a-z]+)([:-])\s*((?:ignore|fixme)[\w-]*))(?:\s*\[([^\]#]*)\])?/g;

/** The directives in a line whose comment starts at the index `from`. */
export function ignoreDirectivesIn(text: string, from: number = 0): IgnoreDirective[] {
  return [...text.slice(from).matchAll(DIRECTIVE)].map((found) => {
    const [whole, head = "", tool = "", separator, keyword = "", codes] = found;
    const start = from + found.index;
    const afterKeyword = text.slice(start + head.length);
    return { tool, keyword, hasColon: separator === ":", codes, start, end: start + whole.length, afterKeyword };
  });
}

/** The directive that a comment begins with, if it has the form `# tool: keyword`. */
export function leadingDirective(comment: string, keyword: string = "ignore"): IgnoreDirective | undefined {
  return ignoreDirectivesIn(comment).find((found) => found.start === 0 && hasKeyword(found, keyword));
}

/** Whether a directive has the form `# tool: keyword`. */
export function hasKeyword(directive: IgnoreDirective, keyword: string): boolean {
  return directive.hasColon && directive.keyword === keyword;
}
