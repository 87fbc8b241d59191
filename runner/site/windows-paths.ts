// On Windows, checkers print paths with backslashes, and a snapshot must be the same on every system. Python strings
// have backslashes too, so text is changed only where it is known to be a path.

import path from "node:path";
import { entriesOf } from "../../checker/project/disk.js";
import { readRegularFile } from "../../checker/project/read.js";
import { isFile } from "../text/paths.js";

/** Gives a path that already has forward slashes its final spelling. */
export type Respell = (file: string) => string;

/** Rust's and Python's debug output doubles a backslash. */
const SEPARATOR = /^(?:\\\\?|\/)/;
const PLAIN_NAME = /^[\w.@+\x80-\uffff-]+/;
const WORD_START = /(?<![\w./\\\x80-\uffff-])[^\s\\]/g;
/** The two kinds of row in a code frame that matter here: ` --> src\a.py:1:1` and `1 | x = "\n"`. */
const LOCATION_ROW = /^ *(?:-->|:::) /;
const SOURCE_ROW = /^ *\d+ [|+-](?: |$)/;

/** The entry of a folder whose name starts the text. Only the disk can tell whether a blank is part of a name. */
function entryAtStart(text: string, folder: string): string | undefined {
  const fitting = entriesOf(folder).filter((name) => text.startsWith(name) && !/^\w/.test(text.slice(name.length)));
  return fitting.sort((a, b) => b.length - a.length)[0];
}

/** Reads the rest of a path that has reached `folder`. `length` is the number of characters that it takes up. */
function readRest(text: string, folder: string): { names: string[]; length: number } {
  const separator = SEPARATOR.exec(text)?.[0] ?? "";
  const after = text.slice(separator.length);
  const name = separator && (entryAtStart(after, folder) ?? PLAIN_NAME.exec(after)?.[0]);
  if (!name) return { names: [], length: 0 };
  const rest = readRest(after.slice(name.length), path.join(folder, name));
  return { names: [name, ...rest.names], length: separator.length + name.length + rest.length };
}

/** Matches a folder with either separator, in any letter case, and with or without the prefix for long paths. */
function patternFor(folder: string): RegExp {
  const names = folder.split(/[\\/]+/).map((name) => name.replace(/[^\w\x80-\uffff]/g, "\\$&"));
  return new RegExp(String.raw`(?:\\+\?\\+)?${names.join(String.raw`[\\/]+`)}`, "i");
}

/** Returns a function that writes each path under `folder` with forward slashes, and `folder` as it is spelled here. */
export function absolutePathRewriter(folder: string, respell: Respell): (text: string) => string {
  const pattern = patternFor(folder);
  const spelled = folder.replaceAll("\\", "/");
  return (original) => {
    let [done, text] = ["", original];
    for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
      const after = text.slice(found.index + found[0].length);
      const { names, length } = readRest(after, folder);
      done += text.slice(0, found.index) + spelled + respell(["", ...names].join("/"));
      text = after.slice(length);
    }
    return done + text;
  };
}

/** The path at the start of the text, if it leads from one of these folders to a file. */
function relativePathAtStart(text: string, folders: readonly string[]): string | undefined {
  for (const folder of folders) {
    const { names, length } = readRest(`/${text}`, folder);
    const written = text.slice(0, length - 1);
    if (names.length > 1 && !written.includes("\\\\") && isFile(path.join(folder, ...names))) return written;
  }
  return undefined;
}

function contains(file: string | undefined, text: string): boolean {
  return file !== undefined && isFile(file) && readRegularFile(file, "utf8").includes(text);
}

/**
 * Writes the paths that start at one of `folders` with forward slashes. `source` is the file that the text is about.
 * A path that is also written in that file is taken for a quotation, and stays as it is.
 */
export function rewriteRelativePaths(
  text: string,
  folders: readonly string[],
  respell: Respell,
  source?: string,
): string {
  const rewrite = (file: string): string => respell(file.replaceAll("\\", "/"));
  const rewriteRow = (row: string): string => {
    if (LOCATION_ROW.test(row)) return rewrite(row);
    if (!row.includes("\\") || SOURCE_ROW.test(row)) return row;
    const files = [...row.matchAll(WORD_START)].flatMap(
      ({ index }) => relativePathAtStart(row.slice(index), folders) ?? [],
    );
    return files
      .filter((file) => !contains(source, file))
      .reduce((result, file) => result.replace(file, () => rewrite(file)), row);
  };
  return text.split("\n").map(rewriteRow).join("\n");
}
