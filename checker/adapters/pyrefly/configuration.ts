import { existsSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import type {
  Documents,
  Project,
  ProjectConfig,
  ProjectSettings,
  SettingsReader,
  SettingsSource,
  Setup,
  Table,
  Target,
} from "../../checker.js";
import { CheckerFailure } from "../../process/failure.js";
import {
  fallbackRoots,
  importRoots,
  onDisk,
  packageRoots,
  searchRoots,
  writeConfiguration,
} from "../../project/disk.js";
import { changeTables, defaultFolders, overridden, ownTableOf, targetFlags } from "../../settings/documents.js";
import { patternsBelow, tableIn, withPlaces } from "../../settings/files.js";
import { isTable, layer, pathsOf, readingOwnPackages, without } from "../../settings/tables.js";
import { MYPY_SETTINGS } from "../mypy/settings-file.js";
import { pyrightSettings } from "../pyright/settings-file.js";

/** Settings that choose the files or the environment, which mdtest must decide. */
const RESERVED = [
  ...["project-includes", "project-excludes", "baseline", "python-interpreter-path"],
  ...["conda-environment", "fallback-python-interpreter-name"],
];

/** pyrefly accepts `-` or `_` in a key, and rejects a key that appears in both spellings. */
function dashed(table: Table): Table {
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [key.replaceAll("_", "-"), value]));
}

const PATH_KEYS = ["search-path", "site-package-path", "typeshed-path"];

function readSettings(source: SettingsSource): ProjectSettings | undefined {
  const { file, folder } = source;
  const written = tableIn(source, file, "pyrefly");
  if (!written) return undefined;
  const table = withPlaces(dashed(written), [...PATH_KEYS, "python-interpreter-path"], (place) =>
    path.resolve(path.dirname(file), place),
  );
  const parts = [table["sub-config"]].flat().filter(isTable);
  const moved = parts.flatMap((part) =>
    patternsBelow(part.matches, file, folder, "src/").map((matches) => ({ ...part, matches })),
  );
  return { table: layer(table, { "sub-config": table["sub-config"] && moved }) };
}

function target(written: Table): Target {
  const table = dashed(written);
  return {
    version: table["python-version"],
    platform: table["python-platform"],
    python: table["python-interpreter-path"],
  };
}

function switchedOn(table: Table, isOwnModule: (name: string) => boolean): Table {
  const off = ["ignore-errors-in-generated-code", ...(table.preset === "off" ? ["preset"] : [])];
  return readingOwnPackages(without(dashed(table), ...off), isOwnModule);
}

function refuseConda(table: Table, setup: Setup): void {
  if ("conda-environment" in table && setup.packages.length === 0) {
    throw new CheckerFailure(
      "setup",
      "cannot use `conda-environment` under mdtest. Set mdtest's `python` setting to that environment's folder instead",
    );
  }
}

/** Writes a config file with all of the setup, and returns its path. */
export function configure(project: Project): string {
  const { root, setup } = project;
  const table = dashed(setup.table);
  refuseConda(table, setup);
  const configuration = layer(without(table, ...RESERVED), {
    "python-version": setup.pythonVersion,
    "python-platform": setup.pythonPlatform,
    "search-path": [...searchRoots(project), ...pathsOf(table["search-path"], setup)],
    "site-package-path": [...packageRoots(project), ...pathsOf(table["site-package-path"], setup)],
    "typeshed-path": setup.typeshed ? onDisk(root, setup.typeshed) : pathsOf(table["typeshed-path"], setup)[0],
    "skip-interpreter-query": true,
    "disable-search-path-heuristics": true,
    "disable-project-excludes-heuristics": true,
    "use-ignore-files": false,
  });
  return writeConfiguration(project, "pyrefly.toml", stringify(configuration));
}

/** Without any settings pyrefly reports almost nothing, so it then gets an empty file, and with it the default rules. */
function withOverrides({ setup }: Project, config: ProjectConfig): Documents {
  refuseConda(dashed(setup.table), setup);
  const own = withPlaces(dashed(ownTableOf(setup)), PATH_KEYS, (one) => pathsOf(one, setup)[0] ?? one);
  const keepsBorrowed = config.borrowed && Object.keys(own).length === 0;
  const change = (table: Table): Table => without(layer(dashed(table), own), ...RESERVED);
  return overridden(config, PYREFLY_SETTINGS, change, keepsBorrowed ? undefined : "pyrefly.toml");
}

function ownSearchPath(setup: Setup): string[] {
  const { mypy_path, extraPaths } = setup.inPlace?.config?.borrowed ?? {};
  return [dashed(setup.table)["search-path"], mypy_path, extraPaths].flatMap((one) => pathsOf(one, setup));
}

/** The flag for installed packages replaces this setting, and its default. */
function ownSitePackages(setup: Setup): string[] {
  const named = dashed(setup.table)["site-package-path"] ?? setup.inPlace?.config?.borrowed?.stubPath;
  return named === undefined ? defaultFolders(setup, "typings") : pathsOf(named, setup);
}

/** The arguments for a test in place, for which pyrefly finds its own settings. */
export function flagsInPlace(project: Project, { file, isPassed }: ProjectConfig): string[] {
  const { root, setup } = project;
  const packages = [...ownSitePackages(setup).filter(existsSync), ...packageRoots(project), ...fallbackRoots(project)];
  return [
    ...(isPassed && file ? ["--config", file] : []),
    ...targetFlags(setup, "--python-version", "--python-platform"),
    ...["--skip-interpreter-query", "--disable-project-excludes-heuristics=true", "--use-ignore-files=false"],
    // The flag comes before the setting, and the project's own order must stay.
    ...[...ownSearchPath(setup).filter(existsSync), ...importRoots(project)].flatMap((folder) => [
      "--search-path",
      folder,
    ]),
    ...packages.flatMap((folder) => ["--site-package-path", folder]),
    ...(setup.typeshed ? ["--typeshed-path", onDisk(root, setup.typeshed)] : []),
    ...(setup.inPlace?.testsIgnores || setup.inPlace?.isLibrary ? [] : ["--error", "unused-ignore"]),
  ];
}

export function pyreflyInputs(setup: Setup): string[] {
  const typeshed = pathsOf(dashed(setup.table)["typeshed-path"], setup);
  return [...ownSearchPath(setup), ...typeshed, ...defaultFolders(setup, "src"), ...ownSitePackages(setup)];
}

export const PYREFLY_SETTINGS: SettingsReader = {
  files: ["pyrefly.toml", "pyproject.toml"],
  borrows: [MYPY_SETTINGS, pyrightSettings("pyright")],
  read: readSettings,
  change: changeTables("pyrefly"),
  target,
  switchedOn,
  withOverrides,
};
