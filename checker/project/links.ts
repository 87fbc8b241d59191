// Makes real files and folders appear on a test's disk: by a link where the system allows one, and otherwise as a copy.

import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";

/** No checker imports from these. */
const NOT_IMPORTABLE = /^(?:\.|__pycache__$|node_modules$)/;
/** A checker only looks whether such a file exists, and it can be very large. */
const COMPILED = /\.(?:so(?:\.\d+)*|pyd|dll|dylib|exe|lib|a)$/i;

const copies = new Set<string>();

/** A virtual environment inside a project is large, and its packages reach the checker in another way. */
function isEnvironment(folder: string): boolean {
  return existsSync(path.join(folder, "pyvenv.cfg"));
}

/** `enclosing` holds the real folders that are being read or written, since copying one of them again would never end. */
function copy(target: string, place: string, enclosing: readonly string[]): void {
  const stats = statSync(target, { throwIfNoEntry: false });
  if (stats?.isFile() && COMPILED.test(target)) writeFileSync(place, "");
  else if (stats?.isFile()) copyFileSync(target, place);
  else if (stats?.isDirectory()) {
    const real = realpathSync.native(target);
    if (enclosing.includes(real) || isEnvironment(real)) return;
    mkdirSync(place);
    for (const name of readdirSync(target).filter((name) => !NOT_IMPORTABLE.test(name)))
      copy(path.join(target, name), path.join(place, name), [...enclosing, real]);
  }
}

/** On Windows anyone may link to a folder with a junction, but not to a file, and not every drive has junctions. */
function tryToLink(target: string, place: string): boolean {
  if (process.platform === "win32" && statSync(target).isFile()) return false;
  try {
    symlinkSync(target, place, "junction");
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") throw error;
    return false;
  }
}

/** Shows the file or folder `target` at `place`. */
export function linkOrCopy(target: string, place: string): void {
  if (tryToLink(target, place)) return;
  copies.add(place);
  copy(target, place, [realpathSync.native(path.dirname(place))]);
}

/** Whether `linkOrCopy` has put a copy here. */
export function isCopy(place: string): boolean {
  return copies.has(place);
}

/** To be called when a folder that may hold copies is removed. */
export function forgetCopies(folder: string): void {
  for (const place of copies) if (place.startsWith(folder + path.sep)) copies.delete(place);
}
