// The Python version for which a project's type tests are checked.

import { existsSync } from "node:fs";
import path from "node:path";
import { subtable } from "../../../checker/settings/tables.js";
import { compareVersions } from "../../../checker/settings/versions.js";
import { unique } from "../../collections/collections.js";
import { DEFAULT_PYTHON_VERSION } from "../../config/defaults.js";
import { environmentIn, lowestPython, readPyproject } from "../../config/pyproject.js";
import { hostPython } from "../../provide/python.js";
import { readLines } from "../../text/reading.js";
import type { Plan } from "./checkers.js";

export interface PythonVersions {
  /** For the `[environment]` table, which applies to every checker. */
  readonly common?: string | readonly string[];
  /** For the table of a checker, where the checkers differ. */
  readonly own: ReadonlyMap<Plan, string>;
  /** The versions and where they are from, for the user. */
  readonly description: string;
}

const MORE_VERSIONS = "If your project also checks other versions, list them all in `environment.python-version`";

function isUsable(version: string | undefined): version is string {
  return version !== undefined && compareVersions(version, DEFAULT_PYTHON_VERSION) >= 0;
}

function allFlagged({ calls }: Plan): string[] {
  return unique(calls.map(({ pythonVersion }) => pythonVersion).filter(isUsable));
}

function flagged(plan: Plan): string | undefined {
  return allFlagged(plan)[0];
}

/** A version for each configuration file, or nothing where one names none. */
function configured({ use, checked }: Plan): (string | undefined)[] {
  return unique(checked.values()).map(
    (settings) => /^3\.\d+/.exec(String(use.checker.settings?.target(settings?.table ?? {}).version))?.[0],
  );
}

/** A checker that is given no version uses that of the Python that runs it, so this finds the project's Python. */
async function inUse(folder: string, oldest: string): Promise<{ version: string; from: string }> {
  const names = [".python-version", ".python-version-default", `${environmentIn(folder) ?? ".venv"}/pyvenv.cfg`];
  for (const from of names.filter((name) => existsSync(path.join(folder, name)))) {
    const lines = readLines(path.join(folder, from));
    const version = lines.map((line) => /^(?:version\w* *= *|[a-z]*[@-]?)(3\.\d+)/.exec(line)?.[1]).find(isUsable);
    if (version !== undefined) return { version, from };
  }
  const host = await hostPython(oldest);
  return host
    ? { version: host.version, from: "the Python on PATH, since the project names none" }
    : { version: oldest, from: "the project's minimum supported version" };
}

/** One version for all checkers that are given none. */
async function sharedVersions(plans: readonly Plan[], folder: string, oldest: string): Promise<PythonVersions> {
  const stated = plans.flatMap((plan) => (flagged(plan) === undefined ? configured(plan) : allFlagged(plan)));
  const versions = unique(stated.filter((version) => version !== undefined)).sort(compareVersions);
  const newest = versions.at(-1);
  if (newest === undefined) {
    const { version, from } = await inUse(folder, oldest);
    return { common: version, own: new Map(), description: `${version}, from ${from}. ${MORE_VERSIONS}` };
  }
  const description = `${versions.join(" and ")}, from the checkers' commands and config files`;
  // Only the `[environment]` table takes a list, so every checker then runs for each version.
  if (plans.some((plan) => allFlagged(plan).length > 1)) return { common: versions, own: new Map(), description };
  const open = plans.filter((plan) => flagged(plan) !== undefined || configured(plan).includes(undefined));
  if (versions.length === 1) return { common: open.length > 0 ? newest : undefined, own: new Map(), description };
  const own = open
    .filter((plan) => flagged(plan) !== undefined || !configured(plan).some(Boolean))
    .map((plan) => [plan, flagged(plan) ?? newest] as const);
  return { own: new Map(own), description };
}

export async function pythonVersionsFor(
  plans: readonly Plan[],
  folder: string,
  oldest: string = DEFAULT_PYTHON_VERSION,
): Promise<PythonVersions> {
  const required = lowestPython(subtable(readPyproject(folder), "project")["requires-python"]);
  const findsOwn = (plan: Plan): boolean =>
    plan.use.checker.settings?.readsRequiresPython === true &&
    required !== undefined &&
    flagged(plan) === undefined &&
    !configured(plan).some(Boolean);
  const [finders, others] = [plans.filter(findsOwn), plans.filter((plan) => !findsOwn(plan))];
  const found = `${required} for ${finders.map(({ use }) => use.checker.name).join(" and ")}, from \`requires-python\``;
  if (others.length === 0 && finders.length > 0) return { own: new Map(), description: `${found}. ${MORE_VERSIONS}` };
  const shared = await sharedVersions(others, folder, oldest);
  const { common } = shared;
  if (finders.length === 0 || common === required || Array.isArray(common)) return shared;
  // The `[environment]` table would override what those checkers find.
  const open = others.filter((plan) => flagged(plan) !== undefined || !configured(plan).some(Boolean));
  const own = typeof common === "string" ? new Map(open.map((plan) => [plan, common])) : shared.own;
  return { own, description: `${found}, and otherwise ${shared.description}` };
}
