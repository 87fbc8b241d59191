import { writeFileSync } from "node:fs";
import path from "node:path";
import { SetupError } from "../errors/errors.js";
import { lackOfRoom, NO_ROOM_ADVICE } from "../system/disk-faults.js";
import { type CommandOptions, runProgram } from "../system/programs.js";
import { makeScratch } from "../system/scratch.js";
import type { Announce } from "./cache.js";
import type { Scope } from "./project/scope.js";
import { hostPython, namedPython, OLDEST_PYTHON } from "./python.js";
import type { Runtime } from "./python-choice.js";
import type { InstallSettings } from "./sources/invocations.js";
import type { Launch } from "./sources/scoped-run.js";

export type { Announce };

export interface UvOptions {
  /** The value of the `python` setting. That environment may have a `pip.conf` or a `keyring` command. */
  readonly python?: string;
  /** Receives each warning for the user. */
  warn?(message: string): void;
  /** What the project's files say about the packages to install. */
  readonly scope?: Scope;
}

/** Runs uv with the user's package sources. Nothing is searched for or read until it is first needed. */
export class Uv {
  #found: { python?: Promise<Runtime>; prepared?: Promise<{ program: string; settings: InstallSettings }> } = {};

  /** `folder` is where the search for the project's `uv.toml` or `pyproject.toml` starts. */
  constructor(
    readonly cache: string,
    readonly announce: Announce,
    private readonly signal: AbortSignal,
    readonly folder: string,
    private readonly options: UvOptions = {},
  ) {}

  get scope(): Scope | undefined {
    return this.options.scope;
  }

  /** The same uv, for packages whose sources the project's files name. */
  within(scope: Scope): Uv {
    const scoped = new Uv(this.cache, this.announce, this.signal, this.folder, { ...this.options, scope });
    scoped.#found = this.#found;
    return scoped;
  }

  /** The Python that packages are installed for: the first on PATH that is new enough, or else one that uv finds. */
  python(): Promise<Runtime> {
    this.#found.python ??= import("./python-choice.js").then(({ cachedPython }) =>
      cachedPython(this.cache, async () => (await hostPython(OLDEST_PYTHON)) ?? this.#managedPython()),
    );
    return this.#found.python;
  }

  async #managedPython(): Promise<Runtime> {
    const managed = await this.run(["python", "find", "--no-project", `>=${OLDEST_PYTHON}`]).catch((error) => {
      if (error instanceof SetupError) throw error;
      throw new SetupError(
        `mdtest needs Python ${OLDEST_PYTHON} or later, and found none on PATH. Install one, for example with \`uv python install\``,
      );
    });
    return namedPython(managed.trim());
  }

  /**
   * Runs uv and returns its output. `options.input` holds requirements, one on each line. They and the packages that
   * they resolve to come from their proper sources, or the call fails.
   */
  async run(args: readonly string[], options: CommandOptions = {}): Promise<string> {
    this.#found.prepared ??= this.#prepare();
    const { program, settings } = await this.#found.prepared;
    const { ScopedRun } = await import("./sources/scoped-run.js");
    const launch: Launch = async (invocationIn) => {
      // Only the user can read this folder, which matters because an index URL may contain a password.
      const scratch = makeScratch();
      try {
        const { configFile, files, env, args, input } = invocationIn(scratch.folder);
        for (const [file, content] of Object.entries(files)) writeFileSync(file, content);
        const command = [program, "--config-file", configFile, "--color", "never", "--no-progress", ...args];
        return await runProgram(command, { ...options, input, env, signal: this.signal });
      } catch (error) {
        throw this.#explainFullDisk(error, path.dirname(scratch.folder));
      } finally {
        scratch.remove();
      }
    };
    const run = new ScopedRun(settings, launch, this.options.scope, this.options.warn);
    if (options.input === undefined) return run.plain(args);
    return run.withRequirements(args, options.input, (await this.python()).executable);
  }

  #explainFullDisk(error: unknown, temporary: string): unknown {
    const full = lackOfRoom(error);
    if (full === undefined) return error;
    const places = `${this.cache}, ${temporary} or its own cache (UV_CACHE_DIR)`;
    return new SetupError(`uv cannot write to ${places}: ${full}. ${NO_ROOM_ADVICE}`);
  }

  async #prepare(): Promise<{ program: string; settings: InstallSettings }> {
    const { cache, announce, signal, folder } = this;
    const { findUv } = await import("./uv-program.js");
    const { loadInstallSettings, pipInvocation } = await import("./sources/invocations.js");
    const settings = await loadInstallSettings(folder, this.options.python, signal);
    const program = await findUv({ cache, announce, signal, pipEnvironment: () => pipInvocation(settings) });
    return { program, settings };
  }
}
