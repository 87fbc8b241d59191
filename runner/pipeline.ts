import { existsSync } from "node:fs";
import path from "node:path";
import type { Baselines } from "./baseline/baselines.js";
import { unique } from "./collections/collections.js";
import { type Config, type ConfigOptions, Configs } from "./config/config.js";
import { runCase } from "./examine/run-case.js";
import { type Engine, type EngineOptions, withEngine } from "./execute/engine.js";
import type { TestResult } from "./judge/result.js";
import { obsoleteSnapshots, ownersIn, type SnapshotOwners } from "./judge/snapshots/obsolete.js";
import { SnapshotStore, type StoredSnapshot } from "./judge/snapshots/store.js";
import type { Verdict } from "./judge/verdict.js";
import type { Case } from "./plan/case.js";
import { fingerprintOf, inOrder, type OrderOptions } from "./plan/order.js";
import type { PlanOptions } from "./plan/plan.js";
import { type PlannedSuite, Selection, type SelectOptions } from "./plan/select.js";
import type { Manual } from "./report/manual.js";
import { makeReport, type Report } from "./report/report.js";
import { malformedResults, toResult } from "./report/results.js";
import { baselineFile } from "./suite/places.js";
import { digest } from "./text/digest.js";
import { displayPath } from "./text/paths.js";
import { updateFlagsFor } from "./update/hint.js";
import type { UpdateOptions } from "./update/settle.js";
import type { Applied, WriteOptions } from "./update/update.js";

// One run, from start to end: find → parse → plan → provide → execute → judge → update → baseline → report.

/** For a caller that picks tests with `keeps`: the suites and the folders of which it has picked every test. */
export interface Whole {
  readonly suites: readonly PlannedSuite[];
  readonly folders: readonly string[];
}

/** Each step's options, under the name of its folder. */
export interface RunOptions extends EngineOptions {
  readonly config: ConfigOptions;
  readonly select?: SelectOptions;
  readonly plan?: Pick<PlanOptions, "external">;
  readonly order?: OrderOptions;
  /** With `dryRun`, the report has the results and the `updates` that the update would give, and nothing is written. */
  readonly update?: UpdateOptions & WriteOptions;
  /** `update` records this run's failures, which the report then has in `tests[].known`. `ignore` reads no baseline. */
  readonly baseline?: { readonly mode?: "update" | "ignore"; readonly dryRun?: boolean; readonly whole?: Whole };
  /** Stop after this many failed tests. */
  readonly bail?: number;
  /** Called with each verdict as it is reached, before any update. */
  onVerdict?(verdict: Verdict): void;
  /** Called with each result once it is final. */
  onResult?(item: Case, result: TestResult): void;
}

/** Finds the suites. They are parsed and planned one by one, as the selection is read. */
export function select(
  engine: Engine,
  { config, select, plan }: Pick<RunOptions, "config" | "select" | "plan">,
): Selection {
  return new Selection(config, select ?? {}, {
    ...plan,
    cwd: config.cwd,
    ...engine.provider.lookups,
    notify: engine.provider.notify,
  });
}

function configsOf({ found, configs }: Selection): Config[] {
  return unique([
    ...found.roots.map((root) => configs.forFolder(root)),
    ...[...found.suites.keys()].map((file) => configs.forSuite(file)),
  ]);
}

/** Nothing is loaded for a run that has no baseline and writes none. */
async function openBaselines(selection: Selection, options: RunOptions): Promise<Baselines | undefined> {
  const { mode, whole } = options.baseline ?? {};
  if (mode === "ignore") return undefined;
  const used = unique([...configsOf(selection), ...(whole?.suites ?? []).map(({ suite }) => suite.config)]);
  if (mode !== "update" && !used.map(baselineFile).some(existsSync)) return undefined;
  return new (await import("./baseline/baselines.js")).Baselines(used, options.config);
}

/** Nothing is loaded for a run without pages of documentation. */
async function openManual(selection: Selection, { config }: RunOptions): Promise<Manual | undefined> {
  if (!configsOf(selection).some(({ settings }) => settings.format?.document)) return undefined;
  return new (await import("./report/manual.js")).Manual(selection, config);
}

