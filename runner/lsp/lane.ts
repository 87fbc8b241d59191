import { setTimeout as sleep } from "node:timers/promises";

/** After this long a run may be hung, and the next one starts beside it. */
const PATIENCE_MS = 3000;
const MAX_RUNNING = 3;

/** Lets the runs of one checker take turns, so that each finds the checker warm. */
export class Lane {
  /** The time at which each started. */
  readonly #running = new Map<Promise<void>, number>();

  #hasRoom(): boolean {
    const starts = [...this.#running.values()];
    return starts.length < MAX_RUNNING && starts.every((start) => performance.now() - start > PATIENCE_MS);
  }

  /** Does the work when its turn comes, if it is still wanted by then. The work must not throw. */
  async run(isWanted: () => boolean, work: () => Promise<void>): Promise<void> {
    while (isWanted() && !this.#hasRoom()) await Promise.race([...this.#running.keys(), sleep(PATIENCE_MS / 10)]);
    if (!isWanted()) return;
    const running: Promise<void> = work().finally(() => this.#running.delete(running));
    this.#running.set(running, performance.now());
    await running;
  }
}
