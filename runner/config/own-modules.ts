// Which Python project a configuration is for, and which top-level modules are that project's own.

import { existsSync } from "node:fs";
import path from "node:path";
import type { Table } from "../../checker/checker.js";
import { entriesOf } from "../../checker/project/disk.js";
import { isPackage, moduleName } from "../../checker/project/modules.js";
import { remember, unique } from "../collections/collections.js";
import { ancestorsWith, isFolder } from "../text/paths.js";
import type { Config } from "./config.js";
import { oldestPython, readPyproject } from "./pyproject.js";

export interface OwnProject {
  /** The folder of its `pyproject.toml`, or else of the configuration. */
  readonly folder: string;
  /** In the form of `comparableName`. Empty if it has none. */
  readonly name: string;
  /** Its `src` folder and the folders in `paths`. */
  readonly roots: readonly string[];
  /** The packages that it requires on every Python version and platform, in the form of `comparableName`. */
  readonly dependencies: readonly string[];
  readonly oldestPython?: string;
}

const projects = new WeakMap<Config, OwnProject>();

/** A name that is equal for a distribution, its stubs and its module, such as `types-My.Lib` and `my_lib`. */
function comparableName(name: string): string {
  return name
    .toLowerCase()
    .replace(/[-_.]+/g, "-")
    .replace(/^types-|-stubs$/, "");
}

export function projectFolder(config: Config): string {
  return config.parent
    ? projectFolder(config.parent)
    : (ancestorsWith(config.folder, ["pyproject.toml"])[0] ?? config.folder);
}

export function ownProject(config: Config): OwnProject {
  return remember(projects, config, () => {
    const folder = projectFolder(config);
    const { project, tool } = readPyproject(folder) as { project?: Table; tool?: { poetry?: Table } };
    const paths = (config.settings.paths ?? []).map((entry) => path.resolve(config.folder, entry));
    const name = comparableName(String(project?.name ?? tool?.poetry?.name ?? ""));
    const required = [project?.dependencies ?? []]
      .flat()
      .map(String)
      .filter((line) => !line.includes(";"));
    const dependencies = required.map((line) => comparableName(/[\w.-]+/.exec(line)?.[0] ?? ""));
    return {
      folder,
      name,
      roots: [path.join(folder, "src"), ...paths],
      dependencies,
      oldestPython: oldestPython(project?.["requires-python"]),
    };
  });
}

/** Whether a top-level module has the name of a package that the project requires. */
export function isDependency(config: Config, module: string): boolean {
  return ownProject(config).dependencies.includes(comparableName(module));
}

/** The import root of the project's working copy: its `src` folder, or its own folder if the package is there. */
export function workingCopy(config: Config): string[] {
  const { folder, name } = ownProject(config);
  if (ownModuleNames(config).length === 0) return [];
  if (isFolder(path.join(folder, "src"))) return [path.join(folder, "src")];
  return name !== "" && entriesOf(folder).some((entry) => comparableName(moduleName(entry)) === name) ? [folder] : [];
}

/** Whether a top-level module is the project's own: it has the project's name, or is in its folder, `src` or `paths`. */
export function isOwnModule(config: Config, module: string): boolean {
  const { folder, name, roots } = ownProject(config);
  const isIn = (root: string): boolean =>
    [module, `${module}-stubs`].some((inner) => isPackage(path.join(root, inner))) ||
    [".py", ".pyi"].some((extension) => existsSync(path.join(root, module + extension)));
  const isNamespaceIn = (root: string): boolean => root !== folder && isFolder(path.join(root, module));
  return (
    module !== "" && (comparableName(module) === name || [folder, ...roots].some(isIn) || roots.some(isNamespaceIn))
  );
}

/** The top-level names that may be the project's own modules. */
export function ownModuleNames(config: Config): string[] {
  const { name, roots } = ownProject(config);
  const found = roots.flatMap((root) => entriesOf(root).map(moduleName));
  return unique([name.replaceAll("-", "_"), ...found]).filter((module) => isOwnModule(config, module));
}
