import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { remember, unique } from "../collections/collections.js";
import type { CheckerChoice } from "../config/checker-spec.js";
import { missingFolder } from "../config/file.js";
import { LineError } from "../errors/errors.js";
import { looksAsserted, type Syntax } from "../suite/assertions/parse.js";
import { assertionsOf } from "../suite/file-assertions.js";
import { fenceAt, filesByStage, markdownLine, type SourceFile } from "../suite/files.js";
import { isPythonFile } from "../suite/places.js";
import type { Target } from "../suite/selectors.js";
import { appliesTo, type CodeFence, directiveFor, type Problem, type Suite, type Test } from "../suite/suite.js";
import type { Case } from "./case.js";
import type { Conditions } from "./conditions.js";
import { ownDependencies } from "./dependencies.js";
import { clashOnDisk } from "./letter-case.js";
import { modesOf, outsideTheirModes, sectionIn, unknownModes } from "./modes.js";
import { isJudged, partsOf, projectFiles } from "./project-files.js";
import { isConditional, unreachedBlocks } from "./unreached.js";
import { type Variant, type VariantOptions, variantsOf } from "./variants.js";

export const NEEDS_EXTERNAL = "the test has dependencies to install. Run it with -e (--enable-external)";

export interface PlanOptions extends VariantOptions {
  readonly external?: boolean;
}

/** Whether a file is in a language that another of the suite's checkers reads, and this one does not. */
function isForOthers(file: SourceFile, { config }: Suite, conditions: Conditions): boolean {
  const { languages } = conditions.choice.checker;
  const reads = (choice: CheckerChoice): boolean =>
    (languages ?? choice.checker.languages) !== undefined && isJudged(file, { ...conditions, choice });
  return !isJudged(file, conditions) && [...config.configured, ...config.chosen].some(reads);
}

function skipReason(
  { suite, test, syntax }: Case,
  files: readonly SourceFile[],
  variant: Variant,
  external: boolean,
): string | undefined {
  const { checker } = variant.conditions.choice;
  const directive = directiveFor(test, "skip", variant.target);
  if (directive) return directive.text || "the test has a `skip` directive";
  if (variant.unsupported) return variant.unsupported;
  if (!external && ownDependencies(test, variant.target.mode).length > 0) return NEEDS_EXTERNAL;
  const { conditions } = variant;
  if (files.some((file) => isForOthers(file, suite, conditions)) && !files.some((file) => isJudged(file, conditions)))
    return `${checker.name} cannot run it: the test has no code in a language that ${checker.name} checks`;
  const clash = clashOnDisk(files.map(({ path }) => path));
  if (clash !== undefined) return clash;
  if (files.some((file) => file.cellStarts) && !checker.extensions?.includes(".ipynb")) {
    return `${checker.name} cannot run it: notebooks are not supported`;
  }
  if (checker.reveals !== false) return undefined;
  if (test.api) return `${checker.name} cannot run it: an API snapshot needs a type checker`;
  const own = files
    .flatMap((file) => [...assertionsOf(file, syntax).byLine.values()].flat())
    .filter((assertion) => (assertion.checker ?? checker.name) === checker.name);
  const onlyReveals = own.length > 0 && own.every(({ kind }) => kind === "revealed");
  return onlyReveals
    ? `${checker.name} cannot run it: the test only has \`# revealed:\` assertions, and ${checker.name} does not reveal types`
    : undefined;
}

function problemsOf({ suite, conditions, syntax }: Case, files: readonly SourceFile[]): Problem[] {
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
      return [
        ...problems,
        ...last,
        ...unsupportedSnapshots,
        ...outsideTheirModes(file, [...byLine.values()].flat(), conditions.choice.checker.name),
      ].map(({ line, message }) => ({
        line: markdownLine(file, line),
        message,
      }));
    }
    const index = isForOthers(file, suite, conditions) ? -1 : file.lines.findIndex(looksAsserted);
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
  readonly external: boolean;
  readonly plans: ReadonlyMap<Test, TestPlan>;
}

