// The project's own `uv.lock` or `pylock.toml`, which the tests' dependencies follow.

import { existsSync } from "node:fs";
import type { Table } from "../../checker/checker.js";
import { isTable, subtable } from "../../checker/settings/tables.js";
import { parseToml } from "../config/toml.js";
import type { DependencySet } from "../plan/dependencies.js";
import { displayPath } from "../text/paths.js";
import { readingFile, readLines } from "../text/reading.js";
import { normalName } from "./installed.js";
import { isPin, type Pin } from "./lock-file.js";
import { tablesAt, texts } from "./project/values.js";
import { areMet, parseRequirement } from "./requirements.js";
import { type Constraint, type Locked, lockedAmong } from "./resolve.js";
import type { Uv } from "./uv.js";

export interface ProjectLock {
  /** Without those that the requirements rule out. */
  readonly pins: readonly Constraint[];
  /** Whether it has a version for every requirement, so that no other lock is needed. */
  readonly hasAll: boolean;
  agreesWith(pins: readonly Pin[]): boolean;
  locked(uv: Uv): Locked;
}

function hashesOf(entry: Table): string[] {
  const files = [...tablesAt(entry, "wheels"), entry.sdist].filter(isTable);
  return files.flatMap((file) => [
    ...texts(file.hash),
    ...texts(subtable(file, "hashes").sha256).map((hash) => `sha256:${hash}`),
  ]);
}

function constraintOf(entry: Table): Constraint[] {
  const isFromIndex = isTable(entry.source)
    ? "registry" in entry.source
    : !["vcs", "directory", "archive"].some((key) => key in entry);
  const pin = { name: String(entry.name), version: String(entry.version), hashes: hashesOf(entry) };
  const markers = [...texts(entry["resolution-markers"]), ...texts(entry.marker)].filter(
    (marker) => !/\n|\b(?:extras?|dependency_groups)\b/.test(marker),
  );
  return isFromIndex && isPin(pin) ? [{ ...pin, marker: markers.map((marker) => `(${marker})`).join(" or ") }] : [];
}

/** Undefined if the set does not follow one. */
export function projectLockFor(set: DependencySet): ProjectLock | undefined {
  const { file, isPreferred } = set.projectLock ?? {};
  if (file === undefined || (!isPreferred && [set.lockFile, set.formerLockFile].some(existsSync))) return undefined;
  const document = readingFile(file, () => parseToml(readLines(file)));
  const entries = [...tablesAt(document, "package"), ...tablesAt(document, "packages")];
  const isFor = (line: string, name: unknown): boolean =>
    normalName(parseRequirement(line).name) === normalName(String(name));
  const all = entries.flatMap(constraintOf);
  const pins = all.filter((pin) =>
    areMet(
      set.requirements.filter((line) => isFor(line, pin.name)),
      [pin],
    ),
  );
  const isLocked = (line: string): boolean => {
    const { extras, hasMarker } = parseRequirement(line);
    const own = all.filter(({ name }) => isFor(line, name));
    // Only `uv.lock` says which extras it has.
    const hasExtra = (extra: string): boolean =>
      entries.some(
        (entry) =>
          isFor(line, entry.name) && (!entry.source || normalName(extra) in subtable(entry, "optional-dependencies")),
      );
    return (own.length > 0 || hasMarker) && own.every((pin) => pins.includes(pin)) && extras.every(hasExtra);
  };
  const explain = (problem: string): string =>
    `${displayPath(file)} does not fit Python ${set.pythonVersion} on ${set.pythonPlatform}: ${problem}\nUpdate that file, or test a Python version that it covers`;
  return {
    pins,
    hasAll: set.requirements.every(isLocked),
    agreesWith: (others) =>
      others.every(({ name, version }) => {
        const own = pins.filter((pin) => normalName(pin.name) === normalName(name));
        return own.length === 0 || own.some((pin) => pin.version === version);
      }),
    locked: (uv) => lockedAmong(pins, set, uv, explain),
  };
}
