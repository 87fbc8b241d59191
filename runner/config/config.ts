import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { customChecker } from "../../checker/adapters/custom.js";
import type { Checker, Table } from "../../checker/checker.js";
import { PRESETS } from "../../checker/presets.js";
import { BUILT_IN_CHECKERS, DEFAULT_CHECKERS } from "../../checker/registry.js";
import { isTable, layer, subtable } from "../../checker/settings/tables.js";
import { remember } from "../collections/collections.js";
import { LineError, messageOf, SetupError } from "../errors/errors.js";
import { readText } from "../text/encoding.js";
import { splitLines } from "../text/lines.js";
import { ancestors } from "../text/paths.js";
import { readingFile } from "../text/reading.js";
import { suggest } from "../text/spelling.js";
import { type CheckerChoice, chooseChecker, splitSpecs } from "./checker-spec.js";
import { type FileSettings, RESERVED_NAMES, schemaFor } from "./schema.js";
import { lineOfKey, parseToml, validate } from "./toml.js";

/** The flags that shape a configuration. */
export interface ConfigOptions {
  readonly cwd: string;
  readonly config?: string;
  readonly preset?: string;
  readonly python?: string;
  readonly checkers?: readonly string[];
  readonly adapters?: readonly Checker[];
}

/** A configuration file over its preset, with the flags that choose checkers applied. */
export interface Config {
  readonly file?: string;
  /** Where its relative paths start. */
  readonly folder: string;
  /** The configuration that it inherits from. */
  readonly parent?: Config;
  readonly settings: FileSettings & Table;
  /** Settings from flags, which lie over a section's. */
  readonly flags: Table;
  readonly known: ReadonlyMap<string, Checker>;
  /** The checkers that the suite is meant for, whatever `-c` says. */
  readonly configured: readonly CheckerChoice[];
  readonly chosen: readonly CheckerChoice[];
}

function configFileIn(folder: string): string | undefined {
  const own = path.join(folder, "mdtest.toml");
  if (existsSync(own)) return own;
  const project = path.join(folder, "pyproject.toml");
  if (!existsSync(project)) return undefined;
  // Bytes, so that a project's file that says nothing of mdtest is never the cause of an error.
  const text = readingFile(project, () => readFileSync(project, "latin1").replaceAll("\0", ""));
  const named = /tool\s*\.\s*["']?mdtest\b/.test(text) || /^\s*\[tool\][^[]*^\s*mdtest\s*[.=]/m.test(text);
  const hasTable = (): boolean => "mdtest" in subtable(parseToml(splitLines(readText(project).text)), "tool");
  return named && readingFile(project, hasTable) ? project : undefined;
}

function presetNamed(name: string): Table {
  const preset = Object.hasOwn(PRESETS, name) ? PRESETS[name] : undefined;
  if (!preset) throw new SetupError(`unknown preset \`${name}\`. ${suggest(name, Object.keys(PRESETS))}`);
  return preset.settings;
}

/** In the file, the environment's paths are real ones, where a fence's are on the test's own disk. */
function withRealPaths(settings: FileSettings, folder: string): FileSettings {
  const { typeshed, python, "extra-paths": extra = [], ...environment } = settings.environment ?? {};
  return {
    ...settings,
    environment: { ...environment, typeshed: typeshed && pathToFileURL(path.resolve(folder, typeshed)).href },
    paths: [...(settings.paths ?? []), ...extra],
    python: settings.python ?? python,
  };
}

/** The complaint about the first of `paths` that is not there. */
export function missingFolder(paths: readonly string[] | undefined, folder: string): string | undefined {
  const missing = paths?.find((entry) => !existsSync(path.resolve(folder, entry)));
  return missing === undefined ? undefined : `\`paths\`: there is no folder \`${missing}\``;
}

/** An environment's name, or its path from a folder. */
export function pythonFrom(folder: string, python: string | undefined): string | undefined {
  return python === undefined || /^(active|python[\d.]*)$/.test(python) ? python : path.resolve(folder, python);
}

/** The settings with the code and the packages of the configuration above. Its environment takes the place of `active`. */
function inherited(own: FileSettings, { settings, folder }: Config): FileSettings {
  const dependencies = [...(settings.project?.dependencies ?? []), ...(own.project?.dependencies ?? [])];
  return layer({ "allow-builds": settings["allow-builds"] }, own, {
    paths: [...(own.paths ?? []), ...(settings.paths ?? []).map((entry) => path.resolve(folder, entry))],
    python: (own.python ?? "active") === "active" ? pythonFrom(folder, settings.python) : undefined,
    project: dependencies.length > 0 ? { dependencies } : undefined,
  });
}

interface ConfigFile {
  readonly settings: FileSettings;
  readonly known: ReadonlyMap<string, Checker>;
}

function readConfigFile(file: string, builtIn: ReadonlyMap<string, Checker>): ConfigFile {
  const folder = path.dirname(file);
  const lines = splitLines(readText(file).text);
  const document = parseToml(lines);
  const nested = subtable(document, "tool").mdtest;
  const prefix = isTable(nested) || path.basename(file) === "pyproject.toml" ? ["tool", "mdtest"] : [];
  const table = prefix.length > 0 ? subtable(subtable(document, "tool"), "mdtest") : document;
  const ownNames = Object.keys(subtable(table, "checker"));
  validate(schemaFor("file", [...builtIn.keys(), ...ownNames]), table, lines, prefix);
  const settings = table as FileSettings;
  const checkAt = (key: readonly string[], check: () => unknown): void => {
    try {
      check();
    } catch (error) {
      throw new LineError(lineOfKey(lines, [...prefix, ...key]), messageOf(error));
    }
  };
  const known = new Map(builtIn);
  for (const [name, definition] of Object.entries(settings.checker ?? {})) {
    checkAt(["checker", name], () => {
      if (known.has(name) || RESERVED_NAMES.includes(name)) throw new Error(`the name \`${name}\` is taken`);
    });
    known.set(name, customChecker(name, definition, folder));
  }
  const choose = (spec: string): unknown => chooseChecker(spec, known, folder);
  checkAt(["checkers"], () => splitSpecs(settings.checkers ?? []).map(choose));
  checkAt(["exact-messages"], () => settings["exact-messages"]?.map(choose));
  checkAt(["exact-types"], () => settings["exact-types"]?.map(choose));
  checkAt(["config-files"], () => Object.keys(settings["config-files"] ?? {}).map(choose));
  checkAt(["preset"], () => settings.preset === undefined || presetNamed(settings.preset));
  checkAt(["paths"], () => {
    const missing = missingFolder(settings.paths, folder);
    if (missing !== undefined) throw new Error(missing);
  });
  return { settings: withRealPaths(settings, folder), known };
}

/** Finds and reads the configuration of each suite, each file once. */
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
    const { cwd, python, adapters = [] } = this.flags;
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
      known: own.known,
      configured,
      chosen: flagged.length > 0 ? flagged : configured,
    };
  }
}
