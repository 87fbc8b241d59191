import os from "node:os";
import path from "node:path";
import type { Setup, Table } from "../checker.js";

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export function subtable(table: Table, key: string): Table {
  const value = table[key];
  return isTable(value) ? value : {};
}

/** Merges tables, and later ones win. Nested tables are merged too, but lists and other values are replaced. */
export function layer(...tables: readonly Table[]): Table {
  const merged = new Map<string, unknown>();
  for (const table of tables) {
    for (const [key, value] of Object.entries(table)) {
      const below = merged.get(key);
      if (value !== undefined) merged.set(key, isTable(value) ? layer(isTable(below) ? below : {}, value) : value);
    }
  }
  return Object.fromEntries(merged);
}

export function without(table: Table, ...keys: readonly string[]): Table {
  return Object.fromEntries(Object.entries(table).filter(([key]) => !keys.includes(key)));
}

/** Applies `map` to a string, or to every string in a list or table, at any depth. */
export function mapStrings<Value>(value: Value, map: (text: string) => string): Value {
  if (typeof value === "string") return map(value) as Value;
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, map)) as Value;
  if (!isTable(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapStrings(item, map)])) as Value;
}

/** A setting that is a list, or a comma-separated string. */
export function listOf(value: unknown): string[] {
  const items = Array.isArray(value) ? value.map(String) : typeof value === "string" ? value.split(/[,\n]/) : [];
  return items.map((item) => item.trim()).filter((item) => item !== "");
}

export function expandHome(written: string): string {
  return written.replace(/^~(?=$|[\\/])/, () => os.homedir());
}

/** Fills in `~`, `$NAME` and `${NAME}`. A variable that is not among these stays as it is. */
export function expandVariables(written: string, variables: Readonly<Record<string, string>>): string {
  const known: Record<string, string> = { HOME: os.homedir(), ...variables };
  return expandHome(written).replace(/\$(\w+)|\$\{(\w+)\}/g, (whole, bare, braced) => known[bare ?? braced] ?? whole);
}

/** The paths in one setting of a checker's table, made absolute. */
export function pathsOf(value: unknown, setup: Setup): string[] {
  return listOf(value).map((item) => path.resolve(setup.tableBase, expandVariables(item, setup.env)));
}

/** Returns a test for patterns such as `boxes.*` and `*`, which match all of one of the project's own packages. */
export function coversOwnPackage(isOwnModule: (name: string) => boolean): (pattern: string) => boolean {
  return (pattern) => {
    const [top = "", ...rest] = pattern.split(".");
    return rest.every((part) => /^\*+$/.test(part)) && (/^\*+$/.test(top) || isOwnModule(top));
  };
}

/** The table without those patterns of `replace-imports-with-any`, a setting of ty and pyrefly, that hide own code. */
export function readingOwnPackages(table: Table, isOwnModule: (name: string) => boolean): Table {
  const key = "replace-imports-with-any";
  const covers = coversOwnPackage(isOwnModule);
  return key in table ? { ...table, [key]: listOf(table[key]).filter((pattern) => !covers(pattern)) } : table;
}
