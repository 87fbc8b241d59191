import type { ProjectFile } from "../../checker/checker.js";
import { isScript } from "../../checker/project/scripts.js";
import { remember } from "../collections/collections.js";
import type { Job } from "../plan/job.js";
import { canBatch } from "./sharing/batch.js";
import { mayImportInCircle } from "./sharing/cycles.js";
import { clash, type Footprint, footprintOf } from "./sharing/module-names.js";

/** How jobs share a process: as modules of one project, one after another in a running checker, or not at all. */
export type Way = "batch" | "series" | "alone";

export interface Unit<Item extends Job> {
  readonly way: Way;
  readonly jobs: readonly Item[];
}

export interface Sharing {
  readonly isolate?: boolean;
  /** Checkers are kept running between runs, so a few jobs are quickest in a series. */
  readonly warm?: boolean;
}

/** Larger units spend less on starting checkers; smaller ones keep all cores busy and memory flat. */
const FULL: Readonly<Record<Way, number>> = { batch: 400, series: 150, alone: 1 };
const MAX_WAITING = 4000;
const FEW = 20;

function isPlain(files: readonly ProjectFile[]): boolean {
  return files.every(({ path, checked }) => checked && !path.includes("-stubs/")) && !mayImportInCircle(files);
}

/** Whether a running checker can forget the job's files and be as it was. */
function canServe(job: Job): boolean {
  const { needs, stages, detailed } = job;
  const { checker } = needs.choice;
  const { typeshed, environment } = needs.setup;
  if (!checker.serve || checker.reuse === "none" || (detailed && checker.detailsNeedCheck)) return false;
  if (checker.reuse === "single-files" && !canBatch(job)) return false;
  if (checker.reuse === "plain" && !isPlain(stages.flat())) return false;
  if (stages.length > 1 || typeshed?.startsWith("/") || environment !== undefined) return false;
  return stages.flat().every((file) => /(\.pyi?|\/py\.typed)$/.test(file.path) && !isScript(file.content));
}

interface Group<Item> {
  readonly way: Way;
  readonly jobs: Item[];
  readonly footprints: Footprint[];
}

/** Gathers jobs into units. */
export class Queue<Item extends Job> {
  readonly #groups = new Map<string, Map<string, Group<Item>>>();
  readonly #ready: Unit<Item>[] = [];
  #waiting = 0;

  constructor(private readonly sharing: Sharing) {}

  add(job: Item): void {
    const way: Way = this.sharing.isolate ? "alone" : canBatch(job) ? "batch" : canServe(job) ? "series" : "alone";
    const kinds = remember(this.#groups, job.needs.key, () => new Map());
    const footprint = way === "alone" && !this.sharing.isolate ? footprintOf(job) : undefined;
    const groupAt = (place: number): Group<Item> =>
      remember(kinds, `${way}:${job.detailed}:${footprint && place}`, () => ({
        way: footprint ? "batch" : way,
        jobs: [],
        footprints: [],
      }));
    let group = groupAt(0);
    for (let place = 1; footprint && group.footprints.some((other) => clash(footprint, other)); place++)
      group = groupAt(place);
    if (footprint) group.footprints.push(footprint);
    group.jobs.push(job);
    this.#waiting++;
    if (group.jobs.length >= FULL[group.way]) this.#release(group);
    else if (this.#waiting > MAX_WAITING) this.close();
  }

  /** Releases all that waits, the largest first so that the run ends on small units. */
  close(): void {
    const groups = [...this.#groups.values()].flatMap((kinds) => [...kinds.values()]);
    const weight = ({ way, jobs }: Unit<Item>): number => jobs.length / FULL[way];
    for (const group of groups.sort((a, b) => weight(b) - weight(a))) this.#release(group);
    this.#groups.clear();
  }

  retry(units: readonly Unit<Item>[]): void {
    for (const unit of units) if (unit.jobs.length > 0) this.#ready.push(unit);
  }

  get hasReady(): boolean {
    return this.#ready.length > 0;
  }

  take(): Unit<Item> | undefined {
    return this.#ready.shift();
  }

  #release(group: Group<Item>): void {
    group.footprints.length = 0;
    const jobs = group.jobs.splice(0);
    this.#waiting -= jobs.length;
    const served = this.sharing.warm && group.way === "batch" && jobs.length <= FEW && jobs.every(canServe);
    if (jobs.length > 0) this.#ready.push({ way: served ? "series" : group.way, jobs });
  }
}
