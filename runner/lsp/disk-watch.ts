import { existsSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { unique } from "../collections/collections.js";
import { SetupError } from "../errors/errors.js";
import { configInputs, PlannedInputs, suiteInputs } from "../plan/inputs.js";
import type { PlannedSuite } from "../plan/select.js";
import { isSuiteFile, SNAPSHOT_FOLDER } from "../suite/places.js";
import { ancestors, isWithin } from "../text/paths.js";
import { Changes } from "../watch/changes.js";
import { isConfigFile } from "./config-places.js";
import type { Revision } from "./revision.js";

/** What the verdicts of one open file depend on. */
interface Dependencies {
  readonly places: readonly string[];
  readonly caches: readonly string[];
}

export interface DiskListener {
  /** Something has changed that a running checker or a configuration may have read. */
  onProjectChange(): void;
  /** Only snapshots or included pages have changed. These are the open files that read them. */
  onTextChange(readers: readonly string[]): void;
  onError(error: unknown): void;
}

/** A check waits this long for a large folder to be watched, and then starts anyway. */
const MAX_WAIT_MS = 2000;

function isSnapshot(place: string): boolean {
  return place.endsWith(".snap") || path.basename(place) === SNAPSHOT_FOLDER;
}

/** The configuration files that decide whether a file is a test, with those that would if they were created. */
function configPlaces({ source, session, errors }: Revision, folders: readonly string[]): string[] {
  const possible = folders.flatMap((folder) =>
    ["mdtest.toml", "pyproject.toml"].map((name) => path.join(folder, name)),
  );
  const broken = errors.flatMap((error) =>
    error instanceof SetupError && error.place ? [path.resolve(error.place.file)] : [],
  );
  try {
    const config = session.configOf(source.file);
    return [...possible, ...broken, ...(errors.length > 0 ? configInputs(config).places : [config.file ?? []].flat())];
  } catch {
    return [...possible, ...broken];
  }
}

async function suitePlaces({ session }: Revision, { suite, cases }: PlannedSuite): Promise<string[]> {
  const inputs = new PlannedInputs(session.planOptions);
  // A Python that cannot be run is reported by the check.
  const ofCheckers = await Promise.allSettled(
    unique(cases.map((item) => item.conditions)).map((one) => inputs.of(one)),
  );
  return [
    // `configPlaces` has these, without the folders above the project.
    ...suiteInputs(suite).places.filter((place) => !isConfigFile(place)),
    ...configInputs(suite.config).places,
    ...ofCheckers.flatMap((one) => (one.status === "fulfilled" ? one.value.places : [])),
  ];
}

async function dependenciesOf(revision: Revision): Promise<Dependencies> {
  const { source, session, planned } = revision;
  const top = session.workingFolder(source.file);
  const folders = ancestors(path.dirname(source.file)).filter((folder) => isWithin(top, folder));
  const snapshots = folders.map((folder) => path.join(folder, SNAPSHOT_FOLDER));
  const ofSuite = planned ? [...snapshots, ...(await suitePlaces(revision, planned))] : [];
  // The folder of a new file may not exist yet, and nothing in it can be watched until it does.
  const missing = folders.filter((folder) => !existsSync(folder));
  return {
    places: unique([...configPlaces(revision, folders), ...missing, ...ofSuite]),
    caches: unique(planned?.cases.map(({ conditions }) => conditions.cache) ?? []),
  };
}

/** Watches what the open files depend on. Not every editor can do that for a server. */
export class DiskWatch {
  readonly #byFile = new Map<string, Dependencies>();
  readonly #changes: Changes;
  #following: Promise<void> = Promise.resolve();

  constructor(private readonly listener: DiskListener) {
    this.#changes = new Changes(() => this.#report(), listener.onError);
  }

  /** Settles when a change to anything that the revision depends on would be noticed. */
  async follow(revision: Revision): Promise<void> {
    const { source, planned } = revision;
    // A text that is malformed for a moment says nothing of what the file depends on.
    if (planned?.suite.problems.length && this.#byFile.has(source.file)) return;
    const dependencies = await dependenciesOf(revision);
    if (!revision.isCurrent) return;
    this.#byFile.set(source.file, dependencies);
    await Promise.race([this.#update(), sleep(MAX_WAIT_MS)]);
  }

  forget(file: string): void {
    if (this.#byFile.delete(file)) void this.#update();
  }

  #update(): Promise<void> {
    const follow = (): Promise<void> => {
      const all = [...this.#byFile.values()];
      const inputs = unique(all.flatMap(({ places }) => places)).sort();
      return this.#changes.follow({
        roots: [],
        folders: [],
        inputs,
        ignored: unique(all.flatMap(({ caches }) => caches)),
      });
    };
    this.#following = this.#following.then(follow).catch(this.listener.onError);
    return this.#following;
  }

  #report(): void {
    const changed = this.#changes.take();
    if (changed.some((file) => !isSuiteFile(file) && !isSnapshot(file))) {
      this.listener.onProjectChange();
      return;
    }
    const reads = (places: readonly string[], file: string): boolean =>
      places.includes(file) || (isSnapshot(file) && places.includes(path.dirname(file)));
    const readers = [...this.#byFile].filter(([, { places }]) => changed.some((file) => reads(places, file)));
    this.listener.onTextChange(readers.map(([file]) => file));
  }

  async close(): Promise<void> {
    this.#byFile.clear();
    await this.#changes.close();
  }
}
