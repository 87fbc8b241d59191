import path from "node:path";
import type { Config } from "../config/config.js";
import { configLock, mayBeSnapshotOf, suiteLock } from "../suite/places.js";
import { isWithin, realPath } from "../text/paths.js";

/** The real files and folders on which results depend. A folder stands for all that is in it. */
export interface Inputs {
  readonly suites: readonly string[];
  /** All others but the suites' snapshot files, which are known by their names. */
  readonly places: readonly string[];
}

/** What decides results under a configuration, in whichever suite. */
export function configInputs(config: Config): Inputs {
  const { file, folder, settings, chosen } = config;
  const named = [...(settings.paths ?? []), ...Object.values(settings["config-files"] ?? {})];
  const programs = chosen
    .flatMap(({ executable, checker }) => executable ?? checker.command?.[0] ?? [])
    .filter(path.isAbsolute);
  const own = [...(file === undefined ? [] : [file]), configLock(config)];
  return { suites: [], places: [...own, ...named.map((entry) => path.resolve(folder, entry)), ...programs] };
}

export function suiteInputs(suite: string, config: Config): Inputs {
  return { suites: [suite], places: [suiteLock(suite), ...configInputs(config).places] };
}

/** Whether any of these files, given by their real paths, is among the inputs. */
export function isAffected(inputs: Inputs, changed: readonly string[]): boolean {
  const suites = inputs.suites.map(realPath);
  const places = [...suites, ...inputs.places.map(realPath)];
  return changed.some(
    (file) => places.some((place) => isWithin(place, file)) || suites.some((suite) => mayBeSnapshotOf(suite, file)),
  );
}
