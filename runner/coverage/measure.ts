// An annotation is covered if some test fails when it is replaced by `Any`.

import { type Library, readLibrary } from "../api/source/library.js";
import { findPackages, type Package, type Packages, type ProvidedCase } from "../api/source/packages.js";
import { compareText, groupBy, unique } from "../collections/collections.js";
import { SetupError } from "../errors/errors.js";
import { findApi } from "../examine/api.js";
import { type Engine, withEngine } from "../execute/engine.js";
import type { Verdict } from "../judge/verdict.js";
import { type RunOptions, runOn } from "../pipeline.js";
import { hasPassed, type Report } from "../report/report.js";
import { displayPath } from "../text/paths.js";
import { plural } from "../text/spelling.js";
import { type ApiAnnotation, readApi } from "./api.js";
import { checkControls } from "./control.js";
import { type Coverage, coverageOf } from "./report.js";
import { search } from "./search.js";
import { type CoverageTest, canNotice, TestReader } from "./tests.js";
import { type Reaction, Trials } from "./trials.js";

export interface CoverageProgress {
  readonly checker: string;
  /** Of the annotations that no earlier checker has covered. */
  readonly done: number;
  readonly total: number;
}

export interface CoverageOptions extends RunOptions {
  /** Change each annotation by itself, and run every test for it. */
  readonly oneAtATime?: boolean;
  onProgress?(progress: CoverageProgress): void;
}

export interface Measurement {
  /** The ordinary run that comes first. */
  readonly report: Report;
  /** Missing if that run failed, or if the user stopped the measurement. */
  readonly coverage?: Coverage;
}

interface Plan {
  readonly library: Library;
  readonly packages: readonly Package[];
  readonly annotations: readonly ApiAnnotation[];
  /** The declarations whose annotations an API snapshot repeats. It fails if one of them changes. */
  readonly listed: ReadonlySet<string>;
  readonly tests: readonly CoverageTest[];
  readonly notices: readonly string[];
}

function quoted(names: readonly { readonly name: string }[]): string {
  return unique(names.map(({ name }) => `\`${name}\``)).join(", ");
}

function ownPackages(cases: readonly ProvidedCase[], testFiles: ReadonlySet<string>): Packages {
  if (cases.length === 0)
    throw new SetupError("there is no test to measure coverage with. It needs a type checker, and a test that passes");
  const oneEach = new Map(cases.map((one) => [one.item.conditions.key, one]));
  const packages = findPackages([...oneEach.values()], testFiles);
  if (packages.measured.length > 0) return packages;
  throw new SetupError(
    'found no package to measure coverage of. Name the folder that holds your package in mdtest.toml, as in `paths = ["src"]`',
  );
}

function noticesOf({ measured, others }: Packages, libraryChecks: number, tests: number): string[] {
  const notices = tests === 0 ? [`No test imports ${quoted(measured)}`] : [];
  if (others.length > 0)
    notices.push(
      `Not measured: ${quoted(others)}. A package is measured if it has a py.typed file and is not among the tests`,
    );
  if (libraryChecks > 0)
    notices.push(`Left out the checks of ${plural(libraryChecks, "library file")}: errors in the library do not count`);
  return notices;
}

