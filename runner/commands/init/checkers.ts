// Which checkers run a project's type tests, and under which settings.

import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Checker, Table } from "../../../checker/checker.js";
import { STARTER_CHECKERS } from "../../../checker/registry.js";
import { layer } from "../../../checker/settings/tables.js";
import { groupBy, unique } from "../../collections/collections.js";
import { type Declared, nameOf } from "../../provide/project/declared.js";
import { displayPath } from "../../text/paths.js";
import { plural } from "../../text/spelling.js";
import type { Call } from "./calls.js";
import { type CheckerUse, type ConfigFile, isExcludedBy, takes } from "./uses.js";

export interface TypeTest {
  readonly file: string;
  /** The name of the folder of type tests that it belongs to, or its own. */
  readonly place: string;
  /** The checkers that its ignore comments and marks are written for. */
  readonly mentionedCheckers: readonly string[];
}

/** How one checker is to run the type tests. */
export interface Plan {
  readonly use: CheckerUse;
  /**
   * The commands that check some of the tests. A test script is included only if the other commands leave some tests
   * unchecked.
   */
  readonly calls: readonly Call[];
  /** The file for `config-files`. Those in folders below the project's are found without it. */
  readonly named?: ConfigFile;
  /** The settings of each test that is checked, by its real path. */
  readonly checked: ReadonlyMap<string, ConfigFile | undefined>;
  /** The settings that correspond to the flags of those commands. */
  readonly table: Table;
}

function planOf(use: CheckerUse, tests: readonly TypeTest[], folder: string): Plan {
  const reach = new Map(
    use.calls.map((call) => [call, tests.filter(({ file }) => !call.isHarness && use.checks(call, file))] as const),
  );
  const count = (call: Call): number => reach.get(call)?.length ?? 0;
  const plain = use.calls.filter((call) => count(call) > 0).sort((a, b) => count(b) - count(a));
  const run = new Set(plain.flatMap((call) => reach.get(call) ?? []));
  const calls = [...plain, ...(run.size < tests.length ? use.calls.filter(({ isHarness }) => isHarness) : [])];
  const [first] = plain;
  const given = first && use.settingsOf(first);
  const isFound = (test: TypeTest): boolean => use.nearest(path.dirname(test.file))?.file === given?.file;
  const top = use.nearest(folder);
  const named = first?.configFile !== undefined && !reach.get(first)?.every(isFound) ? given : top;
  const checked = tests.flatMap((test) => {
    const nearest = use.nearest(path.dirname(test.file));
    const settings = nearest === top ? named : nearest;
    return settings && isExcludedBy(settings, test.file) && !run.has(test) ? [] : [[test.file, settings] as const];
  });
  const commands = calls.map(({ args }) => args);
  const ofFlags = use.usage.settingsOf?.(commands, (given ?? named)?.table ?? {}) ?? {};
  const table = layer(first?.implied ?? {}, ofFlags);
  return { use, calls, named, checked: new Map(checked), table };
}

export function settingsFilesOf({ checked }: Plan): ConfigFile[] {
  return unique([...checked.values()].flatMap((settings) => settings ?? []));
}

/**
 * Keeps only the tests that the project uses this checker for. If no command or setting names any test of a folder, the
 * whole folder is kept when its comments are written for the checker.
 */
function narrowed(plan: Plan, tests: readonly TypeTest[]): Plan {
  const { use, calls, checked } = plan;
  const isRun = ({ file }: TypeTest): boolean => {
    const settings = checked.get(file);
    if (calls.length > 0) return calls.some((call) => call.isHarness || use.checks(call, file));
    return settings?.include.length ? takes(settings, file) : use.calls.length === 0;
  };
  const kept = [
    ...groupBy(
      tests.filter(({ file }) => checked.has(file)),
      ({ place }) => place,
    ).values(),
  ].flatMap((own) => {
    const run = own.filter(isRun);
    return run.length === 0 && own.some(({ mentionedCheckers }) => mentionedCheckers.includes(use.checker.name))
      ? own
      : run;
  });
  return { ...plan, checked: new Map(kept.map(({ file }) => [file, checked.get(file)])) };
}

function requirementsOf({ distribution }: Checker, { groups }: Declared): string[] {
  return groups.flatMap(({ requirements }) => requirements).filter((line) => nameOf(line) === distribution?.name);
}