/** Tests with the same settings and modes share one of these. */
interface TestPlan {
  readonly syntax: Syntax;
  readonly variants: readonly Variant[];
}

/** Throws a `LineError` if the test cannot be given to this checker. */
function caseOf(base: Case, variant: Variant, sources: Case["sources"], { suite, external }: Planning): Case {
  const { test, conditions, target, syntax } = base;
  const { name } = conditions.choice.checker;
  const { prelude, "entry-only": entryOnly = false } = variant.settings;
  const filesOf = (own: Case["sources"]): Pick<Case, "sources" | "stages" | "parts"> => ({
    sources: own,
    stages: projectFiles(own, conditions, syntax, entryOnly),
    parts: partsOf(own),
  });
  const [files, project] = [unique(sources.flat()), filesOf(sources)];
  const skip = skipReason(base, files, variant, external);
  const problems = skip === undefined ? problemsOf(base, files) : [];
  if (skip === undefined && problems.length === 0 && !project.stages.flat().some((file) => file.checked)) {
    throw new LineError(
      test.line,
      `this test has no file under ${SOURCE_ROOT} that ${name} would check. Add a \`py\` code block without a file name above it`,
    );
  }
  const missing =
    skip === undefined ? missingFolder(sectionIn(test, target.mode).paths, suite.config.folder) : undefined;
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
  const { suite, plans } = planning;
  const { syntax, variants } = plans.get(test) as TestPlan;
  const misnamed = unknownModes(test, syntax.modes ?? []);
  // Checkers that get the same fences share the files, whose comments are then read once.
  const joined = new Map<string, SourceFile[][]>();
  const order = new Map(test.fences.map((fence, index) => [fence, index]));
  const cases: Case[] = variants.flatMap((variant) => {
    const { conditions, target, rules, settings } = variant;
    const fences = test.fences.filter((fence) => appliesTo(fence, target));
    const isSkipped = variant.unsupported !== undefined || directiveFor(test, "skip", target) !== undefined;
    const targetsOf = (fence: CodeFence): Target[] =>
      (fence.line >= test.line ? [test] : suite.tests.filter((other) => other.fences.includes(fence)))
        .flatMap((other) => plans.get(other)?.variants ?? [])
        .flatMap((other) => (other.conditions.choice === conditions.choice ? other.target : []));
    const unreached = isSkipped || misnamed.length > 0 ? misnamed : unreachedBlocks(test, targetsOf);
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
      const key = `${fences.map((fence) => order.get(fence))} ${conditions.module} ${settings.prelude}`;
      const sources = remember(joined, key, () => filesByStage(fences, conditions.module, settings.prelude));
      return [caseOf(base, variant, sources, planning)];
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      return [{ ...base, problems: [{ line: error.line, message: error.message }] }];
    }
  });
  return cases;
}

/** Turns tests into cases: one for each checker, mode, Python version and platform. */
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
  const bySettings = new Map<unknown, Map<string, TestPlan>>();
  const plans = new Map<Test, TestPlan>();
  // Any test of the suite may be the one that reaches a shared code block.
  const sharesConditional = tests.some(({ fences, line }) =>
    fences.some((one) => one.line < line && isConditional(one)),
  );
  for (const test of sharesConditional ? [...tests, ...suite.tests] : tests) {
    const [modes, alike] = [modesOf(suite, test), remember(bySettings, test.settings, () => new Map())];
    const plan = alike.get(`${modes}`) ?? {
      syntax: { ...syntax, modes },
      variants: await variantsOf(suite, test, modes, choices, options),
    };
    alike.set(`${modes}`, plan);
    plans.set(test, plan);
  }
  return tests.flatMap((test) => casesOf(test, { suite, external: options.external === true, plans }));
}
