import { existsSync } from "node:fs";
import path from "node:path";
import type { Documents, Project, ProjectConfig, SettingsReader, Setup, Table } from "../../checker.js";
import { CheckerFailure } from "../../process/failure.js";
import { checkedFiles, entriesOf, importRoots, onDisk, sourceRoots, writeConfiguration } from "../../project/disk.js";
import { hollowEnvironment } from "../../project/environment.js";
import { defaultFolders, overridden, ownTableOf } from "../../settings/documents.js";
import { withPlaces } from "../../settings/files.js";
import { isTable, layer, listOf, pathsOf, without } from "../../settings/tables.js";
import { reportingIgnores } from "./ignores.js";

export const PLATFORMS: Readonly<Record<string, string>> = {
  linux: "Linux",
  darwin: "Darwin",
  win32: "Windows",
  ios: "iOS",
  android: "Android",
  all: "All",
};

/** Settings that choose the files or the environment, which mdtest must decide. */
const RESERVED = ["include", "exclude", "ignore", "baselineFile", "verboseOutput"];
/** Settings that are allowed only in a project's own config file, since their paths start at that file. */
const FILE_ONLY_KEYS = ["extends", "executionEnvironments"];

const PATH_KEYS = ["extraPaths", "stubPath", "typeshedPath"];
/** A stub is all that a test needs of a module. */
const STUBS_SUFFICE = { reportMissingModuleSource: "none" };

function refuseFileOnlyKeys(table: Table): void {
  const misplaced = FILE_ONLY_KEYS.find((key) => key in table);
  if (!misplaced) return;
  const remedy = "Put it in a pyrightconfig.json, and name that file in `[config-files]`";
  throw new CheckerFailure("setup", `cannot take \`${misplaced}\` from mdtest's settings. ${remedy}`);
}

/** pyright applies the rules for a library's interface, such as "not exported", only to installed packages. */
function holdsTypedPackage(root: string): boolean {
  return entriesOf(root).some((name) => existsSync(path.join(root, name, "py.typed")));
}

function environmentOf(project: Project, libraries: readonly string[] = []): Table {
  const { root, setup } = project;
  const typeshedPath = setup.typeshed && onDisk(root, setup.typeshed);
  return { venvPath: root, venv: path.basename(hollowEnvironment(project, libraries)), typeshedPath, exclude: [] };
}

/** Writes a config file with all of the setup, and returns its path. */
export function configure(project: Project): string {
  const { setup } = project;
  const { table } = setup;
  refuseFileOnlyKeys(table);
  // basedpyright's own default reports unused results and the like in nearly every snippet.
  const defaults = { typeCheckingMode: "standard", ...STUBS_SUFFICE };
  const roots = [...importRoots(project), ...pathsOf(table.extraPaths, setup), ...sourceRoots(project).slice(1)];
  const libraries = setup.inPlace ? [] : roots.slice(setup.extraPaths.length).filter(holdsTypedPackage);
  const configuration = layer(
    defaults,
    without(table, ...RESERVED),
    {
      include: ["src"],
      executionEnvironments: [{ root: "src" }],
      extraPaths: roots.filter((root) => !libraries.includes(root)),
      strict: table.strict && listOf(table.strict),
      ignore: setup.inPlace?.isLibrary ? table.ignore : undefined,
      pythonVersion: setup.pythonVersion,
      pythonPlatform: PLATFORMS[setup.pythonPlatform],
      stubPath: pathsOf(table.stubPath, setup)[0],
      typeshedPath: pathsOf(table.typeshedPath, setup)[0],
    },
    environmentOf(project, libraries),
  );
  return writeConfiguration(project, "pyrightconfig.json", JSON.stringify(configuration));
}

/** `defaults` are those of the checker's settings that decide whether it reports ignore comments. */
export function withOverrides(
  project: Project,
  config: ProjectConfig,
  reader: SettingsReader,
  defaults: Table,
): Documents {
  const { setup } = project;
  refuseFileOnlyKeys(ownTableOf(setup));
  const { testsIgnores, isLibrary } = setup.inPlace ?? {};
  const own = layer(
    withPlaces(without(ownTableOf(setup), ...RESERVED), PATH_KEYS, (one) => pathsOf(one, setup)[0] ?? one),
    config.setsVersion ? {} : { pythonVersion: setup.pythonVersion },
    config.setsPlatform ? {} : { pythonPlatform: PLATFORMS[setup.pythonPlatform] },
    testsIgnores || isLibrary ? {} : reportingIgnores(layer(defaults, setup.table)),
  );
  const roots = importRoots(project);
  // A list replaces the one that it inherits, and the default of `src`, so each list gets the roots.
  const withRoots = (table: Table, inherits: boolean): Table =>
    roots.length > 0 && (!inherits || "extraPaths" in table)
      ? { ...table, extraPaths: "extraPaths" in table ? [table.extraPaths, roots].flat() : [...roots, "src"] }
      : table;
  const ofEnvironment = (table: Table): Table => withRoots(without(table, ...Object.keys(own)), true);
  const environment = environmentOf(project);
  const change = (table: Table, file: string): Table =>
    layer(
      "extends" in table ? {} : STUBS_SUFFICE,
      withRoots(layer(without(table, ...RESERVED), own), "extends" in table),
      environment,
      {
        ignore: isLibrary ? table.ignore : undefined,
        // As on the command line, a server then reads other files only if a test imports them.
        include: checkedFiles(project).map((one) => path.relative(path.dirname(file), one)),
        executionEnvironments:
          table.executionEnvironments && [table.executionEnvironments].flat().filter(isTable).map(ofEnvironment),
      },
    );
  return overridden(config, reader, change, "pyrightconfig.json");
}

export function pyrightInputs(setup: Setup): string[] {
  const { table } = setup;
  return [
    ...PATH_KEYS.flatMap((key) => pathsOf(table[key], setup)),
    ...("stubPath" in table ? [] : defaultFolders(setup, "typings")),
    ...("extraPaths" in table ? [] : defaultFolders(setup, "src")),
  ];
}
