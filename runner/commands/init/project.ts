import path from "node:path";
import { globSync } from "tinyglobby";
import type { Checker, Table } from "../../../checker/checker.js";
import { listOf } from "../../../checker/settings/tables.js";
import { compareVersions } from "../../../checker/settings/versions.js";
import { groupBy, unique } from "../../collections/collections.js";
import { findCheckerFile } from "../../config/checker-files.js";
import { environmentIn, oldestPython } from "../../config/pyproject.js";
import { SetupError } from "../../errors/errors.js";
import { namesIn, normalName } from "../../provide/installed.js";
import { distributionsIn, type Metadata } from "../../provide/project/metadata.js";
import { sortRequirements } from "../../provide/project/requirement-lists.js";
import { displayPath } from "../../text/paths.js";
import type { Code } from "./code.js";
import { codeOf, STUBS } from "./code.js";
import type { Draft } from "./configuration.js";
import { nameOf } from "./declared.js";
import { unreadableConfigAdvice } from "./documents.js";

/** What `init` can see of a Python project without running any of it. */
export interface Layout {
  readonly folder: string;
  readonly distributions: readonly Metadata[];
  /** Its packages. A first suite is about the first. */
  readonly codes: readonly Code[];
  /** The import roots. */
  readonly roots: readonly string[];
  readonly oldestPython?: string;
  /** Things that the user should check or decide. */
  readonly advice: readonly string[];
}

/** The set-up for a project that has no type tests yet. */
export interface PythonProject extends Omit<Draft, "include" | "checkers"> {
  /** The package that the first suite is about. */
  readonly code: Code;
  readonly advice: readonly string[];
}

function settingsOf(checker: Checker, folder: string, advice: string[]): { name: string; table: Table } | undefined {
  const found = findCheckerFile(folder, checker);
  if (found && "table" in found) return found;
  if (found) advice.push(unreadableConfigAdvice(found.name, checker.name, found.problem));
  return undefined;
}

/** The project's virtual environment, if it has every package that is always needed. */
function environmentFor(folder: string, requirements: readonly string[]): string | undefined {
  const name = environmentIn(folder);
  const entries = globSync("{lib/*,Lib}/site-packages/*.dist-info/METADATA", {
    cwd: path.join(folder, name ?? ".venv"),
  });
  const installed = new Set(
    entries.map((entry) => normalName(path.basename(path.dirname(entry)).replace(/-[^-]+\.dist-info$/, ""))),
  );
  return namesIn(requirements.filter((line) => !line.includes(";")).join("\n")).every((one) => installed.has(one))
    ? name
    : undefined;
}

/**
 * Removes a requirement's extras, which may pin a checker's version. A stub package keeps them, since they may add
 * stubs, unless one is named after mypy.
 */
function withoutPins(requirement: string, name: string): string {
  return requirement.replace(/\[.*?\]/, (extras) => (STUBS.test(name) && !/mypy/.test(extras) ? extras : ""));
}

/**
 * The optional requirements that a checker needs: stubs, and the packages that its plugins or the project's own stubs
 * are named after.
 */
function forCheckers(optional: readonly string[], plugins: readonly string[], own: readonly string[]): string[] {
  const words = plugins
    .flatMap((plugin) => normalName(plugin.split(".")[0] ?? "").split("-"))
    .filter((word) => !/^(?:mypy|plugins?|py)$/.test(word));
  const stubbed = own.map((name) => name.replace(STUBS, ""));
  const isWanted = (name: string): boolean => STUBS.test(name) || words.includes(name) || stubbed.includes(name);
  const first = groupBy(sortRequirements(optional).named, nameOf);
  return [...first].flatMap(([name, [line = ""]]) => (isWanted(name) ? [withoutPins(line, name)] : []));
}

export function layoutOf(folder: string): Layout {
  const distributions = distributionsIn(folder);
  const all = distributions.map(codeOf);
  // The root of a workspace often has only scripts, and no package of its own.
  const own = all.filter((code, index) => code?.isNamed || index > 0).flatMap((code) => code ?? []);
  const codes = own.length > 0 ? own : all.flatMap((code) => code ?? []);
  const guessed = codes.slice(0, 1).filter(({ isNamed }) => !isNamed);
  const versions = distributions.flatMap(({ requiresPython }) => oldestPython(requiresPython) ?? []);
  return {
    folder,
    distributions,
    codes,
    roots: unique(codes.map(({ root }) => root)),
    oldestPython: versions.sort(compareVersions).at(-1),
    advice: guessed.map(
      ({ module }) =>
        `No package matches the project's name or build settings, so mdtest assumed that \`${module}\` is your package. If that is wrong, set \`paths\` in mdtest.toml to the folder that contains it`,
    ),
  };
}

/** The project's dependencies, with what its checkers need and the `imported` requirements. */
export function packagesFor(
  { folder, distributions }: Layout,
  plugins: readonly string[],
  imported: readonly string[] = [],
): Pick<PythonProject, "environment" | "dependencies" | "advice"> {
  const own = distributions.map(({ name }) => normalName(name));
  const isThirdParty = (line: string): boolean => !own.includes(nameOf(line));
  const { named, problems } = sortRequirements(
    distributions.flatMap(({ dependencies = [] }) => dependencies).filter(isThirdParty),
  );
  const optional = distributions.flatMap(({ groups }) => groups.flat()).filter(isThirdParty);
  const needed = imported.filter(isThirdParty).map((line) => withoutPins(line, nameOf(line)));
  const extra = [...groupBy([...needed, ...forCheckers(optional, plugins, own)], nameOf)]
    .filter(([name]) => !named.map(nameOf).includes(name))
    .flatMap(([, lines]) => lines.slice(0, 1));
  const environment = environmentFor(folder, [...named, ...needed]);
  const opaque = distributions.filter(({ dependencies }) => !dependencies).map(({ name }) => name);
  const unknown =
    opaque.length > 0
      ? [`The dependencies of ${opaque.join(", ")} are computed at build time, so mdtest could not read them`]
      : [];
  const advice = (environment ? [] : [...problems, ...unknown]).map(
    (problem) =>
      `${problem}. In mdtest.toml, add the packages that the tests need to \`project.dependencies\`, or set \`python\` to an environment that has them`,
  );
  return { environment, dependencies: unique([...named, ...extra]), advice };
}

export function inspectProject(layout: Layout, checkers: readonly Checker[]): PythonProject {
  const {
    folder,
    codes: [code],
    roots,
    oldestPython: pythonVersion,
  } = layout;
  if (!code)
    throw new SetupError(
      `there is no Python package or module in ${displayPath(folder)} or in its src/. Run \`init\` in the project's root folder, or write an mdtest.toml that sets \`paths\` to the folder with your code`,
    );
  const advice = [...layout.advice];
  const settings = checkers.flatMap((checker) => {
    const found = settingsOf(checker, folder, advice);
    return found ? [{ checker: checker.name, ...found }] : [];
  });
  const tables = checkers.flatMap((checker) => {
    const configured = settings.find((found) => found.checker === checker.name)?.table ?? {};
    const table = checker.loadsPlugins?.(configured) ? undefined : checker.ownPlugins?.(code.root, code.module);
    return table ? [[checker.name, table] as const] : [];
  });
  const packages = packagesFor(
    layout,
    settings.flatMap(({ table }) => listOf(table.plugins)),
  );
  return {
    code,
    roots,
    pythonVersion,
    ...packages,
    configFiles: Object.fromEntries(settings.map(({ checker, name }) => [checker, name])),
    tables: Object.fromEntries(tables),
    advice: unique([...advice, ...packages.advice]),
  };
}
