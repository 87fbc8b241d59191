// Keeps the results of a pure function between runs. This only makes a run faster, and never changes a result.

import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { fileStamp, readSealed, sealed } from "./sealed.js";

/** The name of its folder in mdtest's cache. */
export const MEMO_CACHE = "parsed-tests";
/** Each key maps to one of this many files, and may overwrite another key's. That limits the size of the folder. */
const PLACES = 2 ** 14;

export function isMemoEntry(name: string): boolean {
  return /^\d+\.memo$/.test(name);
}

/** Identifies the installed build. Unbundled source has no stamp, because other files can change while this one does not. */
function stampOfBuild(): string | undefined {
  const file = fileURLToPath(import.meta.url);
  return file.endsWith(".js") ? fileStamp(file) : undefined;
}

const STAMP = stampOfBuild();

/** One entry of the cache. Its value must be plain JSON data. */
export interface Memo<Value> {
  read(): Value | undefined;
  write(value: Value): void;
}

export function memoFor<Value>(cache: string, input: unknown): Memo<Value> {
  if (STAMP === undefined) return { read: () => undefined, write: () => {} };
  const digest = createHash("sha256").update(JSON.stringify(input)).digest();
  const key = `${STAMP} ${digest.toString("hex")}`;
  const entry = path.join(cache, MEMO_CACHE, `${digest.readUInt32BE() % PLACES}.memo`);
  return {
    read() {
      const known = readSealed(entry, key);
      return known && JSON.parse(known.toString());
    },
    write(value) {
      try {
        mkdirSync(path.dirname(entry), { recursive: true });
        writeFileSync(entry, sealed(key, Buffer.from(JSON.stringify(value))));
      } catch {
        // The cache is full or read-only.
      }
    },
  };
}

/** The input and the result must both be plain JSON data. */
export async function memoized<Input, Result>(
  cache: string,
  input: Input,
  compute: (input: Input) => Promise<Result>,
): Promise<Result> {
  const memo = memoFor<Result>(cache, input);
  const known = memo.read();
  if (known !== undefined) return known;
  const result = await compute(input);
  memo.write(result);
  return result;
}
