// Which packages are the project's own, and in which folders its tests find them.

import { existsSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import type { Setup } from "../../../checker/checker.js";
import { entriesOf } from "../../../checker/project/disk.js";
import { editableRoots, holdsInstalled } from "../../../checker/project/libraries.js";
import { isPackage, moduleName } from "../../../checker/project/modules.js";
import { groupBy, unique } from "../../collections/collections.js";
import type { OwnProject } from "../../config/own-modules.js";
import { ownProject } from "../../config/own-modules.js";
import type { Case } from "../../plan/case.js";
import { projectRoots } from "../../plan/imports.js";
import { normalName } from "../../provide/installed.js";
import { isPythonFile } from "../../suite/places.js";
import { INSTALLED, isFolder, isWithin, realPath } from "../../text/paths.js";

/** A top-level package or module. */
export interface Package {
  readonly name: string;
  /** Its folder or its file. */
  readonly place: string;
  /** The import root that holds it. */
  readonly root: string;
  /** Set if the tests import an installed build of it, and not the source in the project. */
  readonly isInstalled: boolean;
}

export interface Packages {
  readonly measured: readonly Package[];
  /** The other packages that the tests can import from the project's source folders. */
  readonly others: readonly Package[];
}

/** A test with the setup that its checker gets. */
export interface ProvidedCase {
  readonly item: Case;
  readonly setup: Setup;
}

const TESTS = /^(?:(?:\w+_)?tests?|test_\w+|conftest)$/;
/** The other folders and files that a project keeps beside its library. */
const TOOLING =
  /^(?:testing|docs?|examples?|scripts|tools|bench(?:marks)?|build|dist|typings|node_modules|setup|noxfile|tasks|manage)$/;

/** Whether an environment holds a build of a package. */
export function hasInstalled({ packages }: Setup, { place }: Pick<Package, "place">): boolean {
  return packages.some((folder) => holdsInstalled(folder) && existsSync(path.join(folder, path.basename(place))));
}

/** The folders that only hold code to import, and the others in which a checker looks for modules. */
function rootsOf({ item, setup }: ProvidedCase, { folder }: OwnProject): { sources: string[]; searched: string[] } {
  const isInProject = (root: string): boolean => isFolder(root) && isWithin(realPath(folder), realPath(root));
  const named = [
    ...setup.userPaths.filter((root) => !holdsInstalled(root)),
    ...editableRoots(setup).filter(isInProject),
  ];
  const searched = [
    ...named,
    ...projectRoots(setup).toReversed(),
    ...(item.conditions.choice.checker.inputs?.(setup) ?? []).filter(isInProject),
  ];
  return { sources: named.filter((root) => !isWithin(root, folder)), searched };
}

function holds(folder: string, pattern: string): boolean {
  return globSync(pattern, { cwd: folder, deep: 4, ignore: INSTALLED }).length > 0;
}

/** Whether a package says that it has types. In a namespace package, the marker is further down. */
export function isTyped({ place }: Package): boolean {
  if (!isFolder(place)) return false;
  return place.endsWith("-stubs") || holds(place, isPackage(place) ? "py.typed" : "**/py.typed");
}

export function packagesIn(root: string, roots: readonly string[] = []): Package[] {
  return entriesOf(root)
    .sort()
    .flatMap((entry) => {
      const [name, place] = [moduleName(entry), path.join(root, entry)];
      if (!/^\p{ID_Continue}+$/u.test(name) || name.startsWith("__")) return [];
      const isCode = isFolder(place)
        ? isPackage(place) || (!roots.some((other) => isWithin(place, other)) && holds(place, "**/*.{py,pyi}"))
        : isPythonFile(entry);
      return isCode && !existsSync(path.join(place, "pyvenv.cfg")) ? [{ name, place, root, isInstalled: false }] : [];
    });
}

/** The project's packages that the tests only see as an installed build, as they do under tox. */
function installedPackages(cases: readonly ProvidedCase[], project: OwnProject, found: readonly Package[]): Package[] {
  const roots = [path.join(project.folder, "src"), project.folder];
  return roots
    .flatMap((root) => packagesIn(root, roots))
    .filter((one) => !found.some(({ name }) => name === one.name))
    .filter((one) => cases.some(({ setup }) => hasInstalled(setup, one)))
    .map((one) => ({ ...one, isInstalled: true }));
}

/** The surest sign that picks any package decides. A package with the project's name always counts. */
function choose(candidates: readonly Package[], sources: readonly string[], project: OwnProject): Package[] {
  const isNamed = ({ name }: Package): boolean => normalName(name) === project.name;
  const isSource = ({ root }: Package): boolean => sources.includes(root);
  const isRegular = ({ place }: Package): boolean => !isFolder(place) || isPackage(place);
  const isLikely = (one: Package): boolean => {
    const folders = path.relative(project.folder, one.root).split(path.sep);
    const parts = isSource(one) ? folders : [...folders, one.name];
    return isNamed(one) || !(TESTS.test(one.name) || parts.some((part) => TESTS.test(part) || TOOLING.test(part)));
  };
  const likely = candidates.filter(isLikely);
  const pool = likely.length > 0 ? likely : candidates.filter(isSource);
  const sign = [isTyped, isSource, isNamed].find((test) => pool.some(test)) ?? isRegular;
  const names = pool.filter((one) => sign(one) || isNamed(one)).map(({ name }) => name);
  // A private package has no interface of its own, but a public one may re-export from it.
  return pool.filter(({ name }) => names.includes(name) || name.startsWith("_"));
}

function packagesOf(cases: readonly ProvidedCase[], project: OwnProject, testFiles: ReadonlySet<string>): Packages {
  const all = cases.map((one) => rootsOf(one, project));
  const sources = all.flatMap((one) => one.sources);
  const roots = unique(all.flatMap(({ searched }) => searched));
  const seesBuild = (one: Package): boolean =>
    cases.some(({ setup }, index) => hasInstalled(setup, one) && !all[index]?.searched.includes(one.root));
  const found = roots
    .flatMap((root) => packagesIn(root, roots))
    .map((one) => ({ ...one, isInstalled: seesBuild(one) }));
  const installed = installedPackages(cases, project, found);
  // Seen from the project's folder, `src` looks like a namespace package with the same files.
  const isRoot = ({ place }: Package): boolean => installed.some(({ root }) => root === place);
  const candidates = [...found.filter((one) => !isRoot(one)), ...installed].filter(
    ({ name, place }) => !testFiles.has(place) || normalName(name) === project.name,
  );
  const measured = choose(candidates, sources, project);
  const others = candidates.filter((one) => sources.includes(one.root) && !measured.includes(one));
  return { measured, others };
}

/** `cases` needs one test for each set of conditions. `testFiles` are the tests in place. */
export function findPackages(cases: readonly ProvidedCase[], testFiles: ReadonlySet<string>): Packages {
  const byConfig = [...groupBy(cases, ({ item }) => item.suite.config)];
  const found = byConfig.map(([config, own]) => packagesOf(own, ownProject(config), testFiles));
  const once = (packages: readonly Package[]): Package[] => [
    ...new Map(packages.map((one) => [one.place, one])).values(),
  ];
  const measured = once(found.flatMap((one) => one.measured));
  const others = once(found.flatMap((one) => one.others));
  return { measured, others: others.filter(({ place }) => !measured.some((one) => one.place === place)) };
}

/** The dotted names of what a package consists of. A namespace package shares its own name with other projects. */
export function modulesOf({ name, place }: Pick<Package, "name" | "place">): string[] {
  if (!isFolder(place) || isPackage(place)) return [name];
  return packagesIn(place).flatMap((inner) => modulesOf({ ...inner, name: `${name}.${inner.name}` }));
}
