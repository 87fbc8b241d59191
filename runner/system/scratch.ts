import { mkdtempSync, realpathSync, rmSync } from "node:fs";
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

export function makeScratch(): { folder: string; remove: () => void } {
  try {
    // Checkers print real paths, and on macOS the temporary folder is behind a link.
    const folder = realpathSync.native(mkdtempSync(path.join(os.tmpdir(), "mdtest-")));
    return { folder, remove: removeOnExit(folder) };
  } catch (error) {
    throw new SetupError(`cannot make a temporary folder: ${messageOf(error)}`);
  }
}
