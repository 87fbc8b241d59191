import { unwatchFile, watchFile } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { unique } from "../collections/collections.js";
import { SetupError } from "../errors/errors.js";
import { configInputs, type Inputs, PlannedInputs, suiteInputs } from "../plan/inputs.js";
import type { PlannedSuite } from "../plan/select.js";
import { isSuiteFile, SNAPSHOT_FOLDER } from "../suite/places.js";
import { ancestorsUpTo } from "../text/paths.js";
import { Changes } from "../watch/changes.js";
import { CONFIG_FILES, isConfigFile } from "./config-places.js";
import { Folders, hasExistedSince } from "./folders.js";
import type { Revision } from "./revision.js";

/** What the verdicts of one open file depend on. */
interface Dependencies {
  readonly places: readonly string[];
  /** Folders of installed packages. */
  readonly installed: readonly string[];
  readonly caches: readonly string[];
  /** Set if the configuration cannot be read. It may name a folder that is gone, and then gives no places to watch. */
  readonly isMended?: () => boolean;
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
const POLL_MS = 1000;

function isSnapshot(place: string): boolean {
  return place.endsWith(".snap") || path.basename(place) === SNAPSHOT_FOLDER;
}

/** The configuration files that decide whether a file is a test, with those that would if they were created. */
function configPlaces({ source, session, errors }: Revision, folders: readonly string[]): string[] {
  const possible = folders.flatMap((folder) => CONFIG_FILES.map((name) => path.join(folder, name)));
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

async function inputsOf({ session }: Revision, { suite, cases }: PlannedSuite): Promise<Inputs[]> {
  const planned = new PlannedInputs(session.planOptions);
  const conditions = unique(cases.map((item) => item.conditions));
  // A Python that cannot be run is reported by the check.
  const ofCheckers = await Promise.allSettled(conditions.map((one) => planned.of(one)));
  const own = suiteInputs(suite);
  return [
    // `configPlaces` has the configuration files, without those of the folders above the project.
    { ...own, places: own.places.filter((place) => !isConfigFile(place)) },
    configInputs(suite.config),
    ...ofCheckers.flatMap((one) => (one.status === "fulfilled" ? [one.value] : [])),
  ];
}

async function dependenciesOf(revision: Revision): Promise<Dependencies> {
  const { source, session, planned, errors } = revision;
  const top = session.workingFolder(source.file);
  const folders = ancestorsUpTo(path.dirname(source.file), top);
  const snapshots = folders.map((folder) => path.join(folder, SNAPSHOT_FOLDER));
  const inputs = planned ? await inputsOf(revision, planned) : [];
  const ofSuite = planned ? [...snapshots, ...inputs.flatMap(({ places }) => places)] : [];
  return {
    places: unique([...configPlaces(revision, folders), ...ofSuite]),
    installed: inputs.flatMap(({ installed }) => installed),
    caches: unique(planned?.cases.map(({ conditions }) => conditions.cache) ?? []),
    isMended:
      errors.length > 0 && !session.canReadConfig(source.file) ? () => session.canReadConfig(source.file) : undefined,
  };
}

/** Watches what the open files depend on. Not every editor can do that for a server. */
export class DiskWatch {
  readonly #byFile = new Map<string, Dependencies>();
  readonly #folders = new Folders();
  readonly #timer = setInterval(() => this.#look(), POLL_MS).unref();
  #changes: Changes;
  #watchedSince = Date.now();
  readonly #polled = new Set<string>();
  #following: Promise<void> = Promise.resolve();

  constructor(private readonly listener: DiskListener) {
    this.#changes = this.#newChanges();
  }

  #newChanges(): Changes {
    return new Changes(() => this.#report(), this.listener.onError);
  }

  #look(): void {
    const mended = [...this.#byFile].filter(([, { isMended }]) => isMended?.());
    for (const [file] of mended) this.#byFile.delete(file);
    if (mended.length > 0 || this.#folders.takeChange()) this.#restart();
  }

  /** Replaces the watchers, some of which have ended with their folders. The checks that follow wait for the new ones. */
  #restart(): void {
    this.#folders.takeChange();
    const replace = (): Promise<void> => {
      const old = this.#changes;
      this.#changes = this.#newChanges();
      this.#watchedSince = Date.now();
      return old.close();
    };
    this.#following = this.#following.then(replace).catch(this.listener.onError);
    void this.#update();
    this.listener.onProjectChange();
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
      this.#poll(all.flatMap(({ installed }) => installed));
      const inputs = unique(all.flatMap(({ places }) => places)).sort();
      this.#folders.follow(unique(inputs.flatMap((input) => [input, path.dirname(input)])));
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

  /** Installed packages are too many files to watch, but installing or removing one changes the folder that holds them. */
  #poll(folders: readonly string[]): void {
    for (const folder of [...this.#polled].filter((one) => !folders.includes(one))) {
      unwatchFile(folder);
      this.#polled.delete(folder);
    }
    for (const folder of unique(folders).filter((one) => !this.#polled.has(one))) {
      watchFile(folder, { interval: POLL_MS }, () => this.listener.onProjectChange());
      this.#polled.add(folder);
    }
  }

  #report(): void {
    const changed = this.#changes.take();
    if (changed.some((file) => !hasExistedSince(path.dirname(file), this.#watchedSince))) {
      this.#restart();
      return;
    }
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
    this.#poll([]);
    clearInterval(this.#timer);
    await this.#changes.close();
  }
}
