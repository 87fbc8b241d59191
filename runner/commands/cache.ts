import { existsSync, lstatSync, readdirSync, renameSync, rmSync } from "node:fs";
import path from "node:path";
import { cacheFolder } from "../config/cache-folder.js";
import { Configs } from "../config/config.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { CACHE_AREAS, readReceipt } from "../provide/cache.js";
import { CODE_CACHE, isCodeEntry } from "../system/code-cache.js";
import { isMemoEntry, MEMO_CACHE } from "../system/memo.js";
import type { Invocation } from "../terminal/invocation.js";
import { print } from "../terminal/print.js";
import { isFolder } from "../text/paths.js";
import { suggest } from "../text/spelling.js";

interface Entry {
  readonly folder: string;
  readonly description: string;
  readonly bytes: number;
}

/** The folders of the cache that hold small files and no receipts. Each is listed as one entry. */
const FLAT_FOLDERS = [
  { name: CODE_CACHE, isEntry: isCodeEntry, description: "mdtest's own compiled code" },
  { name: MEMO_CACHE, isEntry: isMemoEntry, description: "facts about test files and Python interpreters" },
];

function sizeOf(place: string): number {
  const stats = lstatSync(place, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  return readdirSync(place).reduce((sum, name) => sum + sizeOf(path.join(place, name)), 0);
}

function flatFoldersIn(cache: string): Entry[] {
  return FLAT_FOLDERS.flatMap(({ name, isEntry, description }) => {
    const folder = path.join(cache, name);
    const isOurs = isFolder(folder) && readdirSync(folder).every(isEntry);
    return isOurs ? [{ folder, description, bytes: sizeOf(folder) }] : [];
  });
}

/** What a folder of the cache holds, or undefined if mdtest did not make it. */
function describeFolder(cache: string, area: string, name: string): string | undefined {
  if (name.includes(".partial-")) return "an unfinished install";
  if (area !== "state") return readReceipt(path.join(cache, area, name))?.description;
  // A checker's own cache has no receipt, but it has the same name as the folder that the checker is installed in.
  const checker = readReceipt(path.join(cache, "tools", name))?.description;
  return checker && `the analysis cache of ${checker}`;
}

function installsIn(cache: string): Entry[] {
  return CACHE_AREAS.filter((area) => existsSync(path.join(cache, area))).flatMap((area) =>
    readdirSync(path.join(cache, area)).flatMap((name) => {
      const folder = path.join(cache, area, name);
      const description = describeFolder(cache, area, name);
      return description === undefined ? [] : [{ folder, description, bytes: sizeOf(folder) }];
    }),
  );
}

/** Only what mdtest made, because `cache-dir` may name a folder that holds other things too. */
function entriesIn(cache: string): Entry[] {
  return [...installsIn(cache), ...flatFoldersIn(cache)];
}

function megabytes(entries: readonly Entry[]): string {
  return `${(entries.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6).toFixed(1)} MB`;
}

function list(cache: string): void {
  const entries = entriesIn(cache);
  const rows = entries.map((entry) => `${megabytes([entry]).padStart(10)}  ${entry.description}\n`);
  print(`${rows.join("")}${megabytes(entries).padStart(10)}  in ${cache}`);
}

function remove(folder: string): void {
  // The folder is renamed first, so that an interrupted removal leaves nothing that looks like a complete install.
  const renamed = `${folder}.partial-${process.pid}`;
  try {
    renameSync(folder, renamed);
    rmSync(renamed, { recursive: true, force: true });
  } catch (error) {
    throw new SetupError(
      `cannot remove ${folder}: ${messageOf(error)}. Check that the cache is writable and that no other run is using it`,
    );
  }
}

function clean(cache: string): void {
  const entries = entriesIn(cache);
  // A checker goes after its own cache, which could not be recognised without it.
  for (const { folder } of entries.toReversed()) remove(folder);
  print(`Removed ${megabytes(entries)} from ${cache}`);
}

const ACTIONS = new Map<string, (cache: string) => void>([
  ["list", list],
  ["dir", (cache) => print(cache)],
  ["clean", clean],
]);

export async function cacheCommand({ args: [name = "list"], flags }: Invocation): Promise<number> {
  const action = ACTIONS.get(name);
  if (!action)
    throw new SetupError(`\`mdtest cache\` has no action \`${name}\`. ${suggest(name, [...ACTIONS.keys()])}`);
  const cwd = process.cwd();
  action(cacheFolder(new Configs({ cwd, config: flags.config?.at(-1) }).forFolder(cwd)));
  return 0;
}
