import { setMaxListeners } from "node:events";
import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Checker } from "../../checker/checker.js";
import { CheckerFailure } from "../../checker/process/failure.js";
import type { Modules } from "../../checker/project/libraries.js";
import { remember } from "../collections/collections.js";
import type { Conditions } from "../plan/conditions.js";
import { identity, type Job } from "../plan/job.js";
import { type ProvideOptions, Provider } from "../provide/provider.js";
import type { LibraryCopy } from "../site/library-copy.js";
import { InstancePool } from "./instances.js";
import type { Outcome } from "./outcome.js";
import { checkerOf, Queue } from "./queue.js";
import type { SharingOptions, Unit } from "./sharing/groups.js";
import { isSessionAsGood } from "./sharing/series.js";
import type { Knowledge } from "./units.js";
import { brokenBy, runUnit } from "./units.js";

export interface ExecuteOptions extends SharingOptions {
  readonly maxWorkers?: number;
  /** In seconds. It overrides the timeout in the configuration. */
  readonly timeout?: number;
  /** Reuse the answer to a job that has been checked before. */
  readonly remembers?: boolean;
}

export interface EngineOptions {
  readonly provide?: ProvideOptions;
  readonly execute?: ExecuteOptions;
  readonly signal?: AbortSignal;
}

/** What a check rejects with once the engine has been stopped. */
export class Stopped extends Error {}

/** Asks a checker. Jobs that are asked at about the same time share processes. */
export type Check = (job: Job) => Promise<Outcome>;

/** A job that waits for its outcome. */
interface Request extends Job {
  /** The time at which it was asked for. */
  readonly asked: number;
  settle(outcome: Outcome): void;
  fail(error: unknown): void;
}

const PATIENCE_MS = 3000;
/** The most items that are worked on at once, so that memory does not grow with the number of tests. */
const MAX_UNDER_WAY = 4000;

/** Checks jobs on all cores, sharing processes where that cannot change an answer. */
export class Engine {
  readonly provider: Provider;
  readonly #options: ExecuteOptions;
  readonly #signal?: AbortSignal;
  readonly #pool = new InstancePool();
  readonly #queue: Queue<Request>;
  readonly #knowledge = new Map<string, Knowledge>();
  readonly #libraries = new Map<string, Modules>();
  /** By the identity of their jobs: the outcomes that are awaited, and with `remembers` all earlier ones. */
  readonly #outcomes = new Map<string, Promise<Outcome>>();
  readonly #unsettled = new Set<Request>();
  /** The units that are being checked, each with its checker. */
  readonly #running = new Map<Promise<void>, Checker | undefined>();
  readonly #stop = new AbortController();
  readonly #onAbort = (): void => this.stop();
  /** How many sources are still being read. Their jobs may join those that are waiting. */
  #feeding = 0;
  #isScheduled = false;

