// Finds what may differ from the base commit in a file or folder. Whatever git cannot vouch for counts as different.

import path from "node:path";
import { remember } from "../../collections/collections.js";
import { ancestors, isWithin } from "../../text/paths.js";
import { isCodeFile } from "../inputs.js";
import { entriesIn, isTouchedSince, type Route, routeOf, statsOf } from "./disk.js";
import { ignoredAmong, type Repository } from "./repository.js";

/** A checker reads such a folder only if a test imports from it, which makes it an input of its own. */
const NOT_SEARCHED = /^(?:\..+|__pycache__|node_modules|site-packages|build|dist|external-deps-cache)$/;
/** Files that mark a virtual environment or a cache. */
const MARKERS = ["pyvenv.cfg", "CACHEDIR.TAG"];

/** A name without a dot may be a package, or a link to one. */
function mayBeCode(file: string): boolean {
  return isCodeFile(file) || !path.basename(file).includes(".");
}

export class Differences {
  readonly #changed: ReadonlySet<string>;
  readonly #tracked: ReadonlySet<string>;
  readonly #trackedFolders = new Set<string>();
  readonly #found = new Map<string, readonly string[]>();
  readonly #routes = new Map<string, Route>();
  readonly #touched = new Map<string, boolean>();
  readonly #asked = new Set<string>();
  readonly #vanished = new Set<string>();

  constructor(private readonly repository: Repository) {
    this.#changed = new Set(repository.changed);
    this.#tracked = new Set(repository.tracked);
    for (const folder of new Set(repository.tracked.map((file) => path.dirname(file))))
      for (const above of ancestors(folder)) if (this.#isInside(above)) this.#trackedFolders.add(above);
  }

  #isInside(place: string): boolean {
    return isWithin(this.repository.tops[0] ?? "", place);
  }

  /** Whether git reports a change to this path, or to a link or nested repository above it. */
  isReported(place: string): boolean {
    return ancestors(place).some((one) => this.#changed.has(one));
  }

  /** The links that may have led elsewhere. One that leads to the whole repository changes nothing in it. */
  #doubtful(links: readonly string[]): string[] {
    const isAbove = (link: string): boolean =>
      !this.#isInside(link) && isWithin(routeOf(link, this.#routes).real, this.repository.tops[0] ?? "");
    return links.filter((link) => this.isReported(link) || !(this.#tracked.has(link) || isAbove(link)));
  }

  /** The paths that may differ: the file itself or the code in the folder, and the links on the way there. */
  at(place: string): readonly string[] {
    return remember(this.#found, place, () => this.#search(place, new Set()));
  }

  #search(place: string, seen: Set<string>): string[] {
    const { real, links } = routeOf(place, this.#routes);
    const doubtful = this.#doubtful(links);
    if (this.isReported(real)) return [...doubtful, real];
    const stats = statsOf(real);
    if (stats && !stats.isDirectory()) return this.#tracked.has(real) ? doubtful : [...doubtful, real];
    if (stats && !this.#trackedFolders.has(real)) return [...doubtful, real];
    const prefix = path.join(real, path.sep);
    const reported = this.repository.changed.filter((file) => file.startsWith(prefix) && mayBeCode(file));
    return [...doubtful, ...reported, ...(stats ? this.#unreportedIn(real, seen) : [])];
  }

  /** The target of a broken link may have been a file that git did not track. */
  #behind(link: string, seen: Set<string>): string[] {
    return statsOf(routeOf(link, this.#routes).real) ? this.#search(link, seen) : [link];
  }

  /** The code in a folder that git does not track, and the differences behind the links in it. */
  #unreportedIn(folder: string, seen: Set<string>): string[] {
    if (seen.has(folder)) return [];
    seen.add(folder);
    const entries = entriesIn(folder);
    if (!this.#trackedFolders.has(folder) && entries.some(({ name }) => MARKERS.includes(name))) return [];
    return entries.flatMap((entry) => {
      const place = path.join(folder, entry.name);
      if (NOT_SEARCHED.test(entry.name) && !this.#trackedFolders.has(place)) return [];
      if (entry.isDirectory()) return this.#unreportedIn(place, seen);
      if (entry.isSymbolicLink()) return mayBeCode(place) ? this.#behind(place, seen) : [];
      return isCodeFile(place) && !this.#tracked.has(place) ? [place] : [];
    });
  }

  /** Git has no record of a deleted file that it never tracked. Only the time of its folder can rule that out. */
  async vanishedAmong(places: readonly string[]): Promise<string[]> {
    const { repository } = this;
    const isPossible = (place: string): boolean => {
      const nearest = ancestors(place).find(statsOf) ?? place;
      return nearest !== place && (statsOf(nearest)?.ctimeMs ?? 0) >= repository.since;
    };
    const unasked = places.filter((place) => !this.#asked.has(place));
    for (const place of unasked) this.#asked.add(place);
    const byReal = new Map(unasked.map((place) => [routeOf(place, this.#routes).real, place]));
    for (const real of await ignoredAmong(repository, [...byReal.keys()].filter(isPossible)))
      this.#vanished.add(byReal.get(path.normalize(real)) ?? real);
    return places.filter((place) => this.#vanished.has(place));
  }

  /** Whether something that was installed, and so is not in git, is newer than the base commit. */
  isNewlyInstalled(place: string): boolean {
    const { since } = this.repository;
    return remember(this.#touched, place, () => {
      const { real, links } = routeOf(place, this.#routes);
      const isNew = (link: string): boolean => (statsOf(link)?.ctimeMs ?? since) >= since;
      return this.#doubtful(links).some(isNew) || isTouchedSince(since, real);
    });
  }
}
