import type { Diagnostic, ProjectFile } from "../../checker/checker.js";
import { CheckerBlocked, CheckerEntangled, CheckerFailure, CheckerNotStarted } from "../../checker/process/failure.js";
import type { Modules } from "../../checker/project/libraries.js";
import { chunks } from "../collections/collections.js";
import { SetupError } from "../errors/errors.js";
import type { Conditions } from "../plan/conditions.js";
import type { Job } from "../plan/job.js";
import { DependencyFailure, type Provided } from "../provide/provider.js";
import type { LibraryCopy } from "../site/library-copy.js";
import { lackOfRoom, NO_ROOM_ADVICE } from "../system/disk-faults.js";
import type { CheckerInstance, InstancePool } from "./instances.js";
import type { Answer, Outcome } from "./outcome.js";
import type { Batch, Member } from "./sharing/batch.js";
import { makeBatch } from "./sharing/batch.js";
import type { Unit } from "./sharing/groups.js";
import { apart, byConditions, eachAlone, firstProject } from "./sharing/groups.js";
import { Recursion } from "./sharing/recursion.js";
import { canServeAcrossEdits, isSessionAsGood, serverReads } from "./sharing/series.js";
import { Surroundings } from "./sharing/surroundings.js";

/** What earlier checks have shown about one set of conditions. */
export interface Knowledge {
  /** A new process has accepted the settings. A language server would silently fall back to its defaults. */
  accepted?: boolean;
  /** The checker has said that these tests cannot be one project. */
  entangled?: boolean;
  surroundings?: Surroundings;
  recursion?: Recursion;
}

export interface Scheduler<Item extends Job> {
  settle(job: Item, outcome: Outcome): void;
  /** Hands units to whichever core is free. */
  defer(units: readonly Unit<Item>[]): void;
  idleCores(): number;
}

/** Everything that is needed to run one unit. */
export interface UnitContext<Item extends Job> extends Scheduler<Item> {
  readonly conditions: Conditions;
  readonly provided: Provided;
  readonly pool: InstancePool;
  /** Set for jobs with edits. */
  readonly copy?: LibraryCopy;
  readonly signal: AbortSignal;
  readonly timeoutMs: number;
  readonly warm: boolean;
  readonly isolates: boolean;
  readonly known: Knowledge;
  readonly libraries: Map<string, Modules>;
}

/** A batch may take this much longer for each job in it. */
const BATCH_ALLOWANCE_MS = 50;
/** A test in place can have thousands of lines, so each adds this fraction of the timeout to its batch. */
const IN_PLACE_ALLOWANCE = 1 / 50;
/** A checker is started and kept running only for at least this many jobs. */
const WORTH_SERVING = 2;
/** A series that will take longer than this gives half of its jobs to a core that has nothing to do. */
const WORTH_DIVIDING_MS = 2000;
/** A fast checker gets another process only for this many characters of tests. */
const WORTH_A_PROCESS = 50_000;
/** After a crash, a batch of up to this many jobs is retried one job at a time. */
const FEW_TO_RETRY = 20;

export function brokenBy(error: CheckerFailure, { choice }: Conditions, version: string): Outcome {
  if (error instanceof DependencyFailure)
    return { version, breakdown: { kind: "dependencies", message: error.message } };
  // A crash on a full disk is not the test's fault, and every later test would fail in the same way.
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
  return context.pool.open(context.conditions.choice.checker, context.provided, served, context.signal, context.copy);
}

/** A running checker belongs to the copy that it was started on. */
function poolKey({ conditions, copy }: UnitContext<never>): string {
  return conditions.key + (copy?.folder ?? "");
}

/** Whether the checker's process is kept for the next check of these jobs. */
function staysRunning(jobs: readonly Job[], { copy, isolates }: UnitContext<never>): boolean {
  return copy !== undefined && !isolates && jobs.every(canServeAcrossEdits);
}

