import { existsSync } from "node:fs";
import path from "node:path";
import { entriesOf } from "../../../checker/project/disk.js";
import { Modules } from "../../../checker/project/libraries.js";
import { isPackage, moduleName } from "../../../checker/project/modules.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { remember, unique } from "../../collections/collections.js";
import type { Conditions } from "../../plan/conditions.js";
import { checkerInputs } from "../../plan/inputs.js";

/** The libraries and plugins of one set of conditions, which may import a test's modules. */
export class Surroundings {
  readonly #modules: Modules;
  readonly #programs: readonly string[];
  readonly #reached = new Map<string, readonly string[]>();
  readonly #loose = new Map<string, readonly string[]>();
  readonly #named = new Map<string, boolean>();

  /** `read` caches the libraries that have been read, since most conditions share them. */
  constructor(conditions: Conditions, packages: readonly string[], read: Map<string, Modules>) {
    const { places, installed } = checkerInputs(conditions, packages);
    this.#programs = places.filter((place) => place.endsWith(".py") && existsSync(place));
    const roots = [...places.filter((place) => !place.endsWith(".py")), ...installed];
    this.#modules = remember(read, JSON.stringify(roots), () => new Modules(roots));
  }

  /** The top-level modules that importing this one looks for. */
  reachedFrom(module: string): readonly string[] {
    const topOf = (name: string): string => name.split(".")[0] ?? "";
    if (!this.#modules.provides(topOf(module))) return [topOf(module)];
    return remember(this.#reached, module, () => unique([...this.#modules.reach([module])].map(topOf)));
  }

  /** The top-level modules of a real folder that is not a package. */
  looseModulesIn(folder: string): readonly string[] {
    const isModule = (name: string): boolean => /\.pyi?$/.test(name) || isPackage(path.join(folder, name));
    return remember(this.#loose, folder, () =>
      isPackage(folder) ? [] : entriesOf(folder).filter(isModule).map(moduleName),
    );
  }

  /** Whether a library has a module of this name, or a plugin names it. */
  knows(module: string): boolean {
    const quoted = new RegExp(`["']${module}[."']`);
    return remember(
      this.#named,
      module,
      () => this.#modules.provides(module) || this.#programs.some((file) => quoted.test(readRegularFile(file, "utf8"))),
    );
  }
}
