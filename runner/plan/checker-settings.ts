import { existsSync } from "node:fs";
import path from "node:path";
import type { Checker, Setup, Table } from "../../checker/checker.js";
import { layer, subtable, without } from "../../checker/settings/tables.js";
import { remember } from "../collections/collections.js";
import type { CheckerFile, TestsPlace } from "../config/checker-files.js";
import { readCheckerFile } from "../config/checker-files.js";
import type { Config } from "../config/config.js";
import { pythonFrom } from "../config/config.js";
import { isOwnModule } from "../config/own-modules.js";
import type { FileSettings } from "../config/schema.js";
import { SetupError } from "../errors/errors.js";
import type { Suite } from "../suite/suite.js";
import { ancestorsUpTo, displayPath, isWithin } from "../text/paths.js";

/**
 * A checker's settings for one suite: the project's config file, overridden by the checker's table in mdtest's
 * configuration.
 */
export interface CheckerSettings extends Pick<Setup, "table" | "tableBase" | "ownTable" | "pluginSettings"> {
  /** The real files that it was read from. */
  readonly files: readonly string[];
  readonly version?: string;
  readonly platform?: string;
  /** The Python environment for the tests: from mdtest's `python` setting, or else from the checker's settings. */
  readonly python?: string;
}

const read = new WeakMap<Config, Map<string, CheckerFile | undefined>>();

/**
 * A Python file as a test uses the nearest config file. An entry in `config-files` replaces those in the
 * configuration's folder and above it.
 */
function nearestFile(
  config: Config,
  settings: FileSettings,
  checker: Checker,
  { folder: top, testFolder = top }: TestsPlace,
): CheckerFile | undefined {
  const isNamed = settings["config-files"]?.[checker.name] !== undefined;
  const folders = ancestorsUpTo(testFolder, top);
  for (const folder of isNamed ? folders.filter((one) => !isWithin(one, config.folder)) : folders) {
    for (const file of (checker.settingsFiles ?? []).map((name) => path.join(folder, name)).filter(existsSync)) {
      const found = readCheckerFile(file, checker, { folder: top, testFolder }, settings.env);
      if (found) return found;
    }
  }
  return undefined;
}

function namedFile(
  config: Config,
  settings: FileSettings,
  checker: Checker,
  place: TestsPlace,
): CheckerFile | undefined {
  const written = settings["config-files"]?.[checker.name];
  if (written === undefined) return undefined;
  const file = path.resolve(config.folder, written);
  const found = readCheckerFile(file, checker, place, settings.env);
  if (found) return found;
  // Projects use an empty config file to ask for a checker's defaults.
  if (path.basename(file) !== "pyproject.toml") return { table: {}, files: [file] };
  throw new SetupError(
    `there is no [tool.${checker.name}] table in this file. Add one, or remove \`${checker.name}\` from \`config-files\``,
    { file: displayPath(file), line: 1 },
  );
}

/** The project's config file for the code in `testFolder`. `top` is the project's folder, if that code is checked in place. */
function projectFile(
  config: Config,
  settings: FileSettings,
  checker: Checker,
  testFolder: string,
  top: string | undefined,
): CheckerFile | undefined {
  const written = settings["config-files"]?.[checker.name];
  if (written === undefined && top === undefined) return undefined;
  const known = remember(read, config, () => new Map());
  return remember(known, JSON.stringify([written, top, testFolder, checker.name, settings.env]), () => {
    const place = { folder: top ?? testFolder, testFolder };
    const nearest = top === undefined ? undefined : nearestFile(config, settings, checker, place);
    return nearest ?? namedFile(config, settings, checker, place);
  });
}

/** The environment that a checker's table names. If it does not exist here, it is ignored and its imports fail. */
function environmentFromTable(python: unknown, tableBase: string, settings: FileSettings): string | undefined {
  if (typeof python !== "string" || settings.project?.dependencies?.length) return undefined;
  const place = path.resolve(tableBase, python);
  return existsSync(place) ? place : undefined;
}

function pluginSettingsOf(file: CheckerFile | undefined, settings: FileSettings): Setup["pluginSettings"] {
  return {
    format: settings["tool-format"] ?? file?.pluginSettings?.format ?? "toml",
    tables: layer(file?.pluginSettings?.tables ?? {}, without(settings.tool ?? {}, "mdtest")),
  };
}

function withOwnTable(
  file: CheckerFile | undefined,
  config: Config,
  settings: FileSettings & Table,
  checker: Checker,
): CheckerSettings {
  const ownTable = subtable(settings, checker.name);
  const table = layer(file?.table ?? {}, ownTable);
  const [first] = file?.files ?? [];
  const tableBase = first === undefined || checker.readSettings ? config.folder : path.dirname(first);
  const { version, platform, python } = checker.target?.(table) ?? {};
  return {
    table,
    tableBase,
    ownTable: file && ownTable,
    pluginSettings: checker.loadsPlugins?.(table) ? pluginSettingsOf(file, settings) : undefined,
    files: file?.files ?? [],
    version: /^3\.\d+/.exec(String(version))?.[0],
    platform: typeof platform === "string" ? platform : undefined,
    python: pythonFrom(config.folder, settings.python) ?? environmentFromTable(python, tableBase, settings),
  };
}

/** A project's config file may turn a checker off for its tests. That must not make them pass, so it is undone. */
export function checkerSettings(suite: Suite, settings: FileSettings & Table, checker: Checker): CheckerSettings {
  const { config, tests } = suite;
  const file = projectFile(config, settings, checker, path.dirname(suite.path), tests[0]?.inPlace?.folder);
  const table = file && (checker.switchedOn?.(file.table, (name) => isOwnModule(config, name)) ?? file.table);
  return withOwnTable(table && { ...file, table }, config, settings, checker);
}

/** The settings with which the project itself checks the modules under an import root. */
export function librarySettings(
  config: Config,
  settings: FileSettings & Table,
  checker: Checker,
  root: string,
  top: string,
): CheckerSettings {
  return withOwnTable(projectFile(config, settings, checker, root, top), config, settings, checker);
}
