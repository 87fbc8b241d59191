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
    // A folder that cannot be removed changes no result.
  }
}

process.on("exit", () => {
  for (const folder of doomed) removeNow(folder);
});

/** Sees to it that a folder goes, however the process ends. The returned function removes it earlier. */
export function removeOnExit(folder: string): () => void {
  doomed.add(folder);
  return () => removeNow(folder);
}

const swept = new Set<string>();

/** Removes the folders in a place that killed runs of this user have left. `name` captures their owner's tag. */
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
    // A place that cannot be listed may still take a new folder.
  }
}

const IN_MEMORY = "/dev/shm";
/** A container often has far less, which a run could fill. */
const ENOUGH_BYTES = 2 ** 30;

/** Thousands of small files are written and removed fastest in memory. A temporary folder that the user names wins. */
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

/** With `keep`, the folder outlives this process. The next run removes it, as it does after a kill. */
export function makeScratch(keep: boolean = false): { folder: string; remove: () => void } {
  const place = scratchPlace();
  removeAbandoned(place, /^mdtest-(\w+)-\w{6}$/);
  try {
    // Checkers print real paths, and on macOS the temporary folder is behind a link.
    const folder = realpathSync.native(mkdtempSync(path.join(place, `mdtest-${ownerTag()}-`)));
    return { folder, remove: keep ? () => {} : removeOnExit(folder) };
  } catch (error) {
    throw new SetupError(
      `cannot make a temporary folder: ${messageOf(error)}. Set TMPDIR to a writable folder that has room`,
    );
  }
}
