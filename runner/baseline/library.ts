// The entries for faults in the user's own code. Each belongs to a module, and applies to all tests that import it.

import { groupBy } from "../collections/collections.js";
import { isOwnModule } from "../config/own-modules.js";
import type { Verdict } from "../judge/verdict.js";
import type { LibraryFault } from "../library/fault.js";
import type { Case } from "../plan/case.js";
import { sectionIn } from "../plan/modes.js";
import type { Variant } from "./entry.js";
import { appliesToVariant, DIMENSIONS } from "./entry.js";
import { variantOf } from "./identity.js";

export interface LibraryEntry extends Omit<Variant, "checker-version"> {
  readonly module: string;
  readonly checker: string;
  readonly statement: string;
  /** The module or the name that does not resolve. */
  readonly missing: string;
  /** Default: 1. */
  readonly count?: number;
}

/** In the order in which they are written and sorted. */
export const LIBRARY_KEYS = [
  "module",
  "checker",
  "statement",
  "missing",
  "python-version",
  "python-platform",
  "mode",
  "count",
] as const;

function keyOf({ module, statement, missing }: Omit<LibraryEntry, "checker">): string {
  return JSON.stringify([module, statement, missing]);
}

function describe({ module, statement, subject = "" }: LibraryFault): Omit<LibraryEntry, "checker"> {
  return { module, statement, missing: subject };
}

/** A syntax error keeps other code from being checked, and a package of the project that is not found is a set-up problem. */
function isRecordable({ kind, subject = "" }: LibraryFault, { suite }: Case): boolean {
  return kind === "name" || (kind === "module" && (subject.includes(".") || !isOwnModule(suite.config, subject)));
}

function appliesTo(entry: LibraryEntry, item: Case): boolean {
  return entry.checker === item.rules.checker.name && appliesToVariant(entry, variantOf(item));
}

function allFaults({ library }: Verdict): LibraryFault[] {
  return [...(library?.faults ?? []), ...(library?.known ?? [])];
}

/** Pairs the faults of a verdict with the entries, one to one. `found` has the number of faults for each entry. */
export function compareFaults(
  verdict: Verdict,
  entries: readonly LibraryEntry[],
): { known: LibraryFault[]; fresh: LibraryFault[]; found: Map<LibraryEntry, number> } {
  const { item } = verdict;
  const listed = groupBy(
    entries.filter((entry) => appliesTo(entry, item)),
    keyOf,
  );
  const found = new Map<LibraryEntry, number>();
  const known = new Set<LibraryFault>();
  for (const fault of allFaults(verdict).filter((one) => isRecordable(one, item))) {
    const entry = listed.get(keyOf(describe(fault)))?.find((one) => (found.get(one) ?? 0) < (one.count ?? 1));
    if (!entry) continue;
    found.set(entry, (found.get(entry) ?? 0) + 1);
    known.add(fault);
  }
  return { known: [...known], fresh: allFaults(verdict).filter((fault) => !known.has(fault)), found };
}

/** The entries with those for a verdict's new faults. A version, platform or mode is named if the test runs for several. */
export function withFaultsOf(verdict: Verdict, entries: readonly LibraryEntry[]): readonly LibraryEntry[] {
  const { item } = verdict;
  const fresh = compareFaults(verdict, entries).fresh.filter((fault) => isRecordable(fault, item));
  const own = variantOf(item);
  const differing = DIMENSIONS.filter((key) => item.siblings().some((other) => variantOf(other)[key] !== own[key]));
  const owner = { checker: item.rules.checker.name, ...Object.fromEntries(differing.map((key) => [key, own[key]])) };
  const revised = [...entries];
  for (const fault of fresh.map(describe)) {
    const index = revised.findIndex((entry) => keyOf(entry) === keyOf(fault) && appliesTo(entry, item));
    const old = revised[index];
    if (old) revised[index] = { ...old, count: (old.count ?? 1) + 1 };
    else revised.push({ ...fault, ...owner });
  }
  return revised;
}

/** Finds the entries whose fault no longer occurs. */
export class LibraryWatch {
  /** For each entry whose module has been checked, the most faults that a test has found for it. */
  readonly #found = new Map<LibraryEntry, number>();
  /** For each checker, whether all of its tests were checked with all that they import. */
  readonly #isComplete = new Map<string, boolean>();

  constructor(private readonly entries: readonly LibraryEntry[]) {}

  see(verdict: Verdict): void {
    const { item, libraryModules = [], isAnswered } = verdict;
    const { name } = item.rules.checker;
    const { found, fresh } = compareFaults(verdict, this.entries);
    // A new fault may keep other modules from being imported.
    const isComplete = isAnswered && fresh.length === 0;
    this.#isComplete.set(name, isComplete && this.#isComplete.get(name) !== false);
    // A section with its own packages may have the module that the other tests lack.
    const { paths, project, python } = sectionIn(item.test, item.target.mode);
    const checked = (paths ?? project ?? python) === undefined ? libraryModules : [];
    for (const entry of this.entries) {
      if (found.has(entry) || (appliesTo(entry, item) && checked.includes(entry.module)))
        this.#found.set(entry, Math.max(found.get(entry) ?? 0, this.#found.get(entry) ?? 0));
    }
  }

  /** The entries as they should be. After a run of all tests, a module that none of them imports needs none. */
  current(sawAll: boolean): LibraryEntry[] {
    return this.entries.flatMap((entry) => {
      const count = this.#found.get(entry) ?? (sawAll && this.#isComplete.get(entry.checker) ? 0 : (entry.count ?? 1));
      if (count === (entry.count ?? 1)) return entry;
      return count === 0 ? [] : { ...entry, count: count > 1 ? count : undefined };
    });
  }
}
