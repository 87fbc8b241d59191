import { statSync } from "node:fs";
import path from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { readRegularFile } from "../../checker/project/read.js";
import { isCodeFile } from "../plan/inputs.js";
import { isSuiteFile } from "../suite/places.js";
import { digest } from "../text/digest.js";
import { isFolder, isWithin } from "../text/paths.js";

/** What to watch. */
export interface Scope {
  /** Folders in which a suite may appear, at any depth. */
  readonly roots: readonly string[];
  /** Folders whose own files matter: suites, locks and configuration. */
  readonly folders: readonly string[];
  /** Files and folders in which any change matters. */
  readonly inputs: readonly string[];
  readonly ignored: readonly string[];
}

const NEVER = /^(\..+|node_modules|__pycache__|site-packages|target)$/;
/** An editor's save is several events. They are taken together once this long has passed without another. */
const QUIET_MS = 8;
/** A file that is empty or gone is probably in the middle of a save. */
const PATIENT_MS = 100;

function isOwnFile(file: string): boolean {
  return isSuiteFile(file) || /\.(lock|snap)$|[\\/](mdtest|pyproject)\.toml$/.test(file);
}

/** Tells a real change from an event that changed nothing. Empty for a file that is gone. */
function signatureOf(file: string): string {
  try {
    const stats = statSync(file, { bigint: true });
    if (stats.size === 0n) return "empty";
    return isOwnFile(file)
      ? digest(readRegularFile(file, "latin1"))
      : `${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}`;
  } catch {
    return "";
  }
}

/** Gathers the files that have changed since they were last taken. */
export class Changes {
  #watchers: FSWatcher[] = [];
  #scope?: Scope;
  #state?: string;
  readonly #seen = new Map<string, string>();
  readonly #touched = new Set<string>();
  #timer?: NodeJS.Timeout;

  constructor(
    private readonly onChange: () => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  async follow(scope: Scope): Promise<void> {
    const state = JSON.stringify([scope, scope.inputs.map(isFolder)]);
    if (state === this.#state) return;
    this.#state = state;
    const old = this.#watchers;
    this.#scope = scope;
    const deep = [...scope.roots, ...scope.inputs.filter(isFolder)];
    // A file is watched through its folder, so that it is still watched after it has been replaced.
    const flat = [
      ...scope.folders,
      ...scope.inputs
        .filter((input) => !isFolder(input))
        .map((input) => path.dirname(input))
        .filter(isFolder),
    ];
    const outside = flat.filter(
      (folder) => !deep.some((root) => isWithin(root, folder) && !this.#isPassedOver(folder, [root])),
    );
    this.#watchers = await Promise.all([this.#start(deep), this.#start([...new Set(outside)], 0)]);
    await Promise.all(old.map((watcher) => watcher.close()));
  }

  #isPassedOver(place: string, roots: readonly string[]): boolean {
    if (this.#scope?.ignored.some((folder) => isWithin(folder, place))) return true;
    return !roots.some(
      (root) =>
        isWithin(root, place) &&
        !path
          .relative(root, place)
          .split(path.sep)
          .some((name) => NEVER.test(name)),
    );
  }

  #matters(file: string): boolean {
    const { inputs = [] } = this.#scope ?? {};
    return isOwnFile(file) || inputs.some((input) => input === file || (isCodeFile(file) && isWithin(input, file)));
  }

  #start(folders: readonly string[], depth?: number): Promise<FSWatcher> {
    const watcher = watch([...folders], {
      depth,
      ignorePermissionErrors: true,
      ignored: (place, stats) => {
        const file = path.resolve(place);
        return stats?.isFile() ? !this.#matters(file) : stats !== undefined && this.#isPassedOver(file, folders);
      },
    });
    let ready = folders.length === 0;
    watcher.on("error", this.onError).on("all", (event, file) => {
      // The caller must hear of an input folder that appears, so that it can have it watched.
      if (event.endsWith("Dir") && !(ready && this.#scope?.inputs.includes(file))) return;
      if (ready) this.#touch(file);
      else if (!this.#seen.has(file)) this.accept(file);
    });
    // chokidar drops a change that follows another within 50 ms, which could be the one that completes a save.
    watcher.on("raw", (_, name, details) => {
      const { watchedPath = "" } = details as { watchedPath?: string };
      const file = this.#seen.has(watchedPath) ? watchedPath : path.resolve(watchedPath, name ?? "");
      if (ready && this.#seen.has(file)) this.#touch(file);
    });
    return new Promise((resolve) => {
      if (ready) resolve(watcher);
      watcher.once("ready", () => {
        ready = true;
        resolve(watcher);
      });
    });
  }

  #touch(file: string): void {
    this.#touched.add(file);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const midSave = [...this.#touched].some((touched) => !statSync(touched, { throwIfNoEntry: false })?.size);
      this.#timer = midSave ? setTimeout(() => this.#settle(), PATIENT_MS) : void this.#settle();
    }, QUIET_MS);
  }

  #settle(): void {
    this.#timer = undefined;
    this.onChange();
  }

  /** Records a file's current content as seen, so that mdtest's own writes start no run. */
  accept(file: string): void {
    if (!isFolder(file)) this.#seen.set(file, signatureOf(file));
  }

  take(): string[] {
    if (this.#timer) return [];
    const changed = [...this.#touched].filter((file) => signatureOf(file) !== (this.#seen.get(file) ?? ""));
    this.#touched.clear();
    for (const file of changed) this.accept(file);
    return changed;
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    await Promise.all(this.#watchers.map((watcher) => watcher.close()));
  }
}
