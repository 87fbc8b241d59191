import path from "node:path";
import type { Checker, Setup, Table } from "../../checker/checker.js";
import { SITE_PACKAGES_PLACEHOLDER, sitePackages } from "../../checker/project/disk.js";
import { Modules } from "../../checker/project/libraries.js";
import { isPackage } from "../../checker/project/modules.js";
import { type Import, importsIn } from "../../checker/python/imports.js";
import { changeDocuments } from "../../checker/settings/documents.js";
import { layer, mapStrings, without } from "../../checker/settings/tables.js";
import { remember } from "../collections/collections.js";
import { cacheFolder } from "../config/cache-folder.js";
import type { CheckerChoice } from "../config/checker-spec.js";
import type { Config } from "../config/config.js";
import { DEFAULT_MODULE, DEFAULT_TIMEOUT_SECONDS, IN_PLACE_TIMEOUT_SECONDS } from "../config/defaults.js";
import { workingCopy } from "../config/own-modules.js";
import { environmentIn } from "../config/pyproject.js";
import type { FileSettings } from "../config/schema.js";
import type { Suite, Test } from "../suite/suite.js";
import { isFolder } from "../text/paths.js";
import type { CheckerSettings } from "./checker-settings.js";
import { type DependencySet, dependenciesOf } from "./dependencies.js";
import { settingsOfMode } from "./modes.js";

/**
 * Everything except the test's files that affects a checker's result. Tests whose conditions have the same key can
 * share a process.
 */
export interface Conditions {
  readonly key: string;
  readonly choice: CheckerChoice;
  /** Its `packages` lack the dependencies and the environment, which are added once they are installed. */
  readonly setup: Setup;
  /** The module name of the unnamed file. It is not part of the key. */
  readonly module: string;
  /** The real files that the checker's table was read from. */
  readonly files: readonly string[];
  readonly python?: string;
  readonly dependencies?: DependencySet;
  readonly cache: string;
  /** The configuration's folder. */
  readonly folder: string;
  readonly timeoutSeconds: number;
}

export type Effective = FileSettings & Table;

const caches = new WeakMap<Config, string>();
const needsRoot = new WeakMap<Suite, boolean>();

/** A file outside any package that imports no neighbour can be checked together with those of other folders. */
function needsImportRoot({ path: file, lines }: Suite): boolean {
  const folder = path.dirname(file);
  const neighbours = new Modules([folder]);
  const isNear = ({ module }: Import): boolean =>
    module.startsWith(".") || neighbours.provides(module.split(".")[0] ?? "");
  return isPackage(folder) || importsIn(lines.join("\n")).some(isNear);
}

/**
 * A Python file is checked as its project checks it. Without an mdtest configuration, the project's `src` and
 * environment are found automatically.
 */
function inPlaceDefaults({ file }: Config, project: string): FileSettings {
  const always = { "extra-rules": false, timeout: IN_PLACE_TIMEOUT_SECONDS };
  if (file !== undefined) return always;
  const [source, environment] = [path.join(project, "src"), environmentIn(project)];
  const python = environment === undefined ? "active" : path.join(project, environment);
  return { ...always, python, paths: isFolder(source) ? [source] : [] };
}

/** `# type: ignore` is mypy's comment. In a project without mypy it is meant for the checkers that the project has. */
function heedsTypeIgnore({ settings, configured }: Config, checker: Checker): boolean {
  const own = settings.checkers ? configured.map((choice) => choice.checker) : [];
  return own.includes(checker) && !own.some(({ ignores }) => ignores?.ownsTypeIgnore);
}

/** The settings of a test. A section overrides the configuration file, a mode overrides both, and flags override all. */
export function effectiveSettings(suite: Suite, test: Test, mode?: string): Effective {
  const { settings, flags, folder } = suite.config;
  const rule = impliedRule(suite);
  const ofFile = layer(settings, rule === undefined ? {} : { rules: { [rule]: "error" } });
  const written = [ofFile, test.settings, settingsOfMode(settings, mode), settingsOfMode(test.settings, mode)];
  // An installed build of the library may be older than the page or the snapshot.
  const forPage = suite.document || test.api ? { paths: workingCopy(suite.config) } : {};
  const defaults = test.inPlace
    ? layer(inPlaceDefaults(suite.config, test.inPlace.folder), test.marks?.tool?.settings ?? {})
    : forPage;
  const all = layer(defaults, ...written, test.inPlace ? { "entry-only": false } : {}, flags);
  return { ...all, env: mapStrings(all.env, (value) => value.replaceAll("{config-dir}", () => folder)) } as Effective;
}

export function impliedRule(suite: Suite): string | undefined {
  return suite.config.settings.format?.["rule-from-file-name"] ? path.parse(suite.path).name : undefined;
}

export function expandPlaceholder(testPath: string, pythonVersion: string): string {
  return testPath.replace(SITE_PACKAGES_PLACEHOLDER, sitePackages(pythonVersion));
}

function keyOf(
  { checker, version, executable }: CheckerChoice,
  rest: Omit<Conditions, "key" | "choice" | "module">,
): string {
  return JSON.stringify([checker.name, version, executable, rest]);
}

/** A key that is equal for conditions that differ only in `rules`. */
export function keyWithoutRules({ key: _, module: __, choice, ...rest }: Conditions): string {
  return keyOf(choice, { ...rest, setup: { ...rest.setup, rules: {} } });
}

