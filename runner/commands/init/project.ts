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
import { displayPath } from "../../text/paths.js";
import type { Code } from "./code.js";
import { codeOf, STUBS } from "./code.js";
import { distributionsIn } from "./metadata.js";
import { sortRequirements } from "./requirements.js";

/** What `init` can see of a Python project without running any of it. */
export interface PythonProject {
  /** The package that the first suite is about. */
  readonly code: Code;
  /** The import roots. */
  readonly roots: readonly string[];
  readonly pythonVersion?: string;
  readonly environment?: string;
  readonly dependencies: readonly string[];
  /** For each checker that has one, the project's own configuration file. */
  readonly configFiles: Readonly<Record<string, string>>;
  /** For each checker, the table that loads a plugin which the project has and does not configure. */
  readonly tables: Readonly<Record<string, Table>>;
  /** What the user has to settle. */
  readonly advice: readonly string[];
}

function settingsOf(checker: Checker, folder: string, advice: string[]): { name: string; table: Table } | undefined {
  const found = findCheckerFile(folder, checker);
  if (found && "table" in found) return found;
  if (found)
    advice.push(`${found.name} is not used for ${checker.name}: ${found.problem}. Then add it to \`config-files\``);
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

/** An extra may bring more stubs. One for a plugin, or named after a checker, pins that checker. */
function withoutPins(requirement: string, name: string): string {
  return requirement.replace(/\[.*?\]/, (extras) => (STUBS.test(name) && !/mypy/.test(extras) ? extras : ""));
}

/** Of the optional requirements, those that a checker needs: stubs, and what its plugins or own stubs are named after. */
function forCheckers(optional: readonly string[], plugins: readonly string[], own: readonly string[]): string[] {
  const words = plugins
    .flatMap((plugin) => normalName(plugin.split(".")[0] ?? "").split("-"))
    .filter((word) => !/^(?:mypy|plugins?|py)$/.test(word));
  const stubbed = own.map((name) => name.replace(STUBS, ""));
  const isWanted = (name: string): boolean => STUBS.test(name) || words.includes(name) || stubbed.includes(name);
  const first = groupBy(sortRequirements(optional).named, (line) => namesIn(line)[0] ?? "");
  return [...first].flatMap(([name, [line = ""]]) => (isWanted(name) ? [withoutPins(line, name)] : []));
}

export function inspectProject(folder: string, checkers: readonly Checker[]): PythonProject {
  const advice: string[] = [];
  const all = distributionsIn(folder).map((metadata) => ({ ...metadata, code: codeOf(metadata) }));
  // The top of a workspace often has no code of its own, but scripts.
  const withCode = all.filter(({ code }, index) => code && (code.isNamed || index > 0 || all.length === 1));
  const codes = withCode.flatMap(({ code }) => code ?? []);
  const code = codes[0] ?? all[0]?.code;
  if (!code)
    throw new SetupError(
      `there is no Python package or module in ${displayPath(folder)} or in its src/. Write an mdtest.toml whose \`paths\` name the folder that holds it`,
    );
  if (!code.isNamed)
    advice.push(
      `Nothing names the project's package, so \`${code.module}\` was taken for it. If that is wrong, set \`paths\``,
    );

  const settings = checkers.flatMap((checker) => {
    const found = settingsOf(checker, folder, advice);
    return found ? [{ checker: checker.name, ...found }] : [];
  });
  const tables = checkers.flatMap((checker) => {
    const configured = settings.find((found) => found.checker === checker.name)?.table ?? {};
    const table = checker.loadsPlugins?.(configured) ? undefined : checker.ownPlugins?.(code.root, code.module);
    return table ? [[checker.name, table] as const] : [];
  });

  const own = all.map(({ name }) => normalName(name));
  const isForeign = (line: string): boolean => !own.includes(namesIn(line.trim())[0] ?? "");
  const { named, problems } = sortRequirements(all.flatMap(({ dependencies = [] }) => dependencies).filter(isForeign));
  const plugins = settings.flatMap(({ table }) => listOf(table.plugins));
  const extra = forCheckers(all.flatMap(({ optional }) => optional).filter(isForeign), plugins, own);
  const environment = environmentFor(folder, named);
  const opaque = all.filter(({ dependencies }) => !dependencies).map(({ name }) => name);
  const unknown = opaque.length > 0 ? [`Only a build can tell the dependencies of ${opaque.join(", ")}`] : [];
  for (const problem of environment ? [] : [...problems, ...unknown]) {
    advice.push(
      `${problem}. Add what the tests need to \`project.dependencies\`, or set \`python\` to an environment that has it`,
    );
  }
  const versions = all.flatMap(({ requiresPython }) => oldestPython(requiresPython) ?? []).sort(compareVersions);
  return {
    code,
    roots: unique([code, ...codes].map(({ root }) => root)),
    pythonVersion: versions.at(-1),
    environment,
    dependencies: unique([
      ...named,
      ...extra.filter((line) => !namesIn(named.join("\n")).includes(namesIn(line)[0] ?? "")),
    ]),
    configFiles: Object.fromEntries(settings.map(({ checker, name }) => [checker, name])),
    tables: Object.fromEntries(tables),
    advice: unique(advice),
  };
}
