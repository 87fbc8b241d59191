import type { Stats } from "node:fs";
import { existsSync, statSync } from "node:fs";
import { entriesOf } from "../../checker/project/disk.js";
import { remember } from "../collections/collections.js";
import { digest } from "../text/digest.js";

/** What some files and folders looked like, by their paths. */
export type Stamps = Readonly<Record<string, string>>;

/** Some file systems keep times in steps this long, so a later edit could leave a newer stamp as it is. */
const COARSEST_CLOCK_MS = 2000;

/** The entries of a folder that can change what an import resolves to. */
const IMPORTABLE = /^(?!__pycache__)[^.]+$|\.(?:pyi?|typed|pth|so|pyd|dist-info|egg-info)$/;

/** Looks at each place only once. */
export class Stamper {
  readonly #stats = new Map<string, Stats | undefined>();
  readonly #stamps = new Map<string, string>();
  readonly #started = Date.now();

  #statsOf(place: string): Stats | undefined {
    return remember(this.#stats, place, () => (existsSync(place) ? statSync(place) : undefined));
  }

  #stampOf(place: string): string {
    return remember(this.#stamps, place, () => this.#look(place));
  }

  #look(place: string): string {
    const stats = this.#statsOf(place);
    if (stats?.isDirectory()) return digest(entriesOf(place).filter((name) => IMPORTABLE.test(name)));
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "";
  }

  /** Returns undefined if a place has changed so recently that what was read from it may be out of date. */
  take(places: readonly string[]): Stamps | undefined {
    const isSettled = (place: string): boolean => {
      const stats = this.#statsOf(place);
      return !stats || stats.ctimeMs < this.#started - (stats.isDirectory() ? 0 : COARSEST_CLOCK_MS);
    };
    return places.every(isSettled)
      ? Object.fromEntries(places.map((place) => [place, this.#stampOf(place)]))
      : undefined;
  }

  areCurrent(stamps: Stamps): boolean {
    return Object.entries(stamps).every(([place, stamp]) => this.#stampOf(place) === stamp);
  }
}
