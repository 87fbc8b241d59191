// Every file that mdtest did not write itself is read through `readRegularFile`.

import { readFileSync, type Stats, statSync } from "node:fs";

/** A path names something other than a regular file. Like Node's own file errors, it has a `code` and a `syscall`. */
export class NotAFile extends Error {
  readonly code = "EFTYPE";
  readonly syscall = "read";

  constructor(
    file: string,
    /** The cause and the next step, without the file's name. */
    readonly reason: string,
  ) {
    super(`cannot read ${file}: ${reason}`);
  }
}

function kindOf(stats: Stats): string {
  if (stats.isDirectory()) return "a folder";
  if (stats.isFIFO()) return "a pipe";
  return stats.isSocket() ? "a socket" : "a device";
}

/** Throws unless the path is a regular file, or a link to one. Reading a pipe or a device may never end. */
function statRegularFile(file: string): Stats {
  const stats = statSync(file);
  if (!stats.isFile()) throw new NotAFile(file, `it is ${kindOf(stats)}, not a regular file. Replace it with a file`);
  return stats;
}

/** Like `readFileSync`, but refuses a pipe or a device without opening it. */
export function readRegularFile(file: string): Buffer;
export function readRegularFile(file: string, encoding: BufferEncoding): string;
export function readRegularFile(file: string, encoding?: BufferEncoding): Buffer | string {
  statRegularFile(file);
  return readFileSync(file, encoding);
}
