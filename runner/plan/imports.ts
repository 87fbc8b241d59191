// Where a test's imports start, whether it is a suite or is checked in its own project.

import path from "node:path";
import type { Setup } from "../../checker/checker.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { isPackage } from "../../checker/project/modules.js";
import { modulesImportedBy } from "../../checker/python/imports.js";
import { unique } from "../collections/collections.js";
import type { Job } from "./job.js";

/** The package in which the relative imports of a test's file start. */
export function packageOf({ inPlace }: Setup, file: string): string[] {
  const folder = path.posix.relative(
    path.posix.join(SOURCE_ROOT, inPlace?.importRoot ?? "."),
    path.posix.dirname(file),
  );
  // A file outside any package is not checked under the name of its folder.
  const isInPackage =
    !inPlace || isPackage(path.join(inPlace.folder, path.posix.dirname(file).slice(SOURCE_ROOT.length)));
  return isInPackage ? folder.split("/").filter(Boolean) : [];
}

/** The modules that a job's files import, with the packages that they are in. */
export function modulesImportedIn({ conditions: { setup }, stages }: Job): string[] {
  const modules = unique(stages.flat()).flatMap(({ path: file, content }) => {
    const inPackage = packageOf(setup, file);
    return [...modulesImportedBy(content, inPackage), inPackage.join(".")];
  });
  return unique(modules).filter(Boolean);
}

/** The real folders in which a test finds the modules of its project. A suite has none. */
export function projectRoots({ inPlace }: Setup): string[] {
  return inPlace ? unique([path.resolve(inPlace.folder, inPlace.importRoot), inPlace.folder]) : [];
}
