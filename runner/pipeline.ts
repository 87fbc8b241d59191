import { groupBy } from "./collections/collections.js";
import { seeded, shuffled } from "./collections/random.js";
import { type Engine, type EngineOptions, withEngine } from "./execute/engine.js";
import { obsoleteSnapshots, ownersIn, type SnapshotOwners } from "./judge/snapshots/obsolete.js";
import { SnapshotStore } from "./judge/snapshots/store.js";
import { judge, type Verdict } from "./judge/verdict.js";
import { snapshotFoldersIn } from "./plan/find.js";
import type { Outcome } from "./plan/job.js";
import { type Case, isRunnable } from "./plan/plan.js";
import { type PlannedSuite, Selection, type SelectOptions, shardOf } from "./plan/select.js";
import { makeReport, type Report, type TestResult } from "./report/report.js";
import { malformedResults, toResult } from "./report/results.js";
import { displayPath } from "./text/paths.js";
import type { UpdateOptions } from "./update/settle.js";

export interface RunOptions extends SelectOptions, EngineOptions, Partial<UpdateOptions> {
  readonly shard?: Report["shard"];
  /** A seed. */
  readonly shuffle?: string;
  /** Stop after this many failed tests. */
  readonly bail?: number;
  /** Hears of each verdict as it is reached, before any update. */
  onVerdict?(verdict: Verdict): void;
}

/** Sharding and shuffling need every case before the first can run. */
async function* rearranged(
  source: AsyncIterable<readonly Case[]>,
  options: RunOptions,
): AsyncGenerator<readonly Case[]> {
  const { shard, shuffle } = options;
  if (!shard && shuffle === undefined) return yield* source;
  const lists: (readonly Case[])[] = [];
  for await (const cases of source) lists.push(cases);
  const own = shard ? shardOf(lists.flat(), shard.index, shard.count) : lists.flat();
  yield shuffle === undefined ? own : shuffled(own, seeded(shuffle));
}

/** Runs suites on an engine that the caller keeps. */
export async function runOn(engine: Engine, options: RunOptions): Promise<Report> {
  const { cwd, update, shard, bail = Number.POSITIVE_INFINITY } = options;
  const selection = new Selection(options, engine.provider);
  const store = new SnapshotStore();
  const owners: SnapshotOwners = new Map();
  const results: TestResult[] = [];
  const kept: Verdict[] = [];
  let [planned, failed] = [0, 0];

  const record = (item: Case, outcome?: Outcome): void => {
    const verdict = judge(item, outcome, store);
    if (update) kept.push(verdict);
    else results.push(toResult(verdict, options));
    options.onVerdict?.(verdict);
    if (verdict.result.status === "failed" && ++failed >= bail && !update) engine.stop();
  };
  async function* read(suites: AsyncIterable<PlannedSuite>): AsyncGenerator<readonly Case[]> {
    for await (const { suite, cases } of suites) {
      planned += cases.length + suite.problems.length;
      if (suite.problems.length === 0) owners.set(suite.path, ownersIn(suite));
      else if ((shard?.index ?? 1) === 1) results.push(...malformedResults(suite, options));
      yield cases;
    }
  }
  async function* runnable(source: AsyncIterable<readonly Case[]>): AsyncGenerator<readonly Case[]> {
    for await (const cases of source) {
      for (const item of cases) if (!isRunnable(item)) record(item);
      yield cases.filter(isRunnable);
    }
  }
  await engine.check(runnable(rearranged(read(selection.suites()), options)), record);
  if (planned === 0 && !engine.stopped) selection.refuseEmpty();

  const isFull = !engine.stopped && !shard && options.testName === undefined && options.changed === undefined;
  const { roots } = selection.found;
  const obsolete = isFull ? obsoleteSnapshots(roots, snapshotFoldersIn(roots), owners, store) : [];
  const notices = options.shuffle === undefined ? [] : [`Shuffled with --shuffle ${options.shuffle}`];
  let changes: Pick<Partial<Report>, "updates" | "errors"> = {};
  if (update && !engine.stopped) {
    const { applyUpdates } = await import("./update/update.js");
    const context = { ...options, update, engine, store, planOptions: selection.planOptions };
    const applied = await applyUpdates([...groupBy(kept, ({ item }) => item.suite).values()], obsolete, context);
    kept.splice(0, kept.length);
    for (const verdict of applied.verdicts) kept.push(verdict);
    notices.push(...applied.notices);
    changes = applied;
  } else {
    notices.push(...obsolete.map(({ file }) => `${displayPath(file, cwd)} belongs to no test. Remove it with -u`));
  }
  for (const verdict of kept) results.push(toResult(verdict, options));
  notices.unshift(...engine.notices);
  engine.notices.clear();
  return makeReport(results, { ...changes, notices, complete: !engine.stopped, shard });
}

export function run(options: RunOptions): Promise<Report> {
  return withEngine({ ...options, remembers: options.update !== undefined }, (engine) => runOn(engine, options));
}
