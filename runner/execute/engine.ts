import { setMaxListeners } from "node:events";
import os from "node:os";
import { CheckerFailure } from "../../checker/process/failure.js";
import type { Modules } from "../../checker/project/libraries.js";
import { remember } from "../collections/collections.js";
import type { Conditions } from "../plan/conditions.js";
import { identity, type Job } from "../plan/job.js";
import { type ProvideOptions, Provider } from "../provide/provider.js";
import { Dispatcher } from "./dispatcher.js";
import { InstancePool } from "./instances.js";
import type { Outcome } from "./outcome.js";
import type { Redirect } from "./redirect.js";
import type { SharingOptions, Unit } from "./sharing/groups.js";
import type { Knowledge, Scheduler } from "./units.js";
import { brokenBy, runUnit } from "./units.js";

export interface ExecuteOptions extends SharingOptions {
  readonly maxWorkers?: number;
  /** In seconds. It overrides the timeout in the configuration. */
  readonly timeout?: number;
  /** Reuse the answer to a job that has been checked before. */
  readonly remembers?: boolean;
  /** Check against a copy of the user's code, which may change between calls of `check`. */
  readonly redirect?: Redirect;
}

export interface EngineOptions {
  readonly provide?: ProvideOptions;
  readonly execute?: ExecuteOptions;
  readonly signal?: AbortSignal;
}

/** Checks jobs on all cores, sharing processes where that cannot change an answer. */
export class Engine {
  readonly provider: Provider;
  readonly #ownsProvider: boolean;
  readonly #options: ExecuteOptions;
  readonly #signal?: AbortSignal;
  readonly #pool: InstancePool;
  readonly #knowledge = new Map<string, Knowledge>();
  readonly #libraries = new Map<string, Modules>();
  readonly #answers = new Map<string, Outcome>();
  readonly #stop = new AbortController();
  readonly #onAbort = (): void => this.stop();

  /** With the `provider` of another engine, tools and environments are not looked up again. */
  constructor({ provide = {}, execute = {}, signal }: EngineOptions, provider?: Provider) {
    this.#options = execute;
    this.#pool = new InstancePool(execute.redirect);
    this.#signal = signal;
    setMaxListeners(0, this.#stop.signal);
    signal?.addEventListener("abort", this.#onAbort);
    if (signal?.aborted) this.stop();
    this.#ownsProvider = provider === undefined;
    this.provider = provider ?? new Provider(provide, this.#stop.signal);
  }

  get stopped(): boolean {
    return this.#stop.signal.aborted;
  }

  /** How long a checker may take for one answer. */
  timeoutMs({ timeoutSeconds }: Conditions): number {
    return (this.#options.timeout ?? timeoutSeconds) * 1000;
  }

  /** Stops every checker. Unfinished jobs get no outcome. */
  stop(): void {
    this.#stop.abort();
  }

  async close(): Promise<void> {
    this.#signal?.removeEventListener("abort", this.#onAbort);
    this.stop();
    if (this.#ownsProvider) this.provider.close();
    await this.#pool.close();
  }

  /** Checks a list of jobs. The outcome of a job is missing only if the engine was stopped. */
  async outcomes(jobs: readonly Job[]): Promise<(Outcome | undefined)[]> {
    const outcomes = new Map<Job, Outcome>();
    await this.check([jobs], (job, outcome) => outcomes.set(job, outcome));
    return jobs.map((job) => outcomes.get(job));
  }

  /** Reads from the source only when a core is free, so checking starts before the later suites have been parsed. */
  async check<Item extends Job>(
    source: AsyncIterable<readonly Item[]> | Iterable<readonly Item[]>,
    done: (job: Item, outcome: Outcome) => void,
  ): Promise<void> {
    const dispatcher = new Dispatcher<Item>({
      sharing: this.#options,
      maxWorkers: this.#options.maxWorkers ?? os.availableParallelism(),
      stop: this.#stop,
      run: (unit, scheduler) => this.#run(unit, scheduler),
      settle: (job, outcome) => {
        if (this.stopped) return;
        if (this.#options.remembers && !outcome.breakdown) this.#answers.set(identity(job), outcome);
        done(job, outcome);
      },
    });
    const submit = (job: Item): void => {
      const known = this.#options.remembers ? this.#answers.get(identity(job)) : undefined;
      if (known) done(job, known);
      else dispatcher.add(job);
    };
    let prepared: Promise<void> | undefined;
    try {
      for await (const jobs of source) {
        prepared ??= jobs[0] && this.#prepare(jobs[0]);
        await prepared;
        jobs.forEach(submit);
        await dispatcher.catchUp();
        if (this.stopped) break;
      }
    } catch (error) {
      dispatcher.fail(error);
    }
    await dispatcher.finish();
  }

  /** Finding a checker or an environment may start a process, which can run while the other suites are parsed. */
  #prepare({ conditions }: Job): Promise<void> {
    // A failure is reported later, when the job itself asks for the same thing.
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
      timeoutMs: this.timeoutMs(conditions),
      warm: this.#options.warm ?? false,
      keepsProcesses: this.#options.redirect !== undefined && !this.#options.isolate,
      known: remember(this.#knowledge, conditions.key, () => ({})),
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
