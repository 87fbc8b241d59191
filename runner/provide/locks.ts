import { existsSync } from "node:fs";
import { readRegularFile } from "../../checker/project/read.js";
import { compareText } from "../collections/collections.js";
import type { DependencySet } from "../plan/dependencies.js";
import { saveFile } from "../system/write.js";
import { displayPath } from "../text/paths.js";
import {
  formatLockFile,
  isMdtestLock,
  type LockedSet,
  type LockFile,
  type Pin,
  pinsFrom,
  readLockFile,
  requirementsText,
} from "./lock-file.js";
import { areMet } from "./requirements.js";
import type { Uv } from "./uv.js";
import { exportUvLock, uvLockFits } from "./uv-lock.js";

/** A set of dependencies with exact versions. */
export interface Locked {
  /** A cache key that changes whenever the locked versions do. */
  readonly identity: string;
  requirements(): Promise<string>;
}

const UV_PLATFORMS: Readonly<Record<string, string>> = {
  linux: "linux",
  all: "linux",
  darwin: "macos",
  win32: "windows",
};

export function targetOptions(set: Pick<DependencySet, "pythonVersion" | "pythonPlatform">): string[] {
  const platform = UV_PLATFORMS[set.pythonPlatform];
  if (platform === undefined)
    throw new Error(
      `uv cannot install packages for the platform \`${set.pythonPlatform}\`. Set \`python-platform\` to linux, darwin or win32`,
    );
  return ["--python-version", set.pythonVersion, "--python-platform", platform];
}

export function buildOptions(set: DependencySet): string[] {
  return set.allowBuilds ? [] : ["--only-binary", ":all:"];
}

function keyOf(locked: Omit<LockedSet, "package">): string {
  return JSON.stringify([locked.dependencies, locked["python-version"], locked["python-platform"]]);
}

async function resolve(set: DependencySet, uv: Uv): Promise<Pin[]> {
  const options = [...targetOptions(set), ...buildOptions(set), "--generate-hashes", "--no-header", "--no-annotate"];
  const compiled = await uv.announce(`Locking ${set.requirements.join(", ")}`, async () =>
    uv.run(["pip", "compile", "-", "--python", (await uv.python()).executable, ...options], {
      input: set.requirements.join("\n"),
    }),
  );
  return pinsFrom(compiled);
}

function keyFieldsOf(set: DependencySet): Omit<LockedSet, "package"> {
  return {
    dependencies: [...set.requirements],
    "python-version": set.pythonVersion,
    "python-platform": set.pythonPlatform,
  };
}

function lockedPins(pins: readonly Pin[]): Locked {
  const text = requirementsText(pins);
  return { identity: text, requirements: async () => text };
}

/** The versions that a lock file has for this set, unless they are out of date. */
function findLocked(file: LockFile, set: DependencySet, uv: Uv): Locked | undefined {
  if (file.kind === "missing") return undefined;
  if (file.kind === "uv") {
    if (!uvLockFits(file.document, set)) return undefined;
    return { identity: file.text, requirements: () => exportUvLock(file.text, set, uv) };
  }
  const pins = file.sets.find((locked) => keyOf(locked) === keyOf(keyFieldsOf(set)))?.package;
  return pins && areMet(set.requirements, pins) ? lockedPins(pins) : undefined;
}

function lockProblem({ lockFile }: DependencySet): string {
  return `${displayPath(lockFile)} ${existsSync(lockFile) ? "is out of date" : "is missing"}`;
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
  const remedy = file.kind === "uv" ? "Run mdtest with --upgrade-locks" : "Run `mdtest -e` on your own machine";
  throw new Error(`${lockProblem(set)}, and ${reason}. ${remedy}, and commit the file`);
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

/**
 * Returns the locked versions of a set. If there are none, it resolves them, saves them and calls `onWrite`.
 * Without `onWrite`, no lock file is ever written.
 */
export async function lock(
  set: DependencySet,
  uv: Uv,
  upgrade: boolean,
  onWrite?: (file: string) => void,
): Promise<Locked> {
  const file = readOwnOrFormerLock(set, upgrade);
  if (!upgrade) {
    const locked = findLocked(file, set, uv);
    if (locked && onWrite && !isCi() && !existsSync(set.lockFile)) {
      saveSets(set, setsInUse(file, set));
      onWrite(set.lockFile);
    }
    if (locked) return locked;
    assertMayWrite(file, set);
  }
  if (!onWrite) throw new Error(`${lockProblem(set)}. Run \`mdtest -e\` in a terminal to write it`);
  const pins = await resolve(set, uv);
  savePins(set, pins, upgrade);
  onWrite(set.lockFile);
  return lockedPins(pins);
}

/** Returns the locked versions of a set, or else resolves them without saving them. */
export async function lockInMemory(set: DependencySet, uv: Uv): Promise<Locked> {
  return findLocked(readOwnOrFormerLock(set, false), set, uv) ?? lockedPins(await resolve(set, uv));
}
