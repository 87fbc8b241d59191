import { existsSync } from "node:fs";
import path from "node:path";

export function isPackage(folder: string): boolean {
  return ["__init__.py", "__init__.pyi"].some((name) => existsSync(path.join(folder, name)));
}

/** The dotted name of a file, given its path from an import root, with `/`. */
export function moduleName(file: string): string {
  return file
    .replace(/(?:\/__init__)?\.pyi?$/, "")
    .replace(/-stubs\b/, "")
    .replaceAll("/", ".");
}

/** The package in which the relative imports of a module start. `parts` is the dotted name of the module in `file`. */
export function enclosingPackage(parts: readonly string[], file: string): readonly string[] {
  return path.parse(file).name === "__init__" ? parts : parts.slice(0, -1);
}
