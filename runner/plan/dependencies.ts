import type { Setup } from "../../checker/checker.js";
import { unique } from "../collections/collections.js";
import { configLock, shortConfigLock, shortSuiteLock, suiteLock } from "../suite/places.js";
import type { Suite, Test } from "../suite/suite.js";
import { definedModes, settingsOfMode } from "./modes.js";

/** The packages that some tests need, for one Python version and platform. */
export interface DependencySet {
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
}

/** The dependencies that a test's own section adds. The test then runs only with `-e`. */
export function ownDependencies({ settings }: Pick<Test, "settings">, mode: string | undefined): string[] {
  return [settings, settingsOfMode(settings, mode)].flatMap(({ project }) => project?.dependencies ?? []);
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
): DependencySet | undefined {
  const { config } = suite;
  const listFor = (section: Pick<Test, "settings">, one: string | undefined): string[] =>
    unique([config, section].flatMap((owner) => ownDependencies(owner, one))).sort();
  const requirements = listFor(test, mode);
  if (requirements.length === 0) return undefined;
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
  };
}
