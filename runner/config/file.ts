// Finds, reads and validates one configuration file.

import { existsSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { customChecker } from "../../checker/adapters/custom/custom.js";
import type { Checker, Table } from "../../checker/checker.js";
import { PRESETS } from "../../checker/presets.js";
import { readRegularFile } from "../../checker/project/read.js";
import { isTable, subtable } from "../../checker/settings/tables.js";
import { LineError, messageOf, type Place, SetupError } from "../errors/errors.js";
import { searchableText } from "../text/encoding.js";
import { displayPath } from "../text/paths.js";
import { readingFile, readLines } from "../text/reading.js";
import { suggest } from "../text/spelling.js";
import { chooseChecker, splitSpecs } from "./checker-spec.js";
import { type FileSettings, type ModeSettings, RESERVED_NAMES, schemaFor, withModesChanged } from "./schema.js";
import { lineOfKey, parseToml, validate } from "./toml.js";
import { withToolTablesAsOwn } from "./tool-tables.js";

export function configFileIn(folder: string): string | undefined {
  const own = path.join(folder, "mdtest.toml");
  if (existsSync(own)) return own;
  const project = path.join(folder, "pyproject.toml");
  if (!existsSync(project)) return undefined;
  // The text is not parsed yet, so that a broken file that never mentions mdtest causes no error.
  const text = readingFile(project, () => searchableText(readRegularFile(project)));
  const named = /tool\s*\.\s*["']?mdtest\b/.test(text) || /^[ \t]*\[tool\][^[]*^[ \t]*mdtest\s*[.=]/m.test(text);
  const hasTable = (): boolean => "mdtest" in subtable(parseToml(readLines(project)), "tool");
  return named && readingFile(project, hasTable) ? project : undefined;
}

export function presetNamed(name: string): Table {
  const preset = Object.hasOwn(PRESETS, name) ? PRESETS[name] : undefined;
  if (!preset) throw new SetupError(`unknown preset \`${name}\`. ${suggest(name, Object.keys(PRESETS))}`);
  return preset.settings;
}

/** In the config file, the paths under `environment` are real ones. In a `toml` block, they are the test's own files. */
function withRealPaths<Part extends ModeSettings>(settings: Part, folder: string): Part {
  const { typeshed, python, "extra-paths": extra = [], ...environment } = settings.environment ?? {};
  return {
    ...settings,
    environment: { ...environment, typeshed: typeshed && pathToFileURL(path.resolve(folder, typeshed)).href },
    paths: [...(settings.paths ?? []), ...extra],
    python: settings.python ?? python,
  };
}

/** The error message for the first entry of `paths` that does not exist. */
export function missingFolder(
  paths: readonly string[] | undefined,
  folder: string,
  key: string = "paths",
): string | undefined {
  const missing = paths?.find((entry) => !existsSync(path.resolve(folder, entry)));
  return missing === undefined
    ? undefined
    : `\`${key}\`: there is no folder \`${missing}\`. Paths are relative to the config file`;
}

export interface ConfigFile {
  readonly settings: FileSettings;
  readonly known: ReadonlyMap<string, Checker>;
}

function isToml(file: string): boolean {
  const lines = readLines(file);
  try {
    return isTable(parseToml(lines));
  } catch {
    return false;
  }
}

/** The keys of the table that holds mdtest's settings. */
function prefixOf(file: string, document: Table): string[] {
  const isNested = isTable(subtable(document, "tool").mdtest) || path.basename(file) === "pyproject.toml";
  return isNested ? ["tool", "mdtest"] : [];
}

/** The line of a config file that has this item of a top-level list. */
export function placeOfItem(file: string, key: string, index: number): Place {
  const lines = readLines(file);
  const line = lineOfKey(lines, [...prefixOf(file, parseToml(lines)), key, index]);
  return { file: displayPath(file), line, source: lines[line - 1] };
}

export function readConfigFile(file: string, builtIn: ReadonlyMap<string, Checker>): ConfigFile {
  if (/\.(?:ini|cfg|json)$/i.test(file) && !isToml(file)) {
    throw new SetupError(
      `--config takes an mdtest config file, and ${path.basename(file)} is not one. To use a checker's own file, name it in \`config-files\` in mdtest.toml`,
    );
  }
  const folder = path.dirname(file);
  const lines = readLines(file);
  const document = parseToml(lines);
  const prefix = prefixOf(file, document);
  const table = prefix.length > 0 ? subtable(subtable(document, "tool"), "mdtest") : document;
  const ownNames = Object.keys(subtable(table, "checker"));
  validate(schemaFor("file", [...builtIn.keys(), ...ownNames]), table, lines, prefix);
  const settings = table as FileSettings;
  const checkAt = (key: readonly string[], check: () => unknown): void => {
    try {
      check();
    } catch (error) {
      throw new LineError(lineOfKey(lines, [...prefix, ...key]), messageOf(error));
    }
  };
  const known = new Map(builtIn);
  for (const [name, definition] of Object.entries(settings.checker ?? {})) {
    checkAt(["checker", name], () => {
      if (known.has(name) || RESERVED_NAMES.includes(name))
        throw new Error(`the name \`${name}\` is taken by a built-in checker or a setting. Choose another name`);
    });
    known.set(name, customChecker(name, definition, folder));
  }
  const choose = (spec: string): unknown => chooseChecker(spec, known, folder);
  checkAt(["checkers"], () => splitSpecs(settings.checkers ?? []).map(choose));
  checkAt(["preset"], () => settings.preset === undefined || presetNamed(settings.preset));
  checkAt(["typed-packages"], () => {
    const untyped = settings["typed-packages"]?.find((one) => !existsSync(path.resolve(folder, one, "py.typed")));
    if (untyped === undefined) return;
    throw new Error(
      `\`${untyped}/py.typed\` is missing. Without it, mypy ignores the types of the installed package. Restore the file, or remove the folder from \`typed-packages\``,
    );
  });
  const finish = <Part extends ModeSettings>(part: Part, keys: readonly string[]): Part => {
    const checkKey = (key: string, check: () => unknown): void => checkAt([...keys, ...key.split(".")], check);
    const checkFolders = (key: string, folders: readonly string[] | undefined): void =>
      checkKey(key, () => {
        const missing = missingFolder(folders, folder, key);
        if (missing !== undefined) throw new Error(missing);
      });
    checkKey("exact-messages", () => part["exact-messages"]?.map(choose));
    checkKey("exact-types", () => part["exact-types"]?.map(choose));
    checkKey("config-files", () => Object.keys(part["config-files"] ?? {}).map(choose));
    checkFolders("paths", part.paths);
    checkFolders("environment.extra-paths", part.environment?.["extra-paths"]);
    const real = withRealPaths(withToolTablesAsOwn(part, builtIn.keys()), folder);
    if (keys.length === 0 || part.paths) return real;
    // A mode without its own `paths` keeps those of the file.
    const all = [...(withRealPaths(settings, folder).paths ?? []), ...(real.paths ?? [])];
    return { ...real, paths: real.paths?.length ? all : undefined };
  };
  return { settings: withModesChanged(settings, finish), known };
}
