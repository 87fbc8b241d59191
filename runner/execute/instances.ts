import os from "node:os";
import path from "node:path";
import type { Checker, Diagnostic, Session, Tool } from "../../checker/checker.js";
import { CheckerBlocked, CheckerEntangled, CheckerFailure, CheckerNotStarted } from "../../checker/process/failure.js";
import { isTracingPrograms } from "../../checker/process/trace.js";
import { messageOf, SetupError } from "../errors/errors.js";
import type { Edits, Job } from "../plan/job.js";
import type { Provided } from "../provide/provider.js";
import { LibraryCopy } from "../site/library-copy.js";
import { type Question, Site } from "../site/site.js";
import { tidy } from "../site/tidy.js";
import { makeScratch } from "../system/scratch.js";
import { traceCheck } from "./trace.js";

/** A checker and its site. If `served`, the checker keeps running. Otherwise each question starts a process. */
export class CheckerInstance {
  #session?: Promise<Session | undefined>;

  constructor(
    private readonly site: Site,
    private readonly checker: Checker,
    private readonly tool: Tool,
    private readonly served: boolean,
  ) {}

  /** Starts the checker before there is anything to ask. If that fails, so does the first question. */
  start(timeoutMs: number): void {
    const serve = async (): Promise<Session | undefined> =>
      this.checker.serve?.(this.site.hold({ files: [], detailed: false, timeoutMs }), this.tool);
    this.#session = serve();
    this.#session.catch(() => {});
  }

  /** Throws a `CheckerFailure`, `CheckerBlocked` or `CheckerEntangled` if there is no complete answer. */
  async ask(question: Question, jobs: readonly Job[]): Promise<Diagnostic[]> {
    const { site, checker, tool } = this;
    try {
      const project = { ...site.hold(question), isSurvey: jobs.every(({ isSurvey }) => isSurvey) };
      traceCheck({ jobs, project, tool, isRunning: this.#session !== undefined });
      if (this.served) this.#session ??= checker.serve?.(project, tool);
      const session = await this.#session;
      return tidy(await (session ? session.check(project) : checker.check(project, tool)), site.tidy);
    } catch (error) {
      if (error instanceof SetupError) throw error;
      if (error instanceof CheckerBlocked) throw new CheckerBlocked(tidy(error.diagnostics, site.tidy));
      if (error instanceof CheckerEntangled)
        throw new CheckerEntangled(tidy(error.diagnostics, site.tidy), error.paths);
      if (error instanceof CheckerNotStarted) throw new CheckerNotStarted(site.tidy(error.message));
      if (error instanceof CheckerFailure) throw new CheckerFailure(error.kind, site.tidy(error.message));
      throw new CheckerFailure("crash", `could not be run: ${site.tidy(messageOf(error))}`);
    }
  }

  async close(): Promise<void> {
    const session = await this.#session?.catch(() => undefined);
    await session?.close();
    if (!isTracingPrograms()) await this.site.remove();
  }
}

/** The most checkers that are kept running while idle, since each uses a lot of memory. */
const MAX_IDLE = Math.max(8, 2 * os.availableParallelism());

/** Opens instances in one temporary folder, and keeps warm ones for later runs. */
export class InstancePool {
  #scratch?: ReturnType<typeof makeScratch>;
  #count = 0;
  readonly #idle = new Map<string, CheckerInstance>();
  readonly #closing = new Set<Promise<void>>();

  readonly #freeCopies: LibraryCopy[] = [];

  #newFolder(): string {
    this.#scratch ??= makeScratch(isTracingPrograms());
    return path.join(this.#scratch.folder, `p${++this.#count}x`);
  }

  open(
    checker: Checker,
    { setup, tool }: Provided,
    served: boolean,
    signal: AbortSignal,
    copy?: LibraryCopy,
  ): CheckerInstance {
    const site = new Site(this.#newFolder(), checker, setup, copy);
    const own = { ...tool, signal };
    return new CheckerInstance(site, checker, copy?.toolFor(own, checker) ?? own, served);
  }

  /** Lends `work` a copy of the library with these edits. A pool serves the edits of only one library. */
  async withCopy<Result>(edits: Edits, work: (copy: LibraryCopy) => Promise<Result>): Promise<Result> {
    let copy: LibraryCopy;
    try {
      copy = this.#freeCopies.pop() ?? new LibraryCopy(this.#newFolder(), edits.library);
      copy.take(edits);
    } catch (error) {
      throw new SetupError(`cannot copy the library to the temporary folder: ${messageOf(error)}`);
    }
    return work(copy).finally(() => this.#freeCopies.push(copy));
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

  retireIdle(): void {
    for (const instance of this.#idle.values()) this.retire(instance);
    this.#idle.clear();
  }

  take(key: string): CheckerInstance | undefined {
    const instance = this.#idle.get(key);
    this.#idle.delete(key);
    return instance;
  }

  async close(): Promise<void> {
    this.retireIdle();
    await Promise.all(this.#closing);
    this.#scratch?.remove();
    this.#scratch = undefined;
  }
}
