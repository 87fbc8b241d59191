import path from "node:path";
import type { Config } from "../config/config.js";
import type { FileSettings } from "../config/schema.js";
import { isWithin } from "../text/paths.js";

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

/** The patterns that select suites when the configuration has no `include`. */
/** Where `init` tells users to put their suites: the usual folder, and the one for when that has a config of its own. */
export const SUITE_FOLDERS = ["tests/typing", "tests/types"] as const;

export function defaultInclude({ settings }: Config): string[] {
  return settings.format?.document ? ["**/*.{md,markdown,mdx,qmd,Rmd,rst,rest,ipynb,py,pyi}"] : ["**/*.md"];
}

export function isSuiteUnder({ settings }: Config, file: string): boolean {
  return settings.format?.document
    ? isSuiteFile(file) || isPythonFile(file) || file.endsWith(".txt")
    : /\.(md|markdown|mdx)$/i.test(file);
}

/** The lock of the dependencies that a suite's sections name. */
export function suiteLock(suite: string): string {
  return `${suite.replace(/\.\w+$/, "")}.lock`;
}

/** The lock of the dependencies that the configuration names. */
export function configLock({ folder, parent, settings }: Config): string {
  const count = (own: FileSettings): number => own.project?.dependencies?.length ?? 0;
  if (parent && count(parent.settings) === count(settings)) return configLock(parent);
  return path.join(folder, "mdtest.lock");
}

export function baselineFile({ folder }: Config): string {
  return path.join(folder, "mdtest-baseline.toml");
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
