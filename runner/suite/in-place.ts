// Turns a Python file into a test. The file is checked where it is, so the real project is the test's file system.

import path from "node:path";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { isPackage } from "../../checker/project/modules.js";
import { remember } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { ancestors, ancestorsWith, isWithin, toPosix } from "../text/paths.js";
import { PROJECT_FILES } from "./places.js";
import { markSettingsOf } from "./python/choose-tool.js";
import { readMarks } from "./python/marks.js";
import { ProjectTools } from "./python/project-tool.js";
import type { Test } from "./suite.js";

const tools = new WeakMap<Config, ProjectTools>();

/** The folder above a file's outermost package. */
export function importRootOf(file: string): string {
  return ancestors(path.dirname(file)).find((folder) => !isPackage(folder)) ?? path.dirname(file);
}

/** Without a configuration file, the outermost project inside the working folder wins, and then the nearest one. */
function projectAround(importRoot: string, { file, folder }: Config): string {
  if (file !== undefined) return folder;
  const projects = ancestorsWith(importRoot, PROJECT_FILES);
  return projects.findLast((one) => isWithin(folder, one)) ?? projects[0] ?? folder;
}

/** The folder from which the project's own checkers are run: that of the configuration, if the file is in it. */
function projectFolderOf(file: string, config: Config): string {
  const importRoot = importRootOf(file);
  const folder = config.parent ? projectFolderOf(file, config.parent) : projectAround(importRoot, config);
  return ancestors(importRoot).includes(folder) ? folder : importRoot;
}

export function inPlaceTest(file: string, lines: readonly string[], config: Config): Test {
  const folder = projectFolderOf(file, config);
  const label = toPosix(path.relative(folder, file));
  const marks = readMarks(
    file,
    lines,
    remember(tools, config, () => new ProjectTools()),
    markSettingsOf(file, config),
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
