import path from "node:path";
import { fileURLToPath } from "node:url";
import { holdsInstalled } from "../../checker/project/libraries.js";
import { remember, unique } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import {
  baselineFile,
  configLock,
  PROJECT_FILES,
  shortBaselineFile,
  shortConfigLock,
  shortSuiteLock,
  suiteLock,
} from "../suite/places.js";
import type { Suite } from "../suite/suite.js";
import { ancestors, ancestorsUpTo, ancestorsWith, isWithin } from "../text/paths.js";
import type { Conditions } from "./conditions.js";
import type { PlanOptions } from "./plan.js";

/** The real files and folders on which results depend. A folder stands for the code in it, at any depth. */
export interface Inputs {
  readonly suites: readonly string[];
  /** The files and folders that users edit. Snapshot files are not listed, since they are recognized by their names. */
  readonly places: readonly string[];
  /** Folders of installed packages. */
  readonly installed: readonly string[];
}

/** Whether a checker may read this file when it looks for a module. */
export function isCodeFile(file: string): boolean {
  return /\.(?:pyi?|pth|typed|so|pyd)$|[\\/]VERSIONS$/.test(file);
}

/** The names of the files in which these checkers look for settings. */
export function settingsFileNames(choices: Config["chosen"]): string[] {
  const readers = choices.flatMap(({ checker: { settings } }) =>
    settings ? [settings, ...(settings.borrows ?? [])] : [],
  );
  return unique(readers.flatMap(({ files }) => files));
}

/** The inputs of every suite that uses this configuration. */
export function configInputs(config: Config): Inputs {
  const { file, folder, settings } = config;
  const named = [...(settings.paths ?? []), ...Object.values(settings["config-files"] ?? {})];
  const own = [
    ...(file === undefined ? [] : [file]),
    configLock(config),
    shortConfigLock(config),
    baselineFile(config),
    shortBaselineFile(config),
    ...(config.parent ? configInputs(config.parent).places : []),
  ];
  return { suites: [], places: unique([...own, ...named.map((entry) => path.resolve(folder, entry))]), installed: [] };
}

/**
 * For a Python file as a test: its whole project, because each checker has its own ways to find modules there, and the
 * checker config files that could apply to it.
 */
function projectOf({ path: file, tests: [test], config }: Suite): string[] {
  if (!test?.inPlace) return [];
  const { folder, importRoot } = test.inPlace;
  const names = settingsFileNames(config.chosen);
  const folders = ancestorsUpTo(path.dirname(file), ancestorsWith(folder, [".git"])[0] ?? folder);
  return [
    folder,
    path.resolve(folder, importRoot),
    ...folders.flatMap((one) => names.map((name) => path.join(one, name))),
  ];
}

/** The checker config files with which the code in `paths` is checked, if a test imports it. */
function libraryConfigs(config: Config): string[] {
  const names = settingsFileNames(config.chosen);
  const folders = (config.settings.paths ?? []).flatMap((entry) => {
    const root = path.resolve(config.folder, entry);
    return ancestorsUpTo(root, ancestorsWith(root, PROJECT_FILES)[0] ?? config.folder);
  });
  return unique(folders).flatMap((folder) => names.map((name) => path.join(folder, name)));
}

/** The inputs of a suite, whatever tests it has. */
export function suiteInputs(suite: Suite): Inputs {
  const { path: file, config } = suite;
  // Adding or removing a configuration file in a parent folder changes which one applies.
  const nearer = ancestors(path.dirname(file)).filter(
    (folder) => config.file === undefined || isWithin(config.folder, folder),
  );
  const places = [
    suiteLock(file),
    shortSuiteLock(file),
    ...projectOf(suite),
    ...libraryConfigs(config),
    ...(suite.document?.inputs ?? []),
    ...configInputs(config).places,
    ...nearer.map((folder) => path.join(folder, "mdtest.toml")),
    ...nearer
      .filter((folder) => config.file === undefined || folder !== config.folder)
      .map((folder) => path.join(folder, "pyproject.toml")),
  ];
  return { suites: [file], places: unique(places), installed: [] };
}

/** What a checker reads under these conditions, besides a test's own files. `packages` are the folders of its packages. */
export function checkerInputs({ choice, setup, files, dependencies }: Conditions, packages: readonly string[]): Inputs {
  const { checker, executable } = choice;
  const installed = packages.filter(holdsInstalled);
  const places = [
    ...[executable ?? checker.command?.[0] ?? ""].filter(path.isAbsolute),
    ...files,
    ...(choice.pinFile === undefined ? [] : [choice.pinFile]),
    ...(dependencies?.projectLock ? [dependencies.projectLock.file] : []),
    ...Object.keys(setup.inPlace?.config?.documents ?? {}),
    ...setup.userPaths,
    ...packages.filter((folder) => !installed.includes(folder)),
    ...(setup.typeshed?.startsWith("file:") ? [fileURLToPath(setup.typeshed)] : []),
    ...(checker.inputs?.({ ...setup, packages }) ?? []),
  ];
  return { suites: [], places: unique(places), installed };
}

/** Computes the inputs of planned tests, once for each set of conditions. */
export class PlannedInputs {
  readonly #known = new Map<string, Promise<Inputs>>();

  constructor(private readonly options: PlanOptions) {}

  of(conditions: Conditions): Promise<Inputs> {
    return remember(this.#known, conditions.key, async () => {
      const { python } = conditions;
      return checkerInputs(
        conditions,
        python === undefined ? [] : (await this.options.describePython(python)).packages,
      );
    });
  }
}
