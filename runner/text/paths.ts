import { existsSync, realpathSync, statSync } from "node:fs";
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

/** Those of a folder and its ancestors that contain an entry with one of these names, nearest first. */
export function ancestorsWith(folder: string, names: readonly string[]): string[] {
  return ancestors(folder).filter((one) => names.some((name) => existsSync(path.join(one, name))));
}

/** The folder and its ancestors up to and including `top`. Without a `top`, only the folder. */
export function ancestorsUpTo(folder: string, top: string = folder): string[] {
  return ancestors(folder).filter((one) => isWithin(top, one));
}

/** The path with symbolic links resolved, or unchanged if it does not exist. */
export function realPath(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}

/** The nearest folder that holds all these files. */
export function commonFolder(files: readonly string[]): string | undefined {
  return ancestors(path.dirname(files[0] ?? ".")).find((folder) => files.every((file) => isWithin(folder, file)));
}

export function isFolder(place: string): boolean {
  return existsSync(place) && statSync(place).isDirectory();
}

export function isFile(place: string): boolean {
  try {
    return statSync(place).isFile();
  } catch {
    return false;
  }
}

/** The folders that hold other people's code. */
const INSTALLED_FOLDERS = ["node_modules", "site-packages"];
/** Globs of the files in those folders. */
export const INSTALLED = INSTALLED_FOLDERS.map((name) => `**/${name}/**`);

export function isInstalled(file: string): boolean {
  return file.split(path.sep).some((name) => INSTALLED_FOLDERS.includes(name));
}
