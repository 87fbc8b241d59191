import { compareText } from "../collections/collections.js";
import type { DependencySet } from "../plan/dependencies.js";
import { saveFile } from "../system/write.js";
import { displayPath } from "../text/paths.js";
import { formatLockFile, isOurLock, type LockedSet, pinsFrom, readLockFile, requirementsText } from "./lock-file.js";
import { areMet } from "./requirements.js";
import type { Uv } from "./uv.js";
import { exportUvLock, uvLockFits } from "./uv-lock.js";

/** A set with exact versions. */
export interface Locked {
  /** Changes exactly when what gets installed would. */
  readonly identity: string;
  requirements(): Promise<string>;
}

const UV_PLATFORMS: Readonly<Record<string, string>> = {
  linux: "linux",
  all: "linux",
  darwin: "macos",
  win32: "windows",
};

export function targetOptions(set: DependencySet): string[] {
  const platform = UV_PLATFORMS[set.pythonPlatform];
  if (platform === undefined) throw new Error(`uv cannot install for the platform \`${set.pythonPlatform}\``);
  return ["--python-version", set.pythonVersion, "--python-platform", platform];
}

export function buildOptions(set: DependencySet): string[] {
  return set.allowBuilds ? [] : ["--only-binary", ":all:"];
}

function keyOf(locked: Omit<LockedSet, "package">): string {
  return JSON.stringify([locked.dependencies, locked["python-version"], locked["python-platform"]]);
}

async function resolve(set: DependencySet, uv: Uv): Promise<LockedSet["package"]> {
  const options = [...targetOptions(set), ...buildOptions(set), "--generate-hashes", "--no-header", "--no-annotate"];
  const compiled = await uv.announce(`Locking ${set.requirements.join(", ")}`, async () =>
    uv.run(["pip", "compile", "-", "--python", (await uv.python()).executable, ...options], {
      input: set.requirements.join("\n"),
    }),
  );
  return pinsFrom(compiled);
}

/** Reads a set's lock, and writes it where that is allowed. `written` hears of each write. */
export async function lock(
  set: DependencySet,
  uv: Uv,
  upgrade: boolean,
  written: (file: string) => void,
): Promise<Locked> {
  const { lockFile, requirements, pythonVersion, pythonPlatform } = set;
  const wanted = {
    dependencies: [...requirements],
    "python-version": pythonVersion,
    "python-platform": pythonPlatform,
  };
  const file = readLockFile(lockFile, upgrade);
  if (!upgrade && file.kind === "uv" && uvLockFits(file.document, set)) {
    return { identity: file.text, requirements: () => exportUvLock(file.text, set, uv) };
  }
  let pins =
    !upgrade && file.kind === "ours" ? file.sets.find((old) => keyOf(old) === keyOf(wanted))?.package : undefined;
  if (!pins || !areMet(requirements, pins)) {
    const inCi = !/^(|0|false)$/i.test(process.env.CI ?? "");
    // A lock of ty's is never replaced unasked: ty could not read ours.
    if (!upgrade && (inCi || file.kind === "uv")) {
      const fault = file.kind === "missing" ? "is missing" : "is stale";
      throw new Error(`${displayPath(lockFile)} ${fault}. Write it with --upgrade-locks, and commit it`);
    }
    pins = await resolve(set, uv);
    // Other sets may have been written while uv was at work.
    const latest = readLockFile(lockFile, upgrade);
    const inUse = new Set(set.siblings.map((sibling) => sibling.join("\n")));
    const others = (latest.kind === "ours" ? latest.sets : []).filter(
      (old) => keyOf(old) !== keyOf(wanted) && inUse.has(old.dependencies.join("\n")),
    );
    const sets = [...others, { ...wanted, package: pins }].sort((a, b) => compareText(keyOf(a), keyOf(b)));
    saveFile(lockFile, formatLockFile(sets), { replaces: (old) => isOurLock(lockFile, old) });
    written(lockFile);
  }
  const text = requirementsText(pins);
  return { identity: text, requirements: async () => text };
}
