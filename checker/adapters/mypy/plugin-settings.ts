// A plugin reads its settings from mypy's configuration file by itself. By convention, `[tool.NAME]` in a TOML file is
// `[NAME]` or `[mypy.plugins.NAME]` in an INI file.

import type { Project, Setup, Table } from "../../checker.js";
import { writeConfiguration } from "../../project/disk.js";
import { iniText } from "../../settings/documents.js";
import { layer, subtable } from "../../settings/tables.js";
import { toIni, typed } from "./settings-file.js";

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

/** Whether the plugins' settings came from an INI file, which may be the only format that they can read. */
export function hasIniPluginSettings({ pluginSettings }: Setup): boolean {
  return pluginSettings?.format === "ini";
}

/** Writes `mypy.ini` with these settings for mypy, and each plugin's section under both of its usual names. */
export function writeIniConfig(project: Project, options: Table): string {
  const tables = Object.entries(project.setup.pluginSettings?.tables ?? {});
  const merged = layer(...tables.map(([name, table]) => ({ [shortName(name)]: table })));
  const plugins = Object.fromEntries(
    Object.keys(merged).flatMap((name) => [name, PREFIX + name].map((header) => [header, merged[name]])),
  );
  const sections = { ...toIni(options), ...plugins };
  return writeConfiguration(project, "mypy.ini", iniText(sections));
}
