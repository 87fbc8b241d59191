import { existsSync } from "node:fs";
import path from "node:path";
import { remember } from "../collections/collections.js";
import { type Config, Configs, pythonFrom } from "../config/config.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { Engine } from "../execute/engine.js";
import type { RunOptions } from "../pipeline.js";
import { isIncluded, isMatched } from "../plan/find.js";
import { type PlanOptions, planTests } from "../plan/plan.js";
import type { PlannedSuite } from "../plan/select.js";
import type { Announce } from "../provide/uv.js";
import { parseSuite } from "../suite/parse.js";
import { isInstalled, isWithin } from "../text/paths.js";
import { placeOfKey } from "./config-places.js";

/** What the command line has chosen for the server. */
export interface ServerOptions extends Pick<RunOptions, "config" | "plan" | "execute" | "baseline"> {
  /** With any, only the files that they match are tests. */
  readonly filters: readonly string[];
}

/** A process stays in a folder that was removed, even once it is back, and some programs cannot be started from there. */
function enter(folder: string): void {
  try {
    process.chdir(folder);
    // Node keeps this answer, and so can still give it if the folder is removed again.
    process.cwd();
  } catch {
    // Its return starts another session.
  }
}

/** All that the server has read from disk or started. A change on disk replaces the session with a new one. */
export class Session {
  readonly #configs = new Map<string, Configs>();
  readonly #isSuite = new Map<string, boolean>();
  readonly #closed = new AbortController();
  #engine?: Engine;

  constructor(
    private readonly options: ServerOptions,
    /** The editor's workspace folders. */
    private readonly folders: readonly string[],
    private readonly announce: Announce,
  ) {
    enter(options.config.cwd);
  }

  /** The engine with the running checkers. An error in a run stops an engine, and the next run gets a new one. */
  get engine(): Engine {
    if (this.#engine && (!this.#engine.stopped || this.#closed.signal.aborted)) return this.#engine;
    void this.#engine?.close();
    this.#engine = new Engine({
      provide: { keepLocks: true, announce: this.announce },
      execute: { ...this.options.execute, warm: true, remembers: true },
      signal: this.#closed.signal,
    });
    return this.#engine;
  }

  get planOptions(): PlanOptions {
    return { ...this.options.plan, ...this.engine.provider.lookups };
  }

  get signal(): AbortSignal {
    return this.#closed.signal;
  }

  /** The folder in which the user would run mdtest for this file. */
  workingFolder(file: string): string {
    const candidates = this.folders.length > 0 ? this.folders : [this.options.config.cwd];
    const around = candidates.filter((folder) => isWithin(folder, file));
    return around.sort((a, b) => b.length - a.length)[0] ?? (candidates[0] as string);
  }

  /** The options of a run over this suite alone. */
  runOptions(only: PlannedSuite): RunOptions {
    const { config, plan, baseline } = this.options;
    const cwd = this.workingFolder(only.suite.path);
    return { config: { ...config, cwd }, plan, baseline, select: { only, passWithNoTests: true } };
  }

  #configsFor(file: string): Configs {
    const cwd = this.workingFolder(file);
    return remember(this.#configs, cwd, () => new Configs({ ...this.options.config, cwd }));
  }

  /** Throws a `SetupError` if the configuration has a mistake. */
  configOf(file: string): Config {
    return this.#configsFor(file).forSuite(file);
  }

  /** Asks the disk again, whatever this session has read. */
  canReadConfig(file: string): boolean {
    try {
      new Configs({ ...this.options.config, cwd: this.workingFolder(file) }).forSuite(file);
      return true;
    } catch {
      return false;
    }
  }

  /**
   * Whether the user's arguments name the file, or a config file of the project includes it. A test can start programs,
   * so merely opening a file is not enough, and neither is a config file that came with someone else's code.
   */
  #runs(file: string): boolean {
    const { filters } = this.options;
    const [configs, cwd] = [this.#configsFor(file), this.workingFolder(file)];
    const includes = (config: Config): boolean => config.file !== undefined && isIncluded(file, config);
    const isOwn = isWithin(cwd, file) && !isInstalled(path.relative(cwd, file));
    try {
      if (filters.length > 0) return isMatched(file, filters, cwd, configs);
      return (isOwn && includes(configs.forSuite(file))) || includes(configs.forFolder(cwd));
    } catch (error) {
      // A mistake in the project's configuration is shown only on the project's files.
      if (isOwn || !(error instanceof SetupError)) throw error;
      return false;
    }
  }

  /** A run reports a bad `python` without a place, and an editor needs one. */
  async #checkPython({ file, folder, settings, flags }: Config): Promise<void> {
    const python = pythonFrom(folder, settings.python);
    if (file === undefined || python === undefined || flags.python !== undefined) return;
    try {
      await this.engine.provider.python(python);
    } catch (error) {
      throw new SetupError(messageOf(error), placeOfKey(file, "python"));
    }
  }

  /** Reads a text as the command line would read the file. Gives nothing for a file that is not a test. */
  async plan(file: string, text: string): Promise<PlannedSuite | undefined> {
    // A filter finds a new file only once it is saved, so the answer for a missing file is not kept.
    const isTest = existsSync(file) ? remember(this.#isSuite, file, () => this.#runs(file)) : this.#runs(file);
    if (!isTest) return undefined;
    const config = this.configOf(file);
    const suite = await parseSuite(file, { text, encoding: "utf-8", bom: false }, config);
    if (suite.tests.length > 0) await this.#checkPython(config);
    return { suite, cases: await planTests(suite, suite.tests, this.planOptions) };
  }

  async close(): Promise<void> {
    this.#closed.abort();
    await this.#engine?.close();
  }
}
