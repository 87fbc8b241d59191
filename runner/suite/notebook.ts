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

const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|[[\]{}:,]/g;

/** Follows the tokens of a notebook's JSON, because `JSON.parse` does not say on which line a value is. */
class SourceLocator {
  readonly cells: number[][] = [];
  /** The key of each open object or array. It is empty for the root and for the items of an array. */
  readonly #keys: string[] = [];
  /** The last string since a bracket or a comma. Before a value, this is its key. */
  #lastString = "";
  #isAtLineStart = true;

  read(token: string, line: number): void {
    if (token === ":") return;
    const isString = token.startsWith('"');
    if (token === "{" || token === "[") this.#open();
    else if (token === "}" || token === "]") this.#keys.pop();
    else if (isString && this.#keyInCell() === '"source"') this.#addSource(JSON.parse(token), line);
    this.#lastString = isString ? token : "";
  }

  #open(): void {
    this.#keys.push(this.#lastString);
    if (this.#keys[1] !== '"cells"' || this.#keys.length !== 3) return;
    this.cells.push([]);
    this.#isAtLineStart = true;
  }

  /** The key of the cell that the next string is the value of, or an item in. */
  #keyInCell(): string | undefined {
    if (this.#keys[1] !== '"cells"' || this.#keys.length > 4) return undefined;
    return this.#keys.length === 3 ? this.#lastString : this.#keys[3];
  }

  #addSource(text: string, line: number): void {
    for (const part of text.split(/(?<=\n)/)) {
      if (this.#isAtLineStart) this.cells.at(-1)?.push(line);
      this.#isAtLineStart = part.endsWith("\n");
    }
  }
}

/** For each cell, the Markdown line on which each line of its source begins. */
export function sourceOrigins(fence: Fence): number[][] {
  const locator = new SourceLocator();
  for (const [index, text] of fence.lines.entries())
    for (const [token] of text.matchAll(JSON_TOKEN)) locator.read(token, fence.line + 1 + index);
  return locator.cells;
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
