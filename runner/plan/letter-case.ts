import { existsSync } from "node:fs";
import path from "node:path";
import { entriesOf } from "../../checker/project/disk.js";
import { makeScratch } from "../system/scratch.js";

let ignoresCase: boolean | undefined;

function scratchIgnoresCase(): boolean {
  const { folder, remove } = makeScratch();
  const found = existsSync(path.join(path.dirname(folder), path.basename(folder).toUpperCase()));
  remove();
  return found;
}

function entryNamed(name: string, folder: string): string {
  const entries = entriesOf(folder);
  return entries.includes(name) ? name : (entries.find((entry) => entry.toLowerCase() === name.toLowerCase()) ?? name);
}

/**
 * The path with each name below `base` in the letter case that it has on disk. Windows and macOS open a file under any
 * case, but a suite's name is part of its tests' names, of its snapshots and of the baseline. Links are not followed.
 */
export function asSpelledOnDisk(base: string, file: string): string {
  // No relative path leads to another drive.
  const start = path.isAbsolute(path.relative(base, file)) ? path.parse(file).root : base;
  return path
    .relative(start, file)
    .split(path.sep)
    .reduce((folder, name) => path.join(folder, entryNamed(name, folder)), start);
}

/** Two files or folders among these paths whose names differ only in case. */
export function twinsAmong(paths: readonly string[]): [string, string] | undefined {
  const seen = new Map<string, string>();
  for (const file of paths) {
    for (let place = file; place.length > 1; place = path.posix.dirname(place)) {
      const other = seen.get(place.toLowerCase()) ?? place;
      if (other !== place) return [other, place];
      seen.set(place.toLowerCase(), place);
    }
  }
  return undefined;
}

/** If one of these files would overwrite another on this machine, a message that says so. */
export function clashOnDisk(paths: readonly string[]): string | undefined {
  const twins = paths.length > 1 ? twinsAmong(paths) : undefined;
  if (!twins) return undefined;
  ignoresCase ??= scratchIgnoresCase();
  if (!ignoresCase) return undefined;
  return `\`${twins.join("` and `")}\` differ only in letter case, which this file system ignores`;
}
