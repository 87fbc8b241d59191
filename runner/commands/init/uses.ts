// How a project uses one checker: its config files, and the commands that run it.

import path from "node:path";
import type { Checker, Table, Usage } from "../../../checker/checker.js";
import { covers } from "../../../checker/settings/files.js";
import { listOf } from "../../../checker/settings/tables.js";
import { remember, unique } from "../../collections/collections.js";
import { findCheckerFile, readCheckerFile } from "../../config/checker-files.js";
import { unlessMalformed, unreadableConfigAdvice } from "../../provide/project/documents.js";
import { at } from "../../provide/project/values.js";
import { ancestorsUpTo, displayPath, isWithin } from "../../text/paths.js";
import type { Call } from "./calls.js";

/** One configuration file of a checker. */
export interface ConfigFile {
  readonly file: string;
  readonly table: Table;
  /** The real paths and patterns of the files that it checks, and of those that it leaves out. */
  readonly include: readonly string[];
  readonly exclude: readonly string[];
}

export class CheckerUse {
  readonly #inFolder = new Map<string, ConfigFile | undefined>();
  readonly #ofCall = new Map<Call, ConfigFile | undefined>();

  constructor(
    readonly checker: Checker,
    readonly usage: Usage,
    readonly calls: readonly Call[],
    private readonly folder: string,
    private readonly top: string,
    private readonly advice: string[],
  ) {}

  #settings(file: string, table: Table): ConfigFile {
    // Some checkers take a key with either separator.
    const patterns = (key: string): string[] => listOf(at(table, key) ?? at(table, key.replaceAll("-", "_")));
    const places = (key: string): string[] =>
      patterns(key).map((pattern) => path.resolve(path.dirname(file), pattern.replace(/^\$\{?\w+_DIR\}?/, ".")));
    // Exclusions with a negated pattern are ignored, because checking one file too many is safer than missing one.
    const excludeKeys = this.usage.excludeKeys.filter((key) => !patterns(key).some((one) => one.startsWith("!")));
    return { file, table, include: places(this.usage.includeKey), exclude: excludeKeys.flatMap(places) };
  }

  #settingsIn(folder: string): ConfigFile | undefined {
    return remember(this.#inFolder, folder, () => {
      const found = findCheckerFile(folder, this.checker);
      if (!found) return undefined;
      const file = path.join(folder, found.name);
      if ("table" in found) return this.#settings(file, found.table);
      this.advice.push(unreadableConfigAdvice(displayPath(file, this.folder), this.checker.name, found.problem));
      return undefined;
    });
  }

  /** The settings that are nearest to a folder of the project. */
  nearest(folder: string): ConfigFile | undefined {
    const folders = ancestorsUpTo(folder, this.top);
    return folders.map((above) => this.#settingsIn(above)).find(Boolean);
  }

  settingsOf(call: Call): ConfigFile | undefined {
    const { configFile: file, cwd } = call;
    if (file === undefined) return this.nearest(cwd);
    return remember(this.#ofCall, call, () => {
      const read = (): Table[] => [
        readCheckerFile(file, this.checker, { folder: this.folder, workingFolder: cwd, isPassed: true })?.table ?? {},
      ];
      return unlessMalformed(file, this.advice, read).map((table) => this.#settings(file, table))[0];
    });
  }

  /** Whether a command checks a file. One that it names is checked even if the settings leave it out. */
  checks(call: Call, file: string): boolean {
    if (call.receivesFile?.(file)) return true;
    const settings = this.settingsOf(call);
    if (call.receivesFile && call.paths.length === 0) return false;
    if (call.paths.length === 0) return isWithin(call.cwd, file) && (!settings || takes(settings, file));
    const isLeftOut = (place: string): boolean => settings !== undefined && isExcludedBy(settings, place);
    return call.paths.some((named) => covers(named, file) && (isLeftOut(named) || !isLeftOut(file)));
  }

  /** The paths and patterns that the top-level config file and the commands name. */
  get named(): string[] {
    const all = [this.nearest(this.folder), ...this.calls.map((call) => this.settingsOf(call))];
    return unique([...all.flatMap((settings) => settings?.include ?? []), ...this.calls.flatMap(({ paths }) => paths)]);
  }
}

export function isExcludedBy({ exclude }: ConfigFile, file: string): boolean {
  return exclude.some((pattern) => covers(pattern, file));
}

export function takes(settings: ConfigFile, file: string): boolean {
  const { include } = settings;
  return (include.length === 0 || include.some((pattern) => covers(pattern, file))) && !isExcludedBy(settings, file);
}
