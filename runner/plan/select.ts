import { remember } from "../collections/collections.js";
import { type ConfigOptions, Configs } from "../config/config.js";
import { SetupError } from "../errors/errors.js";
import { originOf } from "../suite/appendices.js";
import { errorsOf } from "../suite/errors.js";
import { loadSuite } from "../suite/parse.js";
import type { Suite, Test } from "../suite/suite.js";
import { directiveFor } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";
import { nearest } from "../text/spelling.js";
import type { Case } from "./case.js";
import { changedFiles } from "./changed.js";
import { type Found, findSuites, sweepAround } from "./find.js";
import { isAffected, PlannedInputs, suiteInputs } from "./inputs.js";
import { type PlanOptions, planTests } from "./plan.js";

export interface SelectOptions {
  readonly filters?: readonly string[];
  readonly testName?: string;
  /** A git revision. */
  readonly changed?: string;
  readonly passWithNoTests?: boolean;
  /** Narrows down what the other options choose. */
  keeps?(item: Case): boolean;
  /** Suites that the caller has already planned whole, by their files. Only `keeps` narrows these down. */
  readonly planned?: ReadonlyMap<string, Promise<PlannedSuite>>;
}

export interface PlannedSuite {
  readonly suite: Suite;
  readonly cases: readonly Case[];
}

/** A line picks the test around it, or all tests under the heading whose section it is in. */
function testsAt(suite: Suite, lines: readonly number[]): Test[] {
  const headings = lines
    .filter((line) => line <= suite.lines.length)
    .map((line) =>
      suite.tests.flatMap((test) => test.headings).reduce((last, at) => (at <= line && at > last ? at : last), 0),
    );
  return suite.tests.filter((test) => headings.some((heading) => heading === 0 || test.headings.includes(heading)));
}

/** The tests that the options ask for. */
export class Selection {
  readonly configs: Configs;
  readonly found: Found;
  readonly inputs: PlannedInputs;
  readonly #cwd: string;
  readonly #passedOver: string[] = [];
  /** Why mdtest itself has skipped tests. */
  readonly #skips = new Set<string>();
  /** For a run of documentation, what its pages have left out. */
  #leftOut?: string[];
  #isEmpty = true;
  #runsAny = false;

  constructor(
    config: ConfigOptions,
    private readonly options: SelectOptions,
    readonly planOptions: PlanOptions,
  ) {
    this.#cwd = config.cwd;
    this.inputs = new PlannedInputs(planOptions);
    this.configs = new Configs(config);
    this.found = findSuites(options.filters ?? [], config.cwd, this.configs, options.passWithNoTests === true);
    // A mistake in any configuration stops the run before it starts.
    for (const file of this.found.suites.keys()) this.configs.forSuite(file);
    sweepAround(this.found.suites.keys(), this.configs);
  }

  /** The tests of one file that these lines and `testName` pick. */
  async #plan(file: string, lines: readonly number[] | undefined): Promise<PlannedSuite> {
    const { testName = "" } = this.options;
    const suite = await loadSuite(file, this.configs.forSuite(file));
    const tests = (lines ? testsAt(suite, lines) : suite.tests).filter((test) => test.name.includes(testName));
    if (tests.length === 0) for (const test of suite.tests) this.#passedOver.push(test.name);
    return { suite, cases: await planTests(suite, tests, this.planOptions) };
  }

  /** Reads one suite at a time, as the caller asks for more. */
  async *suites(): AsyncGenerator<PlannedSuite> {
    const { planned, changed, keeps = () => true } = this.options;
    const differing = changed === undefined ? undefined : await changedFiles(changed, this.#cwd);
    const affected = new Map<string, Promise<boolean>>();
    for (const [file, lines] of this.found.suites) {
      const { suite, cases: all } = await (planned?.get(file) ?? this.#plan(file, lines));
      let cases = all.filter(keeps);
      if (differing && !isAffected(suiteInputs(suite), differing)) {
        const touched = ({ conditions }: Case): Promise<boolean> =>
          remember(affected, conditions.key, async () => isAffected(await this.inputs.of(conditions), differing));
        const kept = await Promise.all(cases.map(touched));
        cases = cases.filter((_, index) => kept[index]);
        if (cases.length === 0) continue;
      }
      if (this.#isEmpty && suite.document) this.#noteLeftOut(suite);
      this.#isEmpty &&= cases.length + suite.problems.length === 0;
      this.#runsAny ||= suite.problems.length > 0 || cases.some(({ skip }) => skip === undefined);
      for (const { skip, test, target } of this.#runsAny ? [] : cases) {
        if (skip !== undefined && !directiveFor(test, "skip", target)) this.#skips.add(skip);
      }
      yield { suite, cases };
    }
  }

  #noteLeftOut(suite: Suite): void {
    this.#leftOut ??= [];
    for (const { line, reason } of suite.document?.leftOut ?? []) {
      const origin = originOf(suite, line);
      this.#leftOut.push(`\n  ${displayPath(origin.file, this.#cwd)}:${origin.line} was left out: ${reason}`);
    }
  }

  /** Every case, skipped ones too, for commands that judge no assertion. A malformed suite is an error. */
  async cases(): Promise<Case[]> {
    const cases: Case[] = [];
    for await (const { suite, cases: own } of this.suites()) {
      const [error] = errorsOf(suite, this.#cwd);
      if (error) throw error;
      for (const item of own) cases.push(item);
    }
    this.refuseEmpty();
    return cases;
  }

  /** Whether every test of the suites that were found is among the chosen ones. */
  get isWhole(): boolean {
    const { testName, changed, keeps } = this.options;
    return testName === undefined && changed === undefined && keeps === undefined;
  }

  /** The fault of a run that checked nothing since mdtest skipped it all, unless the options allow that. */
  get skippedAll(): string[] {
    const { passWithNoTests, changed } = this.options;
    if (this.#runsAny || this.#skips.size === 0 || passWithNoTests || changed !== undefined) return [];
    return [`every test was skipped: ${[...this.#skips].join("; ")}. To allow that, give --pass-with-no-tests`];
  }

  /** Throws if the suites held no test, unless the options allow that. */
  refuseEmpty(): void {
    const { testName, passWithNoTests, changed, filters = [] } = this.options;
    if (!this.#isEmpty || passWithNoTests || changed !== undefined) return;
    if (testName !== undefined && this.#passedOver.length > 0) {
      throw new SetupError(`no test's name contains \`${testName}\`${nearest(testName, this.#passedOver, / - | /)}`);
    }
    const where = filters.length > 0 ? ` in ${filters.join(", ")}` : "";
    if (this.#leftOut) {
      const what = "An example is a block of Python or a `>>>` session";
      throw new SetupError(`no example was checked${where}. ${what}${this.#leftOut.join("")}`);
    }
    throw new SetupError(
      this.found.suites.size === 0
        ? "no suite was found. Name a Markdown file, or start one with `mdtest init`"
        : `no test was found${where}. A test is a section with a \`py\` fence for one of the chosen checkers`,
    );
  }
}
