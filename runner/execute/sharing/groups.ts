import { groupBy, remember } from "../../collections/collections.js";
import type { Job } from "../../plan/job.js";
import type { Member } from "./batch.js";
import { batchKey, canBatch } from "./batch.js";
import { partition } from "./partition.js";
import { canServe } from "./series.js";
import type { Surroundings } from "./surroundings.js";

/** How jobs share a process: as modules of one project, one after another in a running checker, or not at all. */
export type Way = "batch" | "series" | "alone";

/** Jobs that may share one process. The jobs of a batch are not sorted into projects yet, and may differ in rules. */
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
}

/** Up to this many jobs are faster in a checker that is already running than in a new process. */
const FEW = 20;

export function eachAlone<Item extends Job>(jobs: readonly Item[]): Unit<Item>[] {
  return jobs.map((job) => ({ way: "alone", jobs: [job] }));
}

/** A unit for each set of conditions among the jobs. */
export function byConditions<Item extends Job>(way: Way, jobs: readonly Item[]): Unit<Item>[] {
  return [...groupBy(jobs, ({ conditions }) => conditions.key).values()].map((alike) => ({ way, jobs: alike }));
}

/** Units for jobs that must not be one project. */
export function apart<Item extends Job>(jobs: readonly Item[]): Unit<Item>[] {
  return [...byConditions("series", jobs.filter(canServe)), ...eachAlone(jobs.filter((job) => !canServe(job)))];
}

/** The largest set of jobs that can be checked as one project, and units for the other jobs. */
export function firstProject<Item extends Job>(
  jobs: readonly Item[],
  surroundings: Surroundings,
): { members: Member<Item>[]; others: Unit<Item>[] } {
  const [members = [], ...rest] = partition(jobs, surroundings).sort((a, b) => b.length - a.length);
  const projects = rest.map((project) => project.map(({ job }) => job));
  const isServed = (project: readonly Item[]): boolean => project.length <= FEW && project.every(canServe);
  const served = projects.filter(isServed);
  // Starting a server takes time too, so it has to replace several processes.
  const pays = served.length > 2;
  const batches = projects.filter((project) => !pays || !isServed(project));
  const others = batches.map((project): Unit<Item> => ({ way: "batch", jobs: project }));
  return { members, others: pays ? [...byConditions("series", served.flat()), ...others] : others };
}

/** Decides which jobs may share a process, and in which way. */
export class Groups<Item extends Job> {
  readonly #byConditions = new Map<string, Map<string, Group<Item>>>();

  constructor(private readonly options: SharingOptions) {}

  add(job: Item): Group<Item> {
    const way: Way = this.options.isolate ? "alone" : canBatch(job) ? "batch" : canServe(job) ? "series" : "alone";
    const key = way === "batch" && !this.options.warm ? batchKey(job.conditions) : job.conditions.key;
    const kinds = remember(this.#byConditions, key, () => new Map());
    const group = remember(kinds, `${way}:${job.detailed}:${job.edits?.id}`, () => ({ way, jobs: [] }));
    group.jobs.push(job);
    return group;
  }

  /** The groups that have jobs. The others are forgotten. */
  all(): Group<Item>[] {
    for (const kinds of this.#byConditions.values())
      for (const [key, { jobs }] of kinds) if (jobs.length === 0) kinds.delete(key);
    return [...this.#byConditions.values()].flatMap((kinds) => [...kinds.values()]);
  }

  /** Empties a group into a unit. */
  take(group: Group<Item>): Unit<Item> {
    const jobs = group.jobs.splice(0);
    const served = this.options.warm && group.way === "batch" && jobs.length <= FEW && jobs.every(canServe);
    return { way: served ? "series" : group.way, jobs };
  }
}
