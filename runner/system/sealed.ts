// A cache entry starts with a hash of its key and its content. One that is half written, damaged or meant for another
// key is therefore never used.

import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";

const SEAL_BYTES = 32;

/** A text that changes whenever the file is edited or replaced. */
export function fileStamp(file: string): string {
  const { size, mtimeMs, ctimeMs } = statSync(file);
  return `${file} ${size} ${mtimeMs} ${ctimeMs}`;
}

function sealOf(key: string, content: Buffer): Buffer {
  return createHash("sha256").update(key).update(content).digest();
}

/** The bytes to write to an entry's file. */
export function sealed(key: string, content: Buffer): Buffer {
  return Buffer.concat([sealOf(key, content), content]);
}

/** The content of an entry, if it exists, is whole and was written for this key. */
export function readSealed(entry: string, key: string): Buffer | undefined {
  try {
    const bytes = readFileSync(entry);
    const content = bytes.subarray(SEAL_BYTES);
    return sealOf(key, content).equals(bytes.subarray(0, SEAL_BYTES)) ? content : undefined;
  } catch {
    return undefined;
  }
}
