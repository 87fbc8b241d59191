import { type Dirent, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { covers } from "../../checker/settings/files.js";
import { remember, unique } from "../collections/collections.js";
import type { Config, Configs } from "../config/config.js";
import { placeOfItem } from "../config/file.js";
import { SetupError } from "../errors/errors.js";
import {
  defaultInclude,
  isPythonFile,
  isSuiteUnder,
  namesPythonFiles,
  SNAPSHOT_FOLDER,
  SUITE_FOLDERS,
} from "../suite/places.js";
import type { Suite } from "../suite/suite.js";
import { sweep, sweepEntries } from "../system/leftovers.js";
import { ancestors, ancestorsUpTo, ancestorsWith, displayPath, INSTALLED, isWithin, toPosix } from "../text/paths.js";
import { nearest } from "../text/spelling.js";
import { asSpelledOnDisk } from "./letter-case.js";

export interface Found {
  /** Each suite, with the lines that were asked for. No lines means all of it. */
  readonly suites: ReadonlyMap<string, readonly number[] | undefined>;
  /** The folders that were asked for whole. */
  readonly roots: readonly string[];
}

const NEVER_SUITES = [...INSTALLED, "**/external-deps-cache/**"];

type FolderEntry = Pick<Dirent, "name" | "isFile" | "isDirectory" | "isSymbolicLink">;
type ReadFolder = (folder: string) => FolderEntry[];

/** The search reads these folders anyway, so it also removes the temporary files of runs that were killed. */
function readAndSweep(folder: string): FolderEntry[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  sweepEntries(folder, entries);
  // The search would pass over a pipe or a device. As a file, it is refused when it is read.
  return entries.map((entry) =>
    entry.isFile() || entry.isDirectory() || entry.isSymbolicLink()
      ? entry
      : Object.assign(entry, { isFile: () => true }),
  );
}

/** Lists folders as if this file were the only one on the disk. */
function onlyFile(file: string): ReadFolder {
  return (folder) => {
    const next = ancestors(file).find(
      (place) => place !== path.dirname(place) && !path.relative(folder, path.dirname(place)),
    );
    if (next === undefined) return [];
    const isFile = next === file;
    return [
      { name: path.basename(next), isFile: () => isFile, isDirectory: () => !isFile, isSymbolicLink: () => false },
    ];
  };
}

function glob(
  patterns: readonly string[],
  cwd: string,
  ignore: readonly string[] = [],
  read: ReadFolder = readAndSweep,
): string[] {
  const slashed = (list: readonly string[]): string[] => list.map((pattern) => pattern.replaceAll("\\", "/"));
  const fs = { readdirSync: read as unknown as typeof readdirSync };
  const options = { cwd, ignore: [...NEVER_SUITES, ...slashed(ignore)], absolute: true, fs };
  return globSync(slashed(patterns), options)
    .map((file) => path.normalize(file))
    .sort();
}

/** Quarto renders no file or folder whose name starts with `_`. Such a file is checked where a page includes it. */
function isPartial(file: string): boolean {
  const isHidden = (name: string): boolean => name.startsWith("_");
  if (!/\.(?:[qr]?md|markdown)$/i.test(file) || !file.split(path.sep).some(isHidden)) return false;
  const [project] = ancestorsWith(path.dirname(file), ["_quarto.yml", "_quarto.yaml"]);
  if (project === undefined) return /^_.*\.qmd$/i.test(path.basename(file));
  return path.relative(project, file).split(path.sep).some(isHidden);
}

/** The files without Quarto's partial ones, except for those that a pattern of `include` asks for by their `_`. */
function withoutPartials(files: string[], { settings, folder }: Config): string[] {
  if (!settings.format?.document) return files;
  const asking = (settings.include ?? []).filter((pattern) => /^(?!!)(?:.*[/\\{,])?_/.test(pattern));
  return files.filter((file) => !isPartial(file) || asking.some((one) => covers(path.resolve(folder, one), file)));
}

function included(config: Config, read?: ReadFolder): string[] {
  const { settings, folder } = config;
  const patterns = settings.include ?? defaultInclude(config);
  const found = withoutPartials(glob(patterns, folder, settings.exclude, read), config);
  const suites = found.filter((file) => isSuiteUnder(config, file));
  const forPython = patterns.filter((pattern) => pattern.startsWith("!") || namesPythonFiles(pattern));
  if (!forPython.some(namesPythonFiles)) return suites;
  return unique([...suites, ...glob(forPython, folder, settings.exclude, read).filter(isPythonFile)]).sort();
}

/** `{a,b}/*.md` names two folders, and each must have tests. Braces in the file name only list what may be there. */
function byFolder(pattern: string): string[] {
  const [, before, choices, after] = /^([^{}]*)\{([^{}]*,[^{}]*)\}(.*\/.*)$/.exec(pattern) ?? [];
  return choices?.split(",").flatMap((choice) => byFolder(`${before}${choice}${after}`)) ?? [pattern];
}

/**
 * A project that has Python tests may have no Markdown suite yet. `init` includes the folder for suites all the same, so
 * that the first one is found, and git does not store an empty folder.
 */
function mayBeEmpty(pattern: string, all: readonly string[]): boolean {
  return SUITE_FOLDERS.some((folder) => pattern === `${folder}/**/*.md`) && all.some(namesPythonFiles);
}

/** Why a pattern of `include` selects no test, if that is so. Files that `exclude` takes out were left out on purpose. */
function mistakeIn(pattern: string, config: Config, found: readonly string[]): string | undefined {
  const isTest = (file: string): boolean =>
    isSuiteUnder(config, file) || (isPythonFile(file) && namesPythonFiles(pattern));
  const whole = path.resolve(config.folder, pattern);
  if (found.some((file) => isTest(file) && covers(whole, file))) return undefined;
  const files = glob([pattern], config.folder);
  if (files.some(isTest)) return undefined;
  if (files.some(isPythonFile)) return "matches no test file. To make Python files tests, end the pattern in `.py`";
  return files.length > 0
    ? "matches no test file. A test file is Markdown or Python. For other formats, use the `docs` preset"
    : "matches no file. Correct the pattern, or remove it. Patterns are relative to the config file";
}

/** Throws if a pattern of `include` that applies to this folder selects no test, since its tests may have moved. */
function refuseUnmatched(root: string, config: Config, found: readonly string[]): void {
  const patterns = (config.settings.include ?? []).filter((pattern) => !pattern.startsWith("!"));
  for (const written of patterns.filter((pattern) => !mayBeEmpty(pattern, patterns))) {
    const index = config.settings.include?.indexOf(written) ?? 0;
    for (const pattern of byFolder(written.replaceAll("\\", "/"))) {
      const applies = root === config.folder || isWithin(root, path.resolve(config.folder, pattern));
      const mistake = applies ? mistakeIn(pattern, config, found) : undefined;
      if (mistake === undefined) continue;
      const place = config.file === undefined ? undefined : placeOfItem(config.file, "include", index);
      throw new SetupError(`\`include\`: "${pattern}" ${mistake}`, place);
    }
  }
}

/** Whether a run of all that this configuration includes would find the file. It need not exist yet. */
export function isIncluded(file: string, config: Config): boolean {
  return included(config, onlyFile(file)).includes(file);
}

export function isExcludedFor({ config, path: file }: Suite, checker: string): boolean {
  const patterns = config.settings["exclude-for"]?.[checker] ?? [];
  return patterns.some((pattern) => covers(path.resolve(config.folder, pattern), file));
}

/** Applies `include` and `exclude`, unless they leave out the whole folder: the user then named it on purpose. */
function suitesIn(folder: string, config: Config, read?: ReadFolder): string[] {
  const { include, exclude } = config.settings;
  const chosen = include || exclude ? included(config, read).filter((file) => isWithin(folder, file)) : [];
  if (chosen.length > 0) return chosen;
  const all = glob(defaultInclude(config), folder, [], read);
  const pages = withoutPartials(all, config);
  return pages.length > 0 ? pages : all;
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

/** Removes the temporary files of killed runs from the folders of these suites, their locks and their snapshots. */
export function sweepAround(suites: Iterable<string>, configs: Configs): void {
  const bySuiteFolder = new Map([...suites].map((suite) => [path.dirname(suite), configs.forSuite(suite).folder]));
  const folders = [...bySuiteFolder].flatMap(([own, top]) => [own, top, ...ancestorsUpTo(own, top)]);
  sweep(unique(folders).flatMap((folder) => [folder, path.join(folder, SNAPSHOT_FOLDER)]));
}

function kindOf(file: string): "file" | "folder" | undefined {
  try {
    return statSync(file).isDirectory() ? "folder" : "file";
  } catch {
    return undefined;
  }
}

/** Reads `FILE:LINE` and `FILE:LINE:COLUMN`, unless a file has exactly that name. */
export function splitFilter(filter: string, cwd: string): { name: string; line?: number } {
  const [, name, line] = /^(.+?):(\d+)(?::\d+)?$/.exec(filter) ?? [];
  return name === undefined || kindOf(path.resolve(cwd, filter)) ? { name: filter } : { name, line: Number(line) };
}

/** Finds the suites that one filter names: a file, a folder, or a part of a path. */
class FilterSearch {
  #all?: string[];

  constructor(
    private readonly cwd: string,
    private readonly configs: Configs,
    private readonly read?: ReadFolder,
  ) {}

  /** What a run without filters finds. */
  get all(): string[] {
    this.#all ??= included(this.configs.forFolder(this.cwd), this.read);
    return this.#all;
  }

  matches(name: string): string[] {
    const place = asSpelledOnDisk(this.cwd, path.resolve(this.cwd, name));
    const kind = kindOf(place);
    if (kind === "file") return [place];
    if (kind === "folder") return suitesIn(place, this.configs.forFolder(place), this.read);
    const { folder } = this.configs.forFolder(this.cwd);
    return this.all.filter((file) => displayPath(file, folder).includes(partOfPath(name)));
  }

  /** What to try when a filter matches nothing. */
  advice(name: string): string {
    const place = path.resolve(this.cwd, name);
    if (this.configs.forFolder(this.cwd).known.has(name))
      return `. To run several checkers, separate them with commas, as in \`-c ty,mypy\``;
    if (!kindOf(place))
      return nearest(
        name,
        this.all.map((file) => displayPath(file, this.cwd)),
        /[/.]/,
      );
    if (glob(["**/*.{py,pyi}"], place).length === 0) return "";
    const pattern = `${partOfPath(name).replace(/\/?$/, "/")}**/*.py`;
    return `. To run its Python files as tests, name them, or add "${pattern}" to \`include\``;
  }
}

function partOfPath(name: string): string {
  return toPosix(name).replace(/^\.\//, "");
}

/** Whether a run with these filters would find the file. Unlike a run, this removes nothing from the folders it reads. */
export function isMatched(file: string, filters: readonly string[], cwd: string, configs: Configs): boolean {
  const search = new FilterSearch(cwd, configs, (folder) => readdirSync(folder, { withFileTypes: true }));
  return filters.some((filter) => search.matches(splitFilter(filter, cwd).name).includes(file));
}

/** A suite that is wanted whole stays whole, whichever lines other filters name. */
function addSuites(suites: Map<string, number[] | undefined>, files: readonly string[], line?: number): void {
  for (const file of files) {
    if (line === undefined) suites.set(file, undefined);
    else remember(suites, file, () => [])?.push(line);
  }
}

/** Turns the filters of the command line into suites. With `lenient`, a filter may match nothing, and so may all of `include`. */
export function findSuites(filters: readonly string[], cwd: string, configs: Configs, lenient: boolean): Found {
  const search = new FilterSearch(cwd, configs);
  const suites = new Map<string, number[] | undefined>();
  const roots: string[] = [];
  if (filters.length === 0) {
    addSuites(suites, search.all);
    roots.push(configs.forFolder(cwd).folder);
  }
  for (const filter of filters) {
    const { name, line } = splitFilter(filter, cwd);
    const files = search.matches(name);
    if (files.length === 0 && !lenient)
      throw new SetupError(`no test file matches \`${filter}\`${search.advice(name)}`);
    const place = asSpelledOnDisk(cwd, path.resolve(cwd, name));
    if (line === undefined && kindOf(place) === "folder") roots.push(place);
    addSuites(suites, files, line);
  }
  if (suites.size > 0 || !lenient)
    for (const root of roots) refuseUnmatched(root, configs.forFolder(root), [...suites.keys()]);
  return { suites, roots };
}
