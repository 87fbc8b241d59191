// A page may come from a pull request, and its included files are shown in reports. So it can only include files of
// its own repository.

import os from "node:os";
import path from "node:path";
import { unique } from "../../../collections/collections.js";
import type { Config } from "../../../config/config.js";
import { ancestorsWith, isWithin, realPath } from "../../../text/paths.js";

const VERSION_CONTROL = [".git", ".hg", ".jj", ".sl", ".svn"];
const PROJECT_FILES = ["pyproject.toml", "setup.py", "setup.cfg", "mkdocs.yml", "mkdocs.yaml"];

function configFolders({ file, folder, parent }: Config): string[] {
  return file === undefined ? [] : [folder, ...(parent ? configFolders(parent) : [])];
}

/** The page's repository, or without one its project, or the working folder, or else the page's own folder. */
export function rootOf(page: string, config: Config): string {
  const folder = path.dirname(page);
  const [repository] = ancestorsWith(folder, VERSION_CONTROL);
  if (repository !== undefined) return repository;
  const projects = [...ancestorsWith(folder, PROJECT_FILES).slice(0, 1), ...configFolders(config)];
  const [outermost] = projects.filter((one) => isWithin(one, page)).sort((a, b) => a.length - b.length);
  if (outermost !== undefined) return outermost;
  const holdsHome = isWithin(config.folder, os.homedir());
  return isWithin(config.folder, page) && !holdsHome ? config.folder : folder;
}

/** Returns a function that says whether the page may include a file, after following all links. */
export function boundaryOf(page: string, config: Config): (file: string) => boolean {
  const roots = unique([page, realPath(page)]).map((one) => realPath(rootOf(one, config)));
  return (file) => {
    const real = realPath(file);
    // In CI, `.git/config` can hold a token.
    const isInternal = (root: string): boolean =>
      path
        .relative(root, real)
        .split(path.sep)
        .some((name) => VERSION_CONTROL.includes(name.toLowerCase()));
    return roots.some((root) => isWithin(root, real) && !isInternal(root));
  };
}
