import type { Setup } from "../../checker/checker.js";
import { CheckerFailure } from "../../checker/process/failure.js";
import { remember } from "../collections/collections.js";
import { cacheFolder } from "../config/cache-folder.js";
import { type CheckerChoice, releaseOf } from "../config/checker-spec.js";
import type { Config } from "../config/config.js";
import { projectFolder } from "../config/own-modules.js";
import { messageOf, SetupError } from "../errors/errors.js";
import type { Conditions } from "../plan/conditions.js";
import type { DependencySet } from "../plan/dependencies.js";
import type { PlanOptions } from "../plan/plan.js";
import { displayPath } from "../text/paths.js";
import { namesIn, requirementLines } from "./installed.js";
import { originsFor, type ProjectOrigins } from "./project/origins.js";
import { assertFromIndexes, checkerScope, dependencyScope, NO_SCOPE, scopeKey } from "./project/scope.js";
import { type Interpreter, namedPython } from "./python.js";
import type { Runtime } from "./python-choice.js";
import type { Releases } from "./releases.js";
import type { Locked } from "./resolve.js";
import { oldReleaseWarning, type ProvidedTool, provideTool } from "./tools.js";
import { type Announce, Uv } from "./uv.js";

export interface Provided {
  readonly tool: ProvidedTool;
  readonly setup: Setup;
}

export interface ProvideOptions {
  readonly upgradeLocks?: boolean;
  /** Never write a lock file. One that is missing or stale then fails its tests. */
  readonly keepLocks?: boolean;
  /** Never write a lock file. Dependencies that it lacks are resolved for this run only. */
  readonly sparesLocks?: boolean;
  readonly announce?: Announce;
  /** Receives the notices that no report has taken by the end, as in a command that writes no report. */
  notify?(notice: string): void;
}

/** The dependencies of some tests cannot be installed. Other tests are not affected. */
export class DependencyFailure extends CheckerFailure {
  constructor(message: string) {
    super("setup", message);
  }
}

/** Finds or installs the checkers, environments and packages of a run, and remembers each result. */
export class Provider {
  readonly #results = new Map<string, unknown>();
  readonly #notices = new Set<string>();

  constructor(
    private readonly options: ProvideOptions,
    private readonly signal: AbortSignal,
  ) {}

  /** Keeps a notice for the report. Equal ones are shown once. */
  readonly notify = (notice: string): void => void this.#notices.add(notice);

