import { accessSync, constants, lstatSync, mkdtempSync, readdirSync, realpathSync, rmSync, statfsSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { messageOf, SetupError } from "../errors/errors.js";
import { ownerState, ownerTag } from "./owner.js";

const doomed = new Set<string>();

function removeNow(folder: string): void {
  doomed.delete(folder);
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // A folder that is left behind does not change any result.
  }
}

process.on("exit", () => {
  for (const folder of doomed) removeNow(folder);
});

/** Removes a folder when the process exits. The returned function removes it earlier. */
export function removeOnExit(folder: string): () => void {
  doomed.add(folder);
  return () => removeNow(folder);
}

const swept = new Set<string>();

/** Removes the folders that this user's killed runs left in `place`. `name` captures their owner's tag. */
export function removeAbandoned(place: string, name: RegExp): void {
  if (swept.has(place)) return;
  swept.add(place);
  try {
    for (const entry of readdirSync(place)) {
      const tag = name.exec(entry)?.[1];
      if (tag === undefined || ownerState(tag) !== "ended") continue;
      const folder = path.join(place, entry);
      if (lstatSync(folder, { throwIfNoEntry: false })?.uid === (process.getuid?.() ?? 0)) removeNow(folder);
    }
  } catch {
    // A folder that cannot be listed may still be writable.
  }
}

const IN_MEMORY = "/dev/shm";
/** In a container /dev/shm is often much smaller than this, and a run could fill it. */
const ENOUGH_BYTES = 2 ** 30;

/** Thousands of small files are written and removed fastest in memory. A temporary folder that the user has set comes first. */
function scratchPlace(): string {
  const { TMPDIR, TMP, TEMP } = process.env;
  if (process.platform !== "linux" || TMPDIR || TMP || TEMP) return os.tmpdir();
  try {
    accessSync(IN_MEMORY, constants.W_OK);
    const { bavail, bsize } = statfsSync(IN_MEMORY);
    return bavail * bsize >= ENOUGH_BYTES ? IN_MEMORY : os.tmpdir();
  } catch {
    return os.tmpdir();
  }
}

const KEPT_PREFIX = "mdtest.kept-";
const KEPT_MS = 60 * 60 * 1000;

function removeExpired(place: string): void {
  try {
    for (const name of readdirSync(place).filter((entry) => entry.startsWith(KEPT_PREFIX))) {
      const { uid, mtimeMs } = lstatSync(path.join(place, name));
      if (uid === (process.getuid?.() ?? 0) && Date.now() - mtimeMs > KEPT_MS) removeNow(path.join(place, name));
    }
  } catch {
    // Another run may be removing the same folders.
  }
}

/** With `keep`, the folder outlives this process. The first run that starts an hour later removes it. */
export function makeScratch(keep: boolean = false): { folder: string; remove: () => void } {
  const place = scratchPlace();
  if (!swept.has(place)) removeExpired(place);
  removeAbandoned(place, /^mdtest-(\w+)-\w{6}$/);
  const prefix = keep ? KEPT_PREFIX : `mdtest-${ownerTag()}-`;
  try {
    // Checkers print real paths, and on macOS the temporary folder is behind a link.
    const folder = realpathSync.native(mkdtempSync(path.join(place, prefix)));
    return { folder, remove: keep ? () => {} : removeOnExit(folder) };
  } catch (error) {
    throw new SetupError(
      `cannot make a temporary folder: ${messageOf(error)}. Set TMPDIR to a writable folder with free space`,
    );
  }
}
