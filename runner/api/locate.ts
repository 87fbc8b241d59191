// Finds the source of a package as a checker would, with the modules that it takes its names from.

import path from "node:path";
import type { Checker, Setup } from "../../checker/checker.js";
import { packageRoots } from "../../checker/project/disk.js";
import { holdsInstalled, Modules } from "../../checker/project/libraries.js";
import { unique } from "../collections/collections.js";
import { sourceFolders, topOf } from "../library/own-code.js";
import { isFile, isFolder } from "../text/paths.js";
import { type Library, readLibrary } from "./source/library.js";
import type { Package } from "./source/packages.js";

function packagesNamed(name: string, root: string): Package[] {
  const places = [`${name}-stubs`, name, `${name}.pyi`, `${name}.py`].map((entry) => path.join(root, entry));
  return places
    .filter((place, index) => (index < 2 ? isFolder(place) : isFile(place)))
    .map((place) => ({ name, place, root, isInstalled: false }));
}

/** The root that has a package, which may be a namespace package. */
function rootOf(name: string, roots: readonly string[]): string | undefined {
  const isNamespaceIn = (root: string): boolean => isFolder(path.join(root, ...name.split(".")));
  return roots.find((root) => new Modules([root]).fileOf(name) !== undefined) ?? roots.find(isNamespaceIn);
}

/** Undefined if there is no such package. */
export function findLibrary(name: string, checker: Checker, setup: Setup): Library | undefined {
  const environment = packageRoots({ root: "", setup: { ...setup, environment: undefined, userPaths: [] } });
  const { root: other = "", names = [] } = setup.replacement ?? {};
  const isReplaced = names.some((one) => topOf(one) === topOf(name));
  const root = rootOf(name, isReplaced ? [other] : [...sourceFolders(checker, setup), ...environment]);
  if (root === undefined) return undefined;
  const own = readLibrary(packagesNamed(topOf(name), root), new Map()).library;
  const inPackage = [...own.keys()].filter((module) => `${module}.`.startsWith(`${name}.`));
  // Among installed packages, only a private one can be part of this package.
  const isPart = (top: string): boolean => top !== topOf(name) && (top.startsWith("_") || !holdsInstalled(root));
  const others = unique([...new Modules([root]).reach(inPackage)].map(topOf)).filter(isPart);
  const more = readLibrary(
    others.flatMap((top) => packagesNamed(top, root)),
    new Map(),
  ).library;
  return inPackage.length > 0 ? new Map([...own, ...more]) : undefined;
}