  /** The messages for the user that have come up since the last call, such as a warning or a written lock file. */
  takeNotices(): string[] {
    const notices = [...this.#notices];
    this.#notices.clear();
    return notices;
  }

  close(): void {
    for (const notice of this.takeNotices()) this.options.notify?.(notice);
  }

  #once<Value>(key: unknown, make: () => Value): Value {
    return remember(this.#results, JSON.stringify(key), make) as Value;
  }

  #uv({ cache, folder, python }: Pick<Conditions, "cache" | "folder" | "python">): Uv {
    const announce: Announce = this.options.announce ?? ((_, work) => work());
    return this.#once(
      ["uv", cache, folder, python],
      () => new Uv(cache, announce, this.signal, folder, { python, warn: this.notify }),
    );
  }

  #origins({ folder, setup: { userPaths } }: Conditions): ProjectOrigins {
    return this.#once(["origins", folder, userPaths], () => originsFor(folder, userPaths));
  }

  /** Installs a wheel by itself, or one that is built from a project. Returns its folder. */
  async wheel(place: string, cache: string, folder: string): Promise<string> {
    return (await import("./wheels.js")).installWheel(place, this.#uv({ cache, folder }));
  }

  /** Unpacks one release from the user's indexes, without its dependencies. Returns its folder. */
  async release(requirement: string, conditions: Conditions): Promise<string> {
    const scope = dependencyScope(this.#origins(conditions), [requirement], [], []);
    return (await import("./wheels.js")).unpackRelease(
      requirement,
      conditions.setup,
      this.#uv(conditions).within(scope),
    );
  }

  readonly python = (name: string): Promise<Interpreter> =>
    this.#once(["python", name], async () => {
      const python = await namedPython(name);
      if (name === "active" && !python.isEnvironment) {
        this.#notices.add(
          `The \`python\` setting is "active", but no environment is active, so the tests see the packages of ${python.executable} ` +
            `(Python ${python.version}). Activate your project's environment, or give its path with --python or the \`python\` setting`,
        );
      }
      return python;
    });

  readonly #releases = new WeakMap<CheckerChoice, Promise<CheckerChoice>>();

  /** What planning must ask. */
  readonly lookups: Pick<PlanOptions, "describePython" | "chooseRelease"> = {
    describePython: this.python,
    chooseRelease: (choice, config) => remember(this.#releases, choice, () => this.#chooseRelease(choice, config)),
  };

  async #chooseRelease(choice: CheckerChoice, config: Config): Promise<CheckerChoice> {
    const { latestRelease, pinnedRelease } = await import("./releases.js");
    const [project, cache, { folder }] = [projectFolder(config), cacheFolder(config), config];
    if (choice.follows === "project") return { ...choice, ...(await pinnedRelease(choice, project)) };
    const scope = checkerScope(originsFor(folder, []), choice.checker.distribution?.name ?? "");
    const version = await this.#once(["latest", choice.checker.name, folder], () =>
      latestRelease(choice, this.#uv({ cache, folder }).within(scope)),
    );
    return { ...choice, version };
  }

  /** The releases of a checker or of a dependency within some limits, such as `>=1.0`. */
  async releases(name: string, limits: readonly string[], conditions: Conditions): Promise<Releases> {
    const [{ FOR_CHECKERS, listReleases }, { buildOptions, targetOptions }] = await Promise.all([
      import("./releases.js"),
      import("./resolve.js"),
    ]);
    const [origins, { setup, dependencies, choice }] = [this.#origins(conditions), conditions];
    const isChecker = choice.checker.distribution?.name === name;
    const scope = isChecker
      ? checkerScope(origins, name)
      : dependencyScope(origins, [name, ...(dependencies?.requirements ?? [])], [], []);
    const options = isChecker
      ? FOR_CHECKERS
      : [...targetOptions(setup), ...buildOptions({ allowBuilds: dependencies?.allowBuilds === true })];
    return listReleases(name, limits, options, this.#uv(conditions).within(scope));
  }

  /** Whether any test has had dependencies for `--resolution` to choose. */
  hasResolved = false;

  async #noteResolution({ resolution, requirements, pythonVersion }: DependencySet, locked: Locked): Promise<void> {
    const direct = namesIn(requirements.join("\n"));
    const chosen = requirementLines(await locked.requirements()).filter((line) =>
      direct.includes(namesIn(line)[0] ?? ""),
    );
    this.hasResolved = true;
    this.notify(
      `The ${resolution} versions for Python ${pythonVersion}: ${chosen.map((line) => line.split(" ")[0]?.replace("==", " ")).join(", ")}`,
    );
  }

  async tool(conditions: Conditions): Promise<ProvidedTool> {
    const { choice, cache, python, setup } = conditions;
    const { checker, version, executable } = choice;
    // A plugin from the user's environment may have compiled modules, so the checker must run on the same Python.
    const runtime =
      python !== undefined && checker.settings?.loadsPlugins?.(setup.table) ? await this.python(python) : undefined;
    const installed = releaseOf(choice) === undefined ? undefined : checker.distribution?.name;
    const scope = installed === undefined ? NO_SCOPE : checkerScope(this.#origins(conditions), installed);
    const sources = scopeKey(scope, installed ?? "");
    const key = ["tool", cache, checker.name, checker.command, version, executable, runtime?.executable, sources];
    return this.#once(key, async () => {
      const tool = await provideTool(choice, this.#uv(conditions).within(scope), runtime);
      const warning = oldReleaseWarning(choice, tool.version);
      if (warning !== undefined) this.#notices.add(warning);
      return { ...tool, notify: this.notify };
    });
  }

  provide(conditions: Conditions): Promise<Provided> {
    return this.#once(["conditions", conditions.key], async () => {
      const { dependencies, python, choice } = conditions;
      const tool = await this.tool(conditions);
      const ofEnvironment = python === undefined ? [] : (await this.python(python)).packages;
      const pluginPython = choice.checker.settings?.loadsPlugins?.(conditions.setup.table) ? tool.runtime : undefined;
      const { packages = [], pluginPackages = [] } = dependencies
        ? await this.#dependencies(dependencies, conditions, ofEnvironment, pluginPython)
        : {};
      return {
        tool,
        setup: {
          ...conditions.setup,
          packages: [...conditions.setup.packages, ...packages, ...ofEnvironment],
          pluginPackages,
        },
      };
    });
  }

  async #dependencies(
    set: DependencySet,
    conditions: Conditions,
    ofEnvironment: readonly string[],
    pluginPython?: Runtime,
  ): Promise<Partial<Setup>> {
    const [{ lock }, { hasCompiledPackages, installPackages }, { requirementsOf }] = await Promise.all([
      import("./locks.js"),
      import("./packages.js"),
      import("./resolve.js"),
    ]);
    const requirements = requirementsOf(set);
    const scope = dependencyScope(this.#origins(conditions), requirements, conditions.setup.userPaths, ofEnvironment);
    const uv = this.#uv(conditions).within(scope);
    const noteWrite = (file: string): void => void this.#notices.add(`Wrote ${displayPath(file)}`);
    const onWrite = this.options.keepLocks ? undefined : noteWrite;
    const install = (locked: Locked, python?: Runtime): Promise<string> =>
      this.#once(
        [
          "packages",
          locked.identity,
          scopeKey(scope, locked.identity),
          set.pythonVersion,
          set.pythonPlatform,
          set.allowBuilds,
          uv.cache,
          uv.folder,
          python?.abi,
        ],
        () => installPackages(set, locked, uv, python),
      );
    try {
      const wanted = namesIn(requirements.join("\n"));
      assertFromIndexes(scope, wanted, wanted);
      const locked = await this.#once(["lock", set], () =>
        lock(set, uv, { upgrade: this.options.upgradeLocks, inMemory: this.options.sparesLocks, onWrite }),
      );
      if (set.resolution) await this.#noteResolution(set, locked);
      const folder = await install(locked);
      if (pluginPython === undefined || !hasCompiledPackages(folder)) return { packages: [folder] };
      return { packages: [folder], pluginPackages: [await install(locked, pluginPython)] };
    } catch (error) {
      if (error instanceof SetupError) throw error;
      const hint = /no usable wheels|no wheels|building.{0,500}disabled/is.test(messageOf(error))
        ? "\nmdtest installs only wheels by default. To build packages from source, set `allow-builds = true` in mdtest.toml"
        : "";
      throw new DependencyFailure(`cannot install ${requirements.join(", ")}: ${messageOf(error)}${hint}`);
    }
  }
}