export function conditionsOf(
  suite: Suite,
  test: Test,
  settings: Effective,
  choice: CheckerChoice,
  { table, tableBase, ownTable, pluginSettings, files, python, version, config: projectConfig }: CheckerSettings,
  { pythonVersion, pythonPlatform, mode }: Pick<Setup, "pythonVersion" | "pythonPlatform"> & { readonly mode?: string },
): Conditions {
  const { config } = suite;
  const { replacement } = config;
  const { environment = {} } = settings;
  const expand = (testPath: string): string => expandPlaceholder(testPath, pythonVersion);
  const hasRoot = test.inPlace && remember(needsRoot, suite, () => needsImportRoot(suite));
  const setup: Setup = {
    pythonVersion,
    pythonPlatform,
    typeshed: environment.typeshed,
    extraPaths: (environment["extra-paths"] ?? []).map(expand),
    environment: environment.python,
    userPaths: [
      ...(replacement?.pluginRoots ? [replacement.root] : []),
      ...(settings.paths ?? []).map((folder) => path.resolve(config.folder, folder)),
    ],
    packages: replacement && !replacement.pluginRoots ? [replacement.root] : [],
    replacement,
    pluginPackages: [],
    rules: settings.rules ?? {},
    analysis: settings.analysis ?? {},
    extraRules: settings["extra-rules"] ?? true,
    hasHarnessDefaults: settings.format?.["harness-defaults"],
    verbose: settings.verbose ?? false,
    table,
    ownTable,
    pluginSettings,
    tableBase,
    env: settings.env ?? {},
    inPlace: test.inPlace && {
      ...test.inPlace,
      importRoot: hasRoot ? test.inPlace.importRoot : ".",
      heedsTypeIgnore: heedsTypeIgnore(config, choice.checker),
      testsIgnores: test.marks?.tool?.testsIgnores,
      needsImportRoot: projectConfig && hasRoot,
      config: projectConfig && {
        ...projectConfig,
        setsVersion: projectConfig.setsVersion && version === pythonVersion,
      },
    },
  };
  const rest = {
    setup,
    files,
    python,
    dependencies: dependenciesOf(
      suite,
      test,
      mode,
      setup,
      python !== undefined && (environment["python-version"] ?? version ?? config.pythonVersions) === undefined,
    ),
    cache: remember(caches, config, () => cacheFolder(config)),
    folder: config.folder,
    timeoutSeconds: settings.timeout ?? DEFAULT_TIMEOUT_SECONDS,
  };
  return {
    key: keyOf(choice, rest),
    choice,
    module: settings.module ?? DEFAULT_MODULE,
    ...rest,
  };
}

/** The same conditions with other settings for the checker. */
export function withSetup(
  { key: _, choice, module, ...old }: Conditions,
  setup: Partial<Setup>,
  files: readonly string[] = old.files,
): Conditions {
  const rest = { ...old, setup: { ...old.setup, ...setup }, files };
  return { key: keyOf(choice, rest), choice, module, ...rest };
}

/** The same conditions with the checker's default settings. */
export function withDefaultSettings(conditions: Conditions): Conditions {
  return withCheckerSettings(
    conditions,
    { env: conditions.setup.env },
    { table: {}, tableBase: conditions.setup.tableBase, files: [] },
  );
}

/** Conditions under which a checker reads single files: with its default settings, and with nothing to import. */
export function plainConditions(conditions: Conditions, choice: CheckerChoice, pythonVersion: string): Conditions {
  const { cache, folder, timeoutSeconds } = conditions;
  const setup: Setup = {
    ...{ pythonVersion, pythonPlatform: "linux", extraPaths: [], userPaths: [], packages: [], pluginPackages: [] },
    ...{ rules: {}, analysis: {}, extraRules: false, verbose: false, table: {}, tableBase: folder, env: {} },
  };
  const rest = { setup, files: [], cache, folder, timeoutSeconds };
  return { key: keyOf(choice, rest), choice, module: DEFAULT_MODULE, ...rest };
}

/** The same conditions without one of the checker's settings, wherever that is written. */
export function withoutSetting(conditions: Conditions, key: string): Conditions {
  const { table, ownTable, inPlace } = conditions.setup;
  const [reader, config] = [conditions.choice.checker.settings, inPlace?.config];
  const change = (own: Table): Table => without(own, key);
  const changed = reader && config && { ...config, documents: changeDocuments(config.documents, reader, change) };
  return withSetup(conditions, {
    table: change(table),
    ownTable: ownTable && change(ownTable),
    inPlace: inPlace && { ...inPlace, config: changed },
  });
}

export function hasOwnSettings({ setup: { table, rules, analysis, inPlace } }: Conditions): boolean {
  return inPlace?.config?.borrowed !== undefined || [table, rules, analysis].some((one) => Object.keys(one).length > 0);
}

/** The settings of a test, as they would be if its section had none. */
export function settingsWithoutSection(suite: Suite, test: Test, mode: string | undefined): Effective {
  return effectiveSettings(suite, { ...test, settings: {} }, mode);
}

/** The same conditions with these settings for the checker. */
export function withCheckerSettings(
  conditions: Conditions,
  { rules = {}, analysis = {}, env = {} }: Effective,
  { table, tableBase, ownTable, pluginSettings, files, version, config }: CheckerSettings,
): Conditions {
  const setsVersion = config?.setsVersion === true && version === conditions.setup.pythonVersion;
  const inPlace = conditions.setup.inPlace && {
    ...conditions.setup.inPlace,
    config: config && { ...config, setsVersion },
  };
  return withSetup(conditions, { table, tableBase, ownTable, pluginSettings, rules, analysis, env, inPlace }, files);
}
