import { existsSync } from "node:fs";
import type { Baselines } from "./baseline/baselines.js";
import { unique } from "./collections/collections.js";
import type { Config, ConfigOptions } from "./config/config.js";
import { type Engine, type EngineOptions, withEngine } from "./execute/engine.js";
import { type Inquiry, inquire } from "./execute/inquiry.js";
import { examine } from "./judge/examine.js";
import type { TestResult } from "./judge/result.js";
import { obsoleteSnapshots, ownersIn, type SnapshotOwners } from "./judge/snapshots/obsolete.js";
import { SnapshotStore } from "./judge/snapshots/store.js";
import { judge, type Verdict } from "./judge/verdict.js";
import { type Case, isRunnable } from "./plan/case.js";
import { fingerprintOf, inOrder, type OrderOptions } from "./plan/order.js";
import type { PlanOptions } from "./plan/plan.js";
import { Selection, type SelectOptions } from "./plan/select.js";
import type { Manual } from "./report/manual.js";
import { makeReport, type Report } from "./report/report.js";
import { malformedResults, toResult } from "./report/results.js";
import { baselineFile } from "./suite/places.js";
import { digest } from "./text/digest.js";
import { displayPath } from "./text/paths.js";
import type { UpdateOptions } from "./update/settle.js";

// One run, from start to end: find → parse → plan → provide → execute → judge → update → baseline → report.

/** Each step's options, under the name of its folder. */
export interface RunOptions extends EngineOptions {
  readonly config: ConfigOptions;
  readonly select?: SelectOptions;
  readonly plan?: Pick<PlanOptions, "external">;
  readonly order?: OrderOptions;
  /** With `dryRun`, the report has the results and the `updates` that the update would give, and nothing is written. */
  readonly update?: UpdateOptions & { readonly dryRun?: boolean };
  /** `update` records this run's failures, which the report then has in `tests[].known`. `ignore` reads no baseline. */
  readonly baseline?: { readonly mode?: "update" | "ignore"; readonly dryRun?: boolean };
  /** Stop after this many failed tests. */
  readonly bail?: number;
  /** Hears of each verdict as it is reached, before any update. */
  onVerdict?(verdict: Verdict): void;
  /** Hears of each result once it is final. */
  onResult?(item: Case, result: TestResult): void;
}

/** Finds the suites. They are parsed and planned one by one, as the selection is read. */
export function select(
  engine: Engine,
  { config, select, plan }: Pick<RunOptions, "config" | "select" | "plan">,
): Selection {
  return new Selection(config, select ?? {}, { ...plan, describePython: engine.provider.python });
}

function configsOf({ found, configs }: Selection): Config[] {
  return unique([
    ...found.roots.map((root) => configs.forFolder(root)),
    ...[...found.suites.keys()].map((file) => configs.forSuite(file)),
  ]);
}

/** Nothing is loaded for a run that has no baseline and writes none. */
async function openBaselines(selection: Selection, options: RunOptions): Promise<Baselines | undefined> {
  const mode = options.baseline?.mode;
  if (mode === "ignore") return undefined;
  const used = configsOf(selection);
  if (mode !== "update" && !used.map(baselineFile).some(existsSync)) return undefined;
  return new (await import("./baseline/baselines.js")).Baselines(used, options.config);
}

/** Nothing is loaded for a run without pages of documentation. */
async function openManual(selection: Selection, { config }: RunOptions): Promise<Manual | undefined> {
  if (!configsOf(selection).some(({ settings }) => settings.format?.document)) return undefined;
  return new (await import("./report/manual.js")).Manual(selection, config);
}

