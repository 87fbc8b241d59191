import { isTable } from "../../../checker/settings/tables.js";
import { LineError, messageOf } from "../../errors/errors.js";
import { splitLines } from "../../text/lines.js";
import { sourceOrigins } from "../notebook.js";
import { isPython } from "./blocks.js";
import { SKIP_MARKS } from "./markdown.js";
import type { Reading } from "./reading.js";
import { pythonIn } from "./sessions.js";

/** Whether a text has a JSON error before its end, so that no continuation could make it valid. */
function goesWrong(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    return position === undefined ? !messageOf(error).includes("end of JSON") : Number(position) < text.length;
  }
}

/** `JSON.parse` does not always report a position, so the line is found by binary search. */
function wrongLine(lines: readonly string[]): number {
  let [low, high] = [1, lines.findLastIndex((text) => text.trim() !== "") + 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (goesWrong(`${lines.slice(0, middle).join("\n")}\n`)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function parse(lines: readonly string[]): { cells: unknown[]; language: string } {
  let notebook: unknown;
  try {
    notebook = JSON.parse(lines.join("\n"));
  } catch {
    throw new LineError(
      wrongLine(lines),
      "this notebook is not valid JSON from here on. Fix it, or add it to `exclude`",
    );
  }
  if (!isTable(notebook) || !Array.isArray(notebook.cells))
    throw new LineError(1, "this notebook has no list of `cells`. Save it in the format of Jupyter 4 or later");
  const { kernelspec, language_info: info } = isTable(notebook.metadata) ? notebook.metadata : ({} as never);
  const language = (isTable(info) && info.name) || (isTable(kernelspec) && kernelspec.language) || "python";
  return { cells: notebook.cells, language: String(language).toLowerCase() };
}

function contentOf(cell: unknown, number: number, line: number): { type: string; texts: string[] } {
  const parts = isTable(cell) ? [cell.source].flat() : [];
  if (!isTable(cell) || typeof cell.cell_type !== "string" || !parts.every((part) => typeof part === "string"))
    throw new LineError(
      line,
      `cell ${number} needs a \`cell_type\`, and a \`source\` that is a string or a list of strings. Fix the notebook, or add it to \`exclude\``,
    );
  return { type: cell.cell_type, texts: splitLines(parts.join("")) };
}

/** Reads a Jupyter notebook. The text of each cell is appended to the page's lines, as an included file is. */
export function readNotebook(lines: readonly string[], reading: Reading): void {
  const { files } = reading.options;
  const { cells, language } = parse(lines);
  const places = sourceOrigins({ line: 0, endLine: lines.length + 1, lines });
  for (const [index, cell] of cells.entries()) {
    const known = places[index] ?? [];
    const near = known.at(-1) ?? places.slice(0, index).flat().at(-1) ?? 1;
    const { type, texts } = contentOf(cell, index + 1, near);
    const origins = texts.map((_, at) => known[at] ?? near);
    const own = files.append(texts, { file: files.page, cell: { number: index + 1, type, origins } });
    const [line = 1, endLine = line] = [own[0]?.line, own.at(-1)?.line];
    if (type === "markdown") reading.attempt(() => reading.options.read("markdown", own, reading));
    if (type !== "code") continue;
    if (isPython(language))
      reading.add({ line, endLine, skipMark: SKIP_MARKS.markdown, shell: "ipython" }, pythonIn(own));
    else reading.leaveOut({ line, endLine }, `the notebook's language is \`${language}\`, not Python`);
  }
}
