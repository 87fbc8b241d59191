import { readFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { INSTALLED } from "../../text/paths.js";

export interface PythonFile {
  /** Its real path. */
  readonly file: string;
  /** Its path from the project's folder, with `/`. */
  readonly name: string;
  readonly text: string;
}

/** Globs of the folders that hold no source of the project's. */
export const ELSEWHERE = [...INSTALLED, "**/venv/**", "build/**", "dist/**", "**/external-deps-cache/**"];

/** The project's Python files, but for those that another mdtest.toml is in charge of. */
export function pythonFilesIn(folder: string): PythonFile[] {
  const options = { cwd: folder, ignore: ELSEWHERE, followSymbolicLinks: false };
  const taken = globSync("*/**/mdtest.toml", options).map((name) => `${path.posix.dirname(name)}/`);
  return globSync("**/*.{py,pyi}", options)
    .filter((name) => !taken.some((prefix) => name.startsWith(prefix)))
    .sort()
    .map((name) => ({ name, file: path.join(folder, name), text: readFileSync(path.join(folder, name), "utf8") }));
}
