import { existsSync } from "node:fs";
import path from "node:path";
import type { Checker, Replacement, Table } from "../../checker/checker.js";
import { PRESETS } from "../../checker/presets.js";
import { BUILT_IN_CHECKERS, DEFAULT_CHECKERS } from "../../checker/registry.js";
import { layer } from "../../checker/settings/tables.js";
import { remember } from "../collections/collections.js";
import { ancestors } from "../text/paths.js";
import { readingFile } from "../text/reading.js";
import { type CheckerChoice, chooseChecker, splitSpecs } from "./checker-spec.js";
import { type ConfigFile, configFileIn, presetNamed, readConfigFile } from "./file.js";
import type { FileSettings } from "./schema.js";

/** What one run uses in place of the configured code, versions and packages. */
export interface Substitutes {
  /** One whose code may be run is an installed build. Any other is source code. */
  readonly replacement?: Replacement;
  readonly pythonVersions?: readonly string[];
  readonly resolution?: "lowest" | "highest";
  /** One release of a package, whatever the requirements and the locks say. */
  readonly pin?: { readonly name: string; readonly version: string };
}

/** The flags that affect the configuration. */
export interface ConfigOptions extends Substitutes {
  readonly cwd: string;
  readonly config?: string;
  readonly preset?: string;
  readonly python?: string;
  readonly checkers?: readonly string[];
  readonly adapters?: readonly Checker[];
  /** A wheel, or a project to build one from, that is tested in place of the source. */
  readonly install?: string;
}

/** A config file, merged with its preset and with the flags that choose checkers. */
export interface Config extends Substitutes {
  readonly file?: string;
  /** The folder that its paths are relative to. */
  readonly folder: string;
  /** The configuration that it inherits from. */
  readonly parent?: Config;
  readonly settings: FileSettings & Table;
  /** Settings from flags. They override those of a section. */
  readonly flags: Table;
  readonly known: ReadonlyMap<string, Checker>;
  /** The checkers that the suite is meant for, whatever `-c` says. */
  readonly configured: readonly CheckerChoice[];
  readonly chosen: readonly CheckerChoice[];
}

/** Resolves a value of `python` against a folder, unless it is a name such as `active` or `python3`. */
export function pythonFrom(folder: string, python: string | undefined): string | undefined {
  return python === undefined || /^(active|python[\d.]*)$/.test(python) ? python : path.resolve(folder, python);
}

/** Adds the paths and dependencies of the parent config. The parent's `python` replaces `active`. */
function inherited(own: FileSettings, { settings, folder }: Config): FileSettings {
  const dependencies = [...(settings.project?.dependencies ?? []), ...(own.project?.dependencies ?? [])];
  return layer({ "allow-builds": settings["allow-builds"] }, own, {
    paths: [...(own.paths ?? []), ...(settings.paths ?? []).map((entry) => path.resolve(folder, entry))],
    python: (own.python ?? "active") === "active" ? pythonFrom(folder, settings.python) : undefined,
    project: dependencies.length > 0 ? { dependencies } : undefined,
  });
}

/** Finds the configuration of each suite, and reads each config file only once. */
export class Configs {
  readonly #inFolder = new Map<string, string | undefined>();
  readonly #loaded = new Map<string, Config>();

  constructor(private readonly flags: ConfigOptions) {}

  forSuite(file: string): Config {
    const name = path.basename(file);
    const implied = Object.keys(PRESETS).find((preset) => PRESETS[preset]?.appliesTo?.test(name));
    return this.forFolder(path.dirname(file), implied);
  }

  forFolder(folder: string, impliedPreset?: string): Config {
    const { cwd, config } = this.flags;
    const file = config === undefined ? this.#nearest(folder) : path.resolve(cwd, config);
    return remember(this.#loaded, `${file}\0${impliedPreset}`, () => this.#load(file, impliedPreset));
  }

  #nearest(folder: string): string | undefined {
    for (const above of ancestors(folder)) {
      const found = remember(this.#inFolder, above, () => configFileIn(above));
      if (found !== undefined) return found;
    }
    return undefined;
  }

  #load(file: string | undefined, impliedPreset: string | undefined): Config {
    const { cwd, python, adapters = [], replacement, pythonVersions, resolution, pin } = this.flags;
    const builtIn = new Map([...BUILT_IN_CHECKERS, ...adapters].map((checker) => [checker.name, checker]));
    const own: ConfigFile =
      file === undefined ? { settings: {}, known: builtIn } : readingFile(file, () => readConfigFile(file, builtIn));
    const preset = this.flags.preset ?? own.settings.preset ?? impliedPreset;
    const folder = file === undefined ? cwd : path.dirname(file);
    const outer = own.settings.inherit === true ? this.#nearest(path.dirname(folder)) : undefined;
    const parent = outer === undefined || outer === file ? undefined : this.#load(outer, undefined);
    const layered: FileSettings = layer(preset === undefined ? {} : presetNamed(preset), own.settings);
    const settings = parent ? inherited(layered, parent) : layered;
    const configured = splitSpecs(settings.checkers ?? DEFAULT_CHECKERS).map((spec) =>
      chooseChecker(spec, own.known, folder),
    );
    // A bare `-c mypy` means the mypy that the file pins, if it pins one.
    const flagged = [...new Set(splitSpecs(this.flags.checkers ?? []))].map((spec) => {
      const pinned = configured.find((choice) => choice.checker.name === spec);
      return pinned ? { ...pinned, spec } : chooseChecker(spec, own.known, cwd);
    });
    const isPath = python !== undefined && (/[\\/]/.test(python) || existsSync(path.resolve(cwd, python)));
    return {
      file,
      folder,
      parent,
      settings,
      flags: { python: isPath ? path.resolve(cwd, python) : python },
      ...{ replacement, pythonVersions, resolution, pin },
      known: own.known,
      configured,
      chosen: flagged.length > 0 ? flagged : configured,
    };
  }
}
