// Sets mdtest up for a project's existing type tests, with the checkers and packages that the project uses for them.

import { existsSync } from "node:fs";
import path from "node:path";
import type { Checker, Table } from "../../../checker/checker.js";
import { layer, listOf } from "../../../checker/settings/tables.js";
import { remember, unique } from "../../collections/collections.js";
import type { CheckerChoice } from "../../config/checker-spec.js";
import { projectLockIn } from "../../plan/dependencies.js";
import { type Declared, declaredIn, type Pin } from "../../provide/project/declared.js";
import { tableWith } from "../../provide/project/documents.js";
import { packagesFor } from "../../provide/project/inspect.js";
import type { Layout } from "../../provide/project/layout.js";
import { ProjectTools } from "../../suite/python/project-tool.js";
import { type Survey, surveyPython } from "../../suite/python/survey.js";
import { displayPath, isWithin } from "../../text/paths.js";
import { callsOf } from "./calls.js";
import {
  chooseCheckers,
  droppedFlagsAdvice,
  type Plan,
  settingsFilesOf,
  uncheckedAdvice,
  unusedConfigAdvice,
} from "./checkers.js";
import type { Draft } from "./configuration.js";
import { libraryOf, typedPackagesOf } from "./library.js";
import { withOwnCheckers } from "./own-checkers.js";
import { importedPackages, pinned } from "./packages.js";
import { type PythonVersions, pythonVersionsFor } from "./python-version.js";
import { releasesFor, specFor } from "./releases.js";
import { rootsFor } from "./roots.js";
import { type PythonFile, pythonFilesIn } from "./sources.js";
import { tasksIn } from "./tasks.js";
import { findTypeTests, isAmongTests, literalPattern, type Place, patternsOf, placesOf } from "./type-tests.js";
import { CheckerUse } from "./uses.js";

export interface Adoption {
  readonly places: readonly Place[];
  readonly plans: readonly Plan[];
  readonly releases: ReadonlyMap<string, Pin>;
  readonly unusedCheckers: readonly Checker[];
  readonly python: string;
  readonly isTypeshed: boolean;
  /** The tests that have marks which only the project's own runner understands. */
  readonly withUnreadMarks: readonly PythonFile[];
  readonly draft: Draft;
  readonly advice: readonly string[];
}

function usesOf(
  checkers: readonly Checker[],
  { folder, top }: Layout,
  files: readonly PythonFile[],
  advice: string[],
): CheckerUse[] {
  const tasks = unique([folder, top]).flatMap((place) => tasksIn(place, advice));
  return checkers.flatMap((checker) => {
    const { name, usage } = checker;
    return usage
      ? [new CheckerUse(checker, usage, callsOf(name, usage, folder, tasks, files), folder, top, advice)]
      : [];
  });
}

function cachedSurvey(): (file: PythonFile) => Survey {
  const [tools, known] = [new ProjectTools(), new Map<PythonFile, Survey>()];
  return (one) => remember(known, one, () => surveyPython(one.file, one.text, tools));
}

/** The patterns for `exclude-for`. A folder is named instead of its files if all of them are excluded. */
function skippedBy({ checked }: Plan, { name: top, files }: Place): string[] {
  const kept = files.filter(({ file }) => checked.has(file));
  const isWhole = (place: string): boolean =>
    place.length >= top.length && !kept.some(({ name }) => name.startsWith(`${place}/`));
  const widest = ({ name }: PythonFile): string => {
    const place = placesOf(name).find(isWhole) ?? name;
    return literalPattern(place) + (place === name ? "" : "/**");
  };
  return unique(files.filter(({ file }) => !checked.has(file)).map(widest));
}

function tableOf(plan: Plan, versions: PythonVersions, isTypeshed: boolean): Table {
  const { versionKey, typeshedKey } = plan.use.usage;
  const version = versions.own.get(plan);
  return layer(
    plan.table,
    version ? tableWith(versionKey, version) : {},
    isTypeshed ? tableWith(typeshedKey, ".") : {},
  );
}