  constructor({ provide = {}, execute = {}, signal }: EngineOptions) {
    this.#options = execute;
    this.#queue = new Queue(execute);
    this.#signal = signal;
    setMaxListeners(0, this.#stop.signal);
    signal?.addEventListener("abort", this.#onAbort);
    if (signal?.aborted) this.stop();
    this.provider = new Provider(provide, this.#stop.signal);
  }

  get stopped(): boolean {
    return this.#stop.signal.aborted;
  }

  /** How long a checker may take for one answer. */
  timeoutMs({ timeoutSeconds }: Conditions): number {
    return (this.#options.timeout ?? timeoutSeconds) * 1000;
  }

  /** Stops every checker. Unfinished jobs are rejected with `Stopped`. */
  stop(): void {
    this.#stop.abort();
    for (const request of this.#unsettled) request.fail(new Stopped());
  }

  async close(): Promise<void> {
    this.#signal?.removeEventListener("abort", this.#onAbort);
    this.stop();
    await Promise.all(this.#running.keys());
    this.provider.close();
    await this.#pool.close();
  }

  /** Equal jobs run once. */
  readonly check: Check = (job) => {
    if (this.stopped) return Promise.reject(new Stopped());
    const key = identity(job);
    return remember(this.#outcomes, key, () => this.#enqueue(job, key));
  };

  /**
   * Does the work for every item side by side, so that their jobs share processes. The source is read only until
   * enough jobs wait, so checking starts before the later suites have been parsed. The first error stops the engine.
   */
  async each<Item>(
    source: AsyncIterable<readonly Item[]> | Iterable<readonly Item[]>,
    work: (item: Item) => Promise<unknown>,
  ): Promise<void> {
    const underWay = new Set<Promise<unknown>>();
    const errors: unknown[] = [];
    const fail = (error: unknown): void => {
      // An error that follows a stop is only a result of that stop.
      if (!this.stopped) errors.push(error);
      this.stop();
    };
    this.#feeding++;
    try {
      for await (const items of source) {
        for (const item of items) {
          const one: Promise<unknown> = work(item)
            .catch(fail)
            .finally(() => underWay.delete(one));
          underWay.add(one);
        }
        // Yielding to the event loop lets new checkers start, and delivers the answers of those that have finished.
        await new Promise(setImmediate);
        await this.#until(() => this.#idleCores > 0 || !this.#queue.isStocked);
        if (underWay.size > MAX_UNDER_WAY) await this.#drain(() => underWay.size <= MAX_UNDER_WAY / 2);
        if (this.stopped) break;
      }
    } catch (error) {
      fail(error);
    }
    if (--this.#feeding === 0) this.#queue.releaseAll();
    this.#schedule();
    await Promise.all(underWay);
    if (errors.length > 0) throw errors[0];
  }

  /** The results of the work, in the order of the items. One is missing only if the engine was stopped. */
  async map<Item, Result>(
    items: readonly Item[],
    work: (item: Item) => Promise<Result>,
  ): Promise<(Result | undefined)[]> {
    const results = items.map((): Result | undefined => undefined);
    await this.each([[...items.entries()]], async ([index, item]) => {
      results[index] = await work(item);
    });
    return results;
  }

  /** Settles when a checker has no job, apart from those that have taken so long that it may hang. */
  async whenIdle(checker: Checker): Promise<void> {
    const isBusyWith = ({ conditions, asked }: Request): boolean =>
      conditions.choice.checker === checker && performance.now() - asked < PATIENCE_MS;
    await this.#until(() => ![...this.#unsettled].some(isBusyWith));
  }

  outcomes(jobs: readonly Job[]): Promise<(Outcome | undefined)[]> {
    return this.map(jobs, this.check);
  }

  async #until(isDone: () => boolean): Promise<void> {
    while (!isDone()) {
      await Promise.race([...this.#running.keys(), sleep(PATIENCE_MS / 100)]);
      await new Promise(setImmediate);
    }
  }

  /** Stops waiting for a source's later jobs, so that groups which are not full can run. */
  async #drain(isDone: () => boolean): Promise<void> {
    this.#feeding--;
    this.#schedule();
    await this.#until(isDone);
    this.#feeding++;
  }

  get #idleCores(): number {
    return (this.#options.maxWorkers ?? os.availableParallelism()) - this.#running.size;
  }

  /** Finds the first job's checker, and starts it if it can wait for its files, while the other suites are parsed. */
  async #prepareFor(job: Job): Promise<void> {
    const { conditions } = job;
    const provided = await this.provider.provide(conditions);
    if (this.#knowledge.size > 0 || this.stopped || this.#options.isolate || !isSessionAsGood(job)) return;
    const instance = this.#pool.open(conditions.choice.checker, provided, true, this.#stop.signal);
    instance.start(this.timeoutMs(conditions));
    this.#pool.keep(conditions.key, instance);
  }

  #enqueue(job: Job, key: string): Promise<Outcome> {
    const { conditions, stages, detailed, isSurvey, edits, origin } = job;
    // A failure is reported later, when the job itself asks for the same thing.
    if (this.#knowledge.size + this.#unsettled.size === 0) this.#prepareFor(job).catch(() => {});
    return new Promise((resolve, reject) => {
      const end = (isKept: boolean | undefined): void => {
        if (this.#unsettled.delete(request) && !isKept) this.#outcomes.delete(key);
      };
      const request: Request = {
        ...{ conditions, stages, detailed, isSurvey, edits, origin },
        asked: performance.now(),
        settle: (outcome) => {
          end(this.#options.remembers && !outcome.breakdown);
          resolve(outcome);
        },
        fail: (error) => {
          end(false);
          reject(error);
        },
      };
      this.#unsettled.add(request);
      this.#queue.add(request);
      this.#schedule();
    });
  }

  /** Waits for the work that is under way, which may ask for more jobs. */
  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    setImmediate(() => {
      this.#isScheduled = false;
      this.#startUnits();
    });
  }

  /** While checkers are kept warm, each may always run one unit, so that a quick one never waits for a slow one. */
  readonly #mayStart = (checker: Checker | undefined): boolean =>
    this.#idleCores > 0 || (this.#options.warm === true && ![...this.#running.values()].includes(checker));

  #startUnits(): void {
    const next = (): Unit<Request> | undefined => this.#queue.take(this.#mayStart, this.#feeding === 0);
    for (let unit = next(); unit && !this.stopped; unit = next()) {
      const { jobs } = unit;
      const work: Promise<void> = this.#run(unit)
        .then(this.#defer, (error) => {
          for (const request of jobs) request.fail(error);
        })
        .finally(() => {
          this.#running.delete(work);
          this.#schedule();
        });
      this.#running.set(work, checkerOf(unit));
    }
  }

  readonly #defer = (units: readonly Unit<Request>[]): void => {
    this.#queue.retry(units);
    this.#schedule();
  };

  async #run(unit: Unit<Request>): Promise<Unit<Request>[]> {
    const { conditions, edits } = unit.jobs[0] ?? {};
    if (!conditions) return [];
    const provided = await this.provider.provide(conditions).catch((error) => {
      if (error instanceof CheckerFailure) return error;
      throw error;
    });
    if (provided instanceof CheckerFailure) {
      const { version } = await this.provider.tool(conditions);
      for (const request of unit.jobs) request.settle(brokenBy(provided, conditions, version));
      return [];
    }
    const run = (copy?: LibraryCopy): Promise<Unit<Request>[]> =>
      runUnit(unit, {
        copy,
        conditions,
        provided,
        pool: this.#pool,
        signal: this.#stop.signal,
        timeoutMs: this.timeoutMs(conditions),
        warm: this.#options.warm ?? false,
        isolates: this.#options.isolate ?? false,
        known: remember(this.#knowledge, conditions.key, () => ({})),
        libraries: this.#libraries,
        settle: (request, outcome) => request.settle(outcome),
        defer: this.#defer,
        idleCores: () => this.#idleCores,
      });
    return edits ? this.#pool.withCopy(edits, run) : run();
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
