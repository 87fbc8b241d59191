import { existsSync } from "node:fs";
import path from "node:path";
import { parse } from "smol-toml";
import type {
  Documents,
  Project,
  ProjectConfig,
  ProjectSettings,
  SettingsReader,
  SettingsSource,
  Table,
} from "../../checker.js";
import { readRegularFile } from "../../project/read.js";
import { changeTables, overridden, ownTableOf } from "../../settings/documents.js";
import { patternsBelow, tableIn, withPlaces } from "../../settings/files.js";
import { isTable, layer, listOf, pathsOf, subtable, without } from "../../settings/tables.js";

/** The files that a table extends, one after another. */
export function extended({ extend }: Table, folder: string, seen: readonly string[] = []): string[] {
  const file = typeof extend === "string" ? path.resolve(folder, extend) : undefined;
  if (file === undefined || seen.includes(file)) return [...seen];
  try {
    const document = parse(readRegularFile(file, "utf8"));
    const table = path.basename(file) === "pyproject.toml" ? subtable(subtable(document, "tool"), "ruff") : document;
    return extended(table, path.dirname(file), [...seen, file]);
  } catch {
    // ruff itself reports why the file cannot be read.
    return [...seen, file];
  }
}

/** Makes per-file patterns relative to the tests. ruff matches one without a `/` against the file's name, so it stays. */
function byFile(table: Table, { file, folder }: SettingsSource): Table {
  const moved = (pattern: string): string[] => {
    if (!pattern.includes("/")) return [pattern];
    const below = patternsBelow(pattern, file, folder, "./");
    return below.length === 0 && pattern.startsWith("!") ? ["*"] : below;
  };
  const keys = ["per-file-ignores", "extend-per-file-ignores"].filter((key) => key in table);
  const rewritten = keys.map((key) => {
    const rules: Record<string, string[]> = {};
    for (const [pattern, codes] of Object.entries(subtable(table, key))) {
      for (const now of moved(pattern)) rules[now] = [...(rules[now] ?? []), ...listOf(codes)];
    }
    return [key, rules];
  });
  return { ...table, ...Object.fromEntries(rewritten) };
}

function readRuffFile(source: SettingsSource): ProjectSettings | undefined {
  const written = tableIn(source, source.file, "ruff");
  if (!written) return undefined;
  const table = withPlaces({ src: [".", "src"], ...written }, ["extend", "src"], (place) =>
    source.place(place, source.file),
  );
  // Reading them makes them part of the project's settings, in which no rule may turn ruff off.
  for (const file of extended(table, source.folder).filter(existsSync)) source.read(file);
  // `src` decides which imports are first-party, and a test's own modules must count as such.
  return {
    table: {
      ...byFile(table, source),
      lint: byFile(subtable(table, "lint"), source),
      src: [".", ...listOf(table.src)],
    },
  };
}

/** Without `ALL` in the lists of ignored rules, and without an empty selection. */
function ruffSwitchedOn(table: Table): Table {
  const withoutAll = (value: unknown): unknown =>
    isTable(value)
      ? Object.fromEntries(Object.entries(value).map(([pattern, codes]) => [pattern, withoutAll(codes)]))
      : listOf(value).filter((code) => code !== "ALL");
  const selectsNothing = "select" in table && listOf(table.select).length + listOf(table["extend-select"]).length === 0;
  const entries = Object.entries(selectsNothing ? without(table, "select") : table).map(([key, value]) => {
    if (key === "lint") return [key, ruffSwitchedOn(subtable(table, key))];
    return [key, /^(?:extend-)?(?:ignore|per-file-ignores)$/.test(key) ? withoutAll(value) : value];
  });
  return Object.fromEntries(entries);
}

export function targetVersion(pythonVersion: string): Table {
  return { "target-version": `py${pythonVersion.replace(".", "")}` };
}

function withOverrides({ setup }: Project, config: ProjectConfig): Documents {
  const own = withPlaces(ownTableOf(setup), ["extend"], (one) => pathsOf(one, setup)[0] ?? one);
  const target = config.setsVersion ? {} : targetVersion(setup.pythonVersion);
  const change = (table: Table, file: string): Table => layer(table, target, own.extend === file ? {} : own);
  return overridden(config, RUFF_SETTINGS, change, "ruff.toml");
}

export const RUFF_SETTINGS: SettingsReader = {
  files: [".ruff.toml", "ruff.toml", "pyproject.toml"],
  readsRequiresPython: true,
  read: readRuffFile,
  change: changeTables("ruff"),
  target: (table) => ({ version: /^py3(\d+)$/.exec(String(table["target-version"]))?.[1]?.replace(/^/, "3.") }),
  switchedOn: ruffSwitchedOn,
  withOverrides,
};