/** Lends `work` a checker that answers as a new process does. One that has failed is never used again. */
async function withChecker<Result>(
  jobs: readonly Job[],
  context: UnitContext<never>,
  work: (instance: CheckerInstance) => Promise<Result>,
): Promise<Result> {
  const { pool, signal } = context;
  if (staysRunning(jobs, context)) {
    const running = pool.take(poolKey(context)) ?? open(context, true);
    try {
      const result = await work(running);
      pool.keep(poolKey(context), running);
      return result;
    } catch (error) {
      pool.retire(running);
      // The server may be missing, or out of memory. Only a new process can show that the jobs are the cause.
      if (!(error instanceof CheckerFailure) || signal.aborted) throw error;
    }
  }
  const isSession = !context.isolates && jobs.every(isSessionAsGood);
  const instance = (isSession && pool.take(poolKey(context))) || open(context, isSession);
  const result = await work(instance).catch((error) => {
    pool.retire(instance);
    throw error;
  });
  if (isSession) keepForLater(instance, context);
  else pool.retire(instance);
  return result;
}

/** The next unit or a survey may need the checker. Outside watch mode, that is worth the memory of only one. */
function keepForLater(instance: CheckerInstance, context: UnitContext<never>): void {
  if (!context.warm) context.pool.retireIdle();
  context.pool.keep(poolKey(context), instance);
}

interface Reply {
  readonly found: readonly Diagnostic[];
  readonly stopped?: boolean;
}

function answerOf(replies: readonly Reply[]): Answer {
  const stopped = replies.flatMap((reply, stage) => (reply.stopped ? [stage] : []));
  return { stages: replies.map(({ found }) => found), ...(stopped.length > 0 && { stopped }) };
}

/** Checks the files of one test. If the checker stops at an error, that error is the test's result. */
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

async function answerStages(
  instance: CheckerInstance,
  job: Job,
  stages: Job["stages"],
  timeoutMs: number,
): Promise<Reply[]> {
  const replies: Reply[] = [];
  for (const files of stages) replies.push(await answer(instance, job, files, timeoutMs));
  return replies;
}

/** The stages of a test go to one running checker, which has to notice each edit. */
async function answerAlone(job: Job, context: UnitContext<never>): Promise<Reply[]> {
  const { timeoutMs, known, pool } = context;
  const inNewProcess = (stages: Job["stages"]): Promise<Reply[]> =>
    withChecker([job], context, (instance) => answerStages(instance, job, stages, timeoutMs));
  if (job.stages.length <= 1 || !serverReads(job)) return inNewProcess(job.stages);
  if (!known.accepted) await inNewProcess(job.stages.slice(0, 1));
  const running = open(context, true);
  try {
    return await answerStages(running, job, job.stages, timeoutMs);
  } finally {
    pool.retire(running);
  }
}

/** Returns whether the checker answered. */
async function runAlone<Item extends Job>(job: Item, context: UnitContext<Item>): Promise<boolean> {
  const { version } = context.provided.tool;
  try {
    const replies = await answerAlone(job, context);
    context.known.accepted = true;
    context.settle(job, { version, ...answerOf(replies) });
    return true;
  } catch (error) {
    if (!(error instanceof CheckerFailure)) throw error;
    context.settle(job, brokenBy(error, context.conditions, version));
    return false;
  }
}

/** A batch that is being checked. */
interface BatchRun<Item extends Job> {
  readonly jobs: readonly Item[];
  readonly batch: Batch;
  /** Whether some job has other conditions than the unit, whose conditions are those of its first job. */
  readonly mixed: boolean;
}

/** Settles the jobs of a batch, except for the doubtful ones, which are returned to be run apart. */
function settleBatch<Item extends Job>(
  { jobs, batch }: BatchRun<Item>,
  diagnostics: readonly Diagnostic[],
  doubtful: ReadonlySet<number>,
  context: UnitContext<Item>,
): Unit<Item>[] {
  const { conditions, provided, known } = context;
  const own = batch.split(diagnostics);
  known.accepted ||= jobs.some((job) => job.conditions.key === conditions.key);
  for (const [index, job] of jobs.entries())
    if (!doubtful.has(index)) context.settle(job, { version: provided.tool.version, stages: [own[index] ?? []] });
  return apart(jobs.filter((_, index) => doubtful.has(index)));
}