function byChecker<Value>(plans: readonly Plan[], valueFor: (plan: Plan) => Value | undefined): Record<string, Value> {
  const entries = plans.map((plan) => [plan.use.checker.name, valueFor(plan)] as const);
  return Object.fromEntries(
    entries.flatMap(([name, value]) => (value && Object.keys(value).length > 0 ? [[name, value]] : [])),
  );
}

function packagesOf(
  layout: Layout,
  declared: Declared,
  plans: readonly Plan[],
  uses: readonly CheckerUse[],
  tests: readonly PythonFile[],
  files: readonly PythonFile[],
): ReturnType<typeof packagesFor> {
  const own = libraryOf(layout);
  const library = files.filter(({ file, name }) => own.some((place) => isWithin(place, file)) && !isAmongTests(name));
  const distributions = uses.flatMap(({ checker }) => checker.distribution?.name ?? []);
  const plugins = plans.flatMap(settingsFilesOf).flatMap(({ table }) => listOf(table.plugins));
  const found = packagesFor(layout, plugins, importedPackages(declared, distributions, tests, library, plugins));
  // The tests follow the project's own lock by themselves.
  const hasLock = projectLockIn(layout.folder) !== undefined;
  return {
    ...found,
    dependencies: unique(found.dependencies.map((line) => (hasLock ? line : pinned(line, declared)))),
  };
}

/** Returns nothing for a project without type tests. `wanted` are the checkers that the user chose with `-c`. */
export async function adopt(
  layout: Layout,
  known: readonly Checker[],
  wanted?: readonly CheckerChoice[],
): Promise<Adoption | undefined> {
  const { folder } = layout;
  const advice: string[] = [];
  const [files, survey] = [pythonFilesIn(folder), cachedSurvey()];
  const uses = usesOf(known, layout, files, advice);
  const places = findTypeTests(files, {
    folder,
    library: libraryOf(layout),
    named: uses.flatMap(({ named }) => named),
    checkers: uses.map(({ checker }) => checker.name),
    asserts: (file) => survey(file).isTypeTest,
  });
  const tests = places.flatMap((place) => place.files);
  if (tests.length === 0) return undefined;

  const declared = declaredIn(layout, advice);
  const typeTests = places.flatMap(({ name, files }) =>
    files.map((test) => ({ file: test.file, place: name, mentionedCheckers: survey(test).checkers })),
  );
  const { plans, unusedCheckers } = chooseCheckers(
    uses,
    typeTests,
    declared,
    folder,
    wanted?.map(({ checker }) => checker),
  );
  const chosen = wanted ?? plans.map(({ use: { checker } }) => ({ checker, spec: checker.name }));
  const choices = withOwnCheckers(chosen, layout, advice);
  const releases = releasesFor(choices, declared, advice);
  const versions = await pythonVersionsFor(plans, folder, layout.oldestPython);
  const isTypeshed = existsSync(path.join(folder, "stdlib/VERSIONS"));
  const { advice: aboutPackages, ...packages } = packagesOf(layout, declared, plans, uses, tests, files);
  const draft = {
    include: places.flatMap(patternsOf),
    checkers: choices.map((choice) => specFor(choice, releases, declared)),
    roots: rootsFor(tests, isTypeshed ? [] : layout.roots, folder),
    typedPackages: typedPackagesOf(layout),
    pythonVersion: versions.common,
    ...packages,
    configFiles: byChecker(plans, ({ named }) => named && displayPath(named.file, folder)),
    excludeFor: byChecker(plans, (plan) => places.flatMap((place) => skippedBy(plan, place))),
    tables: byChecker(plans, (plan) => tableOf(plan, versions, isTypeshed)),
  };
  return {
    places,
    plans: plans.filter(({ use }) => choices.some(({ checker }) => checker === use.checker)),
    releases,
    unusedCheckers,
    python: versions.description,
    isTypeshed,
    withUnreadMarks: tests.filter((test) => survey(test).unread.length > 0),
    draft,
    advice: unique([
      ...(isTypeshed ? [] : layout.advice),
      ...advice,
      ...aboutPackages,
      ...uncheckedAdvice(plans, typeTests),
      ...plans.flatMap(unusedConfigAdvice),
      ...plans.flatMap(droppedFlagsAdvice),
    ]),
  };
}
