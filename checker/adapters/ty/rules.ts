import type { Project, ProjectFile, Setup, Table } from "../../checker.js";
import { sourcePattern } from "../../project/disk.js";
import { isTable, layer, subtable } from "../../settings/tables.js";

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

function userRules(setup: Setup): Record<string, unknown> {
  return { ...subtable(setup.table, "rules"), ...setup.rules };
}

/** The rules that the format shows as `info`. ty has no such level for a rule, so they run as warnings. */
export function infoRules(setup: Setup): string[] {
  const chosen = userRules(setup);
  return !setup.extraRules || "all" in chosen ? [] : EXTRA_RULES.filter((rule) => !(rule in chosen));
}

/** Whether a complaint about the configuration is only about a rule of ours that this release lacks. */
export function isAboutOurRules(message: string, setup: Setup): boolean {
  const rule = /`([\w-]+)`/.exec(message)?.[1] ?? "";
  return (EXTRA_RULES.includes(rule) || rule === "experimental-syntax") && !(rule in userRules(setup));
}

/** `all` and a project's own overrides depend on the order of the tables, and `-v` prints where a rule was chosen. */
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

/** The rules that lie under the user's own. */
export function defaultRules(setup: Setup): Record<string, string> {
  return {
    ...Object.fromEntries(infoRules(setup).map((rule) => [rule, "warn"])),
    ...(setup.extraRules && !("all" in userRules(setup)) && { "experimental-syntax": "ignore" }),
  };
}

/** The setup with every rule that some file has, which is what a complaint about the configuration can be about. */
export function withAllRules({ setup, files }: Project): Setup {
  return { ...setup, rules: Object.assign({}, setup.rules, ...files.map(({ rules }) => rules)) };
}

/** The `overrides` that mdtest puts in the place of the table's, if any. */
export function overridesFor({ files, setup }: Project): unknown[] | undefined {
  const byFile = overridesByFile(files);
  if (byFile.length > 0) return byFile;
  const { table, ownTable } = setup;
  if (!ownTable || "overrides" in ownTable || !Array.isArray(table.overrides)) return undefined;
  // In ty any override beats the top of the file. Here a project's file lies under mdtest's own settings.
  const own = (["rules", "analysis"] as const)
    .map((key) => [key, { ...subtable(ownTable, key), ...setup[key] }] as const)
    .filter(([, settings]) => Object.keys(settings).length > 0);
  return own.length > 0 ? [...table.overrides, { include: ["src/**"], ...Object.fromEntries(own) }] : undefined;
}

/** The `overrides` for files in their own project. The last makes an ignore comment that is not needed fail its test. */
export function overridesInPlace(project: Project): Table[] {
  const { table, inPlace } = project.setup;
  const unused = ["unused-ignore-comment", ...(inPlace?.heedsTypeIgnore ? ["unused-type-ignore-comment"] : [])];
  const last = { include: ["src/**"], rules: Object.fromEntries(unused.map((rule) => [rule, "warn"])) };
  const move = (patterns: unknown): unknown =>
    Array.isArray(patterns) ? patterns.map((pattern) => sourcePattern(project, String(pattern), "absolute")) : patterns;
  return [
    ...[overridesFor(project) ?? table.overrides].flat().filter(isTable),
    ...(inPlace?.testsIgnores ? [] : [last]),
  ].map((override: Table) => layer(override, { include: move(override.include), exclude: move(override.exclude) }));
}
