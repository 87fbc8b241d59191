import type { Table } from "../../checker.js";
import { listOf } from "../../settings/tables.js";

/** The entries of `mypy_path`, as paths from the configuration's folder. */
export function searchPathOf(table: Table, delimiter: string): string[] {
  return listOf(table.mypy_path)
    .flatMap((entry) => entry.split(delimiter))
    .map((entry) => entry.replace(/^\$\{?MYPY_CONFIG_FILE_DIR\}?/, "."));
}

/** The plugins of a table, with `move` applied to those that are named by their file and not by their module. */
export function pluginsOf(table: Table, move: (file: string) => string): string[] {
  return listOf(table.plugins).map((plugin) => (/\.py(:\w+)?$/.test(plugin) ? move(plugin) : plugin));
}
