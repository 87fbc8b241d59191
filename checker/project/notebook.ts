import { isTable } from "../settings/tables.js";

/** The source of each cell of a notebook, or `undefined` for a cell that is not code. Throws if the text is not a notebook. */
export function cellSources(notebook: string): (string | undefined)[] {
  const document: unknown = JSON.parse(notebook);
  if (!isTable(document) || !Array.isArray(document.cells)) throw new Error("it needs a list of `cells`");
  return document.cells.map((cell: unknown, index) => {
    if (!isTable(cell) || typeof cell.cell_type !== "string")
      throw new Error(`cell ${index + 1} needs a \`cell_type\``);
    if (cell.cell_type !== "code") return undefined;
    const parts = [cell.source].flat();
    if (parts.every((part) => typeof part === "string")) return parts.join("");
    throw new Error(`the \`source\` of cell ${index + 1} must be a string or a list of strings`);
  });
}

/** The lines that a diagnostic's positions refer to: those of its cell, or of the whole file. */
export function linesOf(content: string, cell: number | undefined): string[] {
  return (cell === undefined ? content : (cellSources(content)[cell - 1] ?? "")).split("\n");
}
