// What the project around a Python file says of how it is checked.

import { existsSync } from "node:fs";
import path from "node:path";
import { BUILT_IN_CHECKERS } from "../../../../checker/registry.js";
import { subtable } from "../../../../checker/settings/tables.js";
import { findCheckerFile } from "../../../config/checker-files.js";
import { oldestPython, readPyproject } from "../../../config/pyproject.js";
import { ancestors, displayPath, isWithin } from "../../../text/paths.js";

export function projectOf(file: string): { folder?: string; version?: string } {
  const folders = ancestors(path.dirname(file)).filter((folder) => existsSync(path.join(folder, "pyproject.toml")));
  const versions = folders.flatMap(
    (folder) => oldestPython(subtable(readPyproject(folder), "project")["requires-python"]) ?? [],
  );
  return { folder: folders[0], version: versions[0] };
}

/** Names the project's own settings, under which the files may have been checked until now. */
export function unusedSettings(file: string, checkers: readonly string[], out: string): string[] {
  const { folder: top = path.dirname(file) } = projectOf(file);
  const folders = ancestors(path.dirname(file)).filter((folder) => isWithin(top, folder));
  const lines = BUILT_IN_CHECKERS.filter(({ name }) => checkers.includes(name)).flatMap((checker) =>
    folders
      .flatMap((folder) => [findCheckerFile(folder, checker) ?? []].flat().map(({ name }) => path.join(folder, name)))
      .slice(0, 1)
      .map((found) => `  ${checker.name} = ${JSON.stringify(displayPath(found, out))}`),
  );
  const config = displayPath(path.join(out, "mdtest.toml"));
  const lead = `The Python files run with each checker's default rules. For your own, put these under [config-files] in ${config}:`;
  return lines.length > 0 ? [lead, ...lines] : [];
}
