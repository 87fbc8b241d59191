import type { Diagnostic, ProjectFile } from "../../checker/checker.js";
import { CheckerBlocked, CheckerEntangled, CheckerFailure, CheckerNotStarted } from "../../checker/process/failure.js";
import type { Modules } from "../../checker/project/libraries.js";
import { chunks } from "../collections/collections.js";
import { SetupError } from "../errors/errors.js";
import type { Conditions } from "../plan/conditions.js";
import type { Job } from "../plan/job.js";
import { DependencyFailure, type Provided } from "../provide/provider.js";
import { lackOfRoom, NO_ROOM_ADVICE } from "../system/disk-faults.js";
import type { CheckerInstance, InstancePool } from "./instances.js";
import type { Answer, Outcome } from "./outcome.js";
import type { Member } from "./sharing/batch.js";
import { makeBatch } from "./sharing/batch.js";
import type { Unit } from "./sharing/groups.js";
import { apart, byConditions, eachAlone, firstProject } from "./sharing/groups.js";
import { serverReads } from "./sharing/series.js";
import { Surroundings } from "./sharing/surroundings.js";

/** What is known so far of one set of conditions. */
export interface Learnt {
  /** A new process has accepted the settings. A language server would fall back to defaults in silence. */
  accepted?: boolean;
  /** The checker has said that these tests cannot be one project. */
  entangled?: boolean;
  surroundings?: Surroundings;
}

export interface Scheduler<Item extends Job> {
  settle(job: Item, outcome: Outcome): void;
  /** Hands units to whichever core is free. */
  defer(units: readonly Unit<Item>[]): void;
  hasIdleCore(): boolean;
}

/** What it takes to run one unit. */
export interface UnitContext<Item extends Job> extends Scheduler<Item> {
  readonly conditions: Conditions;
  readonly provided: Provided;
  readonly pool: InstancePool;
  readonly signal: AbortSignal;
  readonly timeoutMs: number;
  readonly warm: boolean;
  readonly learnt: Learnt;
  readonly libraries: Map<string, Modules>;
}

/** A batch may take this much longer for each job in it. */
const BATCH_ALLOWANCE_MS = 50;
/** A file in place is often thousands of lines. For each, a batch may take this part of one test's time longer. */
const IN_PLACE_ALLOWANCE = 1 / 50;
/** A checker is started and kept running only for at least this many jobs. */
const WORTH_SERVING = 2;
/** A series that will take longer than this gives half of its jobs to a core that has nothing to do. */
const WORTH_DIVIDING_MS = 2000;

export function brokenBy(error: CheckerFailure, { choice }: Conditions, version: string): Outcome {
  if (error instanceof DependencyFailure)
    return { version, breakdown: { kind: "dependencies", message: error.message } };
  // A checker that dies of a full disk says nothing about its test, and the next one would fare no better.
  const full = error.kind === "crash" ? lackOfRoom(error.message) : undefined;
  if (full) throw new SetupError(`${choice.checker.name} cannot write its files: ${full}. ${NO_ROOM_ADVICE}`);
  const kind = error.kind === "setup" ? "configuration" : error.kind;
  return {
    version,
    breakdown: {
      kind,
      message: `${choice.checker.name} ${error.message}`,
      unstarted: error instanceof CheckerNotStarted,
    },
  };
}

function open(context: UnitContext<never>, served: boolean): CheckerInstance {
  return context.pool.open(context.conditions.choice.checker, context.provided, served, context.signal);
}

interface Reply {
  readonly found: readonly Diagnostic[];
  readonly stopped?: boolean;
}

function answerOf(replies: readonly Reply[]): Answer {
  const stopped = replies.flatMap((reply, stage) => (reply.stopped ? [stage] : []));
  return { stages: replies.map(({ found }) => found), ...(stopped.length > 0 && { stopped }) };
}

/** For one test alone, where the checker stopped is the answer. */
async function answer(
  instance: CheckerInstance,
  job: Job,
  files: readonly ProjectFile[],
  timeoutMs: number,
): Promise<Reply> {
  if (!files.some((file) => file.checked)) return { found: [] };
  try {
    return { found: await instance.ask({ files, detailed: job.detailed, timeoutMs }, [job]) };
  } catch (error) {
    if (error instanceof CheckerBlocked) return { found: error.diagnostics, stopped: true };
    throw error;
  }
}

async function runAlone<Item extends Job>(job: Item, context: UnitContext<Item>): Promise<void> {
  const { conditions, provided, timeoutMs, learnt } = context;
  const { version } = provided.tool;
  const staged = job.stages.length > 1 && serverReads(job);
  const [fresh, running] = [open(context, false), open(context, true)];
  try {
    if (staged && !learnt.accepted) await answer(fresh, job, job.stages[0] ?? [], timeoutMs);
    const replies: Reply[] = [];
    for (const files of job.stages) replies.push(await answer(staged ? running : fresh, job, files, timeoutMs));
    learnt.accepted = true;
    context.settle(job, { version, ...answerOf(replies) });
  } catch (error) {
    if (!(error instanceof CheckerFailure)) throw error;
    context.settle(job, brokenBy(error, conditions, version));
  } finally {
    context.pool.retire(fresh);
    if (staged) context.pool.retire(running);
  }
}

