// A plugin that has settings reads them from mypy's configuration file, by itself. By custom, what is `[tool.NAME]` in
// TOML is `[NAME]` or `[mypy.plugins.NAME]` in INI.

import type { Project, Setup, Table } from "../../checker.js";
import { writeConfiguration } from "../../project/disk.js";
import { layer, subtable, without } from "../../settings/tables.js";
import { typed } from "./settings-file.js";

const PREFIX = "mypy.plugins.";

function shortName(name: string): string {
  return name.startsWith(PREFIX) ? name.slice(PREFIX.length) : name;
}

/** The plugins' tables as they stand below `tool`. */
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

/** Writes the INI file for plugins whose settings came in that form, which may be the only one that they read. */
export function writePluginIni(project: Project): string | undefined {
  const { pluginSettings, table } = project.setup;
  if (pluginSettings?.format !== "ini") return undefined;
  const { tables } = pluginSettings;
  const names = Object.keys(tables);
  const merged = layer(...names.map((name) => ({ [shortName(name)]: tables[name] })));
  const sections = Object.fromEntries(
    Object.keys(merged).flatMap((name) => [name, PREFIX + name].map((header) => [header, merged[name]])),
  );
  return writeConfiguration(project, "mypy.ini", iniText({ mypy: without(table, "overrides"), ...sections }));
}
