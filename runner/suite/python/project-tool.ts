// Works out which tool a file's marks were written for, when the file itself does not show it.

import { readFileSync } from "node:fs";
import path from "node:path";
import { entriesOf } from "../../../checker/project/disk.js";
import { hasString } from "../../../checker/python/mentions.js";
import { groupBy, remember } from "../../collections/collections.js";
import { splitLines } from "../../text/lines.js";
import { ancestorsUpTo, ancestorsWith } from "../../text/paths.js";
import { isPythonFile } from "../places.js";
import { candidatesIn, mayHaveMarks, toolShownBy } from "./candidates.js";
import { commentParts } from "./comments.js";
import { CONFORMANCE, type MarkTool, MYPY_MESSAGES, MYPY_SCRIPT, PYTEST_PYRIGHT } from "./tools.js";

const DEPENDENCY_FILES = /^(?:pyproject\.toml|setup\.(?:cfg|py)|tox\.ini|.*requirements.*\.(?:txt|in))$/;

function textsIn(folder: string, isWanted: (name: string) => boolean): string[] {
  return entriesOf(folder)
    .filter(isWanted)
    .flatMap((name) => {
      try {
        return [readFileSync(path.join(folder, name), "utf8")];
      } catch {
        // An unreadable neighbor gives no evidence, so it is skipped.
        return [];
      }
    });
}

function toolOfText(text: string): MarkTool | undefined {
  if (!mayHaveMarks(text)) return undefined;
  const lines = splitLines(text);
  const code = lines.join("\n");
  return toolShownBy(code, candidatesIn(code, commentParts(lines)));
}

/** A folder and those above it, as far as the project goes. */
function foldersUp(folder: string): string[] {
  return ancestorsUpTo(folder, ancestorsWith(folder, ["pyproject.toml", "setup.py", ".git"])[0]);
}

/** Caches what it reads from each folder, so an instance must not outlive a run. */
export class ProjectTools {
  readonly #neighbours = new Map<string, { tool?: MarkTool; share: number }>();
  readonly #declared = new Map<string, MarkTool | undefined>();

  /** The tool that most files in a folder were written for, and the fraction of the files that show it. */
  #ofNeighbours(folder: string): { tool?: MarkTool; share: number } {
    return remember(this.#neighbours, folder, () => {
      const texts = textsIn(folder, isPythonFile);
      const shown = texts.flatMap((text) => toolOfText(text) ?? []);
      const [most = []] = [...groupBy(shown, (tool) => tool).values()].sort((a, b) => b.length - a.length);
      return { tool: most[0], share: most.length / texts.length };
    });
  }

  /** The tool that a folder contains as its own test script, or lists as a dependency. */
  #declaredIn(folder: string): MarkTool | undefined {
    return remember(this.#declared, folder, () => {
      const scripts = textsIn(folder, (name) => name.endsWith(".py") && name.includes("test"));
      if (scripts.some((text) => hasString(text, "# E:"))) return MYPY_SCRIPT;
      const lists = textsIn(folder, (name) => DEPENDENCY_FILES.test(name)).join("\n");
      const names = new Set(
        lists
          .toLowerCase()
          .replaceAll("_", "-")
          .split(/[^\w-]+/),
      );
      return [MYPY_MESSAGES, PYTEST_PYRIGHT].find(({ distribution = "" }) => names.has(distribution));
    });
  }

  /** For a file whose marks could be those of any tool. */
  forMarked(file: string): MarkTool | undefined {
    const folder = path.dirname(file);
    const declared = foldersUp(folder).flatMap((one) => this.#declaredIn(one) ?? []);
    const { tool, share } = this.#ofNeighbours(folder);
    if (declared[0] === MYPY_SCRIPT) return MYPY_SCRIPT;
    // Conformance marks do not match their text, which weakens a test. That reading therefore needs a majority of the
    // neighbors.
    return (tool === CONFORMANCE && share <= 0.5 ? undefined : tool) ?? declared[0];
  }

  /** A file without marks belongs to a conformance suite if most of its neighbours do. */
  forUnmarked(file: string): MarkTool | undefined {
    const { tool, share } = this.#ofNeighbours(path.dirname(file));
    return tool === CONFORMANCE && share > 0.5 ? tool : undefined;
  }
}
