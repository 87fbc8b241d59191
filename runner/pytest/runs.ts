import { unique } from "../collections/collections.js";
import type { Engine } from "../execute/engine.js";
import { type RunOptions, runOn } from "../pipeline.js";
import type { Case } from "../plan/case.js";
import { couldNotRun } from "../report/findings.js";
import type { Report } from "../report/report.js";
import { displayPath } from "../text/paths.js";
import { type ItemResult, itemResult, keyOf } from "./items.js";

/**
 * Checks pytest's items. Whether a conftest skips one shows only when its turn comes, long after all were checked
 * together. So `check` gives the results that an update would leave, and `update` then writes it for those that ran.
 */
export class Runs {
  readonly #given = new Map<string, ItemResult["status"]>();
  /** The suites that an update may change. */
  readonly #stale = new Set<string>();
  #checked?: Report;

  constructor(
    private readonly engine: Engine,
    private readonly options: RunOptions,
  ) {}

  #run(files: readonly string[], keeps: (item: Case) => boolean, more: Partial<RunOptions>): Promise<Report> {
    const { engine, options } = this;
    return runOn(engine, { ...options, ...more, select: { ...options.select, filters: files, keeps } });
  }

  async check(
    files: readonly string[],
    keys: ReadonlySet<string>,
    give: (key: string, result: ItemResult) => void,
  ): Promise<Report> {
    const { update, baseline } = this.options;
    const writes = update !== undefined || baseline?.mode === "update";
    const report = await this.#run(files, (item) => keys.has(keyOf(item)), {
      update: update && { ...update, dryRun: true },
      baseline: { ...baseline, dryRun: true },
      onVerdict: ({ item, result }) => {
        if (writes && result.failures.some((failure) => !couldNotRun({ failures: [failure] })))
          this.#stale.add(item.suite.path);
      },
      onResult: (item, result) => {
        const [key, given] = [keyOf(item), itemResult(result)];
        this.#given.set(key, given.status);
        give(key, given);
      },
    });
    const changed = new Set(report.updates.map(({ file }) => file));
    for (const file of files) if (changed.has(displayPath(file, this.options.config.cwd))) this.#stale.add(file);
    this.#checked = { ...report, updates: [] };
    return this.#checked;
  }

  /** The engine remembers its answers, so this seldom needs a checker. */
  async update(ran: ReadonlySet<string>): Promise<Report> {
    const checked = this.#checked;
    if (!checked) throw new Error("an update was asked for before its run");
    if (this.#stale.size === 0) return checked;
    const unmended: string[] = [];
    // What mdtest itself skips is part of the run, as on the command line.
    const keeps = (item: Case): boolean =>
      ran.has(keyOf(item)) || /skipped|xfailed/.test(this.#given.get(keyOf(item)) ?? "");
    const report = await this.#run([...this.#stale], keeps, {
      onResult: (item, { status, file, line, name, checker }) => {
        if (status === "failed" && this.#given.get(keyOf(item)) === "passed")
          unmended.push(`${file}:${line}: ${name} [${checker}] was not updated, so it still fails. Run it again`);
      },
    });
    return {
      ...report,
      summary: checked.summary,
      notices: unique([...checked.notices, ...report.notices]),
      errors: unique([...checked.errors, ...report.errors, ...unmended]),
    };
  }
}