async function planFor(verdicts: readonly Verdict[], engine: Engine, cwd: string): Promise<Plan> {
  const usable = verdicts
    .filter(canNotice)
    .sort((a, b) => compareText(a.item.suite.path, b.item.suite.path) || a.item.test.line - b.item.test.line);
  const cases = await Promise.all(
    usable.map(async (verdict) => {
      const { setup } = await engine.provider.provide(verdict.item.conditions);
      const api = verdict.api && (await findApi(engine, verdict.item));
      return { verdict, item: verdict.item, setup, api: api && "symbols" in api ? api : undefined };
    }),
  );
  const inPlace = new Map(verdicts.flatMap(({ item: { suite, test } }) => (test.inPlace ? [[suite.path, suite]] : [])));
  const packages = ownPackages(cases, new Set(inPlace.keys()));
  const { library, files } = readLibrary(packages.measured, inPlace);
  const { annotations, notices } = readApi(library, cwd, [
    ...new Map(cases.map(({ setup }) => [`${setup.pythonVersion} ${setup.pythonPlatform}`, setup])).values(),
  ]);
  if (annotations.length === 0) {
    throw new SetupError(
      `found no public annotation in ${quoted(packages.measured)}. A name from a private module is only public if it is listed in \`__all__\`, or imported as in \`from ._core import name as name\``,
    );
  }
  const libraryChecks = [...inPlace.keys()].filter((file) => files.has(file));
  const reader = new TestReader(library, packages.measured);
  const tests = cases
    .filter(({ item }) => !(item.test.inPlace && files.has(item.suite.path)))
    .map(({ verdict, ...provided }) => reader.read(verdict, provided))
    .filter(({ modules }) => modules.size > 0);
  return {
    library,
    packages: packages.measured,
    annotations,
    listed: new Set(
      usable.flatMap(({ api }) => [...(api?.values() ?? [])].flatMap(({ declarations = [] }) => declarations)),
    ),
    tests,
    notices: [...noticesOf(packages, libraryChecks.length, tests.length), ...notices],
  };
}

/** The tests of each checker. A fast one goes first, and leaves less for the others. */
function byChecker(tests: readonly CoverageTest[]): CoverageTest[][] {
  const rank = ({ item }: CoverageTest): string => {
    const { checker, spec } = item.conditions.choice;
    return `${checker.sharing?.isFast ? 0 : 1} ${spec}`;
  };
  return [...groupBy(tests, rank)].sort(([a], [b]) => compareText(a, b)).map(([, own]) => own);
}

function describeBreakdown({ test: { item }, breakdown }: Reaction, cwd: string): string {
  return `${displayPath(item.suite.path, cwd)}:${item.test.line}: ${breakdown?.message}`;
}

async function measurePlan(plan: Plan, trials: Trials, options: CoverageOptions): Promise<Coverage> {
  const { cwd } = options.config;
  const covered = new Set(
    plan.annotations.filter(({ declaration }) => !options.oneAtATime && plan.listed.has(declaration)),
  );
  const problems = new Map<ApiAnnotation, string>();
  for (const tests of byChecker(plan.tests)) {
    const open = plan.annotations.filter((one) => !covered.has(one));
    if (open.length === 0) break;
    const progress = { checker: tests[0]?.item.conditions.choice.checker.name ?? "", done: 0, total: open.length };
    const onResult = (annotation: ApiAnnotation, reactions: readonly Reaction[]): void => {
      const [problem] = reactions.flatMap((one) => (one.breakdown ? [describeBreakdown(one, cwd)] : [])).sort();
      if (reactions.some(({ failures }) => failures.length > 0)) covered.add(annotation);
      else if (problem !== undefined) problems.set(annotation, problem);
      options.onProgress?.({ ...progress, done: ++progress.done });
    };
    options.onProgress?.(progress);
    await checkControls(tests, plan.library, trials, cwd);
    await search(open, tests, trials, { oneAtATime: options.oneAtATime, onResult });
  }
  return coverageOf(plan.annotations, { covered, problems, notices: plan.notices, trials: trials.count }, cwd);
}

/** Runs the tests, and measures coverage if they pass. */
export function measureCoverage(options: CoverageOptions): Promise<Measurement> {
  return withEngine(options, async (engine) => {
    const verdicts: Verdict[] = [];
    const onVerdict = (verdict: Verdict): void => {
      verdicts.push(verdict);
      options.onVerdict?.(verdict);
    };
    const report = await runOn(engine, { ...options, onVerdict });
    if (!hasPassed(report)) return { report };
    const plan = await planFor(verdicts, engine, options.config.cwd);
    const trials = new Trials(plan.library, plan.packages, engine);
    try {
      return { report, coverage: await measurePlan(plan, trials, options) };
    } catch (error) {
      if (engine.stopped) return { report: { ...report, complete: false } };
      throw error;
    }
  });
}
