import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { readRegularFile } from "../../checker/project/read.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { lackOfRoom, NO_ROOM_ADVICE } from "../system/disk-faults.js";
import { ownerTag } from "../system/owner.js";
import { removeAbandoned, removeOnExit } from "../system/scratch.js";

/** The folders that mdtest makes in a cache, and the only ones that it ever removes. */
export const CACHE_AREAS = ["tools", "packages", "state"] as const;
const RECEIPT = ".mdtest-receipt.json";

/** A file that marks an install as complete. It is written last. */
export interface Receipt {
  /** What `mdtest cache` lists for the folder. */
  readonly description: string;
}

/** Shows a progress line, such as "Installing ty 1.5.0", while the work runs. */
export type Announce = <Result>(what: string, work: () => Promise<Result>) => Promise<Result>;

export function readReceipt(folder: string): Receipt | undefined {
  try {
    return JSON.parse(readRegularFile(path.join(folder, RECEIPT), "utf8"));
  } catch {
    return undefined;
  }
}

function makeStagingFolder(folder: string): string {
  try {
    mkdirSync(path.dirname(folder), { recursive: true });
    removeAbandoned(path.dirname(folder), /\.partial-(\w+)-\w{6}$/);
    return mkdtempSync(`${folder}.partial-${ownerTag()}-`);
  } catch (error) {
    // Not a SetupError, so that a read-only cache fails only the tests whose dependencies are missing from it.
    throw new Error(
      `cannot write to the cache in ${path.dirname(folder)}: ${messageOf(error)}. Set MDTEST_CACHE_DIR to a writable folder`,
    );
  }
}

function moveIntoPlace(content: string, folder: string): void {
  // mdtest never leaves a folder without its receipt, so something else has damaged this one.
  if (existsSync(folder) && !readReceipt(folder)) rmSync(folder, { recursive: true, force: true });
  try {
    renameSync(content, folder);
  } catch (error) {
    // Another run may have finished the same install first.
    if (!readReceipt(folder)) throw error;
  }
}

/**
 * Fills a folder of the cache. `fill` works in a staging folder, which is then renamed. So a killed install leaves
 * nothing that looks complete, and concurrent runs need no lock.
 */
export async function installInto(folder: string, fill: (staging: string) => Promise<Receipt>): Promise<void> {
  const staging = makeStagingFolder(folder);
  const remove = removeOnExit(staging);
  try {
    const content = path.join(staging, "content");
    mkdirSync(content);
    writeFileSync(path.join(content, RECEIPT), JSON.stringify(await fill(content)));
    moveIntoPlace(content, folder);
  } catch (error) {
    // pip reports a full disk only at the end of a long traceback.
    const full = error instanceof SetupError ? undefined : lackOfRoom(error);
    throw full === undefined ? error : new SetupError(`cannot install into ${folder}: ${full}. ${NO_ROOM_ADVICE}`);
  } finally {
    remove();
  }
}
