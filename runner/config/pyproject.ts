import { existsSync } from "node:fs";
import path from "node:path";
import type { Table } from "../../checker/checker.js";
import { compareVersions } from "../../checker/settings/versions.js";
import { readingFile, readLines } from "../text/reading.js";
import { DEFAULT_PYTHON_VERSION } from "./defaults.js";
import { parseToml } from "./toml.js";

/** A Python project's `pyproject.toml`, or an empty table. */
export function readPyproject(folder: string): Table {
  const file = path.join(folder, "pyproject.toml");
  return existsSync(file) ? readingFile(file, () => parseToml(readLines(file))) : {};
}

export function lowestPython(requiresPython: unknown): string | undefined {
  return /(?:>=?|~=|==)\s*(3\.\d+)/.exec(String(requiresPython))?.[1];
}

/** The oldest version that the project supports and that every checker can target. */
export function oldestPython(requiresPython: unknown): string | undefined {
  const lowest = lowestPython(requiresPython);
  return lowest && (compareVersions(lowest, DEFAULT_PYTHON_VERSION) < 0 ? DEFAULT_PYTHON_VERSION : lowest);
}

/** The name of the virtual environment in a project's folder, if it has one. */
export function environmentIn(folder: string): string | undefined {
  return [".venv", "venv"].find((name) => existsSync(path.join(folder, name, "pyvenv.cfg")));
}