/** The jobs with an error that stopped the checker run alone, and the others form a new batch. */
function retryBlocked<Item extends Job>({ jobs, batch }: BatchRun<Item>, error: CheckerBlocked): Unit<Item>[] {
  const stopped = batch.split(error.diagnostics).map((own) => own.some(({ severity }) => severity === "error"));
  const culprits = jobs.filter((_, index) => stopped[index]);
  const rest = jobs.filter((_, index) => !stopped[index]);
  return culprits.length > 0 ? [{ way: "batch", jobs: rest }, ...eachAlone(culprits)] : apart(jobs);
}

/** Two more rounds find the job that crashes or hangs, however large the batch. Each round may wait for a timeout. */
function retryCrashed<Item extends Job>(jobs: readonly Item[]): Unit<Item>[] {
  if (jobs.length <= FEW_TO_RETRY) return eachAlone(jobs);
  return chunks(jobs, Math.ceil(Math.sqrt(jobs.length))).map((part) => ({ way: "batch", jobs: part }));
}

/** Rejected settings fail every job, unless only some of the jobs may be the cause. */
function retryRejected<Item extends Job>(
  { jobs, mixed }: BatchRun<Item>,
  error: CheckerFailure,
  context: UnitContext<Item>,
): Unit<Item>[] {
  const { conditions, provided } = context;
  if (mixed) return byConditions("batch", jobs);
  // A plugin may fail to load because it needs the files of one test.
  if (conditions.choice.checker.settings?.loadsPlugins?.(conditions.setup.table)) return apart(jobs);
  for (const job of jobs) context.settle(job, brokenBy(error, conditions, provided.tool.version));
  return [];
}

function recoverBatch<Item extends Job>(run: BatchRun<Item>, error: unknown, context: UnitContext<Item>): Unit<Item>[] {
  if (error instanceof CheckerEntangled) {
    context.known.entangled ||= error.paths === "all";
    const doubtful = new Set(error.paths === "all" ? run.jobs.keys() : error.paths.flatMap(run.batch.ownersOf));
    return settleBatch(run, error.diagnostics, doubtful, context);
  }
  if (error instanceof CheckerBlocked) return retryBlocked(run, error);
  if (!(error instanceof CheckerFailure)) throw error;
  return error.kind === "setup" ? retryRejected(run, error, context) : retryCrashed(run.jobs);
}

async function runProject<Item extends Job>(
  members: readonly Member<Item>[],
  context: UnitContext<Item>,
): Promise<Unit<Item>[]> {
  const { conditions } = context;
  const jobs = members.map(({ job }) => job);
  const mixed = jobs.some((job) => job.conditions.key !== conditions.key);
  const run = { jobs, mixed, batch: makeBatch(members, mixed) };
  const allowanceMs = conditions.setup.inPlace ? context.timeoutMs * IN_PLACE_ALLOWANCE : BATCH_ALLOWANCE_MS;
  const timeoutMs = context.timeoutMs + jobs.length * allowanceMs;
  const question = { files: run.batch.files, detailed: jobs[0]?.detailed ?? false, timeoutMs, shared: true };
  try {
    const diagnostics = await withChecker(jobs, context, (instance) => instance.ask(question, jobs));
    return settleBatch(run, diagnostics, new Set(), context);
  } catch (error) {
    return recoverBatch(run, error, context);
  }
}

/** Tests in place are often one batch, which would leave the other cores idle. */
function divided<Item extends Job>(
  members: readonly Member<Item>[],
  context: UnitContext<Item>,
): (readonly Member<Item>[])[] {
  const { choice, setup } = context.conditions;
  if (!choice.checker.sharing?.isFast || !setup.inPlace) return [members];
  const sizeOf = ({ job }: Member<Item>): number =>
    job.stages.flat().reduce((sum, { content }) => sum + content.length, 0);
  const total = members.reduce((sum, one) => sum + sizeOf(one), 0);
  const count = Math.max(1, Math.min(context.idleCores() + 1, Math.floor(total / WORTH_A_PROCESS)));
  const bySize = members.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  return count === 1
    ? [members]
    : Array.from({ length: count }, (_, part) => bySize.filter((_, at) => at % count === part));
}

