// Finds the tool that a project says it uses for its marks.

import path from "node:path";
import { entriesOf } from "../../../checker/project/disk.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { hasString } from "../../../checker/python/mentions.js";
import { remember } from "../../collections/collections.js";
import { ancestorsUpTo, ancestorsWith } from "../../text/paths.js";
import { type MarkTool, MYPY_MESSAGES, MYPY_SCRIPT, PYTEST_PYRIGHT } from "./tools.js";

const DEPENDENCY_FILES = /^(?:pyproject\.toml|setup\.(?:cfg|py)|tox\.ini|.*requirements.*\.(?:txt|in))$/;

/** The texts of some files in a folder. A file that cannot be read shows nothing, and is left out. */
export function textsIn(folder: string, isWanted: (name: string) => boolean): string[] {
  return entriesOf(folder)
    .filter(isWanted)
    .flatMap((name) => {
      try {
        return [readRegularFile(path.join(folder, name), "utf8")];
      } catch {
        return [];
      }
    });
}

/** The tool that a folder contains as its own test script, or lists as a dependency. */
function declaredIn(folder: string): MarkTool | undefined {
  const scripts = textsIn(folder, (name) => name.endsWith(".py") && name.includes("test"));
  if (scripts.some((text) => hasString(text, "# E:"))) return MYPY_SCRIPT;
  const lists = textsIn(folder, (name) => DEPENDENCY_FILES.test(name)).join("\n");
  const words = lists
    .toLowerCase()
    .replaceAll("_", "-")
    .split(/[^\w-]+/);
  return [MYPY_MESSAGES, PYTEST_PYRIGHT].find(({ name }) => words.includes(name));
}

/** Caches what it reads from each folder, so an instance must not outlive a run. */
export class ProjectTools {
  readonly #declared = new Map<string, MarkTool | undefined>();

  /** The nearest declaration in the file's folder or above it, as far as the project goes. */
  declaredFor(file: string): MarkTool | undefined {
    const folder = path.dirname(file);
    const folders = ancestorsUpTo(folder, ancestorsWith(folder, ["pyproject.toml", "setup.py", ".git"])[0]);
    return folders.flatMap((one) => remember(this.#declared, one, () => declaredIn(one)) ?? [])[0];
  }
}
