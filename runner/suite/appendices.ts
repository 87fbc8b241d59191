import type { Appendix, Suite } from "./suite.js";

/** Where a line of `Suite.lines` is written. */
export interface Origin {
  readonly file: string;
  readonly line: number;
  /** In a notebook: the cell, and the line in it. Both count from 1. */
  readonly cell?: { readonly number: number; readonly line: number };
}

/** Returns undefined for a line of the suite's own text. */
export function appendixAt({ document }: Suite, line: number): Appendix | undefined {
  return document?.appendices.findLast(({ first }) => first <= line);
}

export function originOf(suite: Suite, line: number): Origin {
  const { file = suite.path, first = 1, cell } = appendixAt(suite, line) ?? {};
  const own = line - first + 1;
  return cell
    ? { file, line: cell.origins[own - 1] ?? 1, cell: { number: cell.number, line: own } }
    : { file, line: own };
}

/** The line number to show to the user: the one in the included file or in the notebook cell. */
export function shownLine(suite: Suite, line: number): number {
  return line - (appendixAt(suite, line)?.first ?? 1) + 1;
}
