import { existsSync, lstatSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import path from "node:path";
import { cacheFolder } from "../config/cache-folder.js";
import { Configs } from "../config/config.js";
import { SetupError } from "../errors/errors.js";
import { CACHE_AREAS, readReceipt } from "../provide/cache.js";
import { CODE_CACHE, isCodeEntry } from "../system/code-cache.js";
import { isMemoEntry, MEMO_CACHE } from "../system/memo.js";
import type { Invocation } from "../terminal/invocation.js";
import { print } from "../terminal/print.js";
import { suggest } from "../text/spelling.js";

interface Entry {
  readonly folder: string;
  readonly description: string;
  readonly bytes: number;
}

function sizeOf(place: string): number {
  const stats = lstatSync(place, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  return readdirSync(place).reduce((sum, name) => sum + sizeOf(path.join(place, name)), 0);
}

const FLAT_FOLDERS = [
  { name: CODE_CACHE, isEntry: isCodeEntry, description: "mdtest's own compiled code" },
  { name: MEMO_CACHE, isEntry: isMemoEntry, description: "where the assert_type calls of tests are" },
];

function flatFoldersIn(cache: string): Entry[] {
  return FLAT_FOLDERS.flatMap(({ name, isEntry, description }) => {
    const folder = path.join(cache, name);
    const isOurs = existsSync(folder) && statSync(folder).isDirectory() && readdirSync(folder).every(isEntry);
    return isOurs ? [{ folder, description, bytes: sizeOf(folder) }] : [];
  });
}

/** Only what mdtest made: `cache-dir` may name a folder that holds other things too. */
function entriesOf(cache: string): Entry[] {
  return CACHE_AREAS.filter((area) => existsSync(path.join(cache, area))).flatMap((area) =>
    readdirSync(path.join(cache, area)).flatMap((name) => {
      const folder = path.join(cache, area, name);
      // A checker's state has the name of its installation.
      const made = readReceipt(area === "state" ? path.join(cache, "tools", name) : folder)?.description;
      const whole = made && area === "state" ? `what ${made} keeps of typeshed and libraries` : made;
      const description = name.includes(".partial-") ? "an unfinished install" : whole;
      return description === undefined ? [] : [{ folder, description, bytes: sizeOf(folder) }];
    }),
  );
}

function megabytes(entries: readonly Entry[]): string {
  return `${(entries.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6).toFixed(1)} MB`;
}

export async function cacheCommand({ args: [action = "list"], flags }: Invocation): Promise<number> {
  const actions = ["list", "dir", "clean"];
  if (!actions.includes(action)) throw new SetupError(`unknown action \`${action}\`. ${suggest(action, actions)}`);
  const cwd = process.cwd();
  const cache = cacheFolder(new Configs({ cwd, config: flags.config?.at(-1) }).forFolder(cwd));
  const entries = action === "dir" ? [] : [...entriesOf(cache), ...flatFoldersIn(cache)];
  if (action === "dir") print(cache);
  if (action === "list") {
    const rows = entries.map((entry) => `${megabytes([entry]).padStart(10)}  ${entry.description}\n`);
    print(`${rows.join("")}${megabytes(entries).padStart(10)}  in ${cache}`);
  }
  if (action === "clean") {
    for (const { folder } of entries.toReversed()) {
      // Renamed first, so that a clean-up that is killed leaves no half of an install.
      const doomed = `${folder}.partial-${process.pid}`;
      renameSync(folder, doomed);
      rmSync(doomed, { recursive: true, force: true });
    }
    print(`Removed ${megabytes(entries)} from ${cache}`);
  }
  return 0;
}
