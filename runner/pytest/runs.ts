import { unique } from "../collections/collections.js";
import type { Engine } from "../execute/engine.js";
import { type RunOptions, runOn, type Whole } from "../pipeline.js";
import type { Case } from "../plan/case.js";
import { couldNotRun } from "../report/findings.js";
import type { Report } from "../report/report.js";
import { displayPath } from "../text/paths.js";
import { type ItemResult, itemResult, keyOf } from "./items.js";

/** What pytest has selected. */
export interface Selected {
  readonly files: readonly string[];
  readonly keys: ReadonlySet<string>;
  readonly whole: Whole;
}

/**
 * Checks pytest's items, all at once. A conftest may still skip an item later, and a skipped test must not be updated.
 * So `check` only reports the results that an update would give, and `update` writes it for the items that ran.
 */
export class Runs {
  readonly #reported = new Map<string, ItemResult["status"]>();
  /** The suites that an update may change. */
  readonly #outdated = new Set<string>();
  #checked?: Report;
  #whole?: Whole;

  constructor(
    private readonly engine: Engine,
    private readonly options: RunOptions,
  ) {}

  #run(files: readonly string[], keeps: (item: Case) => boolean, more: Partial<RunOptions>): Promise<Report> {
    const { engine, options } = this;
    return runOn(engine, { ...options, ...more, select: { ...options.select, filters: files, keeps } });
  }

  async check({ files, keys, whole }: Selected, onResult: (key: string, result: ItemResult) => void): Promise<Report> {
    const { update, baseline } = this.options;
    const writes = update !== undefined || baseline?.mode === "update";
    this.#whole = whole;
    const report = await this.#run(files, (item) => keys.has(keyOf(item)), {
      update: update && { ...update, dryRun: true },
      baseline: { ...baseline, whole, dryRun: true },
      onVerdict: ({ item, result }) => {
        if (writes && result.failures.some((failure) => !couldNotRun({ failures: [failure] })))
          this.#outdated.add(item.suite.path);
      },
      onResult: (item, result) => {
        const [key, reported] = [keyOf(item), itemResult(result)];
        this.#reported.set(key, reported.status);
        onResult(key, reported);
      },
    });
    const changed = new Set(report.updates.map(({ file }) => file));
    // A baseline may change without any failure, when it has orphans or is migrated.
    const changesBaseline = report.updates.some((one) => one.baseline);
    for (const file of files)
      if (changesBaseline || changed.has(displayPath(file, this.options.config.cwd))) this.#outdated.add(file);
    this.#checked = { ...report, updates: [] };
    return this.#checked;
  }

  /** The engine remembers its answers, so this rarely starts a checker. */
  async update(ran: ReadonlySet<string>): Promise<Report> {
    const checked = this.#checked;
    if (!checked) throw new Error("the pytest plugin requested an update before any test had run");
    if (this.#outdated.size === 0) return checked;
    const notUpdated: string[] = [];
    // Tests that mdtest itself skips stay selected, as they do on the command line.
    const keeps = (item: Case): boolean =>
      ran.has(keyOf(item)) || /skipped|xfailed/.test(this.#reported.get(keyOf(item)) ?? "");
    const report = await this.#run([...this.#outdated], keeps, {
      baseline: { ...this.options.baseline, whole: this.#whole },
      onResult: (item, { status, file, line, name, checker }) => {
        if (status === "failed" && this.#reported.get(keyOf(item)) === "passed")
          notUpdated.push(
            `${file}:${line}: ${name} [${checker}] was not updated, so it still fails. Run pytest with --mdtest-update again`,
          );
      },
    });
    return {
      ...report,
      summary: checked.summary,
      notices: unique([...checked.notices, ...report.notices]),
      errors: unique([...checked.errors, ...report.errors, ...notUpdated]),
    };
  }
}
