import path from "node:path";
import { globSync } from "tinyglobby";
import type { Checker, Table } from "../../../checker/checker.js";
import { listOf } from "../../../checker/settings/tables.js";
import { groupBy, unique } from "../../collections/collections.js";
import { findCheckerFile } from "../../config/checker-files.js";
import { environmentIn, readPyproject } from "../../config/pyproject.js";
import { SetupError } from "../../errors/errors.js";
import { displayPath, isFile } from "../../text/paths.js";
import { namesIn, normalName } from "../installed.js";
import { withoutCredentials } from "../sources/credentials.js";
import { codeOf, STUBS } from "./code.js";
import { nameOf } from "./declared.js";
import { packageOf } from "./distributions.js";
import { unreadableConfigAdvice } from "./documents.js";
import type { Layout } from "./layout.js";
import { describeOrigin, type Origin } from "./origin.js";
import { sortRequirements } from "./requirement-lists.js";
import { remedyFor } from "./scope.js";
import { at } from "./values.js";

/** The settings that a project's own files imply. */
export interface PythonProject {
  /** The import roots. */
  readonly roots: readonly string[];
  readonly pythonVersion?: string;
  readonly environment?: string;
  readonly dependencies: readonly string[];
  /** For each checker that has one, the project's own configuration file. */
  readonly configFiles: Readonly<Record<string, string>>;
  /** For each checker, the settings that the project needs and its configuration file lacks. */
  readonly tables: Readonly<Record<string, Table>>;
  readonly advice: readonly string[];
}

function settingsOf(
  checker: Checker,
  { folder, top }: Layout,
  advice: string[],
): { name: string; table: Table } | undefined {
  const [found] = unique([folder, top]).flatMap((place) => {
    const own = findCheckerFile(place, checker);
    return own ? { ...own, name: displayPath(path.join(place, own.name), folder) } : [];
  });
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
  return requirement.replace(/\[[^[\]]*\]/, (extras) => (STUBS.test(name) && !/mypy/.test(extras) ? extras : ""));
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

/** The places in which a project lists its dependencies for a tool that is no Python build system. */
function unreadLists(folder: string): string[] {
  const files = ["pixi.toml", "Pipfile", "environment.yml", "environment.yaml", "requirements.txt"];
  const hasPixi = ["dependencies", "pypi-dependencies"].some((key) => at(readPyproject(folder), `tool.pixi.${key}`));
  return [
    ...(hasPixi ? ["[tool.pixi] in pyproject.toml"] : []),
    ...files.filter((name) => isFile(path.join(folder, name))),
  ];
}

/** The project's dependencies, with what its checkers need and the `imported` requirements. */
export function packagesFor(
  { folder, top, distributions, origins }: Layout,
  plugins: readonly string[],
  imported: readonly string[] = [],
): Pick<PythonProject, "environment" | "dependencies" | "advice"> {
  const own = distributions.map(({ name }) => normalName(name));
  const withCode = distributions.flatMap((one, index) => (index === 0 || codeOf(one) ? (own[index] ?? []) : []));
  const originOf = (line: string, base: string): Origin[] => {
    const origin = origins.get(packageOf(line, base));
    return origin && origin.kind !== "index" ? [origin] : [];
  };
  const required = distributions.flatMap(({ folder: base, dependencies = [] }) =>
    dependencies.filter((line) => !withCode.includes(packageOf(line, base))).map((line) => ({ line, base })),
  );
  const isThirdParty = (line: string): boolean => !own.includes(nameOf(line));
  const optional = distributions.flatMap(({ groups }) => groups.flatMap(({ requirements }) => requirements));
  const needed = imported.filter(isThirdParty).map((line) => withoutPins(line, nameOf(line)));
  const wanted = [...needed, ...forCheckers(optional.filter(isThirdParty), plugins, own)];
  const { named, others } = sortRequirements(
    required.flatMap(({ line, base }) => (originOf(line, base).length > 0 ? [] : [line])),
  );
  const extra = [...groupBy(wanted, nameOf)]
    .filter(([name]) => !named.map(nameOf).includes(name) && originOf(name, folder).length === 0)
    .flatMap(([, lines]) => lines.slice(0, 1));
  const elsewhere = unique([
    ...required.flatMap(({ line, base }) => originOf(line, base)),
    ...wanted.flatMap((line) => originOf(line, folder)),
  ]);
  const [environment] = unique([folder, top]).flatMap((place) => {
    const name = environmentFor(place, [...named, ...needed, ...elsewhere.map((one) => one.name)]);
    return name === undefined ? [] : displayPath(path.join(place, name), folder);
  });
  const opaque = distributions.filter(({ dependencies }) => !dependencies).map(({ name }) => name);
  const problems = [
    ...others.map(
      (line) =>
        `The requirement \`${withoutCredentials(line)}\` was left out, because it cannot be installed by name from a package index`,
    ),
    ...(required.length === 0
      ? unreadLists(folder).map((place) => `mdtest does not read dependencies from ${place}`)
      : []),
    ...(opaque.length > 0
      ? [`The dependencies of ${opaque.join(", ")} are computed at build time, so mdtest could not read them`]
      : []),
  ];
  const advice = [
    ...elsewhere.map(
      (origin) => `${describeOrigin(origin)}, so it was left out. To use it, ${remedyFor(origin, folder)}`,
    ),
    ...problems.map(
      (problem) =>
        `${problem}. In mdtest.toml, add the packages that the tests need to \`project.dependencies\`, or set \`python\` to an environment that has them`,
    ),
  ];
  return { environment, dependencies: unique([...named, ...extra]), advice: environment ? [] : advice };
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
    const found = settingsOf(checker, layout, advice);
    return found ? [{ checker: checker.name, ...found }] : [];
  });
  const tables = checkers.flatMap((checker) => {
    const configured = settings.find((found) => found.checker === checker.name)?.table ?? {};
    const table = checker.settings?.loadsPlugins?.(configured)
      ? undefined
      : checker.usage?.ownPlugins?.(code.root, code.module);
    return table ? [[checker.name, table] as const] : [];
  });
  const packages = packagesFor(
    layout,
    settings.flatMap(({ table }) => listOf(table.plugins)),
  );
  return {
    roots,
    pythonVersion,
    ...packages,
    configFiles: Object.fromEntries(settings.map(({ checker, name }) => [checker, name])),
    tables: Object.fromEntries(tables),
    advice: unique([...advice, ...packages.advice]),
  };
}
