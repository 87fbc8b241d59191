import { existsSync } from "node:fs";
import path from "node:path";
import type { Checker, Documents, ProjectConfig, SettingsReader, Setup, Table, Target } from "../../checker/checker.js";
import { changeDocuments, rootOf } from "../../checker/settings/documents.js";
import { layer, subtable, without } from "../../checker/settings/tables.js";
import { remember } from "../collections/collections.js";
import type { CheckerFile } from "../config/checker-files.js";
import type { Config } from "../config/config.js";
import { pythonFrom } from "../config/config.js";
import { isOwnModule } from "../config/own-modules.js";
import { lowestPython } from "../config/pyproject.js";
import type { FileSettings } from "../config/schema.js";
import type { Suite } from "../suite/suite.js";
import {
  documentsAround,
  type Found,
  findProjectFile,
  firstFileIn,
  type Search,
  searchedFolders,
} from "./project-config.js";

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
  /** Set for a test in place, if the checker finds its own settings. */
  readonly config?: ProjectConfig;
}

/** What a project's config files say for one checker and one folder of tests. */
interface ProjectFiles extends Found {
  /** Set if the checker finds its own settings. */
  readonly documents?: Documents;
  /** The file of another checker that it will use, and the target that it will take from other files than its own. */
  readonly borrowed?: CheckerFile;
  readonly target?: Target;
}

const known = new WeakMap<Config, Map<string, ProjectFiles>>();

function withDocuments(found: Found, search: Search, own: SettingsReader): ProjectFiles {
  const { name } = search.checker;
  const documents = documentsAround(found, name, own);
  const folders = searchedFolders(found.workingFolder);
  for (const settings of found.file ? [] : (own.borrows ?? [])) {
    const { file: borrowed } = firstFileIn(folders, { ...search, checker: { name, settings } }) ?? {};
    if (borrowed)
      return { ...found, documents, borrowed, target: { ...settings.target(borrowed.table), python: undefined } };
  }
  const root = rootOf({ ...found, documents, file: found.file?.files[0] });
  const { "requires-python": required } = subtable(documents[path.join(root, "pyproject.toml")] ?? {}, "project");
  return { ...found, documents, target: own.readsRequiresPython ? { version: lowestPython(required) } : {} };
}

function switchedOn(files: ProjectFiles, own: SettingsReader, config: Config): ProjectFiles {
  const lift = (table: Table, reader: SettingsReader): Table =>
    reader.switchedOn(table, (name) => isOwnModule(config, name));
  const { file, documents } = files;
  return {
    ...files,
    file: file && { ...file, table: lift(file.table, own) },
    documents: documents && changeDocuments(documents, own, lift),
  };
}

/** `top` is the project's folder, if the code in `testFolder` is checked in place. */
function projectFiles(
  config: Config,
  settings: FileSettings,
  checker: Checker,
  { testFolder, top, asWritten }: Pick<Search, "testFolder" | "top" | "asWritten">,
): ProjectFiles {
  const written = settings["config-files"]?.[checker.name];
  if (written === undefined && top === undefined) return { workingFolder: config.folder };
  const key = JSON.stringify([written, top, testFolder, checker.name, settings.env, asWritten]);
  return remember(
    remember(known, config, () => new Map()),
    key,
    () => {
      const named = written === undefined ? undefined : path.resolve(config.folder, written);
      const search = {
        checker,
        testFolder,
        top,
        configFolder: config.folder,
        named,
        env: settings.env,
        asWritten: asWritten || undefined,
      };
      const own = checker.settings;
      const found = findProjectFile(search);
      const files = top !== undefined && own?.withOverrides ? withDocuments(found, search, own) : found;
      return own && !asWritten ? switchedOn(files, own, config) : files;
    },
  );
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
  { file, borrowed, documents, target, workingFolder, isPassed }: ProjectFiles,
  config: Config,
  settings: FileSettings & Table,
  checker: Checker,
): CheckerSettings {
  const ownTable = subtable(settings, checker.name);
  const table = layer(file?.table ?? {}, ownTable);
  const [first] = file?.files ?? [];
  const tableBase = first === undefined || checker.settings ? config.folder : path.dirname(first);
  const stated = layer({ ...target }, { ...checker.settings?.target(table) });
  const version = /^3\.\d+/.exec(String(stated.version))?.[0];
  const { environment = {} } = settings;
  return {
    table,
    tableBase,
    ownTable: (file ?? borrowed) && ownTable,
    pluginSettings: checker.settings?.loadsPlugins?.(table) ? pluginSettingsOf(file, settings) : undefined,
    files: (file ?? borrowed)?.files ?? [],
    version,
    platform: typeof stated.platform === "string" ? stated.platform : undefined,
    python: pythonFrom(config.folder, settings.python) ?? environmentFromTable(stated.python, tableBase, settings),
    config: documents && {
      ...{ workingFolder, documents, file: first, isPassed, borrowed: borrowed?.table },
      setsVersion: version !== undefined && environment["python-version"] === undefined,
      setsPlatform:
        (stated.platform !== undefined || checker.settings?.checksAllPlatforms === true) &&
        environment["python-platform"] === undefined,
    },
  };
}

/** A project's config file may turn a checker off for its tests. That must not make them pass, so it is undone. */
export function checkerSettings(suite: Suite, settings: FileSettings & Table, checker: Checker): CheckerSettings {
  const { config, tests } = suite;
  const place = { testFolder: path.dirname(suite.path), top: tests[0]?.inPlace?.folder };
  return withOwnTable(projectFiles(config, settings, checker, place), config, settings, checker);
}

/**
 * The settings with which the project itself checks the modules under an import root. Unless they are wanted
 * `asWritten`, those that turn the checker off are undone.
 */
export function librarySettings(
  config: Config,
  settings: FileSettings & Table,
  checker: Checker,
  root: string,
  top: string,
  asWritten: boolean,
): CheckerSettings {
  const place = { testFolder: root, top, asWritten };
  return withOwnTable(projectFiles(config, settings, checker, place), config, settings, checker);
}
