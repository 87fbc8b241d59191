import { setMaxListeners } from "node:events";
import os from "node:os";
import { CheckerFailure } from "../../checker/process/failure.js";
import type { Modules } from "../../checker/project/libraries.js";
import { remember } from "../collections/collections.js";
import { identity, type Job } from "../plan/job.js";
import { type ProvideOptions, Provider } from "../provide/provider.js";
import { InstancePool } from "./instances.js";
import type { Outcome } from "./outcome.js";
import { Queue } from "./queue.js";
import type { SharingOptions, Unit } from "./sharing/groups.js";
import type { Learnt, Scheduler } from "./units.js";
import { brokenBy, runUnit } from "./units.js";

export interface ExecuteOptions extends SharingOptions {
  readonly maxWorkers?: number;
  /** In seconds, over the configuration's. */
  readonly timeout?: number;
  /** Answer a job that was asked before from memory. */
  readonly remembers?: boolean;
}

export interface EngineOptions {
  readonly provide?: ProvideOptions;
  readonly execute?: ExecuteOptions;
  readonly signal?: AbortSignal;
}

/** Checks jobs on all cores, sharing processes where that cannot change an answer. */
export class Engine {
  readonly provider: Provider;
  readonly #options: ExecuteOptions;
  readonly #signal?: AbortSignal;
  readonly #pool = new InstancePool();
  readonly #learnt = new Map<string, Learnt>();
  readonly #libraries = new Map<string, Modules>();
  readonly #answers = new Map<string, Outcome>();
  readonly #stop = new AbortController();
  readonly #onAbort = (): void => this.stop();

  constructor({ provide = {}, execute = {}, signal }: EngineOptions) {
    this.#options = execute;
    this.#signal = signal;
    setMaxListeners(0, this.#stop.signal);
    signal?.addEventListener("abort", this.#onAbort);
    if (signal?.aborted) this.stop();
    this.provider = new Provider(provide, this.#stop.signal);
  }

  get stopped(): boolean {
    return this.#stop.signal.aborted;
  }

  /** Ends every checker. Jobs that have no answer yet get none. */
  stop(): void {
    this.#stop.abort();
  }

  async close(): Promise<void> {
    this.#signal?.removeEventListener("abort", this.#onAbort);
    this.stop();
    this.provider.close();
    await this.#pool.close();
  }

  /** Checks a list of jobs. The outcome of a job is missing only if the engine was stopped. */
  async outcomes(jobs: readonly Job[]): Promise<(Outcome | undefined)[]> {
    const outcomes = new Map<Job, Outcome>();
    await this.check([jobs], (job, outcome) => outcomes.set(job, outcome));
    return jobs.map((job) => outcomes.get(job));
  }

  /** Draws on the source only when a core is free, so checking starts while later suites are still unread. */
  async check<Item extends Job>(
    source: AsyncIterable<readonly Item[]> | Iterable<readonly Item[]>,
    done: (job: Item, outcome: Outcome) => void,
  ): Promise<void> {
    const { maxWorkers = os.availableParallelism(), remembers } = this.#options;
    const queue = new Queue<Item>(this.#options);
    const running = new Set<Promise<void>>();
    const errors: unknown[] = [];
    const fail = (error: unknown): void => {
      if (!this.stopped) errors.push(error);
      this.stop();
    };
    const settle = (job: Item, outcome: Outcome): void => {
      if (this.stopped) return;
      if (remembers && !outcome.breakdown) this.#answers.set(identity(job), outcome);
      done(job, outcome);
    };
    const defer = (units: readonly Unit<Item>[]): void => {
      queue.retry(units);
      fillWorkers();
    };
    const fillWorkers = (): void => {
      while (running.size < maxWorkers && !this.stopped) {
        const unit = queue.take();
        if (!unit) return;
        const work: Promise<void> = this.#run(unit, { settle, defer, hasIdleCore: () => running.size < maxWorkers })
          .then((again) => queue.retry(again), fail)
          .finally(() => running.delete(work));
        running.add(work);
      }
    };
    let isPrepared = false;
    try {
      for await (const jobs of source) {
        if (!isPrepared && jobs[0]) {
          isPrepared = true;
          await this.#prepare(jobs[0]);
        }
        for (const job of jobs) {
          const known = remembers ? this.#answers.get(identity(job)) : undefined;
          if (known) done(job, known);
          else queue.add(job);
        }
        fillWorkers();
        // Lets checkers that are ready be started, and those that have answered be heard.
        if (running.size > 0) await new Promise(setImmediate);
        for (fillWorkers(); running.size >= maxWorkers && queue.hasReady; fillWorkers()) await Promise.race(running);
        if (this.stopped) break;
      }
      queue.close();
    } catch (error) {
      fail(error);
    }
    for (fillWorkers(); running.size > 0; fillWorkers()) await Promise.race(running);
    if (errors.length > 0) throw errors[0];
  }

  /** Finding a checker or an environment may take a process, which can run while the other suites are read. */
  #prepare({ conditions }: Job): Promise<void> {
    // The job's own unit asks again, and reports a failure.
    this.provider.provide(conditions).catch(() => {});
    return new Promise(setImmediate);
  }

  async #run<Item extends Job>(unit: Unit<Item>, scheduler: Scheduler<Item>): Promise<Unit<Item>[]> {
    const conditions = unit.jobs[0]?.conditions;
    if (!conditions) return [];
    const provided = await this.provider.provide(conditions).catch((error) => {
      if (error instanceof CheckerFailure) return error;
      throw error;
    });
    if (provided instanceof CheckerFailure) {
      const { version } = await this.provider.tool(conditions);
      for (const job of unit.jobs) scheduler.settle(job, brokenBy(provided, conditions, version));
      return [];
    }
    return runUnit(unit, {
      conditions,
      provided,
      pool: this.#pool,
      signal: this.#stop.signal,
      timeoutMs: (this.#options.timeout ?? conditions.timeoutSeconds) * 1000,
      warm: this.#options.warm ?? false,
      learnt: remember(this.#learnt, conditions.key, () => ({})),
      libraries: this.#libraries,
      ...scheduler,
    });
  }
}

export async function withEngine<Result>(
  options: EngineOptions,
  work: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const engine = new Engine(options);
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}
