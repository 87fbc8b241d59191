import type { Setup } from "../../checker/checker.js";
import { CheckerFailure } from "../../checker/process/failure.js";
import { compareVersions } from "../../checker/settings/versions.js";
import { remember } from "../collections/collections.js";
import { messageOf, SetupError } from "../errors/errors.js";
import type { Conditions } from "../plan/conditions.js";
import type { DependencySet } from "../plan/dependencies.js";
import { displayPath } from "../text/paths.js";
import type { Locked } from "./locks.js";
import { hostPython, type Interpreter, namedPython } from "./python.js";
import { type ProvidedTool, provideTool, tooOld } from "./tools.js";
import { type Announce, Uv } from "./uv.js";

export interface Provided {
  readonly tool: ProvidedTool;
  readonly setup: Setup;
}

export interface ProvideOptions {
  readonly upgradeLocks?: boolean;
  readonly announce?: Announce;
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
  readonly #notices = new Set<string>();

  constructor(
    private readonly options: ProvideOptions,
    private readonly signal: AbortSignal,
  ) {}

  /** What the user should hear of, such as a lock that was written, since this was last asked. */
  takeNotices(): string[] {
    const notices = [...this.#notices];
    this.#notices.clear();
    return notices;
  }

  #once<Value>(key: unknown, make: () => Value): Value {
    return remember(this.#made, JSON.stringify(key), make) as Value;
  }

  #uv({ cache, folder }: Conditions): Uv {
    const announce: Announce = this.options.announce ?? ((_, work) => work());
    return this.#once(["uv", cache, folder], () => new Uv(cache, announce, this.signal, folder));
  }

  readonly python = (name: string): Promise<Interpreter> =>
    this.#once(["python", name], async () => {
      const python = await namedPython(name);
      if (name === "active" && !python.isEnvironment) {
        this.#notices.add(
          `\`python\` is "active", but no environment is active, so the tests see the packages of ${python.executable} ` +
            `(Python ${python.version}). Activate your project's environment, or name one with \`python\` or --python`,
        );
      }
      return python;
    });

  async tool(conditions: Conditions): Promise<ProvidedTool> {
    const { choice, python, setup } = conditions;
    if (!choice.checker.loadsPlugins?.(setup.table)) return this.#toolOn(conditions);
    // A plugin from the user's environment can only be imported by that environment's kind of Python.
    if (python !== undefined) return this.#toolOn(conditions, await this.python(python));
    // The cached checker keeps the Python that it was installed for, which may be too old for this project's plugins.
    const tool = await this.#toolOn(conditions);
    const kept = tool.installed?.pythonVersion;
    if (!kept || compareVersions(kept, setup.pythonVersion) >= 0) return tool;
    const host = await this.#once(["host", kept], () => hostPython(kept));
    // Without a network, or in a read-only cache, the old one may still do.
    return host && host.version !== kept ? this.#toolOn(conditions, host).catch(() => tool) : tool;
  }

  #toolOn(conditions: Conditions, own?: Interpreter): Promise<ProvidedTool> {
    const { choice, cache } = conditions;
    const { checker, version, executable } = choice;
    return this.#once(
      ["tool", cache, checker.name, checker.command, version, executable, own?.executable],
      async () => {
        const tool = await provideTool(choice, this.#uv(conditions), own);
        const warning = tooOld(choice, tool.version);
        if (warning !== undefined) this.#notices.add(warning);
        return tool;
      },
    );
  }

  provide(conditions: Conditions): Promise<Provided> {
    return this.#once(["conditions", conditions.key], async () => {
      const { dependencies, python, choice } = conditions;
      const tool = await this.tool(conditions);
      const seen = python === undefined ? [] : (await this.python(python)).packages;
      const pluginPython = choice.checker.loadsPlugins?.(conditions.setup.table) ? tool.installed?.python : undefined;
      const { packages = [], pluginPackages = [] } = dependencies
        ? await this.#dependencies(dependencies, this.#uv(conditions), pluginPython)
        : {};
      return { tool, setup: { ...conditions.setup, packages: [...packages, ...seen], pluginPackages } };
    });
  }

  async #dependencies(set: DependencySet, uv: Uv, pluginPython?: string): Promise<Partial<Setup>> {
    const [{ lock }, { hasCompiledPackages, installPackages }] = await Promise.all([
      import("./locks.js"),
      import("./packages.js"),
    ]);
    const written = (file: string): void => void this.#notices.add(`Wrote ${displayPath(file)}`);
    const install = (locked: Locked, python?: string): Promise<string> =>
      this.#once(["packages", locked.identity, set.pythonVersion, set.pythonPlatform, uv.cache, python], () =>
        installPackages(set, locked, uv, python),
      );
    try {
      const locked = await this.#once(["lock", set], () => lock(set, uv, this.options.upgradeLocks === true, written));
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
