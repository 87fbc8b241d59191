import type { Job } from "../plan/job.js";
import type { Outcome } from "./outcome.js";
import { Queue } from "./queue.js";
import type { SharingOptions, Unit } from "./sharing/groups.js";
import type { Scheduler } from "./units.js";

export interface DispatchOptions<Item extends Job> {
  readonly sharing: SharingOptions;
  readonly maxWorkers: number;
  /** The first error aborts it, and nothing is started once it is aborted. */
  readonly stop: AbortController;
  /** Runs a unit, and returns the units that must be tried again. */
  run(unit: Unit<Item>, scheduler: Scheduler<Item>): Promise<Unit<Item>[]>;
  settle(job: Item, outcome: Outcome): void;
}

/** Hands the queued jobs of one call of `Engine.check` to the workers. */
export class Dispatcher<Item extends Job> {
  readonly #queue: Queue<Item>;
  readonly #running = new Set<Promise<void>>();
  readonly #errors: unknown[] = [];
  readonly #scheduler: Scheduler<Item> = {
    settle: (job, outcome) => this.options.settle(job, outcome),
    defer: (units) => {
      this.#queue.retry(units);
      this.#fillWorkers();
    },
    hasIdleCore: () => this.#hasIdleCore,
  };

  constructor(private readonly options: DispatchOptions<Item>) {
    this.#queue = new Queue(options.sharing);
  }

  get #hasIdleCore(): boolean {
    return this.#running.size < this.options.maxWorkers;
  }

  add(job: Item): void {
    this.#queue.add(job);
  }

  /** An error that follows a stop is only a result of that stop, so it is dropped. */
  readonly fail = (error: unknown): void => {
    if (!this.options.stop.signal.aborted) this.#errors.push(error);
    this.options.stop.abort();
  };

  /** Starts the units that are ready, and waits until there is room for more jobs. */
  async catchUp(): Promise<void> {
    this.#fillWorkers();
    // Yielding to the event loop lets new checkers start, and delivers the answers of those that have finished.
    if (this.#running.size > 0) await new Promise(setImmediate);
    await this.#workWhile(() => !this.#hasIdleCore && this.#queue.hasReady);
  }

  /** Runs every job that is left, and throws the first error. */
  async finish(): Promise<void> {
    this.#queue.close();
    await this.#workWhile(() => this.#running.size > 0);
    if (this.#errors.length > 0) throw this.#errors[0];
  }

  async #workWhile(condition: () => boolean): Promise<void> {
    for (this.#fillWorkers(); condition(); this.#fillWorkers()) await Promise.race(this.#running);
  }

  #fillWorkers(): void {
    while (this.#hasIdleCore && !this.options.stop.signal.aborted) {
      const unit = this.#queue.take();
      if (!unit) return;
      const work: Promise<void> = this.options
        .run(unit, this.#scheduler)
        .then((again) => this.#queue.retry(again), this.fail)
        .finally(() => this.#running.delete(work));
      this.#running.add(work);
    }
  }
}
