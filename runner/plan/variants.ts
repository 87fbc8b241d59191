// The axes along which a test is repeated: checkers, modes, Python versions and platforms.

import { unique } from "../collections/collections.js";
import type { CheckerChoice } from "../config/checker-spec.js";
import type { Config } from "../config/config.js";
import { DEFAULT_PYTHON_VERSION } from "../config/defaults.js";
import { ownModuleNames, ownProject } from "../config/own-modules.js";
import { HARNESS_TABLES } from "../config/schema.js";
import type { Target } from "../suite/selectors.js";
import type { Suite, Test } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";
import type { Rules } from "./case.js";
import { type CheckerSettings, checkerSettings } from "./checker-settings.js";
import { checkerVersion, versionOf } from "./checker-version.js";
import { type Conditions, conditionsOf, type Effective, effectiveSettings, impliedRule } from "./conditions.js";
import { isExcludedFor } from "./find.js";
import { sectionIn } from "./modes.js";

export interface VariantOptions {
  /** The folder that paths in notices are relative to. */
  readonly cwd?: string;
  /** Receives remarks for the report. */
  notify?(notice: string): void;
  /** Looks at the environment that `python` names. */
  describePython(name: string): Promise<{ readonly version: string; readonly packages: readonly string[] }>;
  /** Looks up the version of a checker that `follows` the project or the index. */
  chooseRelease(choice: CheckerChoice, config: Config): Promise<CheckerChoice>;
}

export interface Variant {
  readonly conditions: Conditions;
  readonly target: Target;
  readonly settings: Effective;
  readonly rules: Rules;
  readonly unsupported?: string;
}

/** A test with its settings in one mode. */
interface InMode {
  readonly suite: Suite;
  readonly test: Test;
  readonly mode?: string;
  readonly settings: Effective;
}

async function pythonVersions(
  { suite, test, settings }: InMode,
  choice: CheckerChoice,
  own: CheckerSettings,
  options: VariantOptions,
): Promise<string[]> {
  const stated = settings.environment?.["python-version"] ?? own.version;
  if (stated !== undefined) return unique([stated].flat());
  if (own.python !== undefined) return [(await options.describePython(own.python)).version];
  const ofHarness = settings.format?.["harness-defaults"] && choice.checker.harnessPython?.(await versionOf(choice));
  return [(test.inPlace && ownProject(suite.config).oldestPython) || ofHarness || DEFAULT_PYTHON_VERSION];
}

/** The versions from `--python-version`. A section that states its own version keeps that. */
export function flaggedVersions(
  { config }: Suite,
  test: Test,
  mode: string | undefined,
): readonly string[] | undefined {
  const own = sectionIn(test, mode).environment?.["python-version"];
  const among = config.pythonVersions?.filter((version) => own === undefined || [own].flat().includes(version));
  return among?.length ? among : undefined;
}

function whyUnsupported({ suite, test, mode }: InMode, { choice, setup }: Conditions): string | undefined {
  const { name } = choice.checker;
  if (isExcludedFor(suite, name)) return `the \`exclude-for\` setting excludes the file for ${name}`;
  const table = HARNESS_TABLES.find((key) => key in test.settings);
  if (table !== undefined) return `only the checker's own test harness can pass the \`[${table}]\` table to it`;
  // `rules` and `analysis` in the configuration file apply to whichever checkers support them. In a section they
  // are what the test is about, so a checker that does not support them skips it.
  const { rules = {}, analysis = {} } = sectionIn(test, mode);
  const reason = choice.checker.unsupported?.({ ...setup, rules, analysis }, choice.version);
  return reason && `${name} cannot run it: ${reason}`;
}

function rulesFor({ suite, test, settings }: InMode, { checker }: CheckerChoice): Rules {
  return {
    checker,
    exact: settings["exact-messages"]?.includes(checker.name) ?? false,
    exactTypes: settings["exact-types"]?.includes(checker.name) ?? checker.reference === true,
    claimsNotes: test.marks?.tool?.claimsNotes && test.marks.tool.checker === checker.name,
    impliedCode: impliedRule(suite),
    allowsReveals: settings["allow-reveals"],
    claimsRepeats: settings["claim-repeats"],
  };
}

async function variantsFor(inMode: InMode, choice: CheckerChoice, options: VariantOptions): Promise<Variant[]> {
  const { suite, test, mode, settings } = inMode;
  const own = checkerSettings(suite, settings, choice.checker);
  const version = await checkerVersion(suite, choice);
  const platforms = unique([settings.environment?.["python-platform"] ?? own.platform ?? "linux"].flat());
  // The configured versions are still planned, since they may be the ones that reach some of the code.
  const versions = unique([
    ...(await pythonVersions(inMode, choice, own, options)),
    ...(flaggedVersions(suite, test, mode) ?? []),
  ]);
  return versions.flatMap((pythonVersion) =>
    platforms.map((pythonPlatform) => {
      const conditions = conditionsOf(suite, test, settings, choice, own, { pythonVersion, pythonPlatform, mode });
      return {
        conditions,
        target: { checker: choice.checker.name, version, python: pythonVersion, mode },
        settings,
        rules: rulesFor(inMode, choice),
        unsupported: whyUnsupported(inMode, conditions),
      };
    }),
  );
}

function noteImpliedPaths({ suite, settings }: InMode, options: VariantOptions): void {
  const [implied] = suite.document && suite.config.settings.paths === undefined ? (settings.paths ?? []) : [];
  if (implied === undefined) return;
  const names = ownModuleNames(suite.config).map((name) => `\`${name}\``);
  options.notify?.(
    `\`paths\` is not set, so the examples import ${names.join(", ")} from ${displayPath(implied, options.cwd)}/`,
  );
}

export async function variantsOf(
  suite: Suite,
  test: Test,
  modes: readonly string[],
  choices: readonly CheckerChoice[],
  options: VariantOptions,
): Promise<Variant[]> {
  const inModes = (modes.length > 0 ? modes : [undefined]).map(
    (mode): InMode => ({ suite, test, mode, settings: effectiveSettings(suite, test, mode) }),
  );
  const variants: Variant[] = [];
  for (const inMode of inModes) noteImpliedPaths(inMode, options);
  for (const written of choices) {
    const choice = written.follows && !written.version ? await options.chooseRelease(written, suite.config) : written;
    for (const inMode of inModes) variants.push(...(await variantsFor(inMode, choice, options)));
  }
  return variants;
}
