// A Python file as a test. It is checked where it lies, so its project is its disk.

import { existsSync } from "node:fs";
import path from "node:path";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { isPackage } from "../../checker/project/modules.js";
import { remember } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { ancestors, isWithin, toPosix } from "../text/paths.js";
import { readMarks } from "./python/marks.js";
import { ProjectTools } from "./python/project-tool.js";
import type { Test } from "./suite.js";

const PROJECT_FILES = ["pyproject.toml", "setup.cfg", "setup.py"];

const tools = new WeakMap<Config, ProjectTools>();

/** The folder above a file's outermost package. */
export function importRootOf(file: string): string {
  return ancestors(path.dirname(file)).find((folder) => !isPackage(folder)) ?? path.dirname(file);
}

/** The folder from which the project's own checkers are run: that of the configuration, if the file is in it. */
export function projectFolderOf(file: string, config: Config): string {
  const above = ancestors(importRootOf(file));
  const top = config.parent ? projectFolderOf(file, config.parent) : undefined;
  const isProject = (folder: string): boolean => PROJECT_FILES.some((name) => existsSync(path.join(folder, name)));
  const configured = config.file === undefined ? undefined : config.folder;
  const folder =
    top ??
    configured ??
    above.findLast((one) => isWithin(config.folder, one) && isProject(one)) ??
    above.find(isProject) ??
    config.folder;
  return above.includes(folder) ? folder : (above[0] ?? folder);
}

export function inPlaceTest(file: string, lines: readonly string[], config: Config): Test {
  const folder = projectFolderOf(file, config);
  const label = toPosix(path.relative(folder, file));
  const marks = readMarks(
    file,
    lines,
    remember(tools, config, () => new ProjectTools()),
  );
  const fence = {
    line: 1,
    endLine: lines.length,
    lines,
    origins: lines.map((_, index) => index + 1),
    language: path.extname(file).slice(1),
    path: `${SOURCE_ROOT}/${label}`,
    label,
    stage: 1,
    deleted: false,
    snapshots: [],
  };
  return {
    name: path.basename(file),
    titles: [],
    headings: [],
    line: 1,
    endLine: lines.length,
    fences: [fence],
    settings: {},
    directives: [],
    marks,
    inPlace: { folder, importRoot: toPosix(path.relative(folder, importRootOf(file))) || "." },
  };
}
