import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { remember, unique } from "../collections/collections.js";
import type { CheckerChoice } from "../config/checker-spec.js";
import { DEFAULT_PYTHON_VERSION } from "../config/defaults.js";
import { missingFolder } from "../config/file.js";
import { ownModuleNames, ownProject } from "../config/own-modules.js";
import { LineError } from "../errors/errors.js";
import { looksAsserted, type Syntax } from "../suite/assertions/parse.js";
import { assertionsOf } from "../suite/file-assertions.js";
import { fenceAt, filesByStage, markdownLine, type SourceFile } from "../suite/files.js";
import { isPythonFile } from "../suite/places.js";
import type { Target } from "../suite/selectors.js";
import { appliesTo, type CodeFence, directiveFor, type Problem, type Suite, type Test } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";
import type { Case, Rules } from "./case.js";
import { checkerSettings } from "./checker-settings.js";
import { checkerVersion } from "./checker-version.js";
import { type Conditions, conditionsOf, type Effective, effectiveSettings, impliedRule } from "./conditions.js";
import { isExcludedFor } from "./find.js";
import { clashOnDisk } from "./letter-case.js";
import { isJudged, partsOf, projectFiles } from "./project-files.js";
import { isConditional, unreachedBlocks } from "./unreached.js";

export const NEEDS_EXTERNAL = "the test has dependencies to install. Run it with -e (--enable-external)";

export interface PlanOptions {
  readonly external?: boolean;
  /** The folder that paths in notices are relative to. */
  readonly cwd?: string;
  /** Receives remarks for the report. */
  notify?(notice: string): void;
  /** Looks at the environment that `python` names. */
  describePython(name: string): Promise<{ readonly version: string; readonly packages: readonly string[] }>;
}

interface Variant {
  readonly conditions: Conditions;
  readonly target: Target;
  readonly settings: Effective;
  readonly rules: Rules;
  readonly unsupported?: string;
}

function combinations(
  versions: string | readonly string[],
  platforms: string | readonly string[],
): { pythonVersion: string; pythonPlatform: string }[] {
  return unique([versions].flat()).flatMap((pythonVersion) =>
    unique([platforms].flat()).map((pythonPlatform) => ({ pythonVersion, pythonPlatform })),
  );
}

async function variantsOf(
  suite: Suite,
  test: Test,
  choices: readonly CheckerChoice[],
  options: PlanOptions,
): Promise<Variant[]> {
  const settings = effectiveSettings(suite, test);
  const [implied] = suite.document && suite.config.settings.paths === undefined ? (settings.paths ?? []) : [];
  if (implied !== undefined) {
    const names = ownModuleNames(suite.config).map((name) => `\`${name}\``);
    options.notify?.(
      `\`paths\` is not set, so the examples import ${names.join(", ")} from ${displayPath(implied, options.cwd)}/`,
    );
  }
  const forAll = {
    impliedCode: impliedRule(suite),
    allowsReveals: settings["allow-reveals"],
    claimsRepeats: settings["claim-repeats"],
  };
  const defaultVersion = (test.inPlace && ownProject(suite.config).oldestPython) || DEFAULT_PYTHON_VERSION;
  const variants: Variant[] = [];
  for (const choice of choices) {
    const { checker } = choice;
    const own = checkerSettings(suite, settings, checker);
    const { python } = own;
    const release = await checkerVersion(suite, choice);
    const versions =
      settings.environment?.["python-version"] ??
      own.version ??
      (python === undefined ? defaultVersion : (await options.describePython(python)).version);
    for (const pair of combinations(versions, settings.environment?.["python-platform"] ?? own.platform ?? "linux")) {
      const conditions = conditionsOf(suite, test, settings, choice, own, pair);
      // `rules` and `analysis` in the configuration file apply to whichever checkers support them. In a section they
      // are what the test is about, so a checker that does not support them skips it.
      const { rules = {}, analysis = {} } = test.settings;
      const reason = checker.unsupported?.({ ...conditions.setup, rules, analysis }, choice.version);
      const exact = settings["exact-messages"]?.includes(checker.name) ?? false;
      const exactTypes = settings["exact-types"]?.includes(checker.name) ?? checker.reference === true;
      const unsupported = isExcludedFor(suite, checker.name)
        ? `the \`exclude-for\` setting excludes the file for ${checker.name}`
        : reason && `${checker.name} cannot run it: ${reason}`;
      const claimsNotes = test.marks?.tool?.claimsNotes && test.marks.tool.checker === checker.name;
      variants.push({
        conditions,
        target: { checker: checker.name, version: release, python: pair.pythonVersion },
        settings,
        rules: { checker, exact, exactTypes, claimsNotes, ...forAll },
        unsupported,
      });
    }
  }
  return variants;
}

