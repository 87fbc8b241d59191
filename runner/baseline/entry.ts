import { compareText } from "../collections/collections.js";
import type { FailureKind } from "../judge/result.js";

/**
 * The kinds of failure that a baseline can record. The others mean that a test could not be run, which must never be
 * hidden.
 */
export const RECORDABLE_KINDS = [
  "wrong-reveal",
  "unmatched",
  "unexpected",
  "snapshot",
  "unexpected-pass",
] as const satisfies readonly FailureKind[];

/** The test and the checker that a failure belongs to. */
export interface Owner {
  /** Relative to the baseline's folder, with `/`. */
  readonly file: string;
  /** Set if the file was read as documentation. The same file has different tests when it is read as a suite. */
  readonly page?: true;
  readonly test: string;
  readonly checker: string;
}

/** Identifies a failure within its test. It has no line number, so that the code can move. */
export interface Fingerprint {
  readonly kind: (typeof RECORDABLE_KINDS)[number];
  /** Its statement in a standard layout, without comments. Of a compound statement, only the header. */
  readonly statement?: string;
  /** The part of `statement` that it is about, such as `5-8`. Missing if that is all of it. */
  readonly columns?: string;
  /** On a page, another statement of its example. */
  readonly example?: string;
  /** Missing for the first stage. */
  readonly stage?: number;
  readonly code?: string;
  /** The start of the message. It is compared by the names and types in it. */
  readonly message?: string;
  readonly expected?: string;
  readonly revealed?: string;
  /** A digest of the diagnostics in the snapshot that the checker gave. */
  readonly snapshot?: string;
  /** An entry that comes from format version 1 has this in place of `statement`: its line, without assertions. */
  readonly text?: string;
}

export const DIMENSIONS = ["checker-version", "python-version", "python-platform", "mode"] as const;

/** The versions, the platform and the mode of one run of a test. An entry omits those that it does not depend on. */
export type Variant = { readonly [Dimension in (typeof DIMENSIONS)[number]]?: string };

export interface Entry extends Owner, Fingerprint, Variant {
  /** Default: 1. */
  readonly count?: number;
}

const OWNER_KEYS = ["file", "page", "test", "checker"] as const;
const FINGERPRINT_KEYS = [
  "statement",
  "text",
  "columns",
  "example",
  "stage",
  "kind",
  "code",
  "message",
  "expected",
  "revealed",
  "snapshot",
] as const;

/** In the order in which they are written and sorted. */
export const ENTRY_KEYS = [...OWNER_KEYS, ...FINGERPRINT_KEYS, ...DIMENSIONS, "count"] as const;

export function ownerKey(owner: Owner): string {
  return JSON.stringify(OWNER_KEYS.map((key) => owner[key]));
}

export function fingerprintKey(fingerprint: Fingerprint): string {
  return JSON.stringify(FINGERPRINT_KEYS.map((key) => fingerprint[key]));
}

export function compareEntries(a: Entry, b: Entry): number {
  const key = ENTRY_KEYS.find((name) => a[name] !== b[name]);
  return key === undefined ? 0 : compareText(String(a[key] ?? ""), String(b[key] ?? ""));
}

export function appliesToVariant(entry: Variant, variant: Variant): boolean {
  return DIMENSIONS.every((key) => entry[key] === undefined || entry[key] === variant[key]);
}

export function countOf(entries: readonly Entry[]): number {
  return entries.reduce((sum, { count = 1 }) => sum + count, 0);
}

/** The failures that these entries list for one variant, each repeated `count` times. */
export function failuresOn(entries: readonly Entry[], variant: Variant): Fingerprint[] {
  return entries
    .filter((entry) => appliesToVariant(entry, variant))
    .flatMap((entry) => {
      const fingerprint = Object.fromEntries(FINGERPRINT_KEYS.map((key) => [key, entry[key]]));
      return new Array<Fingerprint>(entry.count ?? 1).fill(fingerprint as unknown as Fingerprint);
    });
}
