import { existsSync } from "node:fs";
import path from "node:path";
import { makeScratch } from "../system/scratch.js";

let ignoresCase: boolean | undefined;

function scratchIgnoresCase(): boolean {
  const { folder, remove } = makeScratch();
  const found = existsSync(path.join(path.dirname(folder), path.basename(folder).toUpperCase()));
  remove();
  return found;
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

/** Why these files cannot be written on this machine, where one would take the place of another. */
export function clashOnDisk(paths: readonly string[]): string | undefined {
  const twins = paths.length > 1 ? twinsAmong(paths) : undefined;
  if (!twins) return undefined;
  ignoresCase ??= scratchIgnoresCase();
  return ignoresCase ? `\`${twins.join("` and `")}\` are one path on this disk, which ignores case` : undefined;
}
