// Reads and plans the files to import, as tests in place.

import path from "node:path";
import { mypy } from "../../../../checker/adapters/mypy/mypy.js";
import { Modules } from "../../../../checker/project/libraries.js";
import { STANDARD_MODULES } from "../../../../checker/project/standard-modules.js";
import { importsIn } from "../../../../checker/python/imports.js";
import { BUILT_IN_CHECKERS, STARTER_CHECKERS } from "../../../../checker/registry.js";
import { layer, subtable, without } from "../../../../checker/settings/tables.js";
import { compareVersions } from "../../../../checker/settings/versions.js";
import { groupBy, remember, unique } from "../../../collections/collections.js";
import { readDocument } from "../../../config/checker-files.js";
import { type CheckerChoice, chooseChecker } from "../../../config/checker-spec.js";
import type { Config } from "../../../config/config.js";
import { oldestPython, readPyproject } from "../../../config/pyproject.js";
import type { Case } from "../../../plan/case.js";
import { checkerSettings } from "../../../plan/checker-settings.js";
import { effectiveSettings } from "../../../plan/conditions.js";
import { type PlanOptions, planTests } from "../../../plan/plan.js";
import { commentParts } from "../../../suite/python/comments.js";
import { readIgnore } from "../../../suite/python/ignores.js";
import type { Suite, Test } from "../../../suite/suite.js";
import type { Flags } from "../../../terminal/invocation.js";
import { ancestors } from "../../../text/paths.js";

/** A Python file as a test in place. */
export interface Original {
  readonly suite: Suite;
  readonly test: Test;
}

export interface Planned extends Original {
  readonly cases: readonly Case[];
}

const TYPE_CHECKERS = BUILT_IN_CHECKERS.filter(({ reveals }) => reveals !== false);

/** Under the `docs` preset a Python file would be a page. */
export function forTests(config: Config): Config {
  return config.settings.format?.document ? { ...config, settings: without(config.settings, "format") } : config;
}

/**
 * The checkers that have their own config file for a test. Reading another checker's file, as zuban reads mypy's, does
 * not count.
 */
function configuredFor({ suite, test }: Original): string[] {
  const settings = effectiveSettings(suite, test);
  const isOwn = (file: string, name: string): boolean => {
    const document = readDocument(file, "");
    return path.basename(file).includes(name) || name in document || name in subtable(document, "tool");
  };
  return TYPE_CHECKERS.filter((checker) => {
    const [file] = checkerSettings(suite, settings, checker).files;
    return file !== undefined && (settings["config-files"]?.[checker.name] !== undefined || isOwn(file, checker.name));
  }).map(({ name }) => name);
}

/**
 * The checkers that a file's comments are written for. `# type: ignore` implies mypy only in a project that configures
 * no checker.
 */
function mentionedCheckers({ suite, test }: Original, hasCheckers: boolean): (string | undefined)[] {
  const { tool, assertions = [] } = test.marks ?? {};
  const ignored = tool?.testsIgnores
    ? []
    : commentParts(suite.lines).flatMap(({ text }) => readIgnore(text)?.ignored ?? []);
  return [
    ...assertions.map(({ mark }) => mark?.checker),
    ...ignored.filter(({ isCommon }) => !(isCommon && hasCheckers)).map(({ checker }) => checker.name),
  ];
}

/** The checkers that the project configures or that its comments are written for, at the versions that it pins. */
export function checkersOf(originals: readonly Original[], { mypyConfig }: Flags): CheckerChoice[] {
  const configs = unique(originals.map(({ suite }) => suite.config));
  const listed = configs.flatMap(({ settings, configured }) => (settings.checkers ? configured : []));
  const own = [
    ...listed.map(({ checker }) => checker.name),
    ...[...groupBy(originals, ({ suite }) => path.dirname(suite.path)).values()].flatMap((inFolder) =>
      inFolder.slice(0, 1).flatMap(configuredFor),
    ),
    ...(mypyConfig ? [mypy.name] : []),
  ];
  const names = [...own, ...originals.flatMap((one) => mentionedCheckers(one, own.length > 0))];
  const wanted = TYPE_CHECKERS.map(({ name }) => name).filter((name) => names.includes(name));
  const known = new Map(TYPE_CHECKERS.map((checker) => [checker.name, checker]));
  return (wanted.length > 0 ? wanted : STARTER_CHECKERS).flatMap((name) => {
    const pinned = new Map(listed.filter(({ checker }) => checker.name === name).map((one) => [one.spec, one]));
    return pinned.size > 0 ? [...pinned.values()] : [chooseChecker(name, known, process.cwd())];
  });
}

/**
 * The import roots of a project that these files need. The modules in `brought` are copied into the suite, and need
 * none.
 */
export function rootsOf(folder: string, texts: readonly string[], brought: readonly string[] = []): string[] {
  const names = texts.flatMap((text) => importsIn(text).map(({ module }) => module.split(".")[0] ?? ""));
  const wanted = unique(names).filter((name) => name !== "" && !brought.includes(name) && !STANDARD_MODULES.has(name));
  return ["src", "python", "."]
    .map((name) => path.resolve(folder, name))
    .filter((root) => wanted.some((name) => new Modules([root]).provides(name)));
}

function requiredPython(file: string): string | undefined {
  return ancestors(path.dirname(file))
    .map((folder) => oldestPython(subtable(readPyproject(folder), "project")["requires-python"]))
    .find((version) => version !== undefined);
}

/** Plans each file for these checkers. Files with one configuration keep sharing it, and so share processes. */
export async function planOriginals(
  originals: readonly Original[],
  checkers: readonly CheckerChoice[],
  { mypyConfig }: Flags,
  options: PlanOptions,
): Promise<Planned[]> {
  const configs = new Map<Config, Map<string | undefined, Config>>();
  const planFor = async ({ suite: read, test }: Original, version?: string): Promise<Planned> => {
    const config = remember(
      remember(configs, read.config, () => new Map()),
      version,
      () => ({
        ...read.config,
        settings: layer(read.config.settings, { checkers: checkers.map(({ spec }) => spec) }),
        flags: layer(read.config.flags, {
          "config-files": mypyConfig && { [mypy.name]: path.resolve(mypyConfig) },
          environment: version && { "python-version": version },
        }),
        configured: checkers,
        chosen: checkers,
      }),
    );
    const suite = { ...read, config };
    return { suite, test, cases: await planTests(suite, [test], options) };
  };
  const planned: Planned[] = [];
  for (const original of originals) {
    const first = await planFor(original);
    // The active Python may be one that the project does not support.
    const oldest = requiredPython(original.suite.path);
    const isTooOld = first.cases.every(
      ({ conditions }) => compareVersions(conditions.setup.pythonVersion, oldest ?? "3") < 0,
    );
    planned.push(isTooOld ? await planFor(original, oldest) : first);
  }
  return planned;
}
