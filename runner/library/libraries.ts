// Finds the library of each test, and the part of it that the test imports.

import { packageRoots } from "../../checker/project/disk.js";
import { moduleName } from "../../checker/project/modules.js";
import { remember, unique } from "../collections/collections.js";
import type { Engine } from "../execute/engine.js";
import type { Case } from "../plan/case.js";
import { hasOwnSettings } from "../plan/conditions.js";
import { packageOf } from "../plan/imports.js";
import { isPythonFile } from "../suite/places.js";
import { digest } from "../text/digest.js";
import type { LibraryFault } from "./fault.js";
import type { Soundness } from "./library.js";
import { Library, SOUND } from "./library.js";
import type { Imports, MissingModule } from "./own-code.js";
import { importsOf, OwnCode, sourceFolders, topOf } from "./own-code.js";

/** What a test imports from the user's own code. */
export interface Imported {
  readonly missing: readonly MissingModule[];
  /** The other names that the imported code gives to `assert_type`. */
  readonly aliases: readonly string[];
  soundness(): Promise<Soundness>;
}

const NOTHING: Imported = { missing: [], aliases: [], soundness: async () => SOUND };

/** The libraries of all tests that one engine checks. */
export class Libraries {
  readonly #byConditions = new Map<string, Promise<Library | undefined>>();
  readonly #byCase = new WeakMap<Case, Promise<Imported>>();
  readonly #byIdentity = new Map<string, Library>();

  constructor(private readonly engine: Engine) {}

  importedBy(item: Case): Promise<Imported> {
    return remember(this.#byCase, item, () => this.#find(item));
  }

  async #find(item: Case): Promise<Imported> {
    const { checker } = item.rules;
    // Only a built-in type checker's codes are known.
    if (checker.reveals === false || checker.dialect === undefined) return NOTHING;
    const library = await remember(this.#byConditions, `${item.target.mode} ${item.conditions.key}`, () =>
      this.#open(item),
    );
    return library ? this.#imported(library, item) : NOTHING;
  }

  async #open(item: Case): Promise<Library | undefined> {
    const {
      suite: { config },
      conditions,
      rules: { checker },
    } = item;
    // The test's own check reports what cannot be installed.
    const provided = await this.engine.provider.provide(conditions).catch(() => undefined);
    if (!provided) return undefined;
    const { setup, tool } = provided;
    const sources = sourceFolders(checker, setup);
    const environment = packageRoots({ root: "", setup: { ...setup, environment: undefined, userPaths: [] } });
    if (sources.length + environment.length === 0 && !hasOwnSettings(conditions)) return undefined;
    const { pythonVersion, pythonPlatform, typeshed, inPlace } = setup;
    const identity = digest([
      [checker.name, tool.command, tool.version, config.folder, config.settings, item.target.mode],
      [pythonVersion, pythonPlatform, typeshed, inPlace?.folder, sources, environment],
    ]);
    return remember(
      this.#byIdentity,
      identity,
      () => new Library(new OwnCode(config, sources, environment, setup), this.engine.check, item, identity),
    );
  }

  #imported(library: Library, item: Case): Imported {
    const { setup } = item.conditions;
    const files = unique(item.stages.flat()).filter((file) => isPythonFile(file.path));
    // A suite's own modules hide those of the library, and the library can import them.
    const ownNames = new Set(
      setup.inPlace ? [] : files.flatMap((file) => file.path.split("/").slice(2).map(moduleName)),
    );
    const ownRoots = new Set(setup.inPlace ? [] : files.map((file) => moduleName(file.path.split("/")[2] ?? "")));
    const isOfLibrary = (module: string): boolean => !ownRoots.has(topOf(module));
    const imports = files.map((file) => importsOf(file.content, packageOf(setup, file.path)));
    const modulesIn = (key: keyof Imports): string[] => unique(imports.flatMap((one) => one[key])).filter(isOfLibrary);
    const counts = ({ file, kind, subject = "" }: LibraryFault): boolean =>
      file !== item.suite.path && !(kind === "module" && ownNames.has(topOf(subject)));
    const behind = async (modules: readonly string[]): Promise<Soundness> => {
      const { faults, breakdown, checked } = await library.behind(modules);
      const dropped = new Set(faults.filter((fault) => !counts(fault)).map(({ module }) => module));
      return { faults: faults.filter(counts), breakdown, checked: checked.filter((module) => !dropped.has(module)) };
    };
    const soundness = async (): Promise<Soundness> => {
      const [all, certain] = [modulesIn("all"), new Set(modulesIn("certain"))];
      const found = await behind(all);
      if (found.faults.length === 0 || all.every((module) => certain.has(module) || !library.code.locate(module)))
        return found;
      const { reachedImports } = await import("./guarded-imports.js");
      const reached = await reachedImports(this.engine.check, item, (file) => packageOf(setup, file), {
        inFunctions: true,
      });
      return behind([...reached.values()].flat().filter(isOfLibrary));
    };
    return {
      missing: library.code.missingAmong(modulesIn("named")),
      aliases: library.aliasesBehind(modulesIn("all")),
      soundness,
    };
  }
}
