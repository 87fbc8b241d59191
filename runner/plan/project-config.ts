// Which of a project's config files apply to a test. A checker that can find its own is only given the candidates, but
// mdtest must still know the Python version, the plugins and the search paths before any checker runs.

import { existsSync } from "node:fs";
import path from "node:path";
import type { Checker, Documents, SettingsReader, Setup } from "../../checker/checker.js";
import { unique } from "../collections/collections.js";
import type { CheckerFile, TestsPlace } from "../config/checker-files.js";
import { readCheckerFile, readDocument } from "../config/checker-files.js";
import { SetupError } from "../errors/errors.js";
import { ancestors, ancestorsUpTo, ancestorsWith, displayPath, isWithin } from "../text/paths.js";

export interface Search {
  readonly checker: Pick<Checker, "name" | "settings">;
  /** The folder of the test. */
  readonly testFolder: string;
  /** The project's folder, if the test is checked in place. */
  readonly top?: string;
  /** The folder of mdtest's configuration, and the file that it names in `config-files`. */
  readonly configFolder: string;
  readonly named?: string;
  readonly env?: Setup["env"];
  readonly asWritten?: boolean;
}

export interface Found extends Pick<TestsPlace, "workingFolder" | "isPassed"> {
  readonly file?: CheckerFile;
}

/** The folders in which a checker that is started in this one looks for its settings. */
export function searchedFolders(folder: string, reader?: Pick<SettingsReader, "stopsAtRepository">): string[] {
  const [repository] = reader?.stopsAtRepository ? ancestorsWith(folder, [".git", ".hg"]) : [];
  return repository === undefined ? ancestors(folder) : ancestorsUpTo(folder, repository);
}

function candidatesIn(folder: string, reader: SettingsReader | undefined): string[] {
  return (reader?.files ?? []).map((name) => path.join(folder, name)).filter(existsSync);
}

/** The first file in these folders that has settings for the checker. Its folder is the default `workingFolder`. */
export function firstFileIn(folders: readonly string[], search: Search, workingFolder?: string): Found | undefined {
  const { checker, testFolder, top = testFolder, env, asWritten } = search;
  for (const candidate of folders.flatMap((folder) => candidatesIn(folder, checker.settings))) {
    const place = { folder: top, testFolder, asWritten, workingFolder: workingFolder ?? path.dirname(candidate) };
    const file = readCheckerFile(candidate, checker, place, env);
    if (file) return { file, workingFolder: place.workingFolder };
  }
  return undefined;
}

function namedFile(named: string, search: Search): Found {
  const { checker, testFolder, top, configFolder, env, asWritten } = search;
  const folder = path.dirname(named);
  const isNear = isWithin(folder, testFolder) && isWithin(top ?? configFolder, folder);
  const workingFolder = isNear ? folder : configFolder;
  const folders = top === undefined ? [] : searchedFolders(workingFolder, checker.settings);
  const found = firstFileIn(
    folders.filter((one) => isWithin(folder, one)),
    search,
    workingFolder,
  );
  if (found?.file?.files[0] === named) return found;
  const file = readCheckerFile(
    named,
    checker,
    { folder: top ?? testFolder, testFolder, workingFolder, asWritten, isPassed: true },
    env,
  );
  if (!file && path.basename(named) === "pyproject.toml") {
    throw new SetupError(
      `there is no [tool.${checker.name}] table in this file. Add one, or remove \`${checker.name}\` from \`config-files\``,
      { file: displayPath(named), line: 1 },
    );
  }
  // Projects use an empty config file to ask for a checker's defaults.
  return { file: file ?? { table: {}, files: [named] }, workingFolder, isPassed: true };
}

/**
 * For a test in place, the checker runs in the nearest folder of the project that has settings for it, or else in the
 * project's folder. An entry in `config-files` replaces the files in the configuration's folder and above it.
 */
export function findProjectFile(search: Search): Found {
  const { checker, testFolder, top, configFolder, named } = search;
  const inProject = top === undefined ? [] : ancestorsUpTo(testFolder, top);
  const nearest = firstFileIn(
    inProject.filter((one) => named === undefined || !isWithin(one, configFolder)),
    search,
  );
  if (nearest) return nearest;
  if (named !== undefined) return namedFile(named, search);
  if (top === undefined) return { workingFolder: configFolder };
  return firstFileIn(searchedFolders(top, checker.settings).slice(1), search, top) ?? { workingFolder: top };
}

/** Every config file that a checker may read. One that cannot be parsed is left for the checker to complain of. */
export function documentsAround({ file, workingFolder }: Found, name: string, own: SettingsReader): Documents {
  const readers = [own, ...(own.borrows ?? [])];
  const candidates = ancestors(workingFolder).flatMap((folder) => readers.flatMap((one) => candidatesIn(folder, one)));
  const read = (one: string): [string, Documents[string]][] => {
    try {
      return [[one, readDocument(one, name)]];
    } catch (error) {
      if (error instanceof SetupError) return [];
      throw error;
    }
  };
  return Object.fromEntries(unique([...candidates, ...(file?.files ?? [])]).flatMap(read));
}
