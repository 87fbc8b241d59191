// Some checkers treat a path as a pattern, or expand variables in it. These functions make them take it literally.

import { mapStrings } from "../settings/tables.js";

export function escapeGlob(path: string): string {
  return path.replace(/[*?[\]]/g, "[$&]");
}

/** Doubles each `$` in a path, or in all the paths of a list or table. ty, ruff and zuban read `$$` as one `$`. */
export function escapeVariables<Value>(value: Value): Value {
  return mapStrings(value, (text) => text.replaceAll("$", "$$$$"));
}