/** The plans for the checkers that the project configures, asks for or runs. */
function ownPlans(plans: readonly Plan[], declared: Declared, folder: string): Plan[] {
  const isRequiredOrRun = ({ use }: Plan): boolean =>
    use.calls.length > 0 || requirementsOf(use.checker, declared).length > 0;
  const filesOf = (plan: Plan): ConfigFile[] =>
    [...settingsFilesOf(plan), plan.use.nearest(folder)].filter((own) => own !== undefined);
  // Some checkers read another's config file. Such a file counts for the checker that the project requires or runs, or
  // else for the first.
  const isBorrowed = (own: ConfigFile, plan: Plan): boolean =>
    plans
      .filter((other) => other !== plan && (isRequiredOrRun(other) || plans.indexOf(other) < plans.indexOf(plan)))
      .filter(({ use }) =>
        isDeepStrictEqual(new Set(use.checker.settings?.files), new Set(plan.use.checker.settings?.files)),
      )
      .some((other) => filesOf(other).some(({ file }) => file === own.file));
  return plans.filter((plan) => isRequiredOrRun(plan) || filesOf(plan).some((own) => !isBorrowed(own, plan)));
}

export interface Choice {
  readonly plans: readonly Plan[];
  /** The checkers that the project uses, but not on its type tests. */
  readonly unusedCheckers: readonly Checker[];
}

export function chooseCheckers(
  uses: readonly CheckerUse[],
  tests: readonly TypeTest[],
  declared: Declared,
  folder: string,
  wanted?: readonly Checker[],
): Choice {
  const all = uses.map((use) => planOf(use, tests, folder));
  const asRun = (plan: Plan): Plan => (plan.calls.length > 0 ? narrowed(plan, tests) : plan);
  if (wanted) return { plans: all.filter(({ use }) => wanted.includes(use.checker)).map(asRun), unusedCheckers: [] };
  const own = ownPlans(all, declared, folder);
  const among = (names: readonly string[]): Plan[] => all.filter(({ use }) => names.includes(use.checker.name));
  const [plans = []] = [
    own.map((plan) => narrowed(plan, tests)).filter(({ checked }) => checked.size > 0),
    own,
    among(unique(tests.flatMap(({ mentionedCheckers }) => mentionedCheckers))),
    among(STARTER_CHECKERS),
  ].filter((some) => some.length > 0);
  // If no checker gets any test of a folder, the project must check it in a way that was not detected. All checkers get it.
  const used = new Set(
    tests.filter(({ file }) => plans.some(({ checked }) => checked.has(file))).map(({ place }) => place),
  );
  const orphans = tests.filter(({ place }) => !used.has(place));
  const withOrphans = (plan: Plan): Plan => ({
    ...plan,
    checked: new Map([
      ...plan.checked,
      ...orphans.map(({ file }) => [file, plan.use.nearest(path.dirname(file))] as const),
    ]),
  });
  const unusedCheckers = own
    .map(({ use }) => use.checker)
    .filter((checker) => !plans.some(({ use }) => use.checker === checker));
  return { plans: plans.map(withOrphans), unusedCheckers };
}

/** mdtest gives a checker one config file for each test, and the project's commands may give it several. */
export function unusedConfigAdvice({ use, calls, checked }: Plan): string[] {
  const { name } = use.checker;
  return calls.flatMap((call) => {
    const { file } = use.settingsOf(call) ?? {};
    const differs = [...checked].some(([test, settings]) => settings?.file !== file && use.checks(call, test));
    return file !== undefined && differs && !call.isHarness
      ? `${displayPath(call.file)} runs ${name} with ${displayPath(file)}, but mdtest uses a different config file for some of the tests that it checks. Keep running that command, or add an mdtest.toml beside those tests and list that config file in its \`config-files\``
      : [];
  });
}

/** Names the flags of the project's commands for which the new configuration has no setting. */
export function droppedFlagsAdvice({ use: { checker, usage }, calls }: Plan): string[] {
  const settingsOf = (some: readonly Call[]): Table | undefined =>
    usage.settingsOf?.(
      some.map(({ args }) => args),
      {},
    );
  const isDropped = (call: Call, flag: string): boolean =>
    !usage.harmlessFlags.test(flag) &&
    ![...usage.configFlags, ...usage.versionFlags].includes(flag) &&
    isDeepStrictEqual(settingsOf([call]), settingsOf([{ ...call, args: call.args.filter((word) => word !== flag) }]));
  return calls.flatMap((call) => {
    const flags = unique(call.args.filter((word) => /^--?[a-z][\w-]*$/i.test(word) && isDropped(call, word)));
    return flags.length > 0
      ? `${displayPath(call.file)} runs ${checker.name} with ${flags.join(", ")}, which mdtest does not pass on. If that affects the tests, add the same settings to [${checker.name}] in mdtest.toml`
      : [];
  });
}

export function uncheckedAdvice(plans: readonly Plan[], tests: readonly TypeTest[]): string[] {
  const [first, ...others] = tests.filter(({ file }) => !plans.some(({ checked }) => checked.has(file)));
  const files =
    first && `${displayPath(first.file)}${others.length > 0 ? ` and ${plural(others.length, "other file")}` : ""}`;
  return files
    ? [
        `The project runs no checker on ${files}, so neither does mdtest. If that is wrong, edit \`exclude-for\` in mdtest.toml`,
      ]
    : [];
}
