import path from "node:path";
import { globSync } from "tinyglobby";
import { readRegularFile } from "../../../checker/project/read.js";
import { INSTALLED } from "../../text/paths.js";

export interface PythonFile {
  /** Its real path. */
  readonly file: string;
  /** Its path from the project's folder, with `/`. */
  readonly name: string;
  readonly text: string;
}

/** Globs of the folders that do not contain the project's own source. */
export const NOT_SOURCE_FOLDERS = [...INSTALLED, "**/venv/**", "build/**", "dist/**", "**/external-deps-cache/**"];

/** The project's Python files, except for those in a folder with its own mdtest.toml. */
export function pythonFilesIn(folder: string): PythonFile[] {
  const options = { cwd: folder, ignore: NOT_SOURCE_FOLDERS, followSymbolicLinks: false };
  const taken = globSync("*/**/mdtest.toml", options).map((name) => `${path.posix.dirname(name)}/`);
  return globSync("**/*.{py,pyi}", options)
    .filter((name) => !taken.some((prefix) => name.startsWith(prefix)))
    .sort()
    .map((name) => ({ name, file: path.join(folder, name), text: readRegularFile(path.join(folder, name), "utf8") }));
}
