// Finds the line of a configuration file to blame, for mistakes that only show when a checker or Python is started.

import path from "node:path";
import { lineOfKey } from "../config/toml.js";
import type { Place } from "../errors/errors.js";
import type { Case } from "../plan/case.js";
import { readLines } from "../text/reading.js";

export const CONFIG_FILES = ["mdtest.toml", "pyproject.toml"];

export function isConfigFile(file: string): boolean {
  return CONFIG_FILES.includes(path.basename(file));
}

export function placeOfKey(file: string, key: string): Place {
  const table = path.basename(file) === "pyproject.toml" ? ["tool", "mdtest"] : [];
  try {
    const lines = readLines(file);
    const line = lineOfKey(lines, [...table, key]);
    return { file, line, source: lines[line - 1] };
  } catch {
    // The file has changed since it was read, and will be read again.
    return { file, line: 1 };
  }
}

/** Where the settings are that a checker has refused. Gives nothing if they may be in the test itself. */
export function placeOfSettings({ suite: { config }, test, conditions }: Case): Place | undefined {
  const { name } = conditions.choice.checker;
  const keys = [name, "rules", "analysis", "environment", "modes"];
  if (keys.some((key) => key in test.settings)) return undefined;
  const [checkersOwn] = conditions.files;
  if (checkersOwn !== undefined && !(name in config.settings)) return { file: checkersOwn, line: 1 };
  const key = keys.find((one) => one in config.settings);
  return config.file === undefined || key === undefined ? undefined : placeOfKey(config.file, key);
}
