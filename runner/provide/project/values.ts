// Reading the files in which a project describes itself. They are other tools' files, so any value may have any shape.

import { existsSync } from "node:fs";
import path from "node:path";
import type { Table } from "../../../checker/checker.js";
import { isTable } from "../../../checker/settings/tables.js";
import { readDocument } from "../../config/checker-files.js";

/** The value at a dotted path of keys. */
export function at(table: Table, keys: string): unknown {
  return keys.split(".").reduce<unknown>((value, key) => (isTable(value) ? value[key] : undefined), table);
}

/** The tables in the list or table at a dotted path of keys. */
export function tablesAt(table: Table, keys: string): Table[] {
  const value = at(table, keys);
  return typeof value === "object" && value !== null ? Object.values(value).filter(isTable) : [];
}

export function texts(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === "string");
}

export function readIfThere(folder: string, name: string): Table {
  return existsSync(path.join(folder, name)) ? readDocument(path.join(folder, name), "") : {};
}