async function runProject<Item extends Job>(
  members: readonly Member<Item>[],
  context: UnitContext<Item>,
): Promise<Unit<Item>[]> {
  const { conditions, provided, learnt } = context;
  const { version } = provided.tool;
  const jobs = members.map(({ job }) => job);
  // The unit's conditions are those of its first job, which may not be among these.
  const mixed = jobs.some((job) => job.conditions.key !== conditions.key);
  const batch = makeBatch(members, mixed);
  const instance = open(context, false);
  const settleAllBut = (doubtful: ReadonlySet<number>, diagnostics: readonly Diagnostic[]): Unit<Item>[] => {
    const own = batch.split(diagnostics);
    learnt.accepted ||= jobs.some((job) => job.conditions.key === conditions.key);
    for (const [index, job] of jobs.entries())
      if (!doubtful.has(index)) context.settle(job, { version, stages: [own[index] ?? []] });
    return apart(jobs.filter((_, index) => doubtful.has(index)));
  };
  try {
    const allowanceMs = conditions.setup.inPlace ? context.timeoutMs * IN_PLACE_ALLOWANCE : BATCH_ALLOWANCE_MS;
    const timeoutMs = context.timeoutMs + jobs.length * allowanceMs;
    const detailed = jobs[0]?.detailed ?? false;
    return settleAllBut(new Set(), await instance.ask({ files: batch.files, detailed, timeoutMs, shared: true }, jobs));
  } catch (error) {
    if (error instanceof CheckerEntangled) {
      learnt.entangled ||= error.paths === "all";
      return settleAllBut(
        new Set(error.paths === "all" ? jobs.keys() : error.paths.flatMap(batch.ownersOf)),
        error.diagnostics,
      );
    }
    if (error instanceof CheckerBlocked) {
      const stopped = batch.split(error.diagnostics).map((own) => own.some(({ severity }) => severity === "error"));
      const culprits = jobs.filter((_, index) => stopped[index]);
      const rest = jobs.filter((_, index) => !stopped[index]);
      return culprits.length > 0 ? [{ way: "batch", jobs: rest }, ...eachAlone(culprits)] : apart(jobs);
    }
    if (!(error instanceof CheckerFailure)) throw error;
    if (error.kind === "setup" && mixed) return byConditions("batch", jobs);
    // A plugin that fails to load may have wanted one test's files.
    if (error.kind === "setup" && conditions.choice.checker.loadsPlugins?.(conditions.setup.table)) return apart(jobs);
    if (error.kind === "setup") {
      for (const job of jobs) context.settle(job, brokenBy(error, conditions, version));
      return [];
    }
    // Two more rounds find the culprit, however large the batch: this matters when each round waits for a timeout.
    if (jobs.length <= 20) return eachAlone(jobs);
    return chunks(jobs, Math.ceil(Math.sqrt(jobs.length))).map((part) => ({ way: "batch", jobs: part }));
  } finally {
    context.pool.retire(instance);
  }
}

async function runBatch<Item extends Job>(jobs: readonly Item[], context: UnitContext<Item>): Promise<Unit<Item>[]> {
  const { conditions, provided, learnt } = context;
  if (learnt.entangled) return apart(jobs);
  learnt.surroundings ??= new Surroundings(conditions, provided.setup.packages, context.libraries);
  const { members, others } = firstProject(jobs, learnt.surroundings);
  if (members.length === 1) return apart(jobs);
  context.defer(others);
  return runProject(members, context);
}

async function runSeries<Item extends Job>(jobs: readonly Item[], context: UnitContext<Item>): Promise<Unit<Item>[]> {
  const { conditions, pool, warm } = context;
  if (!warm && jobs.length < WORTH_SERVING) return eachAlone(jobs);
  const [first, ...rest] = jobs;
  if (first && !context.learnt.accepted) {
    await runAlone(first, context);
    if (!context.learnt.accepted) return [{ way: "series", jobs: rest }];
    // In watch mode the checker is started all the same, so that it is warm for the first save.
    if (!warm || rest.length > 0) return runSeries(rest, context);
    context = { ...context, settle: () => {} };
    return runSeries(jobs, context).then(() => []);
  }
  const instance = pool.take(conditions.key) ?? open(context, true);
  const left = [...jobs];
  const started = performance.now();
  for (let count = 0, job = left.shift(); job; count++, job = left.shift()) {
    const remainingMs = ((performance.now() - started) / Math.max(1, count)) * left.length;
    if (count > 1 && remainingMs > WORTH_DIVIDING_MS && context.hasIdleCore()) {
      context.defer([{ way: "series", jobs: left.splice(Math.floor(left.length / 2)) }]);
    }
    try {
      const reply = await answer(instance, job, job.stages[0] ?? [], context.timeoutMs);
      context.settle(job, { version: context.provided.tool.version, ...answerOf([reply]) });
    } catch (error) {
      pool.retire(instance);
      if (!(error instanceof CheckerFailure)) throw error;
      // Only a new process can show that this job is the cause. A server that fails at once is not tried again.
      return count === 0 ? eachAlone([job, ...left]) : [...eachAlone([job]), { way: "series", jobs: left }];
    }
  }
  if (warm) pool.keep(conditions.key, instance);
  else pool.retire(instance);
  return [];
}

/** Settles the jobs of a unit, and returns those that must be tried again in smaller units. */
export async function runUnit<Item extends Job>(
  { way, jobs }: Unit<Item>,
  context: UnitContext<Item>,
): Promise<Unit<Item>[]> {
  if (way === "series") return runSeries(jobs, context);
  if (way === "batch" && jobs.length > 1) return runBatch(jobs, context);
  for (const job of jobs) await runAlone(job, context);
  return [];
}
