import { remember } from "../../collections/collections.js";
import type { Job } from "../../plan/job.js";
import { canBatch } from "./batch.js";
import { type ModuleNames, mayMeet, moduleNamesOf } from "./module-names.js";
import { canServe } from "./series.js";

/** How jobs share a process: as modules of one project, one after another in a running checker, or not at all. */
export type Way = "batch" | "series" | "alone";

/** Jobs that may share one process. */
export interface Unit<Item extends Job> {
  readonly way: Way;
  readonly jobs: readonly Item[];
}

export interface SharingOptions {
  readonly isolate?: boolean;
  /** Checkers are kept running between runs, so a few jobs are quickest in a series. */
  readonly warm?: boolean;
}

/** A unit that is still taking jobs. */
export interface Group<Item extends Job> extends Unit<Item> {
  readonly jobs: Item[];
  readonly names: ModuleNames[];
}

const FEW = 20;

/** Decides which jobs share a process, and in which way. */
export class Groups<Item extends Job> {
  readonly #byConditions = new Map<string, Map<string, Group<Item>>>();

  constructor(private readonly options: SharingOptions) {}

  /** Puts a job with those that cannot change its answer, and returns their group. */
  add(job: Item): Group<Item> {
    const { isolate } = this.options;
    const way: Way = isolate ? "alone" : canBatch(job) ? "batch" : canServe(job) ? "series" : "alone";
    const kinds = remember(this.#byConditions, job.conditions.key, () => new Map());
    const names = way === "alone" && !isolate ? moduleNamesOf(job) : undefined;
    const groupAt = (place: number): Group<Item> =>
      remember(kinds, `${way}:${job.detailed}:${names && place}`, () => ({
        way: names ? "batch" : way,
        jobs: [],
        names: [],
      }));
    let group = groupAt(0);
    for (let place = 1; names && group.names.some((other) => mayMeet(names, other)); place++) group = groupAt(place);
    if (names) group.names.push(names);
    group.jobs.push(job);
    return group;
  }

  all(): Group<Item>[] {
    return [...this.#byConditions.values()].flatMap((kinds) => [...kinds.values()]);
  }

  /** Empties a group into a unit. */
  take(group: Group<Item>): Unit<Item> {
    group.names.length = 0;
    const jobs = group.jobs.splice(0);
    const served = this.options.warm && group.way === "batch" && jobs.length <= FEW && jobs.every(canServe);
    return { way: served ? "series" : group.way, jobs };
  }
}
