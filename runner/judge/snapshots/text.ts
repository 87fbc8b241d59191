import type { Diagnostic } from "../../../checker/checker.js";
import { drawFrame } from "../../../checker/drawing/frame.js";
import { linesOf } from "../../../checker/project/notebook.js";
import type { SourceFile } from "../../suite/files.js";

/** The checker's own rendering, or else a code frame. */
export function renderingOf(diagnostic: Diagnostic, file: SourceFile): string {
  if (diagnostic.rendered !== undefined) return diagnostic.rendered;
  return drawFrame(diagnostic, diagnostic.cell === undefined ? file.lines : linesOf(file.content, diagnostic.cell));
}

/** Ignores trailing whitespace, which editors often strip. */
export function sameSnapshot(a: string | undefined, b: string | undefined): boolean {
  if (a === b || a === undefined || b === undefined) return a === b;
  const stripped = (text: string): string =>
    text
      .trimEnd()
      .split("\n")
      .map((line) => line.replace(/(?<![ \t])[ \t]+$/, ""))
      .join("\n");
  return stripped(a) === stripped(b);
}

/** A rendering without the margin's width, and without the line numbers of the files that are not among `fixed`. */
function withoutLineNumbers(text: string, fixed: ReadonlySet<string>): string {
  let isFixed = true;
  const rows = text.split("\n").map((row) => {
    const [, file] = /^ *(?:-->|:::) (.+?)(?::cell \d+)?:\d+:\d+$/.exec(row) ?? [];
    // A fix follows the last frame, and is in the test's own file.
    if (file !== undefined || row.startsWith("help:"))
      isFixed = fixed.has(file ?? "") || (file === undefined && fixed.size > 0);
    const [margin = "", number = ""] = /^ *(\d*) *(?=[|+-]|:::)/.exec(row) ?? [];
    const rest = row.slice(margin.length);
    return (
      (isFixed ? number : "") +
      rest.replace(/(?<![^\s`"(])([^\s`"(]+\.pyi?):\d+/g, (all, path) => (fixed.has(path) ? all : path))
    );
  });
  return rows.join("\n");
}

/**
 * The snapshot that a test should have. That is the stored one if only lines have moved, in files other than `fixed`.
 * So an edit to the top of a library breaks no snapshot.
 */
export function unlessMoved(
  expected: string | undefined,
  actual: string | undefined,
  fixed: readonly { readonly path: string }[],
): string | undefined {
  if (expected === undefined || actual === undefined || expected === actual) return actual;
  const paths = new Set(fixed.map(({ path }) => path.slice(1)));
  return sameSnapshot(withoutLineNumbers(expected, paths), withoutLineNumbers(actual, paths)) ? expected : actual;
}
