import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { messageOf, SetupError } from "../errors/errors.js";
import { lackOfRoom, NO_ROOM_ADVICE } from "../system/disk-faults.js";
import { ownerTag } from "../system/owner.js";
import { removeAbandoned, removeOnExit } from "../system/scratch.js";

/** The folders that mdtest makes in a cache, and the only ones that it ever removes. */
export const CACHE_AREAS = ["tools", "packages", "state"] as const;
const RECEIPT = ".mdtest-receipt.json";

/** Written last into each installed folder. */
export interface Receipt {
  readonly description: string;
  readonly python?: string;
  readonly pythonVersion?: string;
}

export function readReceipt(folder: string): Receipt | undefined {
  try {
    return JSON.parse(readFileSync(path.join(folder, RECEIPT), "utf8"));
  } catch {
    return undefined;
  }
}

/**
 * Fills a folder of the cache. The work happens beside it and is then renamed into place, so a killed install
 * leaves nothing that looks whole, and of two runs at once the first to finish wins. No lock is needed.
 */
export async function installInto(folder: string, fill: (staging: string) => Promise<Receipt>): Promise<Receipt> {
  let staging: string;
  try {
    mkdirSync(path.dirname(folder), { recursive: true });
    removeAbandoned(path.dirname(folder), /\.partial-(\w+)-\w{6}$/);
    staging = mkdtempSync(`${folder}.partial-${ownerTag()}-`);
  } catch (error) {
    throw new Error(`the cache cannot be written (${messageOf(error)}). Set MDTEST_CACHE_DIR to a folder that can`);
  }
  const remove = removeOnExit(staging);
  try {
    const content = path.join(staging, "content");
    mkdirSync(content);
    const receipt = await fill(content);
    writeFileSync(path.join(content, RECEIPT), JSON.stringify(receipt));
    // Something else has damaged it: an install of ours never leaves a folder without its receipt.
    if (existsSync(folder) && !readReceipt(folder)) rmSync(folder, { recursive: true, force: true });
    try {
      renameSync(content, folder);
    } catch (error) {
      if (!readReceipt(folder)) throw error;
    }
    return readReceipt(folder) ?? receipt;
  } catch (error) {
    // pip says so at the end of a traceback.
    const full = error instanceof SetupError ? undefined : lackOfRoom(error);
    throw full === undefined ? error : new SetupError(`cannot install into ${folder}: ${full}. ${NO_ROOM_ADVICE}`);
  } finally {
    remove();
  }
}
