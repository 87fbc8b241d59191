import path from "node:path";
import { entriesOf } from "../../checker/project/disk.js";
import { remember } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { configFileIn } from "../config/file.js";
import { otherConfigFiles } from "../config/other-files.js";
import type { FileSettings } from "../config/schema.js";
import { SetupError } from "../errors/errors.js";
import { displayPath, isFile, isWithin, realPath } from "../text/paths.js";

// The locations of suites, and of their snapshots, locks and baselines.

export const SNAPSHOT_FOLDER = "snapshots";

/** Whether a file is text that may hold tests. Under `format.document` a Python file may too. */
export function isSuiteFile(file: string): boolean {
  return /\.(md|markdown|mdx|qmd|rmd|rst|rest|ipynb)$/i.test(file);
}

export function isPythonFile(file: string): boolean {
  return /\.pyi?$/.test(file);
}

/** Whether a pattern of `include` asks for Python files by their ending, as `*.py` and `*.{py,pyi}` do. */
export function namesPythonFiles(pattern: string): boolean {
  return /\.(?:py[i*?]?|\{[^{}]*\bpyi?\b[^{}]*\}|py\{[i,]+\})$/.test(pattern);
}

/** Where `init` tells users to put their suites: the usual folder, and the one for when that has a config of its own. */
export const SUITE_FOLDERS = ["tests/typing", "tests/types"] as const;

/** The patterns that select suites when the configuration has no `include`. */
export function defaultInclude({ settings }: Config): string[] {
  return settings.format?.document ? ["**/*.{md,markdown,mdx,qmd,Rmd,rst,rest,ipynb,py,pyi}"] : ["**/*.md"];
}

export function isSuiteUnder({ settings }: Config, file: string): boolean {
  return settings.format?.document
    ? isSuiteFile(file) || isPythonFile(file) || file.endsWith(".txt")
    : /\.(md|markdown|mdx)$/i.test(file);
}

// Each lock and baseline has one owner. The short names `mdtest.lock`, `mdtest-baseline.toml` and `a.lock` belong to the
// folder's default config file and to `a.md`. Any other owner has its whole file name in the name of what it stores.
// Earlier releases gave the short names to all, so an owner keeps such a file for as long as nothing else can claim it.

const CONFIG_LOCK = "mdtest.lock";
const BASELINE = "mdtest-baseline.toml";

function withoutExtension(file: string): string {
  return file.replace(/\.\w+$/, "");
}

/** The lock with the short name, which may belong to another suite. */
export function shortSuiteLock(suite: string): string {
  return `${withoutExtension(suite)}.lock`;
}

/** The lock of the dependencies that a suite's sections name. */
export function suiteLock(suite: string): string {
  const [short, long, stem] = [shortSuiteLock(suite), `${suite}.lock`, withoutExtension(suite)];
  // For `a.toml.md`, the short name is the long name of `a.toml`.
  if (path.basename(short).toLowerCase() === CONFIG_LOCK || isFile(stem) || isFile(long)) return long;
  if (suite.endsWith(".md")) return short;
  const isRival = (name: string): boolean =>
    name !== path.basename(suite) &&
    withoutExtension(name) === path.basename(stem) &&
    (isSuiteFile(name) || isPythonFile(name));
  return isFile(short) && !entriesOf(path.dirname(suite)).some(isRival) ? short : long;
}

/**
 * The file in which a configuration stores something, given its two possible names. `rivals` is set if a file with the
 * short name exists, but could also be theirs.
 */
function storedBy(config: Config, shortName: string, longName: (own: string) => string): Stored {
  const { file, folder } = config;
  const short = path.join(folder, shortName);
  if (file === undefined || path.dirname(file) !== folder) return { file: short };
  const standard = configFileIn(folder);
  if (standard !== undefined && realPath(standard) === realPath(file)) return { file: short };
  const long = path.join(folder, longName(path.basename(file)));
  if (standard !== undefined || isFile(long) || !isFile(short)) return { file: long };
  const rivals = otherConfigFiles(config);
  return rivals.length === 0 ? { file: short } : { file: long, rivals };
}

interface Stored {
  readonly file: string;
  readonly rivals?: readonly string[];
}

// The answers depend on which files exist, and must not change when a run writes or removes one.
const locks = new WeakMap<Config, Stored>();
const baselines = new WeakMap<Config, Stored>();

/** The lock of the dependencies that the configuration names. */
export function configLock(config: Config): string {
  const { parent, settings } = config;
  const count = (own: FileSettings): number => own.project?.dependencies?.length ?? 0;
  if (parent && count(parent.settings) === count(settings)) return configLock(parent);
  return remember(locks, config, () => storedBy(config, CONFIG_LOCK, (own) => `${own}.lock`)).file;
}

/** The lock with the short name, which may belong to another config file. */
export function shortConfigLock(config: Config): string {
  return path.join(path.dirname(configLock(config)), CONFIG_LOCK);
}

/** The baseline with the short name, which may belong to another config file. */
export function shortBaselineFile({ folder }: Config): string {
  return path.join(folder, BASELINE);
}

export function baselineFile(config: Config): string {
  const nameFor = (own: string): string => `mdtest-baseline.${own}`;
  const { file, rivals } = remember(baselines, config, () => storedBy(config, BASELINE, nameFor));
  if (!rivals) return file;
  const owners = [config.file ?? "", ...rivals].map((owner) => path.basename(owner)).sort();
  throw new SetupError(
    `${displayPath(shortBaselineFile(config))} could belong to ${owners.join(" or ")}. Rename it after its config file: ${owners.map(nameFor).join(" or ")}`,
  );
}

/** Replaces the characters that a snapshot's file name cannot contain. */
export function inSnapshotName(words: string): string {
  return words.replaceAll(":", "__").replace(/[\s\\/<>"|?*\0-\x1f]/g, "_");
}

/** Whether a file may be a snapshot of this suite, to go by its place and its name. */
export function mayBeSnapshotOf(suite: string, file: string): boolean {
  // A snapshot's name starts with that of its suite, cut to 20 characters.
  const stem = inSnapshotName([...path.basename(suite)].slice(0, 20).join(""));
  return (
    path.basename(path.dirname(file)) === SNAPSHOT_FOLDER &&
    path.basename(file).startsWith(stem) &&
    isWithin(path.join(file, "../.."), suite)
  );
}

/** The files that mark the folder of a Python project. */
export const PROJECT_FILES = ["pyproject.toml", "setup.cfg", "setup.py"];
