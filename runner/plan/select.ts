import { groupBy } from "../collections/collections.js";
import { type ConfigFlags, Configs } from "../config/config.js";
import { type Place, SetupError } from "../errors/errors.js";
import type { Provider } from "../provide/provider.js";
import { loadSuite } from "../suite/parse.js";
import type { Suite, Test } from "../suite/suite.js";
import { displayPath } from "../text/paths.js";
import { changedFiles, isAffected } from "./changed.js";
import { type Found, findSuites, nearest } from "./find.js";
import { type Case, type PlanOptions, planTests } from "./plan.js";

export interface SelectOptions extends ConfigFlags {
  readonly filters?: readonly string[];
  readonly testName?: string;
  readonly external?: boolean;
  /** A git revision. */
  readonly changed?: string;
  readonly passWithNoTests?: boolean;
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
  readonly planOptions: PlanOptions;
  readonly #passedOver: string[] = [];

  constructor(
    private readonly options: SelectOptions,
    provider: Provider,
  ) {
    this.configs = new Configs(options);
    this.found = findSuites(options.filters ?? [], options.cwd, this.configs, options.passWithNoTests === true);
    // A mistake in any configuration stops the run before it starts.
    for (const file of this.found.suites.keys()) this.configs.forSuite(file);
    this.planOptions = { external: options.external ?? false, provider };
  }

  /** Reads one suite at a time, as the caller asks for more. */
  async *suites(): AsyncGenerator<PlannedSuite> {
    const { testName, changed, cwd } = this.options;
    const differing = changed === undefined ? undefined : await changedFiles(changed, cwd);
    for (const [file, lines] of this.found.suites) {
      const config = this.configs.forSuite(file);
      if (differing && !isAffected(file, config, differing)) continue;
      const suite = await loadSuite(file, config);
      const tests = (lines ? testsAt(suite, lines) : suite.tests).filter((test) => test.name.includes(testName ?? ""));
      if (tests.length === 0) for (const test of suite.tests) this.#passedOver.push(test.name);
      yield { suite, cases: await planTests(suite, tests, this.planOptions) };
    }
  }

  /** All that can be run, for commands that judge no assertion. A malformed suite is an error. */
  async cases(): Promise<Case[]> {
    const cases: Case[] = [];
    for await (const { suite, cases: own } of this.suites()) {
      const [problem] = suite.problems;
      if (problem) throw new SetupError(problem.message, placeIn(suite, problem.line, this.options.cwd));
      for (const item of own) cases.push(item);
    }
    if (cases.length === 0) this.refuseEmpty();
    return cases;
  }

  /** Throws, unless the options allow a run of no tests. */
  refuseEmpty(): void {
    const { testName, passWithNoTests, changed, filters = [] } = this.options;
    if (passWithNoTests || changed !== undefined) return;
    if (testName !== undefined && this.#passedOver.length > 0) {
      throw new SetupError(`no test's name contains \`${testName}\`${nearest(testName, this.#passedOver, / - | /)}`);
    }
    throw new SetupError(
      this.found.suites.size === 0
        ? "no suite was found. Name a Markdown file, or start one with `mdtest init`"
        : `no test was found${filters.length > 0 ? ` in ${filters.join(", ")}` : ""}. A test is a section with a \`py\` fence for one of the chosen checkers`,
    );
  }
}

function placeIn(suite: Suite, line: number, cwd: string): Place {
  return { file: displayPath(suite.path, cwd), line, source: suite.lines[line - 1] };
}

/** One of `count` equal parts. Cases that share a process lie next to one another, so few groups are cut. */
export function shardOf(cases: readonly Case[], index: number, count: number): Case[] {
  const ordered = [...groupBy(cases, (item) => item.needs.key).values()].flat();
  const edge = (at: number): number => Math.ceil((ordered.length * at) / count);
  return ordered.slice(edge(index - 1), edge(index));
}
