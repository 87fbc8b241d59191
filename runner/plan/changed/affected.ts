// Decides which tests `--changed` runs. A test is left out only if nothing that it could depend on differs.

import path from "node:path";
import { entriesOf } from "../../../checker/project/disk.js";
import { isPackage } from "../../../checker/project/modules.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { STANDARD_MODULES } from "../../../checker/project/standard-modules.js";
import { groupBy, remember, unique } from "../../collections/collections.js";
import type { Config } from "../../config/config.js";
import { isPythonFile, isSuiteFile, mayBeSnapshotOf, SNAPSHOT_FOLDER } from "../../suite/places.js";
import type { Suite } from "../../suite/suite.js";
import { findExecutable } from "../../system/programs.js";
import { ancestors, displayPath, isFile, isWithin, realPath } from "../../text/paths.js";
import type { Case } from "../case.js";
import type { Conditions } from "../conditions.js";
import { type PlannedInputs, suiteInputs } from "../inputs.js";
import { Differences } from "./differences.js";
import { ImportedFiles } from "./imported.js";
import { type Repository, readRepository } from "./repository.js";

export interface Context {
  readonly cwd: string;
  readonly inputs: PlannedInputs;
  /** The files that were found as tests. */
  readonly suites: ReadonlyMap<string, unknown>;
  /** The configuration whose `include` found them. */
  readonly config: Config;
  notify?(notice: string): void;
}

/** Files that configure the project below them, or pin its packages and mdtest itself. */
const PROJECT_FILE =
  /\.toml$|^(?:setup\.(?:py|cfg)|package\.json|(?:uv|poetry|pdm|pixi|Pipfile|yarn|bun)\.lock|.*-lock\.(?:json|yaml)|.*(?:requirements|constraints).*\.(?:txt|in)|\.python-version)$/;
const PACKAGES_FOLDER = /(?:site|dist)-packages$/;

/** Whether the check runs the user's own code, which may read any file. */
function runsOwnCode({ choice, setup }: Conditions): boolean {
  const hasProgram = choice.executable !== undefined || choice.checker.command !== undefined;
  return hasProgram || setup.pluginSettings !== undefined || Object.keys(setup.env).length > 0;
}

function programsOf({ choice: { executable, checker } }: Conditions): string[] {
  const name = executable ?? checker.command?.[0];
  return name === undefined || path.isAbsolute(name) ? [] : [findExecutable(name) ?? []].flat();
}

/** A `*` import loads the submodules that `__all__` lists. */
function hasExports(folder: string): boolean {
  const files = ["__init__.py", "__init__.pyi"].map((name) => path.join(folder, name)).filter(isFile);
  return files.some((file) => readRegularFile(file).includes("__all__"));
}

export class Affected {
  readonly #differences: Differences;
  readonly #imported = new ImportedFiles();
  readonly #tests: ReadonlySet<string>;
  /** The folders that have Python tests. */
  readonly #testFolders: ReadonlySet<string>;
  /** The folders in which a project file has changed. */
  readonly #reconfigured: readonly string[];
  readonly #installedNames = new Map<string, readonly string[]>();
  #hasExplained = false;

  constructor(
    private readonly repository: Repository,
    private readonly context: Context,
  ) {
    this.#differences = new Differences(repository);
    this.#tests = new Set([...context.suites.keys()].map(realPath));
    this.#testFolders = new Set([...this.#tests].filter(isPythonFile).map((file) => path.dirname(file)));
    const inFolder = (file: string): string[] => {
      const folder = path.dirname(file);
      if (path.basename(folder) === "requirements") return [path.dirname(folder)];
      return PROJECT_FILE.test(path.basename(file)) ? [folder] : [];
    };
    this.#reconfigured = unique(repository.changed.flatMap(inFolder));
  }

  /** Whether any of these paths differs. The user is told once if that is only because git cannot tell. */
  #isAny(paths: readonly string[]): boolean {
    const [first] = paths;
    if (first === undefined) return false;
    if (this.#hasExplained || paths.some((one) => this.#differences.isReported(one))) return true;
    this.#hasExplained = true;
    this.context.notify?.(
      `git cannot tell whether ${displayPath(first, this.context.cwd)} has changed, so --changed runs the tests that may depend on it`,
    );
    return true;
  }

