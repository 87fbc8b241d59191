import path from "node:path";
import type { Checker, Diagnostic, Project, ProjectFile, Session, Setup, Tool } from "../../checker/checker.js";
import { CheckerBlocked, CheckerEntangled, CheckerFailure, CheckerNotStarted } from "../../checker/process/failure.js";
import { isTracingPrograms } from "../../checker/process/trace.js";
import { unique } from "../collections/collections.js";
import { messageOf, SetupError } from "../errors/errors.js";
import type { Job } from "../plan/job.js";
import type { Provided } from "../provide/provider.js";
import { makeScratch } from "../system/scratch.js";
import { projectInPlace } from "./in-place.js";
import type { Redirect } from "./redirect.js";
import { tidier, tidy } from "./tidy.js";
import { traceCheck } from "./trace.js";
import { Workspace } from "./workspace.js";

export interface Question {
  readonly files: readonly ProjectFile[];
  readonly detailed: boolean;
  readonly timeoutMs: number;
  readonly shared?: boolean;
}

/** A checker and its working folder. If `served`, the checker keeps running. Otherwise each question starts a process. */
export class CheckerInstance {
  readonly #workspace: Workspace;
  readonly #setup: Setup;
  readonly #tool: Tool;
  readonly #tidy: (text: string) => string;
  #session?: Promise<Session>;
  /** How many edits the copy had at the last check. */
  #editsSeen?: number;

  constructor(
    root: string,
    private readonly checker: Checker,
    provided: Provided,
    private readonly served: boolean,
    signal: AbortSignal,
    private readonly redirect?: Redirect,
  ) {
    const { setup, tool } = redirect?.apply(provided, checker) ?? provided;
    const tidyText = tidier(root, provided.setup);
    this.#workspace = new Workspace(root, setup);
    this.#setup = setup;
    this.#tool = { ...tool, signal };
    this.#tidy = redirect ? (text) => tidyText(redirect.restore(text)) : tidyText;
  }

  /** A checker that has just started reads the files from disk, so there are none at the first check. */
  #takeEdits(): string[] {
    const edits = this.redirect?.edits ?? [];
    const unseen = edits.slice(this.#editsSeen ?? edits.length);
    this.#editsSeen = edits.length;
    return unique(unseen);
  }

  #prepare(question: Question): Project {
    const setup = this.#setup;
    const project = { ...question, root: this.#workspace.root, setup, editedLibraryFiles: this.#takeEdits() };
    if (setup.inPlace) return projectInPlace(project, setup.inPlace, this.checker, this.served);
    this.#workspace.hold(question.files);
    return project;
  }

  /** Throws a `CheckerFailure`, `CheckerBlocked` or `CheckerEntangled` if there is no complete answer. */
  async ask(question: Question, jobs: readonly Job[]): Promise<Diagnostic[]> {
    try {
      const project = this.#prepare(question);
      traceCheck({ jobs, project, tool: this.#tool, isRunning: this.#session !== undefined });
      if (this.served) this.#session ??= this.checker.serve?.(project, this.#tool);
      const session = await this.#session;
      return tidy(await (session ? session.check(project) : this.checker.check(project, this.#tool)), this.#tidy);
    } catch (error) {
      if (error instanceof SetupError) throw error;
      if (error instanceof CheckerBlocked) throw new CheckerBlocked(tidy(error.diagnostics, this.#tidy));
      if (error instanceof CheckerEntangled)
        throw new CheckerEntangled(tidy(error.diagnostics, this.#tidy), error.paths);
      if (error instanceof CheckerNotStarted) throw new CheckerNotStarted(this.#tidy(error.message));
      if (error instanceof CheckerFailure) throw new CheckerFailure(error.kind, this.#tidy(error.message));
      throw new CheckerFailure("crash", `could not be run: ${this.#tidy(messageOf(error))}`);
    }
  }

  async close(): Promise<void> {
    const session = await this.#session?.catch(() => undefined);
    await session?.close();
    if (!isTracingPrograms()) await this.#workspace.remove();
  }
}

/** The most checkers that are kept running while idle, since each uses a lot of memory. */
const MAX_IDLE = 8;

/** Opens instances in one temporary folder, and keeps warm ones for later runs. */
export class InstancePool {
  #scratch?: ReturnType<typeof makeScratch>;
  #count = 0;
  readonly #idle = new Map<string, CheckerInstance>();
  readonly #closing = new Set<Promise<void>>();

  constructor(private readonly redirect?: Redirect) {}

  open(checker: Checker, provided: Provided, served: boolean, signal: AbortSignal): CheckerInstance {
    this.#scratch ??= makeScratch(isTracingPrograms());
    return new CheckerInstance(
      path.join(this.#scratch.folder, `p${++this.#count}x`),
      checker,
      provided,
      served,
      signal,
      this.redirect,
    );
  }

  /** Closes an instance without making the caller wait. */
  retire(instance: CheckerInstance): void {
    const closing = instance.close().finally(() => this.#closing.delete(closing));
    this.#closing.add(closing);
  }

  keep(key: string, instance: CheckerInstance): void {
    const [oldest = key] = this.#idle.keys();
    const evicted = this.take(this.#idle.size >= MAX_IDLE && !this.#idle.has(key) ? oldest : key);
    if (evicted) this.retire(evicted);
    this.#idle.set(key, instance);
  }

  take(key: string): CheckerInstance | undefined {
    const instance = this.#idle.get(key);
    this.#idle.delete(key);
    return instance;
  }

  async close(): Promise<void> {
    for (const instance of this.#idle.values()) this.retire(instance);
    this.#idle.clear();
    await Promise.all(this.#closing);
    this.#scratch?.remove();
    this.#scratch = undefined;
  }
}
