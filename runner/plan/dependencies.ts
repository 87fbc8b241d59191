import type { Setup } from "../../checker/checker.js";
import { unique } from "../collections/collections.js";
import { configLock, suiteLock } from "../suite/places.js";
import type { Suite, Test } from "../suite/suite.js";

export interface DependencySet {
  /** Sorted. */
  readonly requirements: readonly string[];
  readonly pythonVersion: string;
  readonly pythonPlatform: string;
  readonly lockFile: string;
  /** Every list of requirements that shares the lock file. Entries for any other are dropped when it is written. */
  readonly siblings: readonly (readonly string[])[];
  readonly allowBuilds: boolean;
}

/** A section's dependencies come on top of the file's, and are then locked beside the suite. */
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
    siblings: [requirements, ...sections.map((section) => withCommon(section.project?.dependencies))].sort(),
    allowBuilds: settings["allow-builds"] === true,
  };
}
