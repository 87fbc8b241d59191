import { remember } from "../collections/collections.js";
import type { Configs } from "../config/config.js";
import { SetupError } from "../errors/errors.js";
import { findSuites } from "../plan/find.js";
import { type PlanOptions, planTests } from "../plan/plan.js";
import type { PlannedSuite } from "../plan/select.js";
import { loadSuite } from "../suite/parse.js";
import { displayPath } from "../text/paths.js";

/** The suites that pytest asks about. Each is parsed once, for both collection and the run. */
export class Catalogue {
  readonly planned = new Map<string, Promise<PlannedSuite>>();
  readonly #nextSuite = new Map<string, string | undefined>();

  constructor(
    private readonly configs: Configs,
    private readonly options: PlanOptions,
  ) {}

  /** The suites of the configuration that applies to a folder. */
  suitesIn(folder: string): string[] {
    const { configs } = this;
    const { file, settings } = configs.forFolder(folder);
    if (file === undefined) return [];
    const suites = [...findSuites([], folder, configs, false).suites.keys()];
    // Among a project's other tests, nobody would notice that no suite ran.
    if (suites.length === 0 && settings.include?.length)
      throw new SetupError(
        `\`include\` in ${displayPath(file)} matches no file. Correct its patterns, which are relative to that file`,
      );
    for (const [index, suite] of suites.entries()) this.#nextSuite.set(suite, suites[index + 1]);
    return suites;
  }

  /** Also starts on the next suite while pytest is busy. An error there is reported when pytest asks for that suite. */
  async read(file: string): Promise<PlannedSuite> {
    const suite = await this.#plan(file);
    const next = this.#nextSuite.get(file);
    if (next !== undefined) setImmediate(() => this.#plan(next).catch(() => {}));
    return suite;
  }

  #plan(file: string): Promise<PlannedSuite> {
    return remember(this.planned, file, async () => {
      const suite = await loadSuite(file, this.configs.forSuite(file));
      return { suite, cases: await planTests(suite, suite.tests, this.options) };
    });
  }
}
