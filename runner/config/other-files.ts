import path from "node:path";
import { entriesOf } from "../../checker/project/disk.js";
import { BUILT_IN_CHECKERS } from "../../checker/registry.js";
import type { Config } from "./config.js";
import { readConfigFile } from "./file.js";

function isConfigFile(file: string): boolean {
  try {
    readConfigFile(file, new Map(BUILT_IN_CHECKERS.map((checker) => [checker.name, checker])));
    return true;
  } catch {
    return false;
  }
}

/** The other files in a config file's folder that `--config` would accept, except for checkers' own config files. */
export function otherConfigFiles({ file, folder, settings, known }: Config): string[] {
  const ofCheckers = [
    ...[...known.values()].flatMap((checker) => checker.settings?.files ?? []),
    ...Object.values(settings["config-files"] ?? {}),
  ].map((name) => path.resolve(folder, name));
  return entriesOf(folder)
    .filter((name) => name.endsWith(".toml"))
    .map((name) => path.join(folder, name))
    .filter((other) => other !== file && !ofCheckers.includes(other) && isConfigFile(other));
}
