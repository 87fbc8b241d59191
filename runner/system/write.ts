import { accessSync, constants, existsSync, mkdirSync } from "node:fs";
import path from "node:path";
import writeFileAtomic from "write-file-atomic";

/** Replaces a file by rename, so that it is always wholly old or wholly new. A link and a mode are kept. */
export function writeAtomically(file: string, content: string | Buffer): void {
  // A rename would replace a read-only file without asking.
  if (existsSync(file)) accessSync(file, constants.W_OK);
  else mkdirSync(path.dirname(file), { recursive: true });
  writeFileAtomic.sync(file, content);
}
