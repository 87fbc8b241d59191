import type { ProjectSettings, SettingsSource, Table, Target } from "../../checker.js";
import { patternsBelow, tableIn, withPlaces } from "../../settings/files.js";
import { isTable, layer, readingOwnPackages, subtable, without } from "../../settings/tables.js";

export const PATH_KEYS = ["root", "extra-paths", "typeshed"];

export function readTyFile(source: SettingsSource): ProjectSettings | undefined {
  const { file, folder } = source;
  const table = tableIn(source, file, "ty");
  if (!table) return undefined;
  const environment = withPlaces(subtable(table, "environment"), [...PATH_KEYS, "python"], (written) =>
    source.place(written, file),
  );
  const overrides = [table.overrides]
    .flat()
    .filter(isTable)
    .flatMap((override) => {
      const [include = [], exclude = []] = [override.include ?? "**", override.exclude].map((globs) =>
        patternsBelow(globs, file, folder, "src/"),
      );
      return include.length > 0
        ? [layer(without(override, "exclude"), { include, exclude: exclude.length > 0 ? exclude : undefined })]
        : [];
    });
  return {
    table: layer(without(table, "overrides"), { environment, overrides: overrides.length > 0 ? overrides : undefined }),
  };
}

export function tyTarget(table: Table): Target {
  const environment = subtable(table, "environment");
  return {
    version: environment["python-version"],
    platform: environment["python-platform"],
    python: environment.python,
  };
}

export function tySwitchedOn(table: Table, isOwnModule: (name: string) => boolean): Table {
  const { rules, analysis, overrides } = table;
  return {
    ...table,
    ...(isTable(rules) && rules.all === "ignore" && { rules: without(rules, "all") }),
    ...(isTable(analysis) && { analysis: readingOwnPackages(analysis, isOwnModule) }),
    ...(Array.isArray(overrides) && { overrides: overrides.map((one) => tySwitchedOn(one, isOwnModule)) }),
  };
}
