import type { Diagnostic, ProjectFile } from "../../checker/checker.js";
import { CheckerBlocked, CheckerFailure } from "../../checker/process/failure.js";
import { chunks } from "../collections/collections.js";
import type { Needs } from "../plan/conditions.js";
import type { Job, Outcome } from "../plan/job.js";
import { DependencyFailure, type Provided } from "../provide/provider.js";
import type { Station, Stations } from "./instances.js";
import type { Unit } from "./queue.js";
import { makeBatch } from "./sharing/batch.js";

/** What running one unit needs. */
export interface Bench<Item extends Job> {
  readonly needs: Needs;
  readonly provided: Provided;
  readonly stations: Stations;
  readonly signal: AbortSignal;
  readonly timeoutMs: number;
  readonly warm: boolean;
  /** The keys of setups that a new process has accepted. A language server would fall back to defaults in silence. */
  readonly accepted: Set<string>;
  settle(job: Item, outcome: Outcome): void;
}

/** A batch may take this much longer for each job in it. */
const BATCH_ALLOWANCE_MS = 50;
/** A checker is started and kept running only for at least this many jobs. */
const WORTH_SERVING = 2;

export function brokenBy(error: CheckerFailure, { choice }: Needs, version: string): Outcome {
  if (error instanceof DependencyFailure)
    return { version, breakdown: { kind: "dependencies", message: error.message } };
  const kind = error.kind === "setup" ? "configuration" : error.kind;
  return { version, breakdown: { kind, message: `${choice.checker.name} ${error.message}` } };
}

function open(bench: Bench<never>, served: boolean): Station {
  return bench.stations.open(bench.needs.choice.checker, bench.provided, served, bench.signal);
}

/** For one test alone, where the checker stopped is the answer. */
async function answer(
  station: Station,
  job: Job,
  files: readonly ProjectFile[],
  timeoutMs: number,
): Promise<readonly Diagnostic[]> {
  if (!files.some((file) => file.checked)) return [];
  try {
    return await station.ask({ files, detailed: job.detailed, timeoutMs });
  } catch (error) {
    if (error instanceof CheckerBlocked) return error.diagnostics;
    throw error;
  }
}

function eachAlone<Item extends Job>(jobs: readonly Item[]): Unit<Item>[] {
  return jobs.map((job) => ({ way: "alone", jobs: [job] }));
}

async function runAlone<Item extends Job>(job: Item, bench: Bench<Item>): Promise<void> {
  const { needs, provided, timeoutMs, accepted } = bench;
  const { version } = provided.tool;
  const staged = job.stages.length > 1;
  const [fresh, running] = [open(bench, false), open(bench, true)];
  try {
    if (staged && !accepted.has(needs.key)) await answer(fresh, job, job.stages[0] ?? [], timeoutMs);
    const stages: (readonly Diagnostic[])[] = [];
    for (const files of job.stages) stages.push(await answer(staged ? running : fresh, job, files, timeoutMs));
    accepted.add(needs.key);
    bench.settle(job, { version, stages });
  } catch (error) {
    if (!(error instanceof CheckerFailure)) throw error;
    bench.settle(job, brokenBy(error, needs, version));
  } finally {
    bench.stations.retire(fresh);
    if (staged) bench.stations.retire(running);
  }
}

async function runBatch<Item extends Job>(jobs: readonly Item[], bench: Bench<Item>): Promise<Unit<Item>[]> {
  const { needs, provided } = bench;
  const { version } = provided.tool;
  const batch = makeBatch(jobs, needs.module);
  const station = open(bench, false);
  try {
    const timeoutMs = bench.timeoutMs + jobs.length * BATCH_ALLOWANCE_MS;
    const own = batch.split(await station.ask({ files: batch.files, detailed: jobs[0]?.detailed ?? false, timeoutMs }));
    bench.accepted.add(needs.key);
    for (const [index, job] of jobs.entries()) bench.settle(job, { version, stages: [own[index] ?? []] });
    return [];
  } catch (error) {
    if (error instanceof CheckerBlocked) {
      const stopped = batch.split(error.diagnostics).map((own) => own.some(({ severity }) => severity === "error"));
      const rest = jobs.filter((_, index) => !stopped[index]);
      const culprits = eachAlone(jobs.filter((_, index) => stopped[index]));
      return culprits.length > 0 ? [{ way: "batch", jobs: rest }, ...culprits] : eachAlone(jobs);
    }
    if (!(error instanceof CheckerFailure)) throw error;
    if (error.kind === "setup") {
      for (const job of jobs) bench.settle(job, brokenBy(error, needs, version));
      return [];
    }
    // Two more rounds find the culprit, however large the batch: this matters when each round waits for a timeout.
    if (jobs.length <= 20) return eachAlone(jobs);
    return chunks(jobs, Math.ceil(Math.sqrt(jobs.length))).map((part) => ({ way: "batch", jobs: part }));
  } finally {
    bench.stations.retire(station);
  }
}

async function runSeries<Item extends Job>(jobs: readonly Item[], bench: Bench<Item>): Promise<Unit<Item>[]> {
  const { needs, stations, warm } = bench;
  if (!warm && jobs.length < WORTH_SERVING) return eachAlone(jobs);
  const [first, ...rest] = jobs;
  if (first && !bench.accepted.has(needs.key)) {
    await runAlone(first, bench);
    if (!bench.accepted.has(needs.key)) return [{ way: "series", jobs: rest }];
    // In watch mode the checker is started all the same, so that it is warm for the first save.
    if (!warm || rest.length > 0) return runSeries(rest, bench);
    bench = { ...bench, settle: () => {} };
    return runSeries(jobs, bench).then(() => []);
  }
  const station = stations.take(needs.key) ?? open(bench, true);
  for (const [index, job] of jobs.entries()) {
    try {
      const diagnostics = await answer(station, job, job.stages[0] ?? [], bench.timeoutMs);
      bench.settle(job, { version: bench.provided.tool.version, stages: [diagnostics] });
    } catch (error) {
      stations.retire(station);
      if (!(error instanceof CheckerFailure)) throw error;
      // Only a new process can show that this job is the cause. A server that fails at once is not tried again.
      return index === 0 ? eachAlone(jobs) : [...eachAlone([job]), { way: "series", jobs: jobs.slice(index + 1) }];
    }
  }
  if (warm) stations.keep(needs.key, station);
  else stations.retire(station);
  return [];
}

/** Settles the jobs of a unit, and returns those that must be tried again in smaller units. */
export async function runUnit<Item extends Job>({ way, jobs }: Unit<Item>, bench: Bench<Item>): Promise<Unit<Item>[]> {
  if (way === "series") return runSeries(jobs, bench);
  if (way === "batch" && jobs.length > 1) return runBatch(jobs, bench);
  for (const job of jobs) await runAlone(job, bench);
  return [];
}
