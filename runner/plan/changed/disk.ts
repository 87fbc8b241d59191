// Follows links and folders to the files that a checker may read.

import { type Dirent, lstatSync, readdirSync, readlinkSync, type Stats } from "node:fs";
import path from "node:path";
import { remember } from "../../collections/collections.js";
import { realPath } from "../../text/paths.js";

/** As many as Linux follows. */
const MAX_LINKS = 40;

/** The stats of a path itself, even if it is a link. */
export function statsOf(place: string): Stats | undefined {
  try {
    return lstatSync(place, { throwIfNoEntry: false });
  } catch {
    // A part of the path is a file, or cannot be read.
    return undefined;
  }
}

export interface Route {
  /** Where a path leads. It need not exist. */
  readonly real: string;
  /** Every link on the way. */
  readonly links: readonly string[];
}

/** `known` caches the routes to folders. */
export function routeOf(place: string, known: Map<string, Route> = new Map(), passed: readonly string[] = []): Route {
  const parent = path.dirname(place);
  if (parent === place) return { real: place, links: passed };
  const toParent = (): Route => routeOf(parent, known, passed);
  const { real: folder, links } = passed.length > 0 ? toParent() : remember(known, parent, toParent);
  const here = path.join(folder, path.basename(place));
  const stats = statsOf(here);
  if (!stats || links.length > MAX_LINKS) return { real: here, links };
  if (!stats.isSymbolicLink()) return { real: realPath(here), links };
  // The target is not normalized first, since a `..` in it applies after the links before it.
  const target = readlinkSync(here);
  return routeOf(path.isAbsolute(target) ? target : folder + path.sep + target, known, [...links, here]);
}

export function entriesIn(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Whether a file or folder, or anything in it, was written, added or removed at this time or later. */
export function isTouchedSince(time: number, place: string, seen: Set<string> = new Set()): boolean {
  const stats = statsOf(place);
  if (!stats || seen.has(place)) return false;
  seen.add(place);
  if (stats.ctimeMs >= time) return true;
  if (stats.isSymbolicLink()) return isTouchedSince(time, routeOf(place).real, seen);
  const entries = stats.isDirectory() ? entriesIn(place) : [];
  return entries.some(({ name }) => name !== "__pycache__" && isTouchedSince(time, path.join(place, name), seen));
}
