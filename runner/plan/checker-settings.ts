import { existsSync } from "node:fs";
import path from "node:path";
import type { Checker, Setup, Table } from "../../checker/checker.js";
import { layer, subtable, without } from "../../checker/settings/tables.js";
import { remember } from "../collections/collections.js";
import type { CheckerFile } from "../config/checker-files.js";
import { readCheckerFile } from "../config/checker-files.js";
import type { Config } from "../config/config.js";
import { pythonFrom } from "../config/config.js";
import type { FileSettings } from "../config/schema.js";
import { SetupError } from "../errors/errors.js";
import type { Suite } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";

/** A checker's table for one suite: its project's file, with mdtest's own table for it on top. */
export interface CheckerSettings extends Pick<Setup, "table" | "tableBase" | "ownTable" | "pluginSettings"> {
  /** The real files that it was read from. */
  readonly files: readonly string[];
  readonly version?: string;
  readonly platform?: string;
  /** The environment that the tests see: mdtest's own choice, or else the table's. */
  readonly python?: string;
}

const read = new WeakMap<Config, Map<string, CheckerFile>>();

function projectFile(
  { config, path: suite }: Suite,
  settings: FileSettings,
  checker: Checker,
): CheckerFile | undefined {
  const written = settings["config-files"]?.[checker.name];
  if (written === undefined) return undefined;
  const [file, folder] = [path.resolve(config.folder, written), path.dirname(suite)];
  const known = remember(read, config, () => new Map());
  return remember(known, JSON.stringify([file, folder, checker.name, settings.env]), () => {
    const found = readCheckerFile(file, checker, folder, settings.env);
    if (found) return found;
    // An empty file of the checker's own is how projects ask for its defaults.
    if (path.basename(file) !== "pyproject.toml") return { table: {}, files: [file] };
    throw new SetupError(`there is no [tool.${checker.name}] table in this file`, { file: displayPath(file), line: 1 });
  });
}

export function checkerSettings(suite: Suite, settings: FileSettings & Table, checker: Checker): CheckerSettings {
  const file = projectFile(suite, settings, checker);
  const ownTable = subtable(settings, checker.name);
  const table = layer(file?.table ?? {}, ownTable);
  const [first] = file?.files ?? [];
  const tableBase = first === undefined || checker.readSettings ? suite.config.folder : path.dirname(first);
  const tables = layer(file?.pluginSettings?.tables ?? {}, without(settings.tool ?? {}, "mdtest"));
  const format = settings["tool-format"] ?? file?.pluginSettings?.format ?? "toml";
  const { version, platform, python } = checker.target?.(table) ?? {};
  const place = typeof python === "string" ? path.resolve(tableBase, python) : undefined;
  // On a machine without that environment, the imports that need it fail.
  const isUsable = place !== undefined && existsSync(place) && !settings.project?.dependencies?.length;
  return {
    table,
    tableBase,
    ownTable: file && ownTable,
    pluginSettings: checker.loadsPlugins?.(table) ? { format, tables } : undefined,
    files: file?.files ?? [],
    version: /^3\.\d+/.exec(String(version))?.[0],
    platform: typeof platform === "string" ? platform : undefined,
    python: pythonFrom(suite.config.folder, settings.python) ?? (isUsable ? place : undefined),
  };
}
