import type { Setup } from "../../checker/checker.js";
import { unique } from "../collections/collections.js";
import { configLock, shortConfigLock, shortSuiteLock, suiteLock } from "../suite/places.js";
import type { Suite, Test } from "../suite/suite.js";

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

/** A test gets the configuration's dependencies and its section's. If the section has any, the suite has its own lock file. */
export function dependenciesOf(suite: Suite, test: Test, setup: Setup): DependencySet | undefined {
  const { settings } = suite.config;
  const withCommon = (own: readonly string[] = []): string[] =>
    unique([...(settings.project?.dependencies ?? []), ...own]).sort();
  const own = test.settings.project?.dependencies ?? [];
  const requirements = withCommon(own);
  if (requirements.length === 0) return undefined;
  const sections = own.length > 0 ? unique(suite.tests.map((other) => other.settings)) : [];
  return {
    requirements,
    pythonVersion: setup.pythonVersion,
    pythonPlatform: setup.pythonPlatform,
    lockFile: own.length > 0 ? suiteLock(suite.path) : configLock(suite.config),
    formerLockFile: own.length > 0 ? shortSuiteLock(suite.path) : shortConfigLock(suite.config),
    siblings: [requirements, ...sections.map((section) => withCommon(section.project?.dependencies))].sort(),
    allowBuilds: settings["allow-builds"] === true,
  };
}
