import { type Dirent, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { covers } from "../../checker/settings/files.js";
import { remember, unique } from "../collections/collections.js";
import type { Config, Configs } from "../config/config.js";
import { SetupError } from "../errors/errors.js";
import { defaultInclude, isPythonFile, isSuiteUnder, namesPythonFiles, SNAPSHOT_FOLDER } from "../suite/places.js";
import type { Suite } from "../suite/suite.js";
import { sweep, sweepEntries } from "../system/leftovers.js";
import { ancestors, displayPath, INSTALLED, isWithin, toPosix } from "../text/paths.js";
import { nearest } from "../text/spelling.js";
import { asSpelledOnDisk } from "./letter-case.js";

export interface Found {
  /** Each suite, with the lines that were asked for. No lines means all of it. */
  readonly suites: ReadonlyMap<string, readonly number[] | undefined>;
  /** The folders that were asked for whole. */
  readonly roots: readonly string[];
}

const NEVER_SUITES = [...INSTALLED, "**/external-deps-cache/**"];

/** The search for suites reads these folders anyway, so it costs nothing to notice what a killed run has left. */
function readAndSweep(folder: string): Dirent[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  sweepEntries(folder, entries);
  return entries;
}

function glob(patterns: readonly string[], cwd: string, ignore: readonly string[] = []): string[] {
  const slashed = (list: readonly string[]): string[] => list.map((pattern) => pattern.replaceAll("\\", "/"));
  const fs = { readdirSync: readAndSweep as unknown as typeof readdirSync };
  const options = { cwd, ignore: [...NEVER_SUITES, ...slashed(ignore)], absolute: true, fs };
  return globSync(slashed(patterns), options)
    .map((file) => path.normalize(file))
    .sort();
}

function included(config: Config): string[] {
  const { settings, folder } = config;
  const patterns = settings.include ?? defaultInclude(config);
  const suites = glob(patterns, folder, settings.exclude).filter((file) => isSuiteUnder(config, file));
  const forPython = patterns.filter((pattern) => pattern.startsWith("!") || namesPythonFiles(pattern));
  if (!forPython.some(namesPythonFiles)) return suites;
  return unique([...suites, ...glob(forPython, folder, settings.exclude).filter(isPythonFile)]).sort();
}

export function isExcludedFor({ config, path: file }: Suite, checker: string): boolean {
  const patterns = config.settings["exclude-for"]?.[checker] ?? [];
  return patterns.some((pattern) => covers(path.resolve(config.folder, pattern), file));
}

/** The configuration narrows a folder down, unless it leaves out the whole folder, which was then asked for on purpose. */
function suitesIn(folder: string, config: Config): string[] {
  const { include, exclude } = config.settings;
  const chosen = include || exclude ? included(config).filter((file) => isWithin(folder, file)) : [];
  return chosen.length > 0 ? chosen : glob(defaultInclude(config), folder);
}

/** The files in a folder that match a pattern, and that the configuration has not ruled out. */
export function otherFiles(pattern: string, folder: string, config: Config): string[] {
  const { include, exclude } = config.settings;
  if (include && folder === config.folder) return [];
  if (!exclude) return glob([pattern], folder);
  return glob([pattern], config.folder, exclude).filter((file) => isWithin(folder, file));
}

export function snapshotFoldersIn(roots: readonly string[]): string[] {
  return unique(
    roots.flatMap((root) => glob([`**/${SNAPSHOT_FOLDER}/*.snap`], root)).map((file) => path.dirname(file)),
  );
}

/** Removes what killed runs have left where these suites, their locks and their snapshots are kept. */
export function sweepAround(suites: Iterable<string>, configs: Configs): void {
  const bySuiteFolder = new Map([...suites].map((suite) => [path.dirname(suite), configs.forSuite(suite).folder]));
  const folders = [...bySuiteFolder].flatMap(([own, top]) => [
    own,
    top,
    ...ancestors(own).filter((folder) => isWithin(top, folder)),
  ]);
  sweep(unique(folders).flatMap((folder) => [folder, path.join(folder, SNAPSHOT_FOLDER)]));
}

function kindOf(file: string): "file" | "folder" | undefined {
  try {
    return statSync(file).isDirectory() ? "folder" : "file";
  } catch {
    return undefined;
  }
}

/** Reads `FILE:LINE` and `FILE:LINE:COLUMN`, unless there is a file of that very name. */
export function splitFilter(filter: string, cwd: string): { name: string; line?: number } {
  const [, name, line] = /^(.+?):(\d+)(?::\d+)?$/.exec(filter) ?? [];
  return name === undefined || kindOf(path.resolve(cwd, filter)) ? { name: filter } : { name, line: Number(line) };
}

/** Turns the filters of the command line into suites. With `lenient`, a filter may match nothing. */
export function findSuites(filters: readonly string[], cwd: string, configs: Configs, lenient: boolean): Found {
  const suites = new Map<string, number[] | undefined>();
  const roots: string[] = [];
  let all: string[] | undefined;
  const everything = (): string[] => {
    all ??= included(configs.forFolder(cwd));
    return all;
  };
  if (filters.length === 0) {
    for (const file of everything()) suites.set(file, undefined);
    roots.push(configs.forFolder(cwd).folder);
  }
  for (const filter of filters) {
    const { name, line } = splitFilter(filter, cwd);
    const kind = kindOf(path.resolve(cwd, name));
    const place = asSpelledOnDisk(cwd, path.resolve(cwd, name));
    const part = toPosix(name).replace(/^\.\//, "");
    const files =
      kind === "file"
        ? [place]
        : kind === "folder"
          ? suitesIn(place, configs.forFolder(place))
          : everything().filter((file) => displayPath(file, configs.forFolder(cwd).folder).includes(part));
    if (files.length === 0 && !lenient) {
      const names = kind ? [] : everything().map((file) => displayPath(file, cwd));
      const hasPython = kind === "folder" && glob(["**/*.{py,pyi}"], place).length > 0;
      const advice = `. To run its Python files as tests, name them, or add "${part.replace(/\/?$/, "/")}**/*.py" to \`include\``;
      throw new SetupError(`no suite matches \`${filter}\`${hasPython ? advice : nearest(name, names, /[/.]/)}`);
    }
    if (kind === "folder" && line === undefined) roots.push(place);
    for (const file of files) {
      if (line === undefined) suites.set(file, undefined);
      else remember(suites, file, () => [])?.push(line);
    }
  }
  return { suites, roots };
}
