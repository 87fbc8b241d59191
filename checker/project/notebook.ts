/** The source of each cell of a notebook, or `undefined` for a cell that is not code. Throws on bad JSON. */
export function cellSources(notebook: string): (string | undefined)[] {
  const { cells } = JSON.parse(notebook) as { cells: { cell_type: string; source: string | string[] }[] };
  return cells.map((cell) => (cell.cell_type === "code" ? [cell.source].flat().join("") : undefined));
}

/** The lines in which a diagnostic's positions count. */
export function linesOf(content: string, cell: number | undefined): string[] {
  return (cell === undefined ? content : (cellSources(content)[cell - 1] ?? "")).split("\n");
}
