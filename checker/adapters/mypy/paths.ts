import path from "node:path";
import { globSync } from "tinyglobby";
import type { Setup, Table } from "../../checker.js";
import { holdsInstalled, Modules } from "../../project/libraries.js";
import { moduleName } from "../../project/modules.js";
import { readRegularFile } from "../../project/read.js";
import { importsIn } from "../../python/imports.js";
import { masked, tokensIn } from "../../python/lexer.js";
import { listOf, pathsOf } from "../../settings/tables.js";

/** The entries of `mypy_path`. Like mypy, this splits at colons on every system, but it keeps a drive letter. */
export function searchPathOf({ mypy_path: written }: Table): string[] {
  return listOf(written).flatMap((entry) => listOf(entry.replace(/(?<!^[A-Za-z](?=:[\\/])):/g, ",")));
}

/** The real folders of a table's `mypy_path`. */
export function searchFolders(setup: Setup): string[] {
  return pathsOf(searchPathOf(setup.table), { ...setup, env: { ...setup.env, MYPY_CONFIG_FILE_DIR: setup.tableBase } });
}

export function loadsPlugins(table: Table): boolean {
  return listOf(table.plugins).length > 0;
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
  return [...searchFolders(setup), ...pathsOf(setup.table.custom_typeshed_dir, setup)];
}

/** The plugins that are not installed, with what they import. */
export function pluginInputs(setup: Setup): string[] {
  const roots = [
    ...setup.userPaths,
    ...searchFolders(setup),
    ...setup.packages.filter((folder) => !holdsInstalled(folder)),
  ];
  return listOf(setup.table.plugins).flatMap((plugin) => {
    const name = plugin.replace(/:\w+$/, "");
    if (!isPluginFile(plugin)) return new Modules(roots).filesBehind([name]);
    const { dir, name: module } = path.parse(path.resolve(setup.tableBase, name));
    return new Modules([dir, ...roots]).filesBehind([module]);
  });
}

/** mypy calls a top-level `plugin` with one argument, its version. */
function isPluginSource(source: string): boolean {
  if (!importsIn(source).some(({ module }) => module.split(".")[0] === "mypy")) return false;
  const code = masked(source);
  const tokens = tokensIn(code);
  const at = tokens.findIndex(
    ({ text, offset }, index) => text === "def" && code[offset - 1] === "\n" && tokens[index + 1]?.text === "plugin",
  );
  const words = at < 0 ? [] : tokens.slice(at + 3).map(({ text }) => text);
  const parameters = words.slice(0, Math.max(0, words.indexOf(")")));
  return parameters.length > 0 && !parameters.slice(0, -1).includes(",");
}

/** A package's modules that have mypy's entry point. Only files with `mypy` or `plugin` in their path are read. */
export function ownPlugins(root: string, module: string): Table | undefined {
  const top = module.split(".")[0] ?? "";
  const patterns = [`${top}/**/*{mypy,plugin}*.py`, `${top}/**/*{mypy,plugin}*/**/*.py`, "*mypy*/*.py"];
  const plugins = globSync(patterns, { cwd: root, ignore: ["**/test*/**", "**/v[0-9]*/**"] })
    .filter((file) => isPluginSource(readRegularFile(path.join(root, file), "utf8")))
    .map(moduleName);
  return plugins.length > 0 ? { plugins: plugins.sort() } : undefined;
}
