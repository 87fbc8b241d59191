import path from "node:path";
import { pathToFileURL } from "node:url";
import { diagnosticsOf } from "./diagnostics.js";
import { DiskWatch } from "./disk-watch.js";
import type { Editor } from "./editor.js";
import { Publisher } from "./publisher.js";
import { type Listener, Revision, type Text } from "./revision.js";
import type { Session } from "./session.js";

/** If no checker has finished by then, the diagnostics of the older text are taken away. */
const CLEAR_AFTER_MS = 300;
/** A session remembers every answer. After this many texts it is replaced, once the user has paused. */
const TEXTS_PER_SESSION = 2000;
const PAUSE_MS = 10_000;

/** Checks the open files whenever their text or the disk changes, and publishes the diagnostics. */
export class OpenFiles {
  /** The current revision of each, by its path. */
  readonly #revisions = new Map<string, Revision>();
  /** The files that have been read as tests. */
  readonly #tests = new Set<string>();
  readonly #notices = new Set<string>();
  readonly #publisher: Publisher;
  readonly #disk: DiskWatch;
  readonly #listener: Listener;
  #session: Session;
  #textCount = 0;
  #renewal?: NodeJS.Timeout;

  constructor(
    private readonly editor: Editor,
    private readonly newSession: () => Session,
    /** How long to wait for the next key before a text is checked. */
    private readonly debounceMs: number,
  ) {
    this.#session = newSession();
    this.#publisher = new Publisher((file, diagnostics) =>
      editor.publish(this.uriOf(file), this.current(file)?.source.version, diagnostics),
    );
    this.#disk = new DiskWatch({
      onProjectChange: () => this.refresh(),
      onTextChange: (readers) => this.#checkAgain(readers),
      onError: editor.logError,
    });
    this.#listener = {
      onRead: (revision) => this.#disk.follow(revision).catch(editor.logError),
      onAnswer: (revision) => this.#publish(revision),
      onNotice: (notice) => {
        if (!this.#notices.has(notice)) editor.warn(notice);
        this.#notices.add(notice);
      },
    };
  }

  current(file: string | undefined): Revision | undefined {
    return file === undefined ? undefined : this.#revisions.get(file);
  }

  /** For an open file, the URI as the editor spells it. */
  readonly uriOf = (file: string): string => this.current(file)?.source.uri ?? pathToFileURL(file).href;

  change(source: Text): void {
    this.#start(source, this.#revisions.has(source.file) ? this.debounceMs : 0);
    clearTimeout(this.#renewal);
    if (++this.#textCount >= TEXTS_PER_SESSION) this.#renewal = setTimeout(() => this.refresh(), PAUSE_MS).unref();
  }

  /** A save tries again what has failed for a reason that is not watched, such as a checker's installation. */
  save(file: string): void {
    if (this.current(file)?.errors.length) this.refresh();
  }

  close(file: string): void {
    const revision = this.current(file);
    if (!revision) return;
    revision.isCurrent = false;
    this.#publisher.publish(file, [], false);
    this.#revisions.delete(file);
    this.#tests.delete(file);
    this.#disk.forget(file);
  }

  /** Reads the configuration again, restarts the checkers and checks every open file. */
  refresh(): void {
    this.#session.close().catch(this.editor.logError);
    this.#session = this.newSession();
    this.#textCount = 0;
    this.#checkAgain([...this.#revisions.keys()]);
  }

  async closeAll(): Promise<void> {
    clearTimeout(this.#renewal);
    for (const revision of this.#revisions.values()) revision.isCurrent = false;
    this.#revisions.clear();
    await Promise.all([this.#disk.close(), this.#session.close()]);
  }

  #checkAgain(files: readonly string[]): void {
    for (const file of files) {
      const revision = this.current(file);
      if (revision) this.#start(revision.source, 0);
    }
  }

  #start(source: Text, delayMs: number): void {
    const old = this.current(source.file);
    if (old) old.isCurrent = false;
    const revision = new Revision(source, this.#session, this.#listener);
    this.#revisions.set(source.file, revision);
    this.#publisher.outdate(source.file);
    // Changes that arrive together are checked together, even without a delay.
    const check = (): void => void this.#check(revision).catch(this.editor.logError);
    if (delayMs > 0) setTimeout(check, delayMs);
    else setImmediate(check);
  }

  async #check(revision: Revision): Promise<void> {
    if (!revision.isCurrent) return;
    const { file } = revision.source;
    const clearing = setTimeout(() => {
      if (this.#publisher.isShowing(file)) this.#publish(revision);
    }, CLEAR_AFTER_MS);
    try {
      await this.editor.showProgress(`Checking ${path.basename(file)}`, () => revision.check());
    } finally {
      clearTimeout(clearing);
    }
  }

  #publish(revision: Revision): void {
    if (!revision.isCurrent) return;
    const { file } = revision.source;
    if (revision.planned) this.#tests.add(file);
    this.#publisher.publish(file, diagnosticsOf(revision, this.#tests.has(file)), revision.planned !== undefined);
  }
}
