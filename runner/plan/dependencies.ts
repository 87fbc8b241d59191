import path from "node:path";
import type { Setup } from "../../checker/checker.js";
import { subtable } from "../../checker/settings/tables.js";
import { remember, unique } from "../collections/collections.js";
import type { Config, Substitutes } from "../config/config.js";
import { ownProject, projectFolder } from "../config/own-modules.js";
import { readPyproject } from "../config/pyproject.js";
import { REQUIREMENT } from "../config/schema.js";
import { configLock, shortConfigLock, shortSuiteLock, suiteLock } from "../suite/places.js";
import type { Suite, Test } from "../suite/suite.js";
import { ancestorsWith, isFile } from "../text/paths.js";
import { definedModes, settingsOfMode } from "./modes.js";

/** The packages that some tests need, for one Python version and platform. */
export interface DependencySet extends Pick<Substitutes, "resolution" | "pin"> {
  /** In sorted order, so that equal sets compare equal. */
  readonly requirements: readonly string[];
  readonly pythonVersion: string;
  readonly pythonPlatform: string;
  readonly lockFile: string;
  /** Where earlier releases locked this set. While `lockFile` is missing, versions that fit are taken from there. */
  readonly formerLockFile: string;
  /** All lists of requirements that use this lock file. Writing the file drops the entries of any other list. */
  readonly siblings: readonly (readonly string[])[];
  readonly allowBuilds: boolean;
  /** The project's own lock file. Unless it is `isPreferred`, it is only used while `lockFile` is missing. */
  readonly projectLock?: { readonly file: string; readonly isPreferred: boolean };
  /** Set if the Python version is that of this machine's environment. These are the versions that the project names. */
  readonly otherVersions?: readonly string[];
}

/** The dependencies that a test's own section adds. The test then runs only with `-e`. */
export function ownDependencies({ settings }: Pick<Test, "settings">, mode: string | undefined): string[] {
  return [settings, settingsOfMode(settings, mode)].flatMap(({ project }) => project?.dependencies ?? []);
}

const projectLocks = new WeakMap<Config, string | undefined>();

/** The `uv.lock` or `pylock.toml` of a project, or of the workspace that it is a member of. */
export function projectLockIn(project: string): string | undefined {
  const isWorkspace = (folder: string): boolean =>
    "workspace" in subtable(subtable(readPyproject(folder), "tool"), "uv");
  const above = ancestorsWith(path.dirname(project), ["uv.lock"]).slice(0, 1).filter(isWorkspace);
  return [project, ...above]
    .flatMap((folder) => ["uv.lock", "pylock.toml"].map((name) => path.join(folder, name)))
    .find(isFile);
}

function projectLockOf(config: Config): DependencySet["projectLock"] {
  const file = remember(projectLocks, config, () => projectLockIn(projectFolder(config)));
  const isPreferred = [config, config.parent].some((one) =>
    one?.configured.some(({ follows }) => follows === "project"),
  );
  return file === undefined ? undefined : { file, isPreferred };
}

function versionsNamedBy(config: Config): string[] {
  const { parent, settings } = config;
  return [
    settings.environment?.["python-version"] ?? [],
    parent ? versionsNamedBy(parent) : (ownProject(config).oldestPython ?? []),
  ].flat();
}

/** With `--resolution`, tests that take their packages from an environment get those that the project requires. */
function impliedRequirements(config: Config): string[] {
  const { dependencies = [] } = config.resolution ? subtable(readPyproject(projectFolder(config)), "project") : {};
  return [dependencies]
    .flat()
    .map(String)
    .filter((line) => REQUIREMENT.test(line))
    .sort();
}

/**
 * A test gets the dependencies of the configuration, its section and its mode. If the section has any, the suite has its
 * own lock file.
 */
export function dependenciesOf(
  suite: Suite,
  test: Test,
  mode: string | undefined,
  setup: Setup,
  isVersionOfMachine: boolean,
): DependencySet | undefined {
  const { config } = suite;
  const listFor = (section: Pick<Test, "settings">, one: string | undefined): string[] =>
    unique([config, section].flatMap((owner) => ownDependencies(owner, one))).sort();
  const { resolution, pin } = config;
  const listed = listFor(test, mode);
  const requirements = listed.length > 0 ? listed : impliedRequirements(config);
  if (requirements.length === 0 && !pin) return undefined;
  const isOwn = ownDependencies(test, mode).length > 0;
  const sections = (isOwn ? unique(suite.tests.map((other) => other.settings)) : [{}]).map((settings) => ({
    settings,
  }));
  return {
    requirements,
    pythonVersion: setup.pythonVersion,
    pythonPlatform: setup.pythonPlatform,
    lockFile: isOwn ? suiteLock(suite.path) : configLock(config),
    formerLockFile: isOwn ? shortSuiteLock(suite.path) : shortConfigLock(config),
    siblings: sections
      .flatMap((section) => [undefined, ...definedModes(suite, section)].map((one) => listFor(section, one)))
      .sort(),
    allowBuilds: config.settings["allow-builds"] === true,
    projectLock: isOwn ? undefined : projectLockOf(config),
    otherVersions: isVersionOfMachine ? unique(versionsNamedBy(config)) : undefined,
    resolution,
    pin,
  };
}
