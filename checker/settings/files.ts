// Helps adapters read a project's own configuration file.

import path from "node:path";
import { isMatch } from "picomatch";
import type { SettingsSource, Setup, Table } from "../checker.js";
import { isTable, layer, subtable } from "./tables.js";

/** The first of these tables below `tool`. A checker's own config file has its settings at the top level. */
export function tableIn(source: SettingsSource, file: string, ...names: readonly string[]): Table | undefined {
  const document = source.read(file);
  if (path.basename(file) !== "pyproject.toml" && !isTable(document.tool)) return document;
  return names.map((name) => subtable(document, "tool")[name]).find(isTable);
}

/** The table with the paths under these keys made absolute. */
export function withPlaces(table: Table, keys: readonly string[], place: (written: string) => string): Table {
  const move = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(move) : typeof value === "string" ? place(value) : value;
  return layer(table, Object.fromEntries(keys.map((key) => [key, move(table[key])])));
}

function matchesName(pattern: string, name: string): boolean {
  return pattern === name || isMatch(name, pattern, { dot: true, nonegate: true, noextglob: true, posix: true });
}

/** What is left of a glob, split at `/`, after it has matched these folders. A `**` can leave several. */
function remainders(glob: readonly string[], folders: readonly string[]): string[] {
  const [[first, ...rest], [folder, ...deeper]] = [glob, folders];
  if (first === undefined) return ["**"];
  if (folder === undefined) return [glob.join("/")];
  if (first === "**") return [...(rest.length > 0 ? remainders(rest, folders) : []), ...remainders(glob, deeper)];
  return matchesName(first, folder) ? remainders(rest, deeper) : [];
}

/**
 * Converts patterns that are relative to a configuration file to be relative to the tests' folder, and adds `prefix`.
 * Patterns that cannot match anything in that folder are dropped.
 */
export function patternsBelow(patterns: unknown, file: string, folder: string, prefix: string): string[] {
  const base = path.dirname(file);
  const parts = (place: string): string[] => path.relative(base, place).split(path.sep).filter(Boolean);
  const written = Array.isArray(patterns) ? patterns.map(String) : typeof patterns === "string" ? [patterns] : [];
  const moved = written.flatMap((pattern) => {
    const [, negation = "", glob = ""] = /^(!?)(.*)$/.exec(pattern) ?? [];
    return remainders(parts(path.resolve(base, glob)), parts(folder)).map((rest) => negation + prefix + rest);
  });
  return [...new Set(moved)];
}

/** Whether a pattern with an absolute path matches a file, or a folder above it. */
export function covers(pattern: string, file: string): boolean {
  const parts = (place: string): string[] => place.split(path.sep).filter(Boolean);
  return /[*?[{]/.test(pattern) && !(file + path.sep).startsWith(pattern + path.sep)
    ? remainders(parts(pattern), parts(file)).includes("**")
    : (file + path.sep).startsWith(path.join(pattern, path.sep));
}

/** Whether a warning is about the project's own config file. The checker alone would go on, so mdtest does too. */
export function isAboutProjectFile(complaint: string, { ownTable, rules, analysis }: Setup): boolean {
  const keysOf = (value: unknown): string[] =>
    Array.isArray(value)
      ? value.flatMap(keysOf)
      : isTable(value)
        ? Object.entries(value).flatMap(([key, inner]) => (isTable(inner) ? keysOf(inner) : [key, ...keysOf(inner)]))
        : [];
  const words = new Set(complaint.replaceAll("_", "-").match(/[\w$-]+/g));
  return (
    ownTable !== undefined &&
    !keysOf([ownTable, rules, analysis]).some((key) => key !== "module" && words.has(key.replaceAll("_", "-")))
  );
}