async function runBatch<Item extends Job>(jobs: readonly Item[], context: UnitContext<Item>): Promise<Unit<Item>[]> {
  const { conditions, provided, known } = context;
  if (known.entangled) return apart(jobs);
  known.surroundings ??= new Surroundings(conditions, provided.setup.packages, context.libraries);
  const { members, others } = firstProject(jobs, known.surroundings);
  if (members.length === 1) return apart(jobs);
  const [own = [], ...rest] = divided(members, context);
  context.defer([...others, ...rest.map((part): Unit<Item> => ({ way: "batch", jobs: part.map(({ job }) => job) }))]);
  return runProject(own, context);
}

/** Gives half of the remaining jobs to an idle core, if they would take long at the pace so far. */
function shareRemaining<Item extends Job>(left: Item[], msPerJob: number, context: UnitContext<Item>): void {
  if (msPerJob * left.length > WORTH_DIVIDING_MS && context.idleCores() > 0)
    context.defer([{ way: "series", jobs: left.splice(Math.floor(left.length / 2)) }]);
}

/** Gives the jobs to one running checker, one after another. */
async function serveJobs<Item extends Job>(jobs: readonly Item[], context: UnitContext<Item>): Promise<Unit<Item>[]> {
  const { pool } = context;
  const instance = pool.take(poolKey(context)) ?? open(context, true);
  const left = [...jobs];
  const started = performance.now();
  for (let count = 0, job = left.shift(); job; count++, job = left.shift()) {
    if (count > 1) shareRemaining(left, (performance.now() - started) / count, context);
    try {
      const reply = await answer(instance, job, job.stages[0] ?? [], context.timeoutMs);
      context.settle(job, { version: context.provided.tool.version, ...answerOf([reply]) });
    } catch (error) {
      pool.retire(instance);
      if (!(error instanceof CheckerFailure)) throw error;
      // Only a new process can show that the job is the cause. A server that is the cause from the start is given up.
      const isServerAtFault = await runAlone(job, context);
      return isServerAtFault && count === 0 ? eachAlone(left) : [{ way: "series", jobs: left }];
    }
  }
  if (context.warm || staysRunning(jobs, context)) pool.keep(poolKey(context), instance);
  else pool.retire(instance);
  return [];
}

async function runSeries<Item extends Job>(jobs: readonly Item[], context: UnitContext<Item>): Promise<Unit<Item>[]> {
  if (!context.warm && jobs.length < WORTH_SERVING) return eachAlone(jobs);
  const [first, ...rest] = jobs;
  if (!first || context.known.accepted) return serveJobs(jobs, context);
  await runAlone(first, context);
  if (!context.known.accepted) return [{ way: "series", jobs: rest }];
  if (!context.warm || rest.length > 0) return runSeries(rest, context);
  // In watch mode the server is started anyway, so that it is warm for the first save.
  await serveJobs(jobs, { ...context, settle: () => {} });
  return [];
}

/** The jobs that may share a process. The others are handed back, to run alone. */
function sharable<Item extends Job>(jobs: readonly Item[], context: UnitContext<Item>): readonly Item[] {
  const { conditions, provided, known } = context;
  // The result of a library's own check does not depend on inferred types.
  if (!conditions.choice.checker.sharing?.infersInOrder || conditions.setup.inPlace?.isLibrary) return jobs;
  known.recursion ??= new Recursion(conditions, provided.setup.packages);
  const affected = new Set(jobs.filter((job) => known.recursion?.affects(job)));
  context.defer(eachAlone([...affected]));
  return jobs.filter((job) => !affected.has(job));
}

/** Settles the jobs of a unit, and returns those that must be tried again in smaller units. */
export async function runUnit<Item extends Job>(
  { way, jobs: all }: Unit<Item>,
  context: UnitContext<Item>,
): Promise<Unit<Item>[]> {
  const jobs = way === "alone" ? all : sharable(all, context);
  if (way === "series") return runSeries(jobs, context);
  if (way === "batch" && jobs.length > 1) return runBatch(jobs, context);
  for (const job of jobs) await runAlone(job, context);
  return [];
}
