import path from "node:path";
import { fileURLToPath } from "node:url";
import { holdsInstalled, Modules } from "../../checker/project/libraries.js";
import { modulesImportedBy } from "../../checker/python/imports.js";
import { remember, unique } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { baselineFile, configLock, mayBeSnapshotOf, suiteLock } from "../suite/places.js";
import type { Suite } from "../suite/suite.js";
import { ancestors, ancestorsUpTo, isWithin, realPath } from "../text/paths.js";
import type { Conditions } from "./conditions.js";
import type { PlanOptions } from "./plan.js";

/** The real files and folders on which results depend. A folder stands for all that is in it. */
export interface Inputs {
  readonly suites: readonly string[];
  /** The files and folders that users edit. Snapshot files are not listed, since they are recognized by their names. */
  readonly places: readonly string[];
  /** Folders of installed packages. */
  readonly installed: readonly string[];
}

const projects = new WeakMap<Config, Map<string, Modules>>();

/** The inputs of every suite that uses this configuration. */
export function configInputs(config: Config): Inputs {
  const { file, folder, settings } = config;
  const named = [...(settings.paths ?? []), ...Object.values(settings["config-files"] ?? {})];
  const own = [
    ...(file === undefined ? [] : [file]),
    configLock(config),
    baselineFile(config),
    ...(config.parent ? configInputs(config.parent).places : []),
  ];
  return { suites: [], places: [...own, ...named.map((entry) => path.resolve(folder, entry))], installed: [] };
}

/**
 * For a Python file as a test: what it imports from its own project, and the checker config files that could apply to
 * it.
 */
function neighboursOf({ path: file, tests: [test], source, config }: Suite): string[] {
  if (!test?.inPlace) return [];
  const { folder, importRoot } = test.inPlace;
  const root = path.resolve(folder, importRoot);
  const inPackage = path.relative(root, path.dirname(file)).split(path.sep).filter(Boolean);
  const imported = [
    ...modulesImportedBy(source.text, inPackage),
    ...(inPackage.length > 0 ? [inPackage.join(".")] : []),
  ];
  const modules = remember(
    remember(projects, config, () => new Map()),
    root,
    () => new Modules(unique([root, folder])),
  );
  const names = unique(config.chosen.flatMap(({ checker }) => checker.settingsFiles ?? []));
  const folders = ancestorsUpTo(path.dirname(file), folder);
  return [
    ...modules.filesBehind(imported),
    ...folders.flatMap((one) => [...names, "__init__.py"].map((name) => path.join(one, name))),
  ];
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
    ...neighboursOf(suite),
    ...(suite.document?.inputs ?? []),
    ...configInputs(config).places,
    ...nearer.map((folder) => path.join(folder, "mdtest.toml")),
    ...nearer
      .filter((folder) => config.file === undefined || folder !== config.folder)
      .map((folder) => path.join(folder, "pyproject.toml")),
  ];
  return { suites: [file], places, installed: [] };
}

/** What a checker reads under these conditions, besides a test's own files. `packages` are the folders of its packages. */
export function checkerInputs({ choice, setup, files }: Conditions, packages: readonly string[]): Inputs {
  const { checker, executable } = choice;
  const installed = packages.filter(holdsInstalled);
  const places = [
    ...[executable ?? checker.command?.[0] ?? ""].filter(path.isAbsolute),
    ...files,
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

/** Whether any of these files, given by their real paths, is among the inputs. */
export function isAffected(inputs: Inputs, changed: readonly string[]): boolean {
  const suites = inputs.suites.map(realPath);
  const places = [...suites, ...[...inputs.places, ...inputs.installed].map(realPath)];
  return changed.some(
    (file) => places.some((place) => isWithin(place, file)) || suites.some((suite) => mayBeSnapshotOf(suite, file)),
  );
}
