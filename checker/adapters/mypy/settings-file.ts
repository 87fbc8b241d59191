import path from "node:path";
import type { ProjectSettings, SettingsReader, SettingsSource, Table, Target } from "../../checker.js";
import { changeTables } from "../../settings/documents.js";
import { tableIn, withPlaces } from "../../settings/files.js";
import { coversOwnPackage, isTable, layer, listOf, subtable, without } from "../../settings/tables.js";
import { compareVersions } from "../../settings/versions.js";
import { loadsPlugins, pluginsOf, searchPathOf } from "./paths.js";

const MYPY_FILES = ["mypy.ini", ".mypy.ini", "pyproject.toml", "setup.cfg"];

const LISTS = /^(?:plugins|\w+_error_code|always_\w+|untyped_calls_exclude|enable_incomplete_feature)$/;

/** The values of an INI section, with the types that TOML would give them. */
export function typed(section: Table): Table {
  const valueAt = (key: string, text: unknown): unknown => {
    if (typeof text !== "string") return text;
    if (LISTS.test(key)) return listOf(text);
    return /^(?:true|yes|on|1)$/i.test(text) ? true : /^(?:false|no|off|0)$/i.test(text) ? false : text;
  };
  return Object.fromEntries(Object.entries(section).map(([key, text]) => [key, valueAt(key, text)]));
}

/** The sections of an INI file, as the table that `pyproject.toml` would hold and the sections that are not mypy's. */
export function fromIni(sections: Table, name: string = "mypy"): { table: Table; others: Table } {
  // Of two sections that name one module, mypy keeps the later and nothing of the earlier.
  const owners = new Map<string, string>();
  const own = Object.keys(sections).filter((header) => header.startsWith(`${name}-`));
  for (const header of own) for (const module of listOf(header.slice(name.length + 1))) owners.set(module, header);
  const overrides = [...new Set(owners.values())].map((header) => ({
    module: [...owners].flatMap(([module, owner]) => (owner === header ? [module] : [])),
    ...typed(subtable(sections, header)),
  }));
  const table = { ...typed(subtable(sections, name)), ...(overrides.length > 0 && { overrides }) };
  return { table, others: without(sections, name, ...own) };
}

/** The sections of an INI file for a table. It cannot have a section twice, so each module gets one. */
export function toIni(table: Table): Table {
  const sections = [table.overrides]
    .flat()
    .filter(isTable)
    .flatMap((override) => listOf(override.module).map((name) => ({ [`mypy-${name}`]: without(override, "module") })));
  return layer({ mypy: without(table, "overrides") }, ...sections);
}

/** Any INI file but `setup.cfg` is mypy's own, and counts even if it is empty. */
function hasIniSettings(file: string, document: Table, name: string = "mypy"): boolean {
  return name in document || (name === "mypy" && path.basename(file) !== "setup.cfg");
}

export function isIni(file: string): boolean {
  return !file.toLowerCase().endsWith(".toml");
}

/** Reads the settings that a file has under the name of mypy, or of another checker with mypy's options. */
export function readMypyFile(source: SettingsSource, name: string = "mypy"): ProjectSettings | undefined {
  const { file } = source;
  const document = source.read(file);
  const tool = subtable(document, "tool");
  const { table, others } = isIni(file)
    ? fromIni(document, name)
    : { table: tableIn(source, file, name), others: without(tool, name, "mdtest") };
  if (!table || (isIni(file) && !hasIniSettings(file, document, name))) return undefined;
  // Only the paths of plugins start at the file.
  const place = (written: string): string =>
    source.place(written, file, { MYPY_CONFIG_FILE_DIR: path.dirname(file) }, source.workingFolder);
  const placed = layer(withPlaces(table, ["custom_typeshed_dir", "python_executable"], place), {
    mypy_path: table.mypy_path && searchPathOf(table).map(place),
    plugins: table.plugins && pluginsOf(table, (plugin) => path.resolve(path.dirname(file), plugin)),
  });
  return { table: placed, pluginSettings: { format: isIni(file) ? "ini" : "toml", tables: others } };
}

/** A version that mypy no longer supports is ignored here, since mypy only warns and uses its oldest. */
function mypyTarget({ python_version: version, platform, python_executable: python }: Table): Target {
  return { version: compareVersions(String(version), "3.10") < 0 ? undefined : version, platform, python };
}

function mypySwitchedOn(table: Table, isOwnModule: (name: string) => boolean): Table {
  const following = (own: Table): Table =>
    own.follow_imports === "skip" || own.follow_imports === "error" ? { ...own, follow_imports: "silent" } : own;
  const overrides = [table.overrides]
    .flat()
    .filter(isTable)
    .map((override) => without(override, "ignore_errors"))
    .map((override) => (listOf(override.module).some(coversOwnPackage(isOwnModule)) ? following(override) : override));
  return { ...following(without(table, "ignore_errors")), ...(overrides.length > 0 && { overrides }) };
}

/** The `change` for mypy's INI files, and for these tables in `[tool]`. */
export function changeMypyTables(...names: readonly string[]): SettingsReader["change"] {
  return (file, document, change) => {
    if (!isIni(file)) return changeTables(...names)(file, document, change);
    const { table, others } = fromIni(document);
    return hasIniSettings(file, document) ? { ...toIni(change(table)), ...others } : document;
  };
}

export const MYPY_SETTINGS: SettingsReader = {
  files: MYPY_FILES,
  stopsAtRepository: true,
  read: (source) => readMypyFile(source),
  change: changeMypyTables("mypy"),
  target: mypyTarget,
  switchedOn: mypySwitchedOn,
  loadsPlugins,
};
