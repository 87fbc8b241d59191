// Finds the two versions of the project's packages.

import path from "node:path";
import type { Replacement, Table } from "../../../../checker/checker.js";
import { findPackages, isTyped, modulesOf, type Package, packagesIn } from "../../../api/source/packages.js";
import { unique } from "../../../collections/collections.js";
import type { Config } from "../../../config/config.js";
import { projectFolder } from "../../../config/own-modules.js";
import { SetupError } from "../../../errors/errors.js";
import type { Engine } from "../../../execute/engine.js";
import type { Case } from "../../../plan/case.js";
import { planTests } from "../../../plan/plan.js";
import { inspectProject } from "../../../provide/project/inspect.js";
import { layoutOf } from "../../../provide/project/layout.js";
import { syntheticSuite } from "../../../suite/synthetic.js";
import { displayPath } from "../../../text/paths.js";
import { revisionFolder } from "./revision.js";

const RELEASE = /^([A-Za-z0-9][\w.-]*) *== *(\d[\w.+!-]*)$/;

export interface Versions {
  /** The working copy's packages. */
  readonly current: readonly Package[];
  readonly old: readonly Package[];
  readonly replacement: Replacement;
}

function noPackage(folder: string): SetupError {
  return new SetupError(
    `found no Python package in ${displayPath(folder)}. Run this in your project's folder, or name the folder that holds your package in mdtest.toml, as in \`paths = ["src"]\``,
  );
}

/** What `init` would write, for the settings that the configuration lacks. */
export function impliedSettings(config: Config): Table {
  const { file, settings, flags, chosen } = config;
  if (settings.paths && (settings.python ?? settings.project?.dependencies)) return {};
  const layout = layoutOf(projectFolder(config));
  if (layout.codes.length === 0) return {};
  const found = inspectProject(
    layout,
    chosen.map(({ checker }) => checker),
  );
  const inProject = (name: string): string => path.resolve(layout.folder, name);
  const hasPackages = (flags.python ?? settings.python ?? settings.project?.dependencies) !== undefined;
  return {
    paths: settings.paths ?? found.roots,
    ...(!hasPackages &&
      (found.environment
        ? { python: inProject(found.environment) }
        : { project: { dependencies: found.dependencies } })),
    ...(file === undefined && {
      environment: { "python-version": found.pythonVersion },
      "config-files": Object.fromEntries(
        Object.entries(found.configFiles).map(([name, own]) => [name, inProject(own)]),
      ),
      ...found.tables,
    }),
  };
}

/** One case for each type checker, Python version, platform and mode. */
export async function casesFor(config: Config, settings: Table, { provider }: Engine): Promise<Case[]> {
  const suite = syntheticSuite(path.join(config.folder, "API"), config, [{ language: "py", lines: ["pass"] }], {
    ...settings,
    "extra-rules": false,
    timeout: config.settings.timeout ?? 600,
  });
  const cases = await planTests(suite, suite.tests, { external: true, ...provider.lookups });
  const usable = cases.filter(
    ({ skip, rules, target }) =>
      skip === undefined && (config.pythonVersions?.includes(target.python) ?? true) && rules.checker.reveals !== false,
  );
  if (usable.length === 0)
    throw new SetupError("--against needs a type checker. Choose one with -c, such as `-c mypy`");
  return usable;
}

export async function versionsOf(against: string, item: Case, { provider }: Engine): Promise<Versions> {
  const { conditions, suite } = item;
  const current = findPackages([{ item, setup: conditions.setup }], new Set()).measured;
  if (current.every(({ name }) => name.startsWith("_"))) throw noPackage(projectFolder(suite.config));
  const [, name, version] = RELEASE.exec(against) ?? [];
  if (name === undefined && /[=<>]/.test(against))
    throw new SetupError(`\`${against}\` is not one release. Write NAME==VERSION, as in \`shapes==1.2.0\``);
  const root = await (name === undefined
    ? revisionFolder(against, current, suite.config.folder, conditions.cache)
    : provider.release(`${name}==${version}`, conditions));
  const isCurrent = (one: Package): boolean => current.some((other) => other.name === one.name);
  const old = packagesIn(root).filter((one) => isCurrent(one) || isTyped(one) || one.name.startsWith("_"));
  if (!old.some((one) => isCurrent(one) && !one.name.startsWith("_"))) {
    const names = unique(current.map((one) => `\`${one.name}\``)).join(", ");
    throw new SetupError(`\`${against}\` has no package ${names}, so there is nothing to compare with`);
  }
  const names = unique([...current, ...old].flatMap(modulesOf)).sort();
  return { current, old, replacement: { root, names, pluginRoots: unique(current.map((one) => one.root)) } };
}