function skipReason(
  test: Test,
  files: readonly SourceFile[],
  variant: Variant,
  syntax: Syntax,
  external: boolean,
): string | undefined {
  const { checker } = variant.conditions.choice;
  const directive = directiveFor(test, "skip", variant.target);
  if (directive) return directive.text || "the test has a `skip` directive";
  if (variant.unsupported) return variant.unsupported;
  if (!external && test.settings.project?.dependencies?.length) return NEEDS_EXTERNAL;
  const clash = clashOnDisk(files.map(({ path }) => path));
  if (clash !== undefined) return clash;
  if (files.some((file) => file.cellStarts) && !checker.extensions?.includes(".ipynb")) {
    return `${checker.name} cannot run it: notebooks are not supported`;
  }
  if (checker.reveals !== false) return undefined;
  const own = files
    .flatMap((file) => [...assertionsOf(file, syntax).byLine.values()].flat())
    .filter((assertion) => (assertion.checker ?? checker.name) === checker.name);
  const onlyReveals = own.length > 0 && own.every(({ kind }) => kind === "revealed");
  return onlyReveals
    ? `${checker.name} cannot run it: the test only has \`# revealed:\` assertions, and ${checker.name} does not reveal types`
    : undefined;
}

function problemsOf(files: readonly SourceFile[], conditions: Conditions, syntax: Syntax): Problem[] {
  return files.flatMap((file) => {
    if (isJudged(file, conditions)) {
      const { problems, dangling, byLine } = assertionsOf(file, syntax);
      const last = dangling.map(({ line }) => ({
        line,
        message:
          "this assertion has no line of code after it. Put it at the end of the line that it tests, or directly above that line",
      }));
      const snapshots = [...byLine.values()]
        .flat()
        .filter(
          ({ kind, line }) =>
            kind === "snapshot" && (conditions.setup.inPlace || fenceAt(file, line)?.example?.takesSnapshots === false),
        );
      const unsupportedSnapshots = snapshots.map(({ line }) => ({
        line,
        message:
          "`# snapshot` only works in a fenced code block of a Markdown file, because the snapshot is stored below that block. Use `# error` here",
      }));
      return [...problems, ...last, ...unsupportedSnapshots].map(({ line, message }) => ({
        line: markdownLine(file, line),
        message,
      }));
    }
    const index = file.lines.findIndex(looksAsserted);
    const message = `${conditions.choice.checker.name} does not check \`${file.path}\`, so this assertion would never be checked. Move it to a Python file under ${SOURCE_ROOT}, or remove it`;
    return index < 0 ? [] : [{ line: markdownLine(file, index + 1), message }];
  });
}

function wantsDetails(test: Test, files: readonly SourceFile[], syntax: Syntax, target: Target): boolean {
  const assertions = files
    .filter(({ content }) => /snapshot|note/.test(content))
    .flatMap((file) => [...assertionsOf(file, syntax).byLine.values()].flat());
  return (
    directiveFor(test, "snapshot-diagnostics", target) !== undefined ||
    assertions.some(({ kind, none }) => kind === "snapshot" || (kind === "note" && !none))
  );
}

/** What all cases of a suite have in common. */
interface Planning {
  readonly suite: Suite;
  readonly syntax: Syntax;
  readonly external: boolean;
  /** The variants of the tests, by their settings. */
  readonly variants: ReadonlyMap<unknown, readonly Variant[]>;
}

