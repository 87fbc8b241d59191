import type { Setup } from "../../checker/checker.js";
import { CheckerFailure } from "../../checker/process/failure.js";
import { remember } from "../collections/collections.js";
import { messageOf, SetupError } from "../errors/errors.js";
import type { Needs } from "../plan/conditions.js";
import { displayPath } from "../text/paths.js";
import type { DependencySet, Locked } from "./locks.js";
import { type Interpreter, namedPython } from "./python.js";
import { type ProvidedTool, provideTool, tooOld } from "./tools.js";
import { type Announce, Uv } from "./uv.js";

export interface Provided {
  readonly tool: ProvidedTool;
  readonly setup: Setup;
}

export interface ProviderOptions {
  readonly upgradeLocks: boolean;
  readonly signal: AbortSignal;
  readonly announce: Announce;
  notice(message: string): void;
}

/** The dependencies of some tests cannot be had. Other tests are not affected. */
export class DependencyFailure extends CheckerFailure {
  constructor(message: string) {
    super("setup", message);
  }
}

/** Gets tools, environments and packages, each once. */
export class Provider {
  readonly #made = new Map<string, unknown>();

  constructor(private readonly options: ProviderOptions) {}

  #once<Value>(key: unknown, make: () => Value): Value {
    return remember(this.#made, JSON.stringify(key), make) as Value;
  }

  #uv(cache: string): Uv {
    return this.#once(["uv", cache], () => new Uv(cache, this.options.announce, this.options.signal));
  }

  python(name: string): Promise<Interpreter> {
    return this.#once(["python", name], () => namedPython(name));
  }

  async tool({ choice, cache, python, setup }: Needs): Promise<ProvidedTool> {
    // A plugin from the user's environment can only be imported by that environment's kind of Python.
    const own =
      python !== undefined && choice.checker.loadsPlugins?.(setup.table) ? await this.python(python) : undefined;
    const { checker, version, executable } = choice;
    return this.#once(
      ["tool", cache, checker.name, checker.command, version, executable, own?.executable],
      async () => {
        const tool = await provideTool(choice, this.#uv(cache), own);
        const warning = tooOld(choice, tool.version);
        if (warning !== undefined) this.options.notice(warning);
        return tool;
      },
    );
  }

  provide(needs: Needs): Promise<Provided> {
    return this.#once(["needs", needs.key], async () => {
      const { dependencies, python, choice, cache } = needs;
      const tool = await this.tool(needs);
      const seen = python === undefined ? [] : (await this.python(python)).packages;
      const pluginPython = choice.checker.loadsPlugins?.(needs.setup.table) ? tool.installed?.python : undefined;
      const { packages = [], pluginPackages = [] } = dependencies
        ? await this.#dependencies(dependencies, this.#uv(cache), pluginPython)
        : {};
      return { tool, setup: { ...needs.setup, packages: [...packages, ...seen], pluginPackages } };
    });
  }

  async #dependencies(set: DependencySet, uv: Uv, pluginPython?: string): Promise<Partial<Setup>> {
    const [{ lock }, { hasCompiledPackages, installPackages }] = await Promise.all([
      import("./locks.js"),
      import("./packages.js"),
    ]);
    const written = (file: string): void => this.options.notice(`Wrote ${displayPath(file)}`);
    const install = (locked: Locked, python?: string): Promise<string> =>
      this.#once(["packages", locked.identity, set.pythonVersion, set.pythonPlatform, uv.cache, python], () =>
        installPackages(set, locked, uv, python),
      );
    try {
      const locked = await this.#once(["lock", set], () => lock(set, uv, this.options.upgradeLocks, written));
      const folder = await install(locked);
      if (pluginPython === undefined || !hasCompiledPackages(folder)) return { packages: [folder] };
      return { packages: [folder], pluginPackages: [await install(locked, pluginPython)] };
    } catch (error) {
      if (error instanceof SetupError) throw error;
      const hint = /no usable wheels|no wheels|building.*disabled/is.test(messageOf(error))
        ? "\nmdtest installs wheels only, unless `allow-builds = true` is in mdtest.toml"
        : "";
      throw new DependencyFailure(`cannot provide ${set.requirements.join(", ")}: ${messageOf(error)}${hint}`);
    }
  }
}
