// Keeps the results of a pure function between runs. Without it a run is slower, and otherwise the same.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** The name of its folder in mdtest's cache. */
export const MEMO_CACHE = "parsed-tests";
/** A key has one place, which a later key may take. That limits the size of the folder, and nothing is ever removed. */
const PLACES = 2 ** 14;

export function isMemoEntry(name: string): boolean {
  return /^\d+\.memo$/.test(name);
}

/** Changes with each installation. Source files have none, since one of them can change without this one. */
function stampOfBuild(): string | undefined {
  const file = fileURLToPath(import.meta.url);
  if (!file.endsWith(".js")) return undefined;
  const { size, mtimeMs, ctimeMs } = statSync(file);
  return `${file} ${size} ${mtimeMs} ${ctimeMs}`;
}

const STAMP = stampOfBuild();

/** An entry starts with this, so one that is torn, damaged or written for another key is never used. */
function sealOf(key: string, json: string): string {
  return createHash("sha256").update(key).update(json).digest("hex");
}

function readEntry(entry: string, key: string): string | undefined {
  try {
    const [seal, json = ""] = readFileSync(entry, "utf8").split("\n");
    return seal === sealOf(key, json) ? json : undefined;
  } catch {
    return undefined;
  }
}

/** The input and the result must both be plain JSON data. */
export async function memoized<Input, Result>(
  cache: string,
  input: Input,
  compute: (input: Input) => Promise<Result>,
): Promise<Result> {
  if (STAMP === undefined) return compute(input);
  const digest = createHash("sha256").update(JSON.stringify(input)).digest();
  const key = `${STAMP} ${digest.toString("hex")}`;
  const entry = path.join(cache, MEMO_CACHE, `${digest.readUInt32BE() % PLACES}.memo`);
  const known = readEntry(entry, key);
  if (known !== undefined) return JSON.parse(known);
  const result = await compute(input);
  const json = JSON.stringify(result);
  try {
    mkdirSync(path.dirname(entry), { recursive: true });
    writeFileSync(entry, `${sealOf(key, json)}\n${json}`);
  } catch {
    // The cache is full or read-only.
  }
  return result;
}