  #snapshotsOf({ path: file }: Suite): string[] {
    const folders = ancestors(path.dirname(file)).map((folder) => path.join(folder, SNAPSHOT_FOLDER));
    const deleted = (folder: string): string[] => {
      const real = path.join(realPath(path.dirname(folder)), SNAPSHOT_FOLDER);
      const inside = this.repository.changed.filter((one) => [real, realPath(folder)].includes(path.dirname(one)));
      return inside.map((one) => path.basename(one));
    };
    return folders.flatMap((folder) => {
      const names = [...entriesOf(folder), ...deleted(folder)];
      const own = names.map((name) => path.join(folder, name)).filter((one) => mayBeSnapshotOf(file, one));
      return this.repository.changed.includes(folder) ? [...own, folder] : own;
    });
  }

  /**
   * Whether a file is a Python test or a helper beside one, which matters only to the tests that import it. That does not
   * hold if a checker or a library could load it without such an import.
   */
  #needsImport(file: string, suite: Suite, libraries: readonly string[], installed: readonly string[]): boolean {
    const { dir, name } = path.parse(file);
    if (!isPythonFile(file) || !this.#testFolders.has(dir) || suite.document) return false;
    if (!this.#tests.has(file) && libraries.some((folder) => realPath(folder) === dir)) return false;
    const namesIn = (folder: string): readonly string[] =>
      remember(this.#installedNames, folder, () => entriesOf(folder).map((entry) => path.parse(entry).name));
    const shadows = STANDARD_MODULES.has(name.toLowerCase()) || installed.some((one) => namesIn(one).includes(name));
    const isExported = isPackage(dir) && (!isWithin(dir, realPath(suite.path)) || hasExports(dir));
    return !name.startsWith("__") && name !== path.parse(suite.path).name && !shadows && !isExported;
  }

  /** Those of these inputs that are missing, and may have been deleted without git knowing. */
  #vanished(places: readonly string[]): Promise<string[]> {
    const [top = ""] = this.repository.tops;
    // Inputs also list the config files and locks that would apply if they existed.
    const isOnlyPossible = (place: string): boolean =>
      place.endsWith(".lock") || (place.endsWith(".toml") && !isWithin(top, realPath(path.dirname(place))));
    return this.#differences.vanishedAmong(places.filter((place) => !isOnlyPossible(place)));
  }

  /** Whether something differs that all tests of a suite depend on, whichever checker runs them. */
  #isSuiteAffected(suite: Suite): boolean {
    const own = realPath(path.dirname(suite.path));
    if (this.#reconfigured.some((folder) => isWithin(folder, own))) return true;
    // A file in this folder or above it may declare the tool that the marks are for.
    const isDeclaring = (file: string): boolean => !isSuiteFile(file) && isWithin(path.dirname(file), own);
    if (suite.tests[0]?.marks?.isInferred && this.repository.changed.some(isDeclaring)) return true;
    const texts = [suite.path, ...this.#snapshotsOf(suite), ...(suite.document?.inputs ?? [])];
    return this.#isAny([...texts, this.context.config.file ?? []].flat().flatMap((one) => this.#differences.at(one)));
  }

  /** `cases` all have these conditions. */
  async #areAffected(suite: Suite, conditions: Conditions | undefined, cases: readonly Case[]): Promise<boolean> {
    const differences = this.#differences;
    const ofChecker = conditions && (await this.context.inputs.of(conditions));
    const all = unique([...suiteInputs(suite).places, ...(ofChecker?.places ?? [])]);
    const places = all.filter((place) => !PACKAGES_FOLDER.test(place));
    const installed = [...(ofChecker?.installed ?? []), ...all.filter((place) => PACKAGES_FOLDER.test(place))];
    const libraries = [suite.tests[0]?.inPlace?.folder ?? [], ofChecker?.places ?? []].flat();
    const differing = places.flatMap((place) => differences.at(place).map((file) => ({ place, file })));
    const ifImported = differing
      .filter(({ place, file }) => !isPythonFile(place) && this.#needsImport(file, suite, libraries, installed))
      .map(({ file }) => file);
    if (this.#isAny(differing.map(({ file }) => file).filter((file) => !ifImported.includes(file)))) return true;

    // An API snapshot covers every module of its package, whether or not another imports it.
    if (cases.some(({ test }) => test.api) && this.#isAny([...ifImported, ...(await this.#vanished(places))]))
      return true;

    const isOnlyText = (file: string): boolean =>
      (this.#tests.has(file) && isSuiteFile(file)) || file.endsWith(".snap");
    if (conditions && runsOwnCode(conditions) && !this.repository.changed.every(isOnlyText)) return true;

    const imported = this.#imported.of(suite, cases, [...places, ...ifImported.map((file) => path.dirname(file))]);
    const behind = (place: string): readonly string[] =>
      differences.at(place).filter((file) => isPythonFile(place) || !ifImported.includes(file));
    const python = conditions?.python !== undefined && path.isAbsolute(conditions.python) ? [conditions.python] : [];
    const tools = [...installed, ...python, ...(conditions ? programsOf(conditions) : [])];
    return (
      this.#isAny(imported.flatMap(behind)) ||
      this.#isAny(await this.#vanished([...places, ...imported])) ||
      this.#isAny(tools.filter((place) => differences.isNewlyInstalled(place)))
    );
  }

  /** The cases of a suite that must run. Undefined if nothing of the suite is affected. */
  async among(suite: Suite, cases: readonly Case[]): Promise<readonly Case[] | undefined> {
    if (this.#isSuiteAffected(suite)) return cases;
    if (cases.length === 0) return (await this.#areAffected(suite, undefined, [])) ? cases : undefined;
    const keys = new Set<string>();
    for (const [key, own] of groupBy(cases, ({ conditions }) => conditions.key))
      if (await this.#areAffected(suite, own[0]?.conditions, own)) keys.add(key);
    return keys.size > 0 ? cases.filter(({ conditions }) => keys.has(conditions.key)) : undefined;
  }
}

export async function findAffected(ref: string, context: Context): Promise<Affected> {
  return new Affected(await readRepository(ref, context.cwd), context);
}
