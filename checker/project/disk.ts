import { existsSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Project, Setup } from "../checker.js";
import { readRegularFile } from "./read.js";

// Each test has a file system of its own, its "disk", which is a real temporary folder. Its files are in `/src`.

export const SOURCE_ROOT = "/src";
export const SITE_PACKAGES_PLACEHOLDER = "<path-to-site-packages>";
/** Where a test's dependencies appear on its own disk. */
export const DEFAULT_ENVIRONMENT = "/.venv";

/** Where an environment keeps its packages. */
export function sitePackages(pythonVersion: string, platform: string = process.platform): string {
  return platform === "win32" ? "Lib/site-packages" : `lib/python${pythonVersion}/site-packages`;
}

export function executable(folder: string, name: string): string {
  return path.join(folder, "bin", process.platform === "win32" ? `${name}.exe` : name);
}

/** The real path of a file on the test's disk. */
export function onDisk(root: string, testPath: string): string {
  return testPath.startsWith("file:") ? fileURLToPath(testPath) : path.join(root, testPath);
}

/** The real folder that is `/src`. */
export function sourceFolder({ root, setup }: Project): string {
  return setup.inPlace?.folder ?? onDisk(root, SOURCE_ROOT);
}

/** The folder in which a checker is started. */
export function workingFolder({ root, setup }: Pick<Project, "root"> & Partial<Project>): string {
  return setup?.inPlace?.config?.workingFolder ?? root;
}

/** The real path of a file under `/src`. */
export function sourceFile(project: Project, testPath: string): string {
  return path.join(sourceFolder(project), testPath.slice(SOURCE_ROOT.length));
}

/** The folders in which the tests' own modules are found. */
export function sourceRoots(project: Project): string[] {
  const folder = sourceFolder(project);
  return [...new Set([folder, path.resolve(folder, project.setup.inPlace?.importRoot ?? ".")])];
}

/**
 * For a checker that finds its own settings: the folders with the tests' own modules that it may not search by itself.
 * They come after all others.
 */
export function fallbackRoots(project: Project): string[] {
  const { config, folder = "", importRoot = ".", needsImportRoot } = project.setup.inPlace ?? {};
  if (!config) return [];
  const roots = [
    ...(needsImportRoot ? [path.resolve(folder, importRoot)] : []),
    ...(folder === config.workingFolder ? [] : [folder]),
  ];
  return [...new Set(roots)];
}

/** All folders to search before installed packages. A suite's files come first. For tests in place, the library does. */
export function searchRoots(project: Project): string[] {
  const [own, others] = [sourceRoots(project), importRoots(project)];
  return [...new Set(project.setup.inPlace ? [...others, ...own] : [...own, ...others])];
}

function relativePosix(from: string, to: string): string {
  return path.relative(from, to).replaceAll(path.sep, "/");
}

/** On Windows this ignores letter case, which matters because some checkers print the drive in lower case. */
function isInside(folder: string, place: string): boolean {
  const relative = path.relative(folder, place);
  return relative !== "" && relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

/** Maps paths that a checker prints to paths on the test's disk. A path outside it starts with `/..`. */
export function testPaths(
  { root, setup }: Pick<Project, "root"> & Partial<Project>,
  cwd: string = workingFolder({ root, setup }),
): (printed: string) => string {
  const known = new Map<string, string>();
  const translate = (printed: string): string => {
    const place = path.resolve(cwd, printed);
    const folder = setup?.inPlace?.folder;
    // The temporary folder may be inside the project, and a mirror of the project is inside the temporary folder.
    const isInProject =
      folder !== undefined && isInside(folder, place) && (isInside(root, folder) || !isInside(root, place));
    return isInProject ? `${SOURCE_ROOT}/${relativePosix(folder, place)}` : `/${relativePosix(root, place)}`;
  };
  return (printed) => {
    const found = known.get(printed) ?? translate(printed);
    known.set(printed, found);
    return found;
  };
}

/** The checked files as arguments for a checker that runs in the root. */
export function checkedFiles(project: Project): string[] {
  const paths = project.files.filter((file) => file.checked).map((file) => file.path);
  return paths.map((file) => (project.setup.inPlace ? sourceFile(project, file) : file.slice(1)));
}

/** The checked files as arguments for a checker that runs in `/src`. */
export function checkedSources({ files }: Project): string[] {
  return files.filter((file) => file.checked).map((file) => `.${file.path.slice(SOURCE_ROOT.length)}`);
}

export function writeConfiguration(project: Project, name: string, content: string): string {
  const file = path.join(project.root, name);
  writeFileSync(file, content);
  return file;
}

/** The real folders to search before installed packages, besides `/src`. */
export function importRoots({ root, setup }: Project): string[] {
  return [...setup.extraPaths.map((extra) => onDisk(root, extra)), ...setup.userPaths];
}

/** The real folders of installed packages, with those that their `.pth` files name. No `.pth` code is run. */
export function packageRoots({ root, setup }: Pick<Project, "root" | "setup">): string[] {
  const own = setup.environment && onDisk(root, `${setup.environment}/${sitePackages(setup.pythonVersion)}`);
  const folders = own ? [own, ...setup.packages] : setup.packages;
  const stubs = setup.userPaths.filter((folder) => stubPackagesIn(folder).length > 0);
  const named = (folder: string): string[] =>
    pathFileEntries(folder).filter((one) => replacedIn([one], setup).length === 0);
  return [...new Set([...stubs, ...folders.flatMap((folder) => [folder, ...named(folder)])])];
}

/** The packages and modules in these real folders that a replacement hides. */
export function replacedIn(roots: readonly string[], { replacement }: Pick<Setup, "replacement">): string[] {
  const places = (replacement?.names ?? []).flatMap((name) => {
    const [top = "", ...rest] = name.split(".");
    return [path.join(`${top}-stubs`, ...rest), ...["", ".py", ".pyi"].map((end) => path.join(top, ...rest) + end)];
  });
  const others = roots.filter((root) => root !== replacement?.root);
  return others.flatMap((root) => places.map((place) => path.join(root, place))).filter(existsSync);
}

/** Some checkers look for a `NAME-stubs` folder only among installed packages, so a folder in `paths` that has one is searched first. */
function stubPackagesIn(folder: string): string[] {
  return entriesOf(folder).filter((name) => name.endsWith("-stubs"));
}

/** The names in a folder, or an empty list if it cannot be read. */
export function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function pathFileEntries(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => name.endsWith(".pth"))
      .sort()
      .flatMap((name) => readRegularFile(path.join(folder, name), "utf8").split(/\r?\n/))
      .filter((line) => line.trim() !== "" && !/^(#|import\s)/.test(line))
      .map((line) => path.resolve(folder, line.trim()));
  } catch {
    return [];
  }
}
