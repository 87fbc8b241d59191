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

/** A rendering without the numbers in its margin and after its file names, and without the margin's width. */
export function withoutLineNumbers(text: string | undefined): string | undefined {
  return text?.replace(/^ *(?:\d+ *)?(?=[|+-]|:::)/gm, "").replace(/(?<=\.pyi?):\d+/g, "");
}
