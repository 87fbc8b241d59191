import path from "node:path";
import type { Setup, Table } from "../../checker.js";
import { holdsInstalled, Modules } from "../../project/imports.js";
import { listOf, pathsOf } from "../../settings/tables.js";

/** The entries of `mypy_path`, as paths from the configuration's folder. */
export function searchPathOf(table: Table, delimiter: string): string[] {
  return listOf(table.mypy_path)
    .flatMap((entry) => entry.split(delimiter))
    .map((entry) => entry.replace(/^\$\{?MYPY_CONFIG_FILE_DIR\}?/, "."));
}

export function isPluginFile(plugin: string): boolean {
  return /\.py(:\w+)?$/.test(plugin);
}

/** The plugins of a table, with `move` applied to those that are named by their file and not by their module. */
export function pluginsOf(table: Table, move: (file: string) => string): string[] {
  return listOf(table.plugins).map((plugin) => (isPluginFile(plugin) ? move(plugin) : plugin));
}

/** The folders that the settings of mypy or zuban add to the search. */
export function searchInputs(setup: Setup): string[] {
  return pathsOf([...searchPathOf(setup.table, path.delimiter), ...listOf(setup.table.custom_typeshed_dir)], setup);
}

/** The plugins that are not installed, with what they import. */
export function pluginInputs(setup: Setup): string[] {
  const roots = [...setup.userPaths, ...setup.packages.filter((folder) => !holdsInstalled(folder))];
  return listOf(setup.table.plugins).flatMap((plugin) => {
    const name = plugin.replace(/:\w+$/, "");
    if (!isPluginFile(plugin)) return new Modules(roots).filesBehind([name]);
    const { dir, name: module } = path.parse(path.resolve(setup.tableBase, name));
    return new Modules([dir, ...roots]).filesBehind([module]);
  });
}
