import type {
  Documents,
  Project,
  ProjectConfig,
  ProjectSettings,
  SettingsReader,
  SettingsSource,
  Setup,
  Table,
  Target,
} from "../../checker.js";
import { importRoots } from "../../project/disk.js";
import { changeTables, defaultFolders, overridden, ownTableOf } from "../../settings/documents.js";
import { patternsBelow, tableIn, withPlaces } from "../../settings/files.js";
import { isTable, layer, pathsOf, readingOwnPackages, subtable, without } from "../../settings/tables.js";
import { escapeVariables } from "../escapes.js";
import { defaultRules, overridesInPlace } from "./rules.js";

const PATH_KEYS = ["root", "extra-paths", "typeshed"];

function readTyFile(source: SettingsSource): ProjectSettings | undefined {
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

function tyTarget(table: Table): Target {
  const environment = subtable(table, "environment");
  return {
    version: environment["python-version"],
    platform: environment["python-platform"],
    python: environment.python,
  };
}

function tySwitchedOn(table: Table, isOwnModule: (name: string) => boolean): Table {
  const { rules, analysis, overrides } = table;
  return {
    ...table,
    ...(isTable(rules) && rules.all === "ignore" && { rules: without(rules, "all") }),
    ...(isTable(analysis) && { analysis: readingOwnPackages(analysis, isOwnModule) }),
    ...(Array.isArray(overrides) && { overrides: overrides.map((one) => tySwitchedOn(one, isOwnModule)) }),
  };
}

/** `--config-file` does not take a `pyproject.toml`, so its table goes into a file beside it. */
export function asTyToml(file: string): string {
  return file.replace(/pyproject\.toml$/, "mdtest-ty.toml");
}

/** Extra paths would come before the project's own roots, so `paths` is then added to the end of those. */
export function hasOwnRoots({ table }: Setup): boolean {
  return "root" in subtable(table, "environment");
}

function withOverrides(project: Project, config: ProjectConfig): Documents {
  const { setup } = project;
  const own = ownTableOf(setup);
  const placed = withPlaces(subtable(own, "environment"), PATH_KEYS, (one) =>
    escapeVariables(pathsOf(one, setup)[0] ?? one),
  );
  const change = (table: Table): Table => {
    const merged = layer({ rules: defaultRules(setup) }, table, own, { environment: placed });
    const overrides = [...[merged.overrides].flat().filter(isTable), ...overridesInPlace(setup, own)];
    const { root } = subtable(merged, "environment");
    const environment = { root: root && [root, escapeVariables(importRoots(project))].flat() };
    return layer(without(merged, "src", "baseline"), { environment, overrides });
  };
  const documents = overridden(config, TY_SETTINGS, change, "ty.toml");
  const { file = "", isPassed } = config;
  if (!isPassed || asTyToml(file) === file) return documents;
  const table = subtable(subtable(documents[file] ?? {}, "tool"), "ty");
  return { ...documents, [asTyToml(file)]: layer(table, { environment: setup.table.environment }) };
}

export function tyInputs(setup: Setup): string[] {
  const environment = subtable(setup.table, "environment");
  const named = PATH_KEYS.flatMap((key) => pathsOf(environment[key], setup));
  return [...named, ...(hasOwnRoots(setup) ? [] : defaultFolders(setup, "src", "python"))];
}

export const TY_SETTINGS: SettingsReader = {
  files: ["ty.toml", "pyproject.toml"],
  readsRequiresPython: true,
  read: readTyFile,
  change: changeTables("ty"),
  target: tyTarget,
  switchedOn: tySwitchedOn,
  withOverrides,
};
