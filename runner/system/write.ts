// Every write to a file of the user's goes through `saveFile`.

import {
  accessSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from "node:fs";
import path from "node:path";
import { messageOf, SetupError } from "../errors/errors.js";
import { decode, encode } from "../text/encoding.js";
import { LINE_BREAK } from "../text/lines.js";
import { displayPath, realPath } from "../text/paths.js";
import { confirm, overwrite, withOpen, writeAll } from "./bytes.js";
import { lackOfRoom } from "./disk-faults.js";
import { backupOf, sweep, temporaryNames } from "./leftovers.js";

export interface SaveOptions {
  /** Whether an existing file may be replaced, given its content. Without this, no file is replaced. */
  replaces?(old: Buffer): boolean;
  /** Append to an existing file, which another program may hold open. */
  readonly append?: boolean;
  /** The file can be generated again, so it is written even if no draft or backup can be created beside it. */
  readonly isOutput?: boolean;
}

/** A file could not be written or removed, and is unchanged. */
export class WriteError extends SetupError {
  constructor(
    file: string,
    /** The cause and the next step, without the file's name. */
    readonly reason: string,
  ) {
    super(`cannot write to ${shown(file)}: ${reason}`);
  }
}

/** A file exists at that path, and the caller may not replace it. */
export class NotReplaced extends WriteError {
  constructor(file: string) {
    super(file, "a file of that name exists, and is never overwritten. Move it, or choose another name");
  }
}

/** Paths of open descriptors and devices. They look like links to files, but replacing such a file would lose the output. */
const DESCRIPTOR = /^\/dev\/(?:std(?:out|err)$|fd\/)|^\/proc\/.+\/fd\/|^\\\\\.\\/;
/** A rename cannot replace a mounted file, a file that is open on Windows, or another user's file in a shared folder. */
const NO_RENAME = ["EBUSY", "EXDEV", "EPERM", "EACCES"];
const MAX_LINKS = 40;
const swept = new Set<string>();

function shown(file: string): string {
  const relative = displayPath(file);
  return relative.startsWith("../") ? file : relative;
}

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

function failure(file: string, error: unknown): WriteError {
  if (error instanceof WriteError) return error;
  const full = lackOfRoom(error);
  if (full !== undefined) return new WriteError(file, `${full} (${codeOf(error)}). Make room for it, and run again`);
  // Node's message ends with the call and its path, which may be that of a temporary file.
  const cause = messageOf(error).replace(/, \w+(?: '.*)?$/s, "");
  return new WriteError(file, `${cause}. Check the path and its permissions, and run again`);
}

/** Follows the links in a path, whether or not a file exists at the end. */
function targetOf(file: string): string {
  let place = path.resolve(file);
  for (let links = 0; links < MAX_LINKS && !DESCRIPTOR.test(place); links++) {
    const folder = realPath(path.dirname(place));
    place = path.join(folder, path.basename(place));
    if (DESCRIPTOR.test(place) || !lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()) break;
    const link = readlinkSync(place);
    // Not normalized here, since `..` after a link to a folder is that folder's parent.
    place = path.isAbsolute(link) ? link : folder + path.sep + link;
  }
  return place;
}

/** Whether a path names a device, a pipe or an open descriptor, which holds nothing that a write could destroy. */
export function isStream(file: string): boolean {
  try {
    if (DESCRIPTOR.test(targetOf(file))) return true;
    const stats = statSync(file);
    return !stats.isFile() && !stats.isDirectory();
  } catch {
    return false;
  }
}

/** A text in the encoding, and with the byte-order mark and the line ends, of the file that it replaces. */
function inFormOf(old: Buffer | undefined, text: string): Buffer {
  try {
    const form = decode(old ?? Buffer.alloc(0));
    const lineEnd = LINE_BREAK.exec(form.text)?.[0];
    return encode({ ...form, text: lineEnd === undefined ? text : text.split(LINE_BREAK).join(lineEnd) });
  } catch {
    return Buffer.from(text);
  }
}

/** Gives a new file the owner and the mode of the old one. Returns whether the system allowed that. */
function takeOver(descriptor: number, { uid, gid, mode }: Stats): boolean {
  try {
    const own = fstatSync(descriptor);
    if (own.uid !== uid || own.gid !== gid) fchownSync(descriptor, uid, gid);
    fchmodSync(descriptor, mode & 0o7777);
    return true;
  } catch {
    return false;
  }
}

/** Writes a temporary file whole. Returns whether it has the old file's owner and mode. */
function writeTemporary(file: string, bytes: Buffer, old?: Stats): boolean {
  let isAlike = true;
  const fill = (descriptor: number): void => {
    writeAll(descriptor, bytes);
    isAlike = !old || takeOver(descriptor, old);
    confirm(descriptor, bytes.length);
  };
  withOpen(file, "wx", fill, old ? 0o600 : 0o666);
  return isAlike;
}

/** `torn` is called if the old content cannot be restored either, as on a full copy-on-write disk. */
function overwriteOrRestore(file: string, before: Buffer, after: Buffer, torn?: () => never): void {
  try {
    overwrite(file, before, after);
  } catch (error) {
    try {
      const now = readFileSync(file);
      if (!now.equals(before)) overwrite(file, now, before);
    } catch {
      torn?.();
    }
    throw error;
  }
}

/** Renames the draft into place. Returns false if the existing file can only be written in place. */
function renameOver(draft: string, file: string): boolean {
  try {
    renameSync(draft, file);
    return true;
  } catch (error) {
    if (NO_RENAME.includes(codeOf(error))) return false;
    throw error;
  }
}

function takesNewFiles(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function save(file: string, content: string | Buffer, { replaces, append, isOutput }: SaveOptions): void {
  const target = targetOf(file);
  const folder = path.dirname(target);
  if (!swept.has(folder)) sweep([folder]);
  swept.add(folder);
  const present = (): { stats: Stats; bytes: Buffer } | undefined => {
    const stats = statSync(target, { throwIfNoEntry: false });
    if (!stats) return undefined;
    const bytes = readFileSync(target);
    if (!append && !replaces?.(bytes)) throw new NotReplaced(file);
    // A rename would replace a read-only file without asking.
    accessSync(target, constants.W_OK);
    return { stats, bytes };
  };
  const first = present();
  const own = typeof content === "string" ? inFormOf(first?.bytes, content) : content;
  const bytes = append && first ? Buffer.concat([first.bytes, own]) : own;
  if (!first) mkdirSync(folder, { recursive: true });
  else if (isOutput && !takesNewFiles(folder)) {
    overwriteOrRestore(target, first.bytes, bytes);
    return;
  }
  const { draft, backup } = temporaryNames(target);
  let unneeded = [backup, draft];
  try {
    const isAlike = writeTemporary(draft, bytes, first?.stats);
    // An editor may have saved the file while the draft was being flushed.
    const old = present();
    if (!old) renameSync(draft, target);
    else if (append || !isAlike || old.stats.nlink > 1 || !renameOver(draft, target)) {
      writeTemporary(backup, backupOf(target, old.bytes), old.stats);
      overwriteOrRestore(target, old.bytes, bytes, () => {
        unneeded = [];
        throw new WriteError(file, `it is half written. Make room, and run again to restore it from ${shown(backup)}`);
      });
    }
  } finally {
    for (const temporary of unneeded) rmSync(temporary, { force: true });
  }
}

/**
 * Writes a file whole, or throws a `WriteError` and leaves it as it was. Its mode, owner and links are kept. A string
 * also takes the old file's encoding, byte-order mark and line ends, and a buffer is written as it is.
 *
 * The content is written beside the file, checked, and renamed over it. Where a rename would cut a hard link or change
 * the owner, the file is written in place, beside a backup from which the next run restores it after a kill.
 */
export function saveFile(file: string, content: string | Buffer, options: SaveOptions = {}): void {
  try {
    if (isStream(file)) withOpen(file, "a", (descriptor) => writeAll(descriptor, Buffer.from(content)));
    else save(file, content, options);
  } catch (error) {
    throw failure(file, error);
  }
}

export function removeFile(file: string): void {
  try {
    rmSync(file, { force: true });
  } catch (error) {
    throw failure(file, error);
  }
}

/** Writes new files that belong together. After a failure none is left, so that the command can be run again. */
export function createFiles(files: readonly { readonly file: string; readonly text: string }[]): void {
  const made: string[] = [];
  try {
    for (const { file, text } of files) {
      saveFile(file, text);
      made.push(targetOf(file));
    }
  } catch (error) {
    for (const file of made) removeFile(file);
    throw error;
  }
}