/** The steps of one run, with what they gather for the report. */
class Run {
  readonly #store = new SnapshotStore();
  readonly #owners: SnapshotOwners = new Map();
  readonly #results: TestResult[] = [];
  /** A verdict holds its whole suite in memory, so verdicts are kept only if something will be written. */
  readonly #kept: Verdict[] = [];
  readonly #writes: boolean;
  /** What belongs to no single test is reported by the first shard only. */
  readonly #isFirstShard: boolean;
  #failed = 0;
  #shardSet?: string;

  constructor(
    private readonly engine: Engine,
    private readonly options: RunOptions,
    private readonly selection: Selection,
    private readonly baselines: Baselines | undefined,
    private readonly manual: Manual | undefined,
  ) {
    const shard = options.order?.shard;
    this.#writes = options.update !== undefined || options.baseline?.mode === "update";
    this.#isFirstShard = (shard?.index ?? 1) === 1;
  }

  async toEnd(): Promise<Report> {
    const { engine, selection } = this;
    await engine.each(inOrder(this.#planned(), this.options.order ?? {}), (item) => this.#run(item));
    if (!engine.stopped) selection.refuseEmpty();

    const sawAll = !engine.stopped && selection.isWhole && !this.options.order?.shard;
    const obsolete = sawAll ? obsoleteSnapshots(selection.found.roots, this.#owners, this.#store) : [];
    const updated = await this.#update(obsolete);
    if (!engine.stopped) this.#noteOrphans();
    if (sawAll) this.baselines?.noteWholeRun(selection.found.roots);
    for (const verdict of await this.#saveBaselines(updated?.verdicts ?? this.#kept)) this.#conclude(verdict);
    return this.#report(updated, obsolete);
  }

  /** Every shard plans all tests, so the first can tell which baseline entries have none. */
  get #findsOrphans(): boolean {
    return this.#isFirstShard && this.selection.isWhole;
  }

  #noteOrphans(): void {
    const compared = this.#isFirstShard ? this.selection.compared : undefined;
    const { suites = [], folders = [] } = this.options.baseline?.whole ?? compared ?? {};
    for (const planned of suites) if (planned.suite.problems.length === 0) this.baselines?.noteSuite(planned);
    this.baselines?.noteFolders(this.#findsOrphans ? this.selection.found.roots : folders);
  }

  #noteSuite(planned: PlannedSuite): void {
    const { selection, options } = this;
    const { suite, cases } = planned;
    if (suite.problems.length === 0) {
      this.#owners.set(suite.path, ownersIn(suite));
      if (this.#findsOrphans && !selection.found.suites.get(suite.path)) this.baselines?.noteSuite(planned);
    } else if (this.#isFirstShard) this.#results.push(...malformedResults(suite, options.config));
    if (this.#isFirstShard && (cases.length > 0 || selection.isWhole)) this.manual?.addPage(planned);
    if (options.order?.shard) this.#shardSet = digest([this.#shardSet, fingerprintOf(cases)]);
  }

  async *#planned(): AsyncGenerator<readonly Case[]> {
    for await (const planned of this.selection.suites()) {
      this.#noteSuite(planned);
      yield planned.cases;
    }
  }

  async #run(item: Case): Promise<void> {
    const verdict = await runCase(this.engine, item, this.#store);
    if (!this.engine.stopped) this.#record(verdict);
  }

  #record(judged: Verdict): void {
    const { bail = Number.POSITIVE_INFINITY } = this.options;
    const verdict = this.baselines?.hold(judged) ?? judged;
    if (this.#writes) this.#kept.push(verdict);
    else this.#conclude(verdict);
    this.options.onVerdict?.(verdict);
    if (verdict.result.status === "failed" && ++this.#failed >= bail && !this.#writes) this.engine.stop();
  }

  #conclude(verdict: Verdict): void {
    const result = toResult(verdict, this.options.config, updateFlagsFor(verdict));
    this.#results.push(result);
    this.manual?.addVerdict(verdict);
    this.options.onResult?.(verdict.item, result);
  }

  async #update(obsolete: readonly StoredSnapshot[]): Promise<Applied | undefined> {
    const { engine, options, selection, baselines } = this;
    if (!options.update || engine.stopped) return undefined;
    const { applyUpdates } = await import("./update/update.js");
    const { planOptions } = selection;
    const context = { cwd: options.config.cwd, engine, store: this.#store, planOptions, hold: baselines?.hold };
    return applyUpdates(this.#kept, obsolete, { ...options.update, ...context });
  }

  /** Returns the verdicts as they are with the new baselines. */
  async #saveBaselines(verdicts: readonly Verdict[]): Promise<readonly Verdict[]> {
    const { engine, baselines } = this;
    const { update, baseline } = this.options;
    if (!baselines || !this.#writes || engine.stopped) return verdicts;
    return baselines.save(verdicts, {
      engine,
      planOptions: this.selection.planOptions,
      adds: baseline?.mode === "update",
      dryRun: update?.dryRun || update?.recipient !== undefined || baseline?.dryRun,
      accept: update?.accept,
    });
  }

  #updateNotices(updated: Applied | undefined, obsolete: readonly StoredSnapshot[]): string[] {
    const { update, config } = this.options;
    if (updated) return update?.dryRun ? [] : updated.notices;
    return obsolete.map(({ file }) => `${displayPath(file, config.cwd)} belongs to no test. Remove it with -u`);
  }

  #emptyRunErrors(): string[] {
    const mayBeEmpty = this.options.select?.passWithNoTests || this.options.order?.shard || this.selection.compared;
    const isIdle =
      this.options.config.resolution &&
      !this.engine.provider.hasResolved &&
      !mayBeEmpty &&
      this.#results.every(({ status }) => status !== "failed");
    const idle = isIdle
      ? ["--resolution has nothing to resolve, because no test has dependencies. List them in `project.dependencies`"]
      : [];
    return [
      ...idle,
      ...this.selection.skippedAll,
      ...((!mayBeEmpty && this.manual?.uncheckedErrors(this.#results)) || []),
    ];
  }

  async #report(updated: Applied | undefined, obsolete: readonly StoredSnapshot[]): Promise<Report> {
    const { engine, selection, manual } = this;
    const { shard, shuffle } = this.options.order ?? {};
    const ofBaselines = this.baselines?.outcome;
    if (this.#isFirstShard && selection.isWhole) manual?.addUnread();
    const reviewed = await manual?.review(this.#results);
    return makeReport(reviewed?.results ?? this.#results, {
      leftOut: manual?.leftOut,
      updates: [updated?.updates, ofBaselines?.updates].flatMap((list) => list ?? []),
      notices: [
        ...engine.provider.takeNotices(),
        ...(reviewed?.notices ?? []),
        ...(shuffle === undefined ? [] : [`Shuffled with --shuffle ${shuffle}`]),
        ...this.#updateNotices(updated, obsolete),
        ...(ofBaselines?.notices ?? []),
      ],
      errors: [updated?.errors, ofBaselines?.errors, engine.stopped ? [] : this.#emptyRunErrors()].flatMap(
        (list) => list ?? [],
      ),
      complete: !engine.stopped,
      shard,
      shardSet: this.#shardSet,
    });
  }
}

async function withBuildInstalled({ provider }: Engine, options: RunOptions): Promise<RunOptions> {
  const { cwd, install } = options.config;
  if (install === undefined) return options;
  const { installedBuild } = await import("./api/wheel.js");
  const replacement = await installedBuild(
    path.resolve(cwd, install),
    new Configs(options.config).forFolder(cwd),
    provider,
  );
  return { ...options, config: { ...options.config, replacement } };
}

/** Runs suites on an engine that the caller keeps. */
export async function runOn(engine: Engine, given: RunOptions): Promise<Report> {
  const options = await withBuildInstalled(engine, given);
  const selection = select(engine, options);
  const baselines = await openBaselines(selection, options);
  const manual = await openManual(selection, options);
  return new Run(engine, options, selection, baselines, manual).toEnd();
}

/** An update checks the tests again after each edit, so the engine keeps its answers for those that have not changed. */
export function engineOptionsOf(options: RunOptions): EngineOptions {
  return {
    ...options,
    execute: { ...options.execute, remembers: options.update !== undefined || options.baseline?.mode === "update" },
  };
}

export function run(options: RunOptions): Promise<Report> {
  return withEngine(engineOptionsOf(options), (engine) => runOn(engine, options));
}
