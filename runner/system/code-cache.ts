// Keeps V8's compiled code of a script between runs. This only makes a run faster, and never changes a result.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Script } from "node:vm";
import { fileStamp, readSealed, sealed } from "./sealed.js";

/** The name of its folder in mdtest's cache. */
export const CODE_CACHE = "compiled-code";
/** Each installation of mdtest has an entry for each version of Node. */
const KEPT_ENTRIES = 10;

export interface Compiled {
  readonly script: Script;
  /** Saves what has been compiled so far. Missing if the code came from the cache. */
  save?(): void;
}

/** Whether a file in that folder is a cache entry, or the temporary file for one. */
export function isCodeEntry(name: string): boolean {
  return /^[0-9a-f]{16}\.v8(?:\.\d+)?$/.test(name);
}

function removeOldest(folder: string): void {
  const entries = readdirSync(folder)
    .filter(isCodeEntry)
    .map((name) => path.join(folder, name));
  const newestFirst = entries.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const entry of newestFirst.slice(KEPT_ENTRIES)) rmSync(entry);
}

function writeEntry(entry: string, stamp: string, script: Script): void {
  const folder = path.dirname(entry);
  const draft = `${entry}.${process.pid}`;
  try {
    // The parent folder is not created, because the user's configuration may put the cache somewhere else.
    if (!existsSync(folder)) mkdirSync(folder);
    // An empty file is written first, so that a read-only cache fails before the slow step.
    writeFileSync(draft, "");
    try {
      writeFileSync(draft, sealed(stamp, script.createCachedData()));
      renameSync(draft, entry);
    } finally {
      rmSync(draft, { force: true });
    }
    removeOldest(folder);
  } catch {
    // The cache is missing, full or read-only, or another run is writing the same entry.
  }
}

/** Compiles a script that is all ASCII. `folder` is made only if the one above it exists. */
export function compile(file: string, folder: string): Compiled {
  const stamp = fileStamp(file);
  const name = createHash("sha256").update(`${file} ${process.version} ${process.arch}`).digest("hex").slice(0, 16);
  const entry = path.join(folder, `${name}.v8`);
  // V8 itself checks only the length of the source, and would run damaged code.
  const cachedData = readSealed(entry, stamp);
  const script = new Script(readFileSync(file, "latin1"), { filename: file, cachedData });
  return cachedData && !script.cachedDataRejected
    ? { script }
    : { script, save: () => writeEntry(entry, stamp, script) };
}
