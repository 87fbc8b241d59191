import { existsSync } from "node:fs";
import path from "node:path";
import type { Table } from "../../checker/checker.js";
import { isPackage } from "../../checker/project/modules.js";
import { remember } from "../collections/collections.js";
import { ancestorsWith } from "../text/paths.js";
import type { Config } from "./config.js";
import { readPyproject } from "./pyproject.js";

const projects = new WeakMap<Config, { name: string; roots: string[] }>();

function comparable(name: string): string {
  return name
    .toLowerCase()
    .replace(/[-_.]+/g, "-")
    .replace(/^types-|-stubs$/, "");
}

/** The folder of the project's `pyproject.toml`, or else of its configuration. */
export function projectFolder(config: Config): string {
  return config.parent
    ? projectFolder(config.parent)
    : (ancestorsWith(config.folder, ["pyproject.toml"])[0] ?? config.folder);
}

function describeProject(config: Config): { name: string; roots: string[] } {
  const folder = projectFolder(config);
  const { project, tool } = readPyproject(folder) as { project?: Table; tool?: { poetry?: Table } };
  const paths = (config.settings.paths ?? []).map((entry) => path.resolve(config.folder, entry));
  return {
    name: comparable(String(project?.name ?? tool?.poetry?.name ?? "")),
    roots: [folder, path.join(folder, "src"), ...paths],
  };
}

/** Whether a top-level module is the project's own: it has the project's name, or is in its folder, `src` or `paths`. */
export function isOwnModule(config: Config, module: string): boolean {
  const { name, roots } = remember(projects, config, () => describeProject(config));
  const isIn = (root: string): boolean =>
    [module, `${module}-stubs`].some((folder) => isPackage(path.join(root, folder))) ||
    [".py", ".pyi"].some((extension) => existsSync(path.join(root, module + extension)));
  return module !== "" && (comparable(module) === name || roots.some(isIn));
}
