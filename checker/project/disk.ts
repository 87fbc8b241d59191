import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Project } from "../checker.js";

export const SOURCE_ROOT = "/src";
export const SITE_PACKAGES_PLACEHOLDER = "<path-to-site-packages>";
/** Where a test's dependencies appear on its own disk. */
export const DEFAULT_ENVIRONMENT = "/.venv";

export function sitePackages(pythonVersion: string): string {
  return process.platform === "win32" ? "Lib/site-packages" : `lib/python${pythonVersion}/site-packages`;
}

export function executable(folder: string, name: string): string {
  return path.join(folder, "bin", process.platform === "win32" ? `${name}.exe` : name);
}

/** The real place of a path on the test's disk. */
export function onDisk(root: string, testPath: string): string {
  return testPath.startsWith("file:") ? fileURLToPath(testPath) : path.join(root, testPath);
}

/** Maps paths that a checker prints to paths on the test's disk. One outside it starts with `/..`. */
export function testPaths(root: string, cwd: string = root): (printed: string) => string {
  const known = new Map<string, string>();
  return (printed) => {
    let found = known.get(printed);
    if (found === undefined) {
      found = `/${path.relative(root, path.resolve(cwd, printed)).replaceAll(path.sep, "/")}`;
      known.set(printed, found);
    }
    return found;
  };
}

/** The checked files as arguments, relative to the root. */
export function checkedFiles(project: Project): string[] {
  return project.files.filter((file) => file.checked).map((file) => file.path.slice(1));
}

/** The checked files as arguments for a checker that runs in `/src`. */
export function checkedSources(project: Project): string[] {
  return checkedFiles(project).map((file) => `./${file.slice(SOURCE_ROOT.length)}`);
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
export function packageRoots({ root, setup }: Project): string[] {
  const own = setup.environment && onDisk(root, `${setup.environment}/${sitePackages(setup.pythonVersion)}`);
  const folders = own ? [own, ...setup.packages] : setup.packages;
  const stubs = setup.userPaths.filter((folder) => stubPackagesIn(folder).length > 0);
  return [...new Set([...stubs, ...folders.flatMap((folder) => [folder, ...pathFileEntries(folder)])])];
}

/** Some checkers look for a `NAME-stubs` folder only among installed packages, so one in `paths` counts as the first. */
function stubPackagesIn(folder: string): string[] {
  return entriesOf(folder).filter((name) => name.endsWith("-stubs"));
}

/** Nothing for a folder that is not there. */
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
      .flatMap((name) => readFileSync(path.join(folder, name), "utf8").split(/\r?\n/))
      .filter((line) => line.trim() !== "" && !/^(#|import\s)/.test(line))
      .map((line) => path.resolve(folder, line.trim()));
  } catch {
    return [];
  }
}
