import { existsSync } from "node:fs";
import path from "node:path";
import { groupBy } from "../collections/collections.js";
import { withLibrary } from "../examine/broken-library.js";
import type { Verdict } from "../judge/verdict.js";
import type { Case } from "../plan/case.js";
import type { PlanOptions } from "../plan/plan.js";
import type { PlannedSuite } from "../plan/select.js";
import { isWithin } from "../text/paths.js";
import { compare } from "./compare.js";
import { ranToCompletion } from "./complete.js";
import { appliesToVariant, type Entry, failuresOn, fingerprintKey, ownerKey } from "./entry.js";
import type { Contents } from "./file.js";
import { readBaseline, type Stored } from "./file.js";
import { recordableIn } from "./fingerprints.js";
import { hold } from "./hold.js";
import { ownerOf, placeOf, variantOf } from "./identity.js";
import type { LibraryEntry } from "./library.js";
import { compareFaults, LibraryWatch, withFaultsOf } from "./library.js";
import { revise, variantsOf } from "./revise.js";
import { isVersion1 } from "./version1.js";

/** One baseline file during a run. */
export class Baseline {
  #byOwner: ReadonlyMap<string, readonly Entry[]> = new Map();
  readonly #byFile: ReadonlyMap<string, readonly Entry[]>;
  /** The entries whose test no longer exists. */
  readonly orphans = new Set<Entry>();
  readonly stored: Stored;
  /** Whether every test of this baseline's configuration has run. */
  sawAll = false;
  #library: readonly LibraryEntry[] = [];
  #watch = new LibraryWatch([]);

  constructor(file: string) {
    this.stored = readBaseline(file);
    this.#byFile = groupBy(this.stored.entries, (entry) => entry.file);
    this.use(this.stored);
  }

  /** Compares verdicts with these entries from now on. */
  use({ entries, library }: Contents): void {
    this.#library = library;
    this.#watch = new LibraryWatch(library);
    this.#byOwner = groupBy(entries, ownerKey);
  }

  #entriesOf(item: Case): readonly Entry[] {
    return this.#byOwner.get(ownerKey(ownerOf(item))) ?? [];
  }

  hold(verdict: Verdict): Verdict {
    if (this.#library.length > 0) this.#watch.see(verdict);
    const { known, fresh } = compareFaults(verdict, this.#library);
    return withLibrary(hold(verdict.library?.own ?? verdict, this.#entriesOf(verdict.item)), fresh, known);
  }

  /** The library's entries that list more faults than there are. */
  get staleInLibrary(): LibraryEntry[] {
    const current = this.#watch.current(this.sawAll);
    return this.#library.filter((entry) => !current.includes(entry));
  }

  /** Finds the orphaned entries of a suite. All of its tests must have been planned. */
  noteSuite({ suite, cases }: PlannedSuite): void {
    const { file, page } = placeOf(suite);
    const checkers = suite.config.chosen.map(({ checker }) => checker.name);
    const planned = groupBy(cases, (item) => ownerKey(ownerOf(item)));
    for (const entry of this.#byFile.get(file) ?? []) {
      if (entry.page !== page || !checkers.includes(entry.checker)) continue;
      // The checker's version is ignored, because this run may simply not include that version.
      const anyRelease = { ...entry, "checker-version": undefined };
      if (!planned.get(ownerKey(entry))?.some((item) => appliesToVariant(anyRelease, variantOf(item))))
        this.orphans.add(entry);
    }
  }

  /** Finds the entries of files that were deleted from these folders. An empty `checkers` means all checkers. */
  noteFolders(roots: readonly string[], checkers: readonly string[]): void {
    for (const [name, entries] of this.#byFile) {
      const file = path.resolve(path.dirname(this.stored.file), name);
      if (existsSync(file) || !roots.some((root) => isWithin(root, file))) continue;
      for (const entry of entries)
        if (checkers.length === 0 || checkers.includes(entry.checker)) this.orphans.add(entry);
    }
  }

  #differs(verdict: Verdict, adds: boolean): boolean {
    const entries = this.#entriesOf(verdict.item);
    const listed = failuresOn(entries, variantOf(verdict.item));
    if (!adds) return listed.some(isVersion1) || compare(verdict, entries).stale.length > 0;
    const current = recordableIn(verdict).map(({ fingerprint }) => fingerprint);
    return listed.map(fingerprintKey).sort().join() !== current.map(fingerprintKey).sort().join();
  }

  /** The entries after a run with these verdicts. Entries of tests that did not run are kept. */
  async revised(verdicts: readonly Verdict[], adds: boolean, options: PlanOptions): Promise<Contents> {
    let library: readonly LibraryEntry[] = this.#watch.current(this.sawAll);
    for (const verdict of adds ? verdicts : []) library = withFaultsOf(verdict, library);
    // The failures of a test mean nothing while its library has a new fault.
    const sound = verdicts
      .filter((one) => compareFaults(one, library).fresh.length === 0)
      .map((one) => one.library?.own ?? one);
    const kept = this.stored.entries.filter((entry) => !this.orphans.has(entry));
    const entries = groupBy(kept, ownerKey);
    const answered = groupBy(sound.filter(ranToCompletion), ({ item }) => ownerKey(ownerOf(item)));
    for (const [key, [first, ...rest]] of answered) {
      if (!first || ![first, ...rest].some((verdict) => this.#differs(verdict, adds))) continue;
      entries.set(key, revise(entries.get(key) ?? [], [first, ...rest], await variantsOf(first.item, options), adds));
    }
    return { entries: [...entries.values()].flat(), library };
  }
}
