import { existsSync } from "node:fs";
import { readRegularFile } from "../../checker/project/read.js";
import { compareText, groupBy } from "../collections/collections.js";
import type { DependencySet } from "../plan/dependencies.js";
import { saveFile } from "../system/write.js";
import { displayPath } from "../text/paths.js";
import { normalName } from "./installed.js";
import {
  formatLockFile,
  isMdtestLock,
  type LockedSet,
  type LockFile,
  type Pin,
  pinsFrom,
  readLockFile,
} from "./lock-file.js";
import { type ProjectLock, projectLockFor } from "./project-lock.js";
import { areMet } from "./requirements.js";
import { type Locked, lockedAmong, lockedPins, resolve, resolveNear } from "./resolve.js";
import type { Uv } from "./uv.js";
import { exportUvLock, uvLockFits } from "./uv-lock.js";

function keyOf(locked: Omit<LockedSet, "package">): string {
  return JSON.stringify([locked.dependencies, locked["python-version"], locked["python-platform"]]);
}

function keyFieldsOf(set: DependencySet): Omit<LockedSet, "package"> {
  return {
    dependencies: [...set.requirements],
    "python-version": set.pythonVersion,
    "python-platform": set.pythonPlatform,
  };
}

/** The versions that a lock file has for this set, unless they are out of date. */
function findLocked(file: LockFile, set: DependencySet, uv: Uv, ofProject?: ProjectLock): Locked | undefined {
  if (file.kind === "missing") return undefined;
  if (file.kind === "uv") {
    if (!uvLockFits(file.document, set)) return undefined;
    return { identity: file.text, requirements: () => exportUvLock(file.text, set, uv) };
  }
  const pins = file.sets.find((locked) => keyOf(locked) === keyOf(keyFieldsOf(set)))?.package;
  return pins && areMet(set.requirements, pins) && (ofProject?.agreesWith(pins) ?? true) ? lockedPins(pins) : undefined;
}

/** The entries that a lock file has for the same requirements, the one for the nearest Python version first. */
function otherEntries(file: LockFile, set: DependencySet): LockedSet[] {
  const minor = (version: string): number => Number(version.split(".")[1]);
  const distance = (one: LockedSet): number => Math.abs(minor(one["python-version"]) - minor(set.pythonVersion) + 0.1);
  const alike = (file.kind === "mdtest" ? file.sets : []).filter(
    (one) => `${one.dependencies}` === `${set.requirements}` && areMet(set.requirements, one.package),
  );
  return alike.sort((a, b) => distance(a) - distance(b));
}

function pinsOf(entries: readonly LockedSet[]): Pin[] {
  return [
    ...groupBy(
      entries.flatMap((entry) => entry.package),
      ({ name }) => name,
    ).values(),
  ].flatMap((pins) => pins.slice(0, 1));
}

function lockProblem(file: LockFile, set: DependencySet): string {
  const isOtherTarget = otherEntries(file, set).some((one) => keyOf(one) !== keyOf(keyFieldsOf(set)));
  const state = isOtherTarget
    ? `has no entry for Python ${set.pythonVersion} on ${set.pythonPlatform}`
    : "is out of date";
  return `${displayPath(set.lockFile)} ${existsSync(set.lockFile) ? state : "is missing"}`;
}

function lockAdvice(file: LockFile, set: DependencySet): string {
  const version = otherEntries(file, set).length > 0 ? ` --python-version ${set.pythonVersion}` : "";
  return `Run \`mdtest -e${version}\` on your own machine, and commit the file`;
}

function isCi(): boolean {
  return !/^(|0|false)$/i.test(process.env.CI ?? "");
}

/** Throws if this lock file may only be written with `--upgrade-locks`. */
function assertMayWrite(file: LockFile, set: DependencySet): void {
  const inCi = isCi();
  if (!inCi && file.kind !== "uv") return;
  // ty's own test runner could not read the file after mdtest has replaced it.
  const reason = inCi
    ? "mdtest does not write lock files in CI"
    : "mdtest would replace it with a file in its own format";
  const remedy = file.kind === "uv" ? "Run mdtest with --upgrade-locks, and commit the file" : lockAdvice(file, set);
  throw new Error(`${lockProblem(file, set)}, and ${reason}. ${remedy}`);
}

/** The entries of a lock file that the owner of this set still uses. */
function setsInUse(file: LockFile, { siblings }: DependencySet): LockedSet[] {
  const inUse = new Set(siblings.map((sibling) => sibling.join("\n")));
  return (file.kind === "mdtest" ? file.sets : []).filter((old) => inUse.has(old.dependencies.join("\n")));
}

