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
import type { Affected } from "./changed/affected.js";
import { type Found, findSuites, sweepAround } from "./find.js";
import { PlannedInputs } from "./inputs.js";
import { type PlanOptions, planTests } from "./plan.js";
import { flaggedVersions } from "./variants.js";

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
  /** The only suite to run, such as an editor's unsaved text. The disk is then neither searched nor cleaned up. */
  readonly only?: PlannedSuite;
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
  readonly #hasVersionFlag: boolean;
  /** The names of the tests in suites where no test was chosen, from which a misspelt name gets a suggestion. */
  readonly #passedOver: string[] = [];
  /** Under `--changed`, the suites that were planned whole, whether or not they run. */
  readonly #compared: PlannedSuite[] = [];
  /** The reasons for which tests were skipped, other than a `skip` directive. */
  readonly #skips = new Set<string>();
  /** For a run of documentation, the examples that were not checked. */
  #leftOut?: string[];
  #isEmpty = true;
  #runsAny = false;

  constructor(
    config: ConfigOptions,
    private readonly options: SelectOptions,
    readonly planOptions: PlanOptions,
  ) {
    this.#cwd = config.cwd;
    this.#hasVersionFlag = config.pythonVersions !== undefined;
    this.inputs = new PlannedInputs(planOptions);
    this.configs = new Configs(config);
    if (options.only) {
      this.found = { suites: new Map([[options.only.suite.path, undefined]]), roots: [] };
      return;
    }
    this.found = findSuites(options.filters ?? [], config.cwd, this.configs, options.passWithNoTests === true);
    // A mistake in any configuration stops the run before it starts.
    for (const file of this.found.suites.keys()) this.configs.forSuite(file);
    sweepAround(this.found.suites.keys(), this.configs);
  }

  #noFilesMessage(): string {
    const { file, settings } = this.configs.forFolder(this.#cwd);
    return file !== undefined && settings.include
      ? `no test file was found: \`include\` and \`exclude\` in ${displayPath(file, this.#cwd)} leave no file`
      : "no test file was found. Name a Markdown or Python file, or set up the project with `mdtest init`";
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
    const { only, planned, keeps = () => true } = this.options;
    const affected = await this.#affected();
    for (const [file, lines] of this.found.suites) {
      const { suite, cases: all } = await (only ?? planned?.get(file) ?? this.#plan(file, lines));
      const kept = all.filter(
        (item) =>
          keeps(item) && (flaggedVersions(suite, item.test, item.target.mode)?.includes(item.target.python) ?? true),
      );
      // A project that has no test to run is a mistake, whatever has changed.
      this.#noteChosen({ suite, cases: kept });
      if (affected && !lines) this.#compared.push({ suite, cases: all });
      const cases = affected ? await affected.among(suite, kept) : kept;
      if (cases) yield { suite, cases };
    }
  }

  async #affected(): Promise<Affected | undefined> {
    const { changed } = this.options;
    if (changed === undefined) return undefined;
    const { findAffected } = await import("./changed/affected.js");
    const { inputs, found, configs, planOptions } = this;
    const context = { inputs, suites: found.suites, config: configs.forFolder(this.#cwd), notify: planOptions.notify };
    return findAffected(changed, { ...context, cwd: this.#cwd });
  }

  /** Keeps what is needed to explain a run in which nothing is checked. */
  #noteChosen({ suite, cases }: PlannedSuite): void {
    if (this.#isEmpty && suite.document) this.#noteLeftOut(suite);
    this.#isEmpty &&= cases.length + suite.problems.length === 0;
    this.#runsAny ||= suite.problems.length > 0 || cases.some(({ skip }) => skip === undefined);
    if (this.#runsAny) return;
    for (const { skip, test, target } of cases) {
      if (skip !== undefined && !directiveFor(test, "skip", target)) this.#skips.add(skip);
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
    return testName === undefined && changed === undefined && keeps === undefined && !this.#hasVersionFlag;
  }

  /** Once all suites are read: those of which `--changed` has seen every test, and the folders that they were found in. */
  get compared(): { suites: readonly PlannedSuite[]; folders: readonly string[] } | undefined {
    const { testName, changed } = this.options;
    if (changed === undefined || testName !== undefined) return undefined;
    return { suites: this.#compared, folders: this.found.roots };
  }

  /** The error for a run that checked nothing because every test was skipped, unless the options allow that. */
  get skippedAll(): string[] {
    if (this.#runsAny || this.#skips.size === 0 || this.options.passWithNoTests) return [];
    return [`every test was skipped: ${[...this.#skips].join("; ")}. To allow that, give --pass-with-no-tests`];
  }

  /** Throws if the suites held no test, unless the options allow that. */
  refuseEmpty(): void {
    const { testName, passWithNoTests, filters = [] } = this.options;
    if (!this.#isEmpty || passWithNoTests) return;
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
        ? this.#noFilesMessage()
        : `no test was found${where}. A test is a section with a \`py\` code block for one of the chosen checkers`,
    );
  }
}
