import { accessSync, constants, mkdtempSync, realpathSync, rmSync, statfsSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { messageOf, SetupError } from "../errors/errors.js";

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

export function makeScratch(): { folder: string; remove: () => void } {
  try {
    // Checkers print real paths, and on macOS the temporary folder is behind a link.
    const folder = realpathSync.native(mkdtempSync(path.join(scratchPlace(), "mdtest-")));
    return { folder, remove: removeOnExit(folder) };
  } catch (error) {
    throw new SetupError(`cannot make a temporary folder: ${messageOf(error)}`);
  }
}
