// Suggests `format.marks` for files that do not show which tool they are for. `init` and `import` write the answer down,
// so unlike a run they may go by the other files in a folder.

import path from "node:path";
import { groupBy, remember } from "../../collections/collections.js";
import { splitLines } from "../../text/lines.js";
import { isPythonFile } from "../places.js";
import { candidatesIn, toolShownBy } from "./candidates.js";
import type { MarkSettings } from "./choose-tool.js";
import { commentParts } from "./comments.js";
import { readMarks } from "./marks.js";
import { ProjectTools, textsIn } from "./project-tool.js";
import { CONFORMANCE, type MarkTool, MYPY_SCRIPT } from "./tools.js";

function toolOfText(text: string): MarkTool | undefined {
  const lines = splitLines(text);
  const code = lines.join("\n");
  return toolShownBy(code, candidatesIn(code, commentParts(lines)));
}

/** The conformance suite does not match the texts of its marks, so that reading needs more than half of all files. */
function usualToolIn(folder: string): MarkTool | undefined {
  const texts = textsIn(folder, isPythonFile);
  const shown = texts.flatMap((text) => toolOfText(text) ?? []);
  const [most = []] = [...groupBy(shown, (tool) => tool).values()].sort((a, b) => b.length - a.length);
  return most[0] === CONFORMANCE && most.length * 2 <= texts.length ? undefined : most[0];
}

export interface Suggestion {
  readonly tool?: MarkTool;
  /** Whether the file alone does not show the tool. */
  readonly needsSetting: boolean;
}

export class ToolSuggestions {
  readonly #project = new ProjectTools();
  readonly #usual = new Map<string, MarkTool | undefined>();

  for(file: string, text: string, settings: MarkSettings): Suggestion {
    const { tool, isInferred = false } = readMarks(file, splitLines(text), this.#project, settings);
    const isSettled = !isInferred || toolOfText(text) !== undefined || this.#project.declaredFor(file) === MYPY_SCRIPT;
    if (settings.tool || (tool && isSettled)) return { tool, needsSetting: isInferred };
    const folder = path.dirname(file);
    const usual = remember(this.#usual, folder, () => usualToolIn(folder));
    if (tool) return { tool: usual ?? tool, needsSetting: true };
    return usual === CONFORMANCE ? { tool: usual, needsSetting: true } : { needsSetting: false };
  }
}
