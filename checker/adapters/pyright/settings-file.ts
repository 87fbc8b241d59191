import { existsSync } from "node:fs";
import path from "node:path";
import type { ProjectSettings, SettingsReader, SettingsSource, Table, Target } from "../../checker.js";
import { changeTables } from "../../settings/documents.js";
import { patternsBelow, tableIn, withPlaces } from "../../settings/files.js";
import { isTable, layer, listOf, without } from "../../settings/tables.js";

const PATH_KEYS = ["extraPaths", "stubPath", "typeshedPath", "venvPath"];
/** The settings that a `typeCheckingMode` sets. */
const RULE = /^(?:report|enable|disable|analyze|deprecate|strict[A-Z])/;

function readOne(source: SettingsSource, file: string, names: readonly string[]): Table | undefined {
  const table = tableIn(source, file, ...names);
  if (!table) return undefined;
  const place = (written: string): string => path.resolve(path.dirname(file), written);
  const environments = [table.executionEnvironments].flat().filter(isTable);
  return layer(withPlaces(table, [...PATH_KEYS, "extends"], place), {
    executionEnvironments:
      table.executionEnvironments && environments.map((one) => withPlaces(one, ["root", "extraPaths"], place)),
    strict: table.strict && patternsBelow(table.strict, file, source.folder, "src/"),
    ignore: source.asWritten && table.ignore && patternsBelow(table.ignore, file, source.folder, "src/"),
  });
}

function readExtended(
  source: SettingsSource,
  file: string,
  names: readonly string[],
  seen: readonly string[],
): Table | undefined {
  if (seen.includes(file))
    source.refuse(
      `\`extends\` forms a cycle: ${[...seen, file].map((one) => path.basename(one)).join(" extends ")}. Remove one of them`,
    );
  const table = readOne(source, file, names);
  if (typeof table?.extends !== "string") return table;
  const base = readExtended(source, table.extends, names, [...seen, file]) ?? {};
  // A `typeCheckingMode` resets every rule that the extended file has set.
  const reset = "typeCheckingMode" in table ? Object.keys(base).filter((key) => RULE.test(key)) : [];
  return layer(without(base, ...reset), without(table, "extends"));
}

/** Reads a file and those that it extends, and applies the first execution environment that contains the tests. */
function readPyrightFile(source: SettingsSource, names: readonly string[]): ProjectSettings | undefined {
  const table = readExtended(source, source.file, names, []);
  if (!table) return undefined;
  const holdsTests = ({ root }: Table): boolean =>
    typeof root === "string" && !path.relative(root, source.testFolder ?? source.folder).startsWith("..");
  const { root, ...environment } = [table.executionEnvironments].flat().filter(isTable).find(holdsTests) ?? {};
  const stubs = path.join(path.dirname(source.file), "typings");
  const merged = layer(
    { stubPath: existsSync(stubs) ? stubs : undefined },
    without(table, "executionEnvironments", "$schema"),
    environment,
  );
  const extra = listOf(merged.extraPaths ?? [path.join(path.dirname(source.file), "src")].filter(existsSync));
  return { table: layer(merged, { extraPaths: root && [root, ...extra] }) };
}

function pyrightTarget({ pythonVersion, pythonPlatform, venvPath, venv }: Table): Target {
  const platform =
    typeof pythonPlatform === "string" ? pythonPlatform.toLowerCase().replace("windows", "win32") : undefined;
  const python = typeof venvPath === "string" && typeof venv === "string" ? path.join(venvPath, venv) : undefined;
  return { version: pythonVersion, platform, python };
}

/** `names` are the tables of `pyproject.toml` that the checker reads. */
export function pyrightSettings(...names: readonly string[]): SettingsReader {
  return {
    files: ["pyrightconfig.json", "pyproject.toml"],
    read: (source) => readPyrightFile(source, names),
    change: changeTables(...names),
    target: pyrightTarget,
    switchedOn: (table) => without(table, "ignore", ...(table.typeCheckingMode === "off" ? ["typeCheckingMode"] : [])),
  };
}
