import { cellSources } from "../../checker/project/notebook.js";
import { LineError, messageOf } from "../errors/errors.js";
import type { Fence } from "./suite.js";

export interface NotebookCode {
  /** The lines of all code cells. */
  readonly lines: readonly string[];
  /** For each of them, its Markdown line. */
  readonly origins: readonly number[];
  /** For each cell, how many lines come before it. */
  readonly cellStarts: readonly number[];
}

/** For each cell, the Markdown line on which each line of its source begins. */
export function sourceOrigins(fence: Fence): number[][] {
  const cells: number[][] = [];
  const keys: string[] = [];
  let [last, atLineStart] = ["", true];
  fence.lines.forEach((text, index) => {
    for (const [token] of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}:,]/g)) {
      const inCell = keys[1] === '"cells"';
      if (token === "{" || token === "[") {
        keys.push(last);
        if (inCell && keys.length === 3) [cells[cells.length], atLineStart] = [[], true];
        last = "";
      } else if (token === "}" || token === "]" || token === ",") {
        if (token !== ",") keys.pop();
        last = "";
      } else if (token !== ":") {
        const isSource = inCell && (keys.length === 3 ? last : keys.length === 4 ? keys[3] : "") === '"source"';
        for (const part of isSource ? (JSON.parse(token) as string).split(/(?<=\n)/) : []) {
          if (atLineStart) cells.at(-1)?.push(fence.line + 1 + index);
          atLineStart = part.endsWith("\n");
        }
        last = token;
      }
    }
  });
  return cells;
}

/** Finds the Python in a notebook's JSON. */
export function notebookCode(fence: Fence): NotebookCode {
  let sources: (string | undefined)[];
  try {
    sources = cellSources(fence.lines.join("\n"));
  } catch (error) {
    throw new LineError(fence.line, `this \`ipynb\` block is not a notebook: ${messageOf(error)}`);
  }
  const known = sourceOrigins(fence);
  const code = { lines: [] as string[], origins: [] as number[], cellStarts: [] as number[] };
  sources.forEach((source, cell) => {
    code.cellStarts.push(code.lines.length);
    source?.split("\n").forEach((line, index) => {
      code.lines.push(line);
      code.origins.push(known[cell]?.[index] ?? known[cell]?.at(-1) ?? fence.line);
    });
  });
  return code;
}
