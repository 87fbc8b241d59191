// A plugin reads its settings from mypy's configuration file by itself. By convention, `[tool.NAME]` in a TOML file is
// `[NAME]` or `[mypy.plugins.NAME]` in an INI file.

import type { Project, Setup, Table } from "../../checker.js";
import { writeConfiguration } from "../../project/disk.js";
import { isTable, layer, listOf, subtable, without } from "../../settings/tables.js";
import { typed } from "./settings-file.js";

const PREFIX = "mypy.plugins.";

function shortName(name: string): string {
  return name.startsWith(PREFIX) ? name.slice(PREFIX.length) : name;
}

/** The plugins' settings as tables for `[tool]` in a TOML file. */
export function toolTables({ pluginSettings }: Setup): Table {
  const { format, tables = {} } = pluginSettings ?? {};
  if (format !== "ini") return tables;
  return layer(...Object.keys(tables).map((name) => ({ [shortName(name)]: typed(subtable(tables, name)) })));
}

function iniText(sections: Table): string {
  const text = (value: unknown): string =>
    value === true ? "True" : value === false ? "False" : [value].flat().join(", ").replaceAll("\n", "\n  ");
  return Object.keys(sections)
    .flatMap((name) => [
      `[${name}]`,
      ...Object.entries(subtable(sections, name)).map(([key, value]) => `${key} = ${text(value)}`),
    ])
    .join("\n");
}

/** Whether the plugins' settings came from an INI file, which may be the only format that they can read. */
export function hasIniPluginSettings({ pluginSettings }: Setup): boolean {
  return pluginSettings?.format === "ini";
}

/** One `[mypy-MODULE]` section for each module in `overrides`. An INI file cannot have a section twice. */
function overrideSections({ overrides }: Table): Table {
  const sections = [overrides]
    .flat()
    .filter(isTable)
    .flatMap((override) => listOf(override.module).map((name) => ({ [`mypy-${name}`]: without(override, "module") })));
  return layer(...sections);
}

/** Writes `mypy.ini` with these settings for mypy, and each plugin's section under both of its usual names. */
export function writeIniConfig(project: Project, options: Table): string {
  const tables = Object.entries(project.setup.pluginSettings?.tables ?? {});
  const merged = layer(...tables.map(([name, table]) => ({ [shortName(name)]: table })));
  const plugins = Object.fromEntries(
    Object.keys(merged).flatMap((name) => [name, PREFIX + name].map((header) => [header, merged[name]])),
  );
  const sections = { mypy: without(options, "overrides"), ...overrideSections(options), ...plugins };
  return writeConfiguration(project, "mypy.ini", iniText(sections));
}
