// A library is checked as its project checks it, so that the project's settings can silence an import. The Python
// version, the platform and all that can be imported are those of the test.

import path from "node:path";
import type { Table } from "../../checker/checker.js";
import { isTable } from "../../checker/settings/tables.js";
import { IN_PLACE_TIMEOUT_SECONDS } from "../config/defaults.js";
import { projectFolder } from "../config/own-modules.js";
import { SetupError } from "../errors/errors.js";
import type { Case } from "../plan/case.js";
import { librarySettings } from "../plan/checker-settings.js";
import type { Conditions } from "../plan/conditions.js";
import {
  hasOwnSettings,
  settingsWithoutSection,
  withCheckerSettings,
  withDefaultSettings,
  withSetup,
} from "../plan/conditions.js";
import { settingsFileNames } from "../plan/inputs.js";
import { PROJECT_FILES } from "../suite/places.js";
import { ancestors, ancestorsWith, isFolder, isWithin, toPosix } from "../text/paths.js";
import type { OwnFile } from "./own-code.js";
import { sourceFolders } from "./own-code.js";

/** Where the modules under one import root are checked. */
export interface LibraryPlace {
  /** The real folder that is `/src`. */
  readonly folder: string;
  /** What to try, in order. A plugin may need the files or the settings of a test, so the last has no settings. */
  readonly attempts: readonly Conditions[];
  /** The project's settings, if they turn the checker off for some files. */
  readonly asWritten?: Conditions;
  /** The config files that apply, or that would if they existed. */
  readonly configFiles: readonly string[];
}

function withoutStrings(table: Table, unwanted: readonly unknown[]): Table {
  const entries = Object.entries(table).filter(([, value]) => !unwanted.includes(value));
  const cleaned = (value: unknown): unknown =>
    Array.isArray(value)
      ? value.filter((item) => !unwanted.includes(item))
      : isTable(value)
        ? withoutStrings(value, unwanted)
        : value;
  return Object.fromEntries(entries.map(([key, value]) => [key, cleaned(value)]));
}

/** Returns undefined if the project's config file has a mistake. A test that uses the file has reported that. */
function asTheProjectDoes(
  { suite, test, target, conditions }: Case,
  base: Conditions,
  root: string,
  top: string,
  asWritten: boolean,
): Conditions | undefined {
  const settings = settingsWithoutSection(suite, test, target.mode);
  try {
    const own = librarySettings(suite.config, settings, base.choice.checker, root, top, asWritten);
    // Only where the checker finds the settings that it finds for the test does it also search the same folders.
    const [found, ofTest] = [own.config, conditions.setup.inPlace?.config];
    const isSame = found?.workingFolder === ofTest?.workingFolder && found?.file === ofTest?.file;
    return withCheckerSettings(base, settings, isSame ? own : { ...own, config: undefined });
  } catch (error) {
    if (error instanceof SetupError) return undefined;
    throw error;
  }
}

/** Makes a checker search the folders that it searches for the test, and no others. */
function searchingAsTest(conditions: Conditions, test: Conditions): Conditions {
  const {
    choice: { checker },
    setup,
  } = conditions;
  const [own, ofTest] = [checker.inputs?.(setup) ?? [], checker.inputs?.(test.setup) ?? []];
  const others = own.filter((place) => !ofTest.includes(place) && isFolder(place));
  const searched = sourceFolders(checker, setup);
  const lacking = sourceFolders(checker, test.setup).filter((folder) => !searched.includes(folder));
  return withSetup(conditions, {
    table: withoutStrings(setup.table, others),
    userPaths: [...setup.userPaths, ...lacking],
  });
}

export function libraryPlace(item: Case, { root, isInstalled }: OwnFile): LibraryPlace {
  const {
    suite: { config },
    conditions,
  } = item;
  const { setup, choice } = conditions;
  const ofTests = setup.inPlace?.folder ?? projectFolder(config);
  const around = isWithin(ofTests, root) ? ofTests : (ancestorsWith(root, PROJECT_FILES)[0] ?? root);
  // Some checkers skip the hidden folders of a project.
  const isHidden = path
    .relative(around, root)
    .split(path.sep)
    .some((name) => name.startsWith("."));
  const top = isInstalled ? ofTests : isHidden ? root : around;
  const nearest = isInstalled ? top : root;
  const importRoot = toPosix(path.relative(top, root)) || ".";
  const base = withSetup(
    { ...conditions, timeoutSeconds: config.settings.timeout ?? IN_PLACE_TIMEOUT_SECONDS },
    {
      typeshed: setup.typeshed?.startsWith("/") ? undefined : setup.typeshed,
      extraPaths: [],
      environment: undefined,
      extraRules: false,
      verbose: false,
      // Checkers report nothing in installed packages, so an installed build is checked as a copy.
      inPlace: isInstalled
        ? undefined
        : { folder: top, importRoot, heedsTypeIgnore: false, isLibrary: true, needsImportRoot: true },
    },
  );
  const [configured, written] = [false, true].map((asWritten) => asTheProjectDoes(item, base, nearest, top, asWritten));
  const names = settingsFileNames([choice]);
  return {
    folder: isInstalled ? root : top,
    attempts: [
      ...(configured && (hasOwnSettings(configured) || configured.setup.inPlace?.config) ? [configured] : []),
      withDefaultSettings(base),
    ].map((one) => searchingAsTest(one, conditions)),
    asWritten: written && written.key !== configured?.key ? searchingAsTest(written, conditions) : undefined,
    configFiles: [
      ...ancestors(nearest).flatMap((folder) => names.map((name) => path.join(folder, name))),
      ...(configured?.files ?? []),
    ],
  };
}
