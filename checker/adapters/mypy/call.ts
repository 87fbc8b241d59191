// One call of mypy. The worker and the command line both get their configuration file and arguments from here.

import { stringify } from "smol-toml";
import type { Project, Table } from "../../checker.js";
import type { Output } from "../../process/process.js";
import { onDisk, packageRoots, sourceRoots, writeConfiguration } from "../../project/disk.js";
import { searchFolders } from "./paths.js";
import { toolTables } from "./plugin-settings.js";

export interface Call {
  readonly project: Project;
  /** The settings for `[tool.mypy]`. */
  readonly options: Table;
  /** Flags besides those that every call has. */
  readonly flags: readonly string[];
  /** The files to check, relative to `/src`. */
  readonly files: readonly string[];
}

/** What mypy printed. Only the worker knows the last three fields. */
export interface Run extends Output {
  /** Why the plugins could not be loaded. */
  readonly pluginError?: string;
  /** The modules that some file imports and that were not found. */
  readonly missing?: readonly string[];
  /** The submodules that were read, except those that their package imports. */
  readonly loaded?: readonly string[];
  /** Whether a plugin has kept state from the check, or has read a test's files. */
  readonly stateful?: boolean;
}

export function writeTomlConfig({ project, options }: Call): string {
  return writeConfiguration(project, "mypy.toml", stringify({ tool: { ...toolTables(project.setup), mypy: options } }));
}

/** The arguments of `mypy`, which runs in `/src`. */
export function mypyArguments(
  { flags, files }: Pick<Call, "flags" | "files">,
  config: string,
  cache: string,
): string[] {
  return [
    ...["--config-file", config, "--cache-dir", cache, "--no-sqlite-cache", "--scripts-are-modules"],
    ...["--show-error-end", "--no-color-output", "--soft-error-limit=-1"],
    ...flags,
    ...files,
  ];
}

/** Runs one of mdtest's Python scripts without the packages and settings of the Python installation. */
export function isolatedPython(python: string, script: string): string[] {
  return [python, "-I", "-S", "-B", "-X", "utf8", script];
}

/** The folders that plugins are imported from. */
export function pluginRoots(project: Project): string[] {
  const { setup } = project;
  const { root, pluginRoots } = setup.replacement ?? {};
  const folders = [...setup.userPaths, ...setup.pluginPackages, ...packageRoots(project), ...searchFolders(setup)];
  return pluginRoots ? [...pluginRoots, ...folders.filter((folder) => folder !== root)] : folders;
}

/** The folders in which a plugin finds the test's own modules. */
export function testRoots(project: Project): string[] {
  return [...sourceRoots(project), ...project.setup.extraPaths.map((folder) => onDisk(project.root, folder))];
}