/** Throws a `LineError` if the test cannot be given to this checker. */
function caseOf(base: Case, variant: Variant, sources: Case["sources"], { suite, syntax, external }: Planning): Case {
  const { test, conditions, target } = base;
  const { name } = conditions.choice.checker;
  const { prelude, "entry-only": entryOnly = false } = variant.settings;
  const filesOf = (own: Case["sources"]): Pick<Case, "sources" | "stages" | "parts"> => ({
    sources: own,
    stages: projectFiles(own, conditions, syntax, entryOnly),
    parts: partsOf(own),
  });
  const [files, project] = [unique(sources.flat()), filesOf(sources)];
  const skip = skipReason(test, files, variant, syntax, external);
  const problems = skip === undefined ? problemsOf(files, conditions, syntax) : [];
  if (skip === undefined && problems.length === 0 && !project.stages.flat().some((file) => file.checked)) {
    throw new LineError(
      test.line,
      `this test has no file under ${SOURCE_ROOT} that ${name} would check. Add a \`py\` code block without a file name above it`,
    );
  }
  const missing = skip === undefined ? missingFolder(test.settings.paths, suite.config.folder) : undefined;
  if (missing !== undefined) throw new LineError(test.line, missing);
  const planned = { ...base, ...project, skip, problems, detailed: wantsDetails(test, files, syntax, target) };
  const { goingOnAfter } = test;
  if (!goingOnAfter) return planned;
  const fencesAfter = (lines: readonly number[]): CodeFence[] =>
    goingOnAfter(lines).filter((fence) => appliesTo(fence, target));
  return {
    ...planned,
    runsToEnd: true,
    goingOnAfter: (lines) => filesOf(filesByStage(fencesAfter(lines), conditions.module, prelude)),
  };
}

/** A checker gets no case for a test that has no code block for it. */
function casesOf(test: Test, planning: Planning): Case[] {
  const { suite, syntax } = planning;
  const variants = planning.variants.get(test.settings) ?? [];
  // Checkers that get the same fences share the files, whose comments are then read once.
  const joined = new Map<string, SourceFile[][]>();
  const order = new Map(test.fences.map((fence, index) => [fence, index]));
  const cases: Case[] = variants.flatMap((variant) => {
    const { conditions, target, rules, settings } = variant;
    const fences = test.fences.filter((fence) => appliesTo(fence, target));
    const isSkipped = variant.unsupported !== undefined || directiveFor(test, "skip", target) !== undefined;
    const targetsOf = (fence: CodeFence): Target[] =>
      (fence.line >= test.line ? [test] : suite.tests.filter((other) => other.fences.includes(fence)))
        .flatMap((other) => planning.variants.get(other.settings) ?? [])
        .flatMap((other) => (other.conditions.choice === conditions.choice ? other.target : []));
    const unreached = isSkipped ? [] : unreachedBlocks(test, targetsOf);
    if (!fences.some((fence) => fence.line >= test.line) && !test.faults?.length && unreached.length === 0) return [];
    const siblings = (): Case[] =>
      cases.filter((other) => other.conditions.choice === conditions.choice && other.conditions !== conditions);
    const base = {
      siblings,
      origin: { file: suite.path, line: test.line, config: suite.config.file },
      suite,
      test,
      conditions,
      target,
      rules,
      syntax,
      sources: [],
      stages: [],
      detailed: false,
      problems: [],
    };
    if (unreached.length > 0) return [{ ...base, problems: unreached }];
    try {
      const key = fences.map((fence) => order.get(fence)).join();
      const sources = remember(joined, key, () => filesByStage(fences, conditions.module, settings.prelude));
      return [caseOf(base, variant, sources, planning)];
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      return [{ ...base, problems: [{ line: error.line, message: error.message }] }];
    }
  });
  return cases;
}

/** Turns tests into cases: one for each checker, Python version and platform. */
export async function planTests(
  suite: Suite,
  tests: readonly Test[],
  options: PlanOptions,
  choices: readonly CheckerChoice[] = suite.config.chosen,
): Promise<Case[]> {
  const { known, settings } = suite.config;
  const syntax = {
    checkers: [...known.keys()],
    unquotedMessages: settings.format?.["unquoted-messages"],
    lenient: settings.format?.document || isPythonFile(suite.path),
    marks: suite.tests[0]?.marks?.assertions,
  };
  const variants = new Map<unknown, Variant[]>();
  const planning = { suite, syntax, external: options.external === true, variants };
  // Any test of the suite may be the one that reaches a shared code block.
  const sharesConditional = tests.some(({ fences, line }) =>
    fences.some((one) => one.line < line && isConditional(one)),
  );
  for (const test of sharesConditional ? [...tests, ...suite.tests] : tests) {
    if (!variants.has(test.settings)) variants.set(test.settings, await variantsOf(suite, test, choices, options));
  }
  return tests.flatMap((test) => casesOf(test, planning));
}