/** Runs suites on an engine that the caller keeps. */
export async function runOn(engine: Engine, options: RunOptions): Promise<Report> {
  const { config, order = {}, update, bail = Number.POSITIVE_INFINITY } = options;
  const selection = select(engine, options);
  const baselines = await openBaselines(selection, options);
  const adds = options.baseline?.mode === "update";
  const writes = update !== undefined || adds;
  const isWhole = !order.shard && selection.isWhole;
  const store = new SnapshotStore();
  const owners: SnapshotOwners = new Map();
  const results: TestResult[] = [];
  const toUpdate: Verdict[] = [];
  const manual = await openManual(selection, options);
  const isFirstShard = (order.shard?.index ?? 1) === 1;
  let failed = 0;
  let shardSet: string | undefined;

  async function* planned(): AsyncGenerator<readonly Case[]> {
    for await (const { suite, cases } of selection.suites()) {
      if (suite.problems.length === 0) owners.set(suite.path, ownersIn(suite));
      else if (isFirstShard) results.push(...malformedResults(suite, config));
      if (isWhole && suite.problems.length === 0 && !selection.found.suites.get(suite.path))
        baselines?.noteSuite({ suite, cases });
      if (isFirstShard && (cases.length > 0 || selection.isWhole)) manual?.addPage({ suite, cases });
      if (order.shard) shardSet = digest([shardSet, fingerprintOf(cases)]);
      yield cases;
    }
  }
  async function* runnable(): AsyncGenerator<readonly Inquiry<Verdict>[]> {
    for await (const cases of inOrder(planned(), order)) {
      for (const item of cases) if (!isRunnable(item)) record(judge(item, undefined, store));
      yield cases.filter(isRunnable).map((item) => examine(item, store));
    }
  }
  function conclude(verdict: Verdict): void {
    const result = toResult(verdict, config);
    results.push(result);
    manual?.addVerdict(verdict);
    options.onResult?.(verdict.item, result);
  }
  function record(judged: Verdict): void {
    const verdict = baselines?.hold(judged) ?? judged;
    // A verdict holds its whole suite, so it is kept only for an update.
    if (writes) toUpdate.push(verdict);
    else conclude(verdict);
    options.onVerdict?.(verdict);
    if (verdict.result.status === "failed" && ++failed >= bail && !writes) engine.stop();
  }

  await inquire(engine, runnable(), record);
  if (!engine.stopped) selection.refuseEmpty();

  const sawAll = !engine.stopped && isWhole;
  const obsolete = sawAll ? obsoleteSnapshots(selection.found.roots, owners, store) : [];
  const { cwd } = config;
  const { planOptions } = selection;
  const context = update && { ...update, cwd, engine, store, planOptions, hold: baselines?.hold };
  const updated =
    context && !engine.stopped
      ? await (await import("./update/update.js")).applyUpdates(toUpdate, obsolete, context)
      : undefined;

  if (sawAll) baselines?.noteFolders(selection.found.roots);
  const verdicts = updated?.verdicts ?? toUpdate;
  const dryRun = update?.dryRun || options.baseline?.dryRun;
  const saving = { engine, planOptions, adds, dryRun, accept: update?.accept };
  const saved = writes && !engine.stopped ? await baselines?.save(verdicts, saving) : undefined;
  const ofBaselines = baselines?.outcome;

  for (const verdict of saved ?? verdicts) conclude(verdict);
  if (isFirstShard && selection.isWhole) manual?.addUnread();
  const reviewed = await manual?.review(results);
  const notices = [
    ...engine.provider.takeNotices(),
    ...(reviewed?.notices ?? []),
    ...(order.shuffle === undefined ? [] : [`Shuffled with --shuffle ${order.shuffle}`]),
    ...(updated ? [] : obsolete.map(({ file }) => `${displayPath(file, cwd)} belongs to no test. Remove it with -u`)),
    ...(updated && !update?.dryRun ? updated.notices : []),
    ...(ofBaselines?.notices ?? []),
  ];
  const errors = [
    ...(updated?.errors ?? []),
    ...(ofBaselines?.errors ?? []),
    ...(engine.stopped ? [] : selection.skippedAll),
  ];
  const updates = [...(updated?.updates ?? []), ...(ofBaselines?.updates ?? [])];
  return makeReport(reviewed?.results ?? results, {
    leftOut: manual?.leftOut,
    updates,
    notices,
    errors,
    complete: !engine.stopped,
    shard: order.shard,
    shardSet,
  });
}

/** An update asks again after each edit, and most answers have not changed. */
export function engineOptionsOf(options: RunOptions): EngineOptions {
  return {
    ...options,
    execute: { ...options.execute, remembers: options.update !== undefined || options.baseline?.mode === "update" },
  };
}

export function run(options: RunOptions): Promise<Report> {
  return withEngine(engineOptionsOf(options), (engine) => runOn(engine, options));
}
