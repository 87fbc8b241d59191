// A watcher ends with its folder, and says nothing of a new folder of the same name.

import { type Stats, statSync } from "node:fs";

function statFolder(place: string): Stats | undefined {
  try {
    const stats = statSync(place, { throwIfNoEntry: false });
    return stats?.isDirectory() ? stats : undefined;
  } catch {
    return undefined;
  }
}

/** A new folder may get the old one's inode. Empty if there is no folder. */
function identityOf(place: string): string {
  const stats = statFolder(place);
  return stats ? `${stats.ino}:${stats.birthtimeMs}` : "";
}

export function hasExistedSince(folder: string, timeMs: number): boolean {
  return (statFolder(folder)?.birthtimeMs ?? Number.POSITIVE_INFINITY) <= timeMs;
}

/** Notices that a folder has gone, appeared or been replaced. */
export class Folders {
  #known = new Map<string, string>();

  /** The places need not exist, or be folders. */
  follow(places: readonly string[]): void {
    this.#known = new Map(places.map((place) => [place, this.#known.get(place) ?? identityOf(place)]));
  }

  /** Whether that has happened to any since the last call. */
  takeChange(): boolean {
    const before = this.#known;
    this.#known = new Map([...before.keys()].map((place) => [place, identityOf(place)]));
    return [...before].some(([place, identity]) => this.#known.get(place) !== identity);
  }
}
