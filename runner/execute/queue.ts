import type { Checker } from "../../checker/checker.js";
import type { Job } from "../plan/job.js";
import { type Group, Groups, type SharingOptions, type Unit, type Way } from "./sharing/groups.js";

/** Larger units spend less on starting checkers; smaller ones keep all cores busy and memory flat. */
const FULL: Readonly<Record<Way, number>> = { batch: 400, series: 150, alone: 1 };
/** The size of a fast checker's later batches. On Windows, so many files do not fit on a command line. */
const LARGE_BATCH = process.platform === "win32" ? FULL.batch : 1200;

export function checkerOf({ jobs: [first] }: Unit<Job>): Checker | undefined {
  return first?.conditions.choice.checker;
}

/** Holds jobs back until their group is large enough to run. */
export class Queue<Item extends Job> {
  readonly #groups: Groups<Item>;
  readonly #ready: Unit<Item>[] = [];
  #waiting = 0;
  #hasBatched = false;

  constructor(sharing: SharingOptions) {
    this.#groups = new Groups(sharing);
  }

  add(job: Item): void {
    const group = this.#groups.add(job);
    this.#waiting++;
    const grows = this.#hasBatched && group.way === "batch" && job.conditions.choice.checker.sharing?.isFast;
    if (group.jobs.length >= (grows ? LARGE_BATCH : FULL[group.way])) {
      this.#hasBatched ||= group.way === "batch";
      this.#release(group);
    }
  }

  /** Releases every waiting group. The largest units go first, so that the run ends on small ones. */
  releaseAll(): void {
    for (const group of this.#groups.all()) this.#release(group);
    this.#ready.sort((a, b) => b.jobs.length - a.jobs.length);
  }

  retry(units: readonly Unit<Item>[]): void {
    for (const unit of units) if (unit.jobs.length > 0) this.#ready.push(unit);
  }

  /** Whether enough jobs are ready that there is no need to read more. */
  get isStocked(): boolean {
    return this.#ready.reduce((count, { jobs }) => count + jobs.length, 0) >= FULL.series;
  }

  /** The first unit that may start. With `isComplete`, groups that are not full are released when needed. */
  take(mayStart: (checker: Checker | undefined) => boolean, isComplete: boolean): Unit<Item> | undefined {
    const fits = (unit: Unit<Item>): boolean => unit.jobs.length > 0 && mayStart(checkerOf(unit));
    if (isComplete && this.#waiting > 0 && !this.#ready.some(fits) && this.#groups.all().some(fits)) this.releaseAll();
    const index = this.#ready.findIndex(fits);
    return index < 0 ? undefined : this.#ready.splice(index, 1)[0];
  }

  #release(group: Group<Item>): void {
    const unit = this.#groups.take(group);
    this.#waiting -= unit.jobs.length;
    if (unit.jobs.length > 0) this.#ready.push(unit);
  }
}
