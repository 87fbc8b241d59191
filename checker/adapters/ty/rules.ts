import type { Project, ProjectFile, Setup, Table } from "../../checker.js";
import { layer, subtable } from "../../settings/tables.js";

/** The off-by-default rules that the format turns on. The list is fixed, so that new pedantic rules fail no suite. */
const EXTRA_RULES: readonly string[] = [
  "blanket-ignore-comment",
  "division-by-zero",
  "dynamic-function-decorator-return",
  "missing-type-argument",
  "possibly-missing-attribute",
  "possibly-missing-import",
  "possibly-unresolved-reference",
  "unsupported-dynamic-base",
];

/** A setup with the extra rules of the release that runs, if it asks for those of ty's harness. */
export type RuleSetup = Setup & { readonly harnessRules?: readonly string[] };

function userRules(setup: Setup): Record<string, unknown> {
  return { ...subtable(setup.table, "rules"), ...setup.rules };
}

/** The rules that the format shows as `info`. ty has no such level for a rule, so they run as warnings. */
export function infoRules(setup: RuleSetup): string[] {
  const chosen = userRules(setup);
  return !setup.extraRules || "all" in chosen
    ? []
    : (setup.harnessRules ?? EXTRA_RULES).filter((rule) => !(rule in chosen));
}

/** Whether a complaint about the configuration is only about a rule that mdtest turned on and this release lacks. */
export function isAboutOurRules(message: string, setup: Setup): boolean {
  const rule = /`([\w-]+)`/.exec(message)?.[1] ?? "";
  return (EXTRA_RULES.includes(rule) || rule === "experimental-syntax") && !(rule in userRules(setup));
}

/**
 * Whether tests can get their rules through `overrides` and so share a run. They cannot with `all` or with a project's
 * own overrides, which depend on the order of the tables, nor with `-v`, which prints where each rule was set.
 */
export function canOverrideRules(setup: Setup): boolean {
  return !setup.verbose && !setup.inPlace && !("overrides" in setup.table) && !("all" in userRules(setup));
}

/** Gives each file the rules of its test. */
function overridesByFile(files: readonly ProjectFile[]): Table[] {
  const alike = new Map<string, { include: string[]; rules: Table }>();
  for (const { path, rules = {} } of files) {
    const key = JSON.stringify(rules);
    if (key === "{}") continue;
    const override = alike.get(key) ?? { include: [], rules };
    override.include.push(path.slice(1));
    alike.set(key, override);
  }
  return [...alike.values()];
}

/** The rules that mdtest sets unless the user does. */
export function defaultRules(setup: RuleSetup): Record<string, string> {
  return {
    ...Object.fromEntries(infoRules(setup).map((rule) => [rule, "warn"])),
    ...(setup.extraRules && !("all" in userRules(setup)) && { "experimental-syntax": "ignore" }),
  };
}

/** The setup with the rules of all files together, since a complaint about the configuration may name any of them. */
export function withAllRules({ setup, files }: Project): Setup {
  return { ...setup, rules: Object.assign({}, setup.rules, ...files.map(({ rules }) => rules)) };
}

/** The `overrides` that replace those of the user's table, if any do. */
export function overridesFor({ files, setup }: Project): unknown[] | undefined {
  const byFile = overridesByFile(files);
  if (byFile.length > 0) return byFile;
  const { table, ownTable } = setup;
  if (!ownTable || "overrides" in ownTable || !Array.isArray(table.overrides)) return undefined;
  // mdtest's settings must win over the project's file. In ty only a later override wins over an override.
  const own = (["rules", "analysis"] as const)
    .map((key) => [key, { ...subtable(ownTable, key), ...setup[key] }] as const)
    .filter(([, settings]) => Object.keys(settings).length > 0);
  return own.length > 0 ? [...table.overrides, { include: ["src/**"], ...Object.fromEntries(own) }] : undefined;
}

/** The last `overrides` for a test in place. In ty, only a later override wins over the project's own. */
export function overridesInPlace({ rules, analysis, inPlace }: Setup, own: Table): Table[] {
  const unused = ["unused-ignore-comment", ...(inPlace?.heedsTypeIgnore ? ["unused-type-ignore-comment"] : [])];
  const reported = inPlace?.testsIgnores || inPlace?.isLibrary ? [] : unused;
  return [
    layer({ rules: own.rules, analysis: own.analysis }, { rules, analysis }),
    { rules: Object.fromEntries(reported.map((rule) => [rule, "warn"])) },
  ]
    .filter((settings) => Object.values(settings).some((table) => Object.keys(table as Table).length > 0))
    .map((settings) => ({ include: ["**"], ...settings }));
}
