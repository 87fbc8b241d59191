// Names the temporary files that are used to write a user's file, and cleans up those that a killed run left behind.

import { type Dirent, lstatSync, readdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { realPath } from "../text/paths.js";
import { commonLength, overwrite } from "./bytes.js";
import { ownerState, ownerTag } from "./owner.js";

const PREFIX = ".mdtest-";
const NAME = /^\.mdtest-([0-9a-f]{6}_\d+_\d+)-[0-9a-z]+\.(?:new|old)$/;
/** We cannot tell whether a process on another machine is still running, but no write takes this long. */
const ABANDONED_MS = 60 * 60 * 1000;

/** The file for the new content, and the file that keeps the old content during a write in place. */
export function temporaryNames(file: string): { draft: string; backup: string } {
  const stem = path.join(path.dirname(file), `${PREFIX}${ownerTag()}-${Math.random().toString(36).slice(2, 10)}`);
  return { draft: `${stem}.new`, backup: `${stem}.old` };
}

export function backupOf(file: string, content: Buffer): Buffer {
  return Buffer.concat([Buffer.from(`${content.length} ${path.basename(file)}\0`), content]);
}

/** Restores a half-written file. It must be the start of the new content plus the rest of the old, or it was edited since. */
function undo(backup: string): void {
  const kept = readFileSync(backup);
  const end = kept.indexOf(0);
  const [, length, name = ""] = /^(\d+) (.+)$/s.exec(kept.subarray(0, Math.max(end, 0)).toString()) ?? [];
  // If the backup is incomplete, the write never started.
  if (Number(length) !== kept.length - end - 1) return;
  const file = path.join(path.dirname(backup), path.basename(name));
  const draft = backup.replace(/old$/, "new");
  if (![file, draft].every((place) => lstatSync(place, { throwIfNoEntry: false })?.isFile())) return;
  const [before, after, now] = [kept.subarray(end + 1), readFileSync(draft), readFileSync(file)];
  const written = commonLength(now, after);
  const isTorn =
    now.length === Math.max(written, before.length) && now.subarray(written).equals(before.subarray(written));
  if (isTorn && !now.equals(after) && !now.equals(before)) overwrite(file, now, before);
}

function isAbandoned(file: string): boolean {
  const tag = NAME.exec(path.basename(file))?.[1];
  if (tag === undefined) return false;
  const state = ownerState(tag);
  return state === "ended" || (state === "unknown" && Date.now() - lstatSync(file).mtimeMs > ABANDONED_MS);
}

/** Removes what killed runs have left among these entries of a folder. */
export function sweepEntries(folder: string, entries: readonly Dirent[]): void {
  const names = entries.filter((entry) => entry.name.startsWith(PREFIX) && entry.isFile()).map(({ name }) => name);
  try {
    // Restoring a backup needs its draft, so backups are handled first.
    for (const file of names
      .sort()
      .reverse()
      .map((name) => path.join(folder, name))) {
      if (!isAbandoned(file)) continue;
      if (file.endsWith(".old")) undo(file);
      rmSync(file, { force: true });
    }
  } catch {
    // The folder is read-only, or another run is cleaning it up too.
  }
}

/** Removes what killed runs have left in these folders, and beside the files that their links lead to. */
export function sweep(folders: Iterable<string>): void {
  const own = new Set(folders);
  const all = new Set(own);
  for (const folder of all) {
    let entries: Dirent[];
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch {
      continue;
    }
    sweepEntries(folder, entries);
    for (const entry of own.has(folder) ? entries : []) {
      if (entry.isSymbolicLink()) all.add(path.dirname(realPath(path.join(folder, entry.name))));
    }
  }
}
