import { existsSync } from "node:fs";
import path from "node:path";
import { unique } from "../../collections/collections.js";
import { cacheFolder } from "../../config/cache-folder.js";
import { type ConfigOptions, Configs } from "../../config/config.js";
import { findSuites, splitFilter } from "../../plan/find.js";
import { configInputs } from "../../plan/inputs.js";
import { isPythonFile, SNAPSHOT_FOLDER } from "../../suite/places.js";
import { ancestors, isWithin } from "../../text/paths.js";
import type { Scope } from "../../watch/changes.js";

/** The suites that the filters match now, and all that could change their results or add to them. */
export function scopeOf(options: ConfigOptions, filters: readonly string[]): { suites: Set<string>; scope: Scope } {
  const { cwd } = options;
  const configs = new Configs(options);
  const { suites, roots } = findSuites(filters, cwd, configs, true);
  const isPartOfPath = filters.some((filter) => !existsSync(path.resolve(cwd, splitFilter(filter, cwd).name)));
  const files = [...suites.keys()];
  const used = unique([
    ...roots.map((root) => configs.forFolder(root)),
    ...files.map((file) => configs.forSuite(file)),
  ]);
  const folders = unique(files.map((file) => path.dirname(file)));
  // A configuration file may appear in any folder between a suite and the working folder.
  const above = [...folders, ...roots].flatMap(ancestors).filter((folder) => isWithin(cwd, folder));
  const scope = {
    roots: unique([...roots, ...(isPartOfPath ? [configs.forFolder(cwd).folder] : [])]),
    folders: unique([
      ...folders,
      ...above,
      ...folders.map((folder) => path.join(folder, SNAPSHOT_FOLDER)).filter(existsSync),
    ]),
    // A new Python file beside a test in place may be another one.
    inputs: unique([
      ...used.flatMap((config) => configInputs(config).places),
      ...files.filter(isPythonFile).map((file) => path.dirname(file)),
    ]),
    ignored: unique(used.map(cacheFolder)),
  };
  return { suites: new Set(files), scope };
}
