// A trial replaces some annotations by `Any` in a copy of the library, and runs tests against that copy.

import os from "node:os";
import { asLibrary, withAny } from "../../checker/python/annotations.js";
import { groupBy, unique } from "../collections/collections.js";
import { Examiner } from "../examine/examine.js";
import type { Check } from "../execute/engine.js";
import { Engine, type EngineOptions } from "../execute/engine.js";
import type { Breakdown } from "../execute/outcome.js";
import type { Failure } from "../judge/result.js";
import { SnapshotStore } from "../judge/snapshots/store.js";
import type { Provider } from "../provide/provider.js";
import type { ApiAnnotation } from "./api.js";
import { type Layout, LibraryCopy } from "./copy.js";
import type { Library, LibraryModule } from "./library.js";
import type { CoverageTest } from "./tests.js";

/** A test that did not pass in a trial. It has failures or a breakdown, and never both. */
export interface Reaction {
  readonly test: CoverageTest;
  readonly failures: readonly Failure[];
  readonly breakdown?: Breakdown;
}

/** Thrown when the user stops the run, so that an unfinished trial is never read as one that passed. */
export class Interrupted extends Error {}

type Inquiry<Result> = (check: Check) => Promise<Result>;

/** A copy of the library, with the checkers that read it. It serves one trial at a time. */
interface Worker {
  readonly copy: LibraryCopy;
  readonly engine: Engine;
  /** The modules whose text is not the plain one. */
  changed: readonly LibraryModule[];
}

function textOf(module: LibraryModule, annotations: readonly ApiAnnotation[] = []): string {
  const types = unique(annotations.flatMap(({ type, partner }) => (partner ? [type, partner] : [type])));
  return asLibrary(withAny(module.text, types));
}

/** Judges a test as an ordinary run does. A breakdown in any of its checks, even of a probe, voids the verdict. */
async function reactionOf(check: Check, test: CoverageTest, store: SnapshotStore): Promise<Reaction | undefined> {
  let breakdown: Breakdown | undefined;
  const watched: Check = async (job) => {
    const outcome = await check(job);
    breakdown ??= outcome.breakdown;
    return outcome;
  };
  const { result } = await new Examiner(async () => ({ check: watched, aliases: [] })).examine(test.item, store);
  if (breakdown) return { test, failures: [], breakdown };
  const failures = result.failures.filter(({ line }) => !test.knownLines.has(line));
  return failures.length > 0 ? { test, failures } : undefined;
}

/** Runs trials side by side, each in a copy of its own. */
export class Trials {
  readonly #store = new SnapshotStore();
  readonly #workers: Worker[] = [];
  readonly #idle: Worker[] = [];
  readonly #waiting: ((worker: Worker) => void)[] = [];
  #isClosed = false;
  /** How many trials have run. */
  count = 0;

  constructor(
    private readonly library: Library,
    private readonly layout: Layout,
    private readonly options: EngineOptions,
    private readonly provider: Provider,
  ) {}

  /** The tests that do not pass when these annotations are `Any`. */
  async run(annotations: readonly ApiAnnotation[], tests: readonly CoverageTest[]): Promise<Reaction[]> {
    const byModule = [...groupBy(annotations, ({ module }) => module)];
    const inquiries = tests.map((test) => (check: Check) => reactionOf(check, test, this.#store));
    const reactions = await this.#inquire(
      () => new Map(byModule.map(([module, own]) => [module, textOf(module, own)])),
      inquiries,
    );
    this.count++;
    return reactions.filter((reaction) => reaction !== undefined);
  }

  /** Asks questions of a copy in which these modules have been edited. */
  ask<Result>(
    modules: readonly LibraryModule[],
    edit: (text: string) => string,
    inquiries: readonly Inquiry<Result>[],
  ): Promise<Result[]> {
    return this.#inquire(() => new Map(modules.map((module) => [module, edit(textOf(module))])), inquiries);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#workers.map(({ engine }) => engine.close()));
    for (const { copy } of this.#workers) copy.remove();
  }

  /** The texts are made only once a worker is free, since thousands of trials may be waiting. */
  async #inquire<Result>(
    makeTexts: () => Map<LibraryModule, string>,
    inquiries: readonly Inquiry<Result>[],
  ): Promise<Result[]> {
    const worker = await this.#take();
    try {
      if (worker.engine.stopped) throw new Interrupted();
      const texts = makeTexts();
      worker.copy.write(new Map([...worker.changed.map((module) => [module, textOf(module)] as const), ...texts]));
      worker.changed = [...texts.keys()];
      const results = await worker.engine.map(inquiries, (inquiry) => inquiry(worker.engine.check));
      if (worker.engine.stopped) throw new Interrupted();
      this.#release(worker);
      return results as Result[];
    } catch (error) {
      // After the caller has seen the error, so that it is not overtaken by the trials that it stops.
      setImmediate(() => this.#release(worker));
      throw error;
    }
  }

  #take(): Worker | Promise<Worker> {
    if (this.#isClosed) throw new Interrupted();
    const limit = this.options.execute?.maxWorkers ?? os.availableParallelism();
    const worker = this.#idle.pop() ?? (this.#workers.length < limit ? this.#start() : undefined);
    return worker ?? new Promise((resolve) => this.#waiting.push(resolve));
  }

  #release(worker: Worker): void {
    const next = this.#waiting.shift();
    if (next) next(worker);
    else this.#idle.push(worker);
  }

  #start(): Worker {
    const copy = new LibraryCopy(this.layout);
    const execute = { ...this.options.execute, maxWorkers: 1, redirect: copy };
    const engine = new Engine({ signal: this.options.signal, execute }, this.provider);
    // Every module gets its plain text in the first trial.
    const worker = { copy, engine, changed: [...this.library.values()] };
    this.#workers.push(worker);
    return worker;
  }
}
