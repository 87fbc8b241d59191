import { existsSync } from "node:fs";
import path from "node:path";
import { groupBy } from "../../collections/collections.js";
import { Engine } from "../../execute/engine.js";
import type { TestResult } from "../../judge/result.js";
import { type RunOptions, runOn, select } from "../../pipeline.js";
import { axesKey } from "../../plan/axes.js";
import { splitFilter } from "../../plan/find.js";
import { type Inputs, suiteInputs } from "../../plan/inputs.js";
import { identity } from "../../plan/job.js";
import { makeReport, type Report } from "../../report/report.js";
import { plural } from "../../text/spelling.js";

/** What to run next. */
export interface Request {
  /** Without them, all that the filters match. */
  readonly filters?: readonly string[];
  /** Start the checkers anew, and forget their answers. */
  readonly fresh?: boolean;
  /** Report only the tests that have changed or that fail. */
  readonly onlyNews?: boolean;
  readonly update?: RunOptions["update"];
}

function keyOf(result: Omit<TestResult, "file">, file: string): string {
  return JSON.stringify([file, result.name, result.checker, result.checkerVersion, axesKey(result)]);
}

/** What watch mode keeps between runs: running checkers, and the latest result of each test. */
export class WatchSession {
  /** The files that pages have included. */
  readonly included = new Set<string>();
  #engine?: Engine;
  readonly #latest = new Map<string, readonly TestResult[]>();
  readonly #states = new Map<string, string>();

  get failures(): TestResult[] {
    return [...this.#latest.values()].flat().filter(({ status }) => status === "failed");
  }

  #engineFor(options: RunOptions): Engine {
    this.#engine ??= new Engine({ ...options, execute: { ...options.execute, warm: true, remembers: true } });
    return this.#engine;
  }

  /** Gets ready for a run, and returns the places that its checkers will read. */
  async prepare(options: RunOptions, request: Request): Promise<string[]> {
    if (request.fresh || this.#engine?.stopped) await this.close();
    const filters = request.filters ?? options.select?.filters;
    const selection = select(this.#engineFor(options), { ...options, select: { filters, passWithNoTests: true } });
    const inputs = new Set<Inputs>();
    for await (const { suite, cases } of selection.suites()) {
      if (suite.tests[0]?.inPlace) inputs.add(suiteInputs(suite));
      for (const file of suite.document?.inputs ?? []) this.included.add(file);
      for (const { conditions } of cases) inputs.add(await selection.inputs.of(conditions));
    }
    return [...[...inputs].flatMap(({ places }) => places), ...this.included];
  }

  async run(options: RunOptions, request: Request): Promise<Report> {
    const { cwd } = options.config;
    const { filters, passWithNoTests } = options.select ?? {};
    const news = new Set<string>();
    const report = await runOn(this.#engineFor(options), {
      ...options,
      select: {
        ...options.select,
        filters: request.filters ?? filters,
        passWithNoTests: passWithNoTests || request.onlyNews,
      },
      update: request.update ?? options.update,
      onVerdict: (verdict) => {
        const key = keyOf(verdict.result, verdict.item.suite.path);
        const state = verdict.result.status + identity(verdict.item);
        if (this.#states.get(key) !== state) news.add(key);
        this.#states.set(key, state);
        options.onVerdict?.(verdict);
      },
    });
    if (!request.filters) this.#latest.clear();
    for (const file of request.filters ?? []) this.#latest.delete(path.resolve(cwd, splitFilter(file, cwd).name));
    for (const [file, results] of groupBy(report.tests, (test) => path.resolve(cwd, test.file)))
      this.#latest.set(file, results);
    for (const file of this.#latest.keys()) if (!existsSync(file)) this.#latest.delete(file);
    if (!request.onlyNews) return report;

    const shown = report.tests.filter(
      (test) => test.status === "failed" || news.has(keyOf(test, path.resolve(cwd, test.file))),
    );
    if (shown.length === 0 || shown.length === report.tests.length) return report;
    const notices = [
      ...report.notices,
      `${plural(report.tests.length - shown.length, "unchanged test")} did not need to run`,
    ];
    return makeReport(shown, { ...report, notices });
  }

  async close(): Promise<void> {
    await this.#engine?.close();
    this.#engine = undefined;
  }
}
