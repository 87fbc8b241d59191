// Finds the user's own code behind some imports.

import { existsSync } from "node:fs";
import path from "node:path";
import type { Checker, Setup } from "../../checker/checker.js";
import { replacedIn } from "../../checker/project/disk.js";
import { holdsInstalled, Modules } from "../../checker/project/libraries.js";
import { enclosingPackage } from "../../checker/project/modules.js";
import { readRegularFile } from "../../checker/project/read.js";
import { STANDARD_MODULES } from "../../checker/project/standard-modules.js";
import type { Import } from "../../checker/python/imports.js";
import { importsIn, modulesOfImport, prefixesOf, resolveModule } from "../../checker/python/imports.js";
import { remember, unique } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { isDependency, isOwnModule, projectFolder } from "../config/own-modules.js";
import { projectRoots } from "../plan/imports.js";
import { searchableText } from "../text/encoding.js";
import { splitLines } from "../text/lines.js";
import { isFolder, isWithin } from "../text/paths.js";
import { readingFile } from "../text/reading.js";

export interface OwnFile {
  readonly module: string;
  /** Its real path. */
  readonly file: string;
  /** The folder that it is imported from. */
  readonly root: string;
  /** Set if it is part of an installed build of the project, as under tox. */
  readonly isInstalled: boolean;
  /** The package in which its relative imports start. */
  readonly inPackage: readonly string[];
}

/** The modules that some code imports. */
export interface Imports {
  /** Those that it names, such as `a.b` in `from a.b import c`. */
  readonly named: readonly string[];
  /** Those and all others that the statements may load, such as `a` and `a.b.c`. */
  readonly all: readonly string[];
  /** The part of `all` that is imported whatever the Python version and platform. */
  readonly certain: readonly string[];
}

/** Checkers do not follow a call such as `import_module("a")`, so only statements count. */
export function importsOf(content: string, inPackage: readonly string[]): Imports {
  const statements = importsIn(content).filter(({ isUnindented }) => isUnindented !== undefined);
  const loadedBy = (some: readonly Import[]): string[] =>
    unique(some.flatMap((one) => modulesOfImport(one, inPackage)));
  return {
    named: unique(statements.map(({ module }) => resolveModule(module, inPackage))),
    all: loadedBy(statements),
    certain: loadedBy(statements.filter(({ isUnindented }) => isUnindented)),
  };
}

/** A module that the project must have, but for which a checker may find no types. */
export interface MissingModule {
  readonly name: string;
  /** If a setting has one of these names, the project knows that the module is missing. */
  readonly excuses: readonly string[];
}

/** Some checkers do not read an installed package that does not say that it has types. */
function isUntypedBuild({ module, file, root, isInstalled }: OwnFile): boolean {
  return isInstalled && !file.endsWith(".pyi") && !existsSync(path.join(root, topOf(module), "py.typed"));
}

export function topOf(module: string): string {
  return module.split(".")[0] ?? "";
}

/** The folders with source code in which a checker looks for modules, in its order. */
export function sourceFolders(checker: Checker, setup: Setup): string[] {
  const isSource = (folder: string): boolean =>
    isFolder(folder) && !holdsInstalled(folder) && !existsSync(path.join(folder, "stdlib", "VERSIONS"));
  const [given, own] = [setup.userPaths, checker.inputs?.(setup) ?? []];
  return unique([...(setup.inPlace ? [...own, ...given] : [...given, ...own]), ...projectRoots(setup)]).filter(
    isSource,
  );
}

/** The user's own modules, as the tests with one set of import roots see them. */
export class OwnCode {
  readonly #modules: Modules;
  readonly #roots: readonly string[];
  readonly #located = new Map<string, OwnFile | undefined>();
  readonly #texts = new Map<OwnFile, string>();
  readonly #imports = new Map<OwnFile, Imports>();

  /** `environment` has the folders of installed packages and of editable installs. */
  constructor(
    private readonly config: Config,
    private readonly sources: readonly string[],
    environment: readonly string[],
    setup: Setup,
  ) {
    this.#roots = unique([...sources, ...environment]);
    this.#modules = new Modules(this.#roots, replacedIn(this.#roots, setup));
  }

  /** Whether a module is the user's own, or would be if it were found. */
  mayBeOwn(module: string): boolean {
    const top = topOf(module);
    return (
      !STANDARD_MODULES.has(top) &&
      (this.locate(module) !== undefined || this.locate(top) !== undefined || isOwnModule(this.config, top))
    );
  }

  locate(module: string): OwnFile | undefined {
    return remember(this.#located, module, () => this.#find(module));
  }

  #find(module: string): OwnFile | undefined {
    const [parts, top] = [module.split("."), topOf(module)];
    const file = STANDARD_MODULES.has(top) ? undefined : this.#modules.fileOf(module);
    // A link that leads nowhere is a missing module to a checker.
    if (file === undefined || !existsSync(file)) return undefined;
    const inPackage = enclosingPackage(parts, file);
    const root = path.resolve(path.dirname(file), ...inPackage.map(() => ".."));
    if (this.sources.includes(root)) return { module, file, root, isInstalled: false, inPackage };
    const isInstalled = holdsInstalled(root);
    const isOwn = isOwnModule(this.config, top) || (!isInstalled && isWithin(projectFolder(this.config), root));
    return isOwn ? { module, file, root, isInstalled, inPackage } : undefined;
  }

  /** The missing ones among the project's own modules and the packages that it requires. */
  missingAmong(modules: readonly string[]): MissingModule[] {
    const isNamespace = (module: string): boolean =>
      this.sources
        .map((root) => path.join(root, ...module.split(".")))
        .some((place) => isFolder(place) && !this.#modules.isHidden(place));
    return modules.flatMap((name) => {
      const [own, top] = [this.locate(name), topOf(name)];
      const isOwn = this.mayBeOwn(name);
      const isMissing = isOwn
        ? own
          ? isUntypedBuild(own)
          : !isNamespace(name)
        : isDependency(this.config, top) && !STANDARD_MODULES.has(top) && !this.#modules.provides(top);
      return isMissing ? { name, excuses: prefixesOf(name).slice(isOwn ? 1 : 0) } : [];
    });
  }

  textOf(own: OwnFile): string {
    const read = (): string => splitLines(searchableText(readRegularFile(own.file))).join("\n");
    return remember(this.#texts, own, () => readingFile(own.file, read));
  }

  importsOf(own: OwnFile): Imports {
    return remember(this.#imports, own, () => importsOf(this.textOf(own), own.inPackage));
  }

  /** The own files of these modules, and of all that they import. `next` gives the imports to follow. */
  behind(modules: readonly string[], next: (own: OwnFile) => readonly string[]): OwnFile[] {
    const files = new Set(modules.flatMap((module) => this.locate(module) ?? []));
    for (const own of files) {
      for (const imported of next(own).flatMap((module) => this.locate(module) ?? [])) files.add(imported);
    }
    return [...files];
  }

  /** The files and folders that decide what the imports of these files resolve to. */
  placesBehind(files: readonly OwnFile[]): string[] {
    const imported = files.flatMap((own) =>
      this.importsOf(own).all.flatMap((name) => this.#modules.fileOf(name) ?? []),
    );
    return unique([...files.map(({ file }) => file), ...imported, ...this.#roots, ...this.#modules.listedFolders]);
  }
}
