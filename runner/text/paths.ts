import { realpathSync } from "node:fs";
import path from "node:path";

export function toPosix(file: string): string {
  return file.replaceAll(path.sep, "/");
}

/** A path as reports show it: from the working folder, with `/`. */
export function displayPath(file: string, cwd: string = process.cwd()): string {
  return toPosix(path.relative(cwd, file)) || ".";
}

export function isWithin(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative !== ".." && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

/** The folder and each one above it. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** The path without links, or as it is if there is nothing at it. */
export function realPath(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}
