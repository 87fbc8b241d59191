// Some checkers treat a path as a pattern, or expand variables in it. These functions make them take it literally.

import { isTable } from "../settings/tables.js";

export function escapeGlob(path: string): string {
  return path.replace(/[*?[\]]/g, "[$&]");
}

/** Doubles each `$` in a path, or in all the paths of a list or table. ty, ruff and zuban read `$$` as one `$`. */
export function escapeVariables<Value>(value: Value): Value {
  if (typeof value === "string") return value.replaceAll("$", "$$$$") as Value;
  if (Array.isArray(value)) return value.map(escapeVariables) as Value;
  if (!isTable(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, escapeVariables(inner)])) as Value;
}