/** What the former lock file has for this set's owner. It may be another owner's or another tool's, and is only read. */
function readFormerLock(set: DependencySet): LockFile {
  const { formerLockFile } = set;
  const isReadable = existsSync(formerLockFile) && isMdtestLock(formerLockFile, readRegularFile(formerLockFile));
  const sets = isReadable ? setsInUse(readLockFile(formerLockFile, true), set) : [];
  return sets.length > 0 ? { kind: "mdtest", sets } : { kind: "missing" };
}

function readOwnOrFormerLock(set: DependencySet, upgrade: boolean): LockFile {
  return existsSync(set.lockFile) ? readLockFile(set.lockFile, upgrade) : readFormerLock(set);
}

function saveSets({ lockFile }: DependencySet, sets: readonly LockedSet[]): void {
  const text = formatLockFile(sets.toSorted((a, b) => compareText(keyOf(a), keyOf(b))));
  saveFile(lockFile, text, { replaces: (old) => isMdtestLock(lockFile, old) });
}

function savePins(set: DependencySet, pins: Pin[], upgrade: boolean): void {
  const entry = { ...keyFieldsOf(set), package: pins };
  // The file is read again, because other sets may have been written while uv was resolving this one.
  const others = setsInUse(readOwnOrFormerLock(set, upgrade), set).filter((old) => keyOf(old) !== keyOf(entry));
  saveSets(set, [...others, entry]);
}

/** The version of another machine's environment cannot be known, so the pins for other versions serve it too. */
function borrowedLock(file: LockFile, set: DependencySet, uv: Uv): Locked | undefined {
  const pins = set.otherVersions ? pinsOf(otherEntries(file, set)) : [];
  const explain = (problem: string): string =>
    `${lockProblem(file, set)}, and its other entries do not fit: ${problem}\n${lockAdvice(file, set)}`;
  return pins.length > 0 ? lockedAmong(pins, set, uv, explain) : undefined;
}

/** Also locks the versions that the project names, which may need packages that this machine's does not. */
async function lockOtherVersions(set: DependencySet, uv: Uv, pins: readonly Pin[], upgrade: boolean): Promise<void> {
  for (const pythonVersion of (set.otherVersions ?? []).filter((version) => version !== set.pythonVersion)) {
    const other = { ...set, pythonVersion };
    if (!upgrade && findLocked(readOwnOrFormerLock(other, false), other, uv)) continue;
    // A run on that version reports what cannot be resolved for it.
    const found = await resolveNear(other, uv, pins).catch(() => undefined);
    if (found) savePins(other, found, upgrade);
  }
}

export interface LockOptions {
  readonly upgrade?: boolean;
  /** Resolve what is not locked, without saving it. */
  readonly inMemory?: boolean;
  /** Hears of each file that is written. Without it, none is. */
  onWrite?(file: string): void;
}

/** Returns the locked versions of a set. If there are none, it resolves them and saves them. */
export async function lock(
  set: DependencySet,
  uv: Uv,
  { upgrade = false, inMemory, onWrite }: LockOptions,
): Promise<Locked> {
  const { pin, resolution } = set;
  if (pin) {
    const usual =
      set.requirements.length > 0
        ? await (await lock({ ...set, pin: undefined }, uv, { inMemory: true })).requirements()
        : "";
    return lockedPins(
      await resolveNear(
        set,
        uv,
        pinsFrom(usual).filter(({ name }) => normalName(name) !== normalName(pin.name)),
      ),
    );
  }
  if (resolution) return lockedPins(await resolve(set, uv));
  const ofProject = projectLockFor(set);
  if (ofProject?.hasAll) return ofProject.locked(uv);
  const file = readOwnOrFormerLock(set, upgrade);
  if (!upgrade) {
    const locked = findLocked(file, set, uv, ofProject);
    if (locked && onWrite && !inMemory && !isCi() && !existsSync(set.lockFile)) {
      saveSets(set, setsInUse(file, set));
      onWrite(set.lockFile);
    }
    const usable = locked ?? (isCi() || inMemory || !onWrite ? borrowedLock(file, set, uv) : undefined);
    if (usable) return usable;
    if (!inMemory) assertMayWrite(file, set);
  }
  if (!onWrite && !inMemory) throw new Error(`${lockProblem(file, set)}. Run \`mdtest -e\` in a terminal to write it`);
  const pins = await resolveNear(set, uv, ofProject?.pins ?? (upgrade ? [] : pinsOf(otherEntries(file, set))));
  if (inMemory || !onWrite) return lockedPins(pins);
  savePins(set, pins, upgrade);
  await lockOtherVersions(set, uv, pins, upgrade);
  onWrite(set.lockFile);
  return lockedPins(pins);
}
