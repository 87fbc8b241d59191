// For a test in place, a checker finds its own config files. mdtest's overrides go into copies of all the files that it
// could choose, so that mdtest need not know which one it does choose.

import path from "node:path";
import { stringify } from "smol-toml";
import type { Documents, ProjectConfig, SettingsReader, Setup, Table } from "../checker.js";
import { isTable, subtable } from "./tables.js";

export function iniText(sections: Table): string {
  const text = (value: unknown): string =>
    value === true ? "True" : value === false ? "False" : [value].flat().join(", ").replaceAll("\n", "\n  ");
  return Object.keys(sections)
    .flatMap((name) => [
      `[${name}]`,
      ...Object.entries(subtable(sections, name)).map(([key, value]) => `${key} = ${text(value)}`),
    ])
    .join("\n");
}

export function documentText(file: string, document: Table): string {
  if (/\.jsonc?$/i.test(file)) return JSON.stringify(document, undefined, 2);
  return /\.toml$/i.test(file) ? stringify(document) : iniText(document);
}

/** The `change` of a checker whose settings are at the top of its own files, and under these names in `[tool]`. */
export function changeTables(...names: readonly string[]): SettingsReader["change"] {
  return (file, document, change) => {
    if (path.basename(file) !== "pyproject.toml" && !isTable(document.tool)) return change(document);
    const tool = subtable(document, "tool");
    const changed = names.filter((name) => isTable(tool[name])).map((name) => [name, change(subtable(tool, name))]);
    return changed.length > 0 ? { ...document, tool: { ...tool, ...Object.fromEntries(changed) } } : document;
  };
}

/** Applies a change to every table that a checker may read. It is told whose table each is, and in which file. */
export function changeDocuments(
  documents: Documents,
  own: SettingsReader,
  change: (table: Table, reader: SettingsReader, file: string) => Table,
): Documents {
  const changed = Object.entries(documents).map(([file, document]) => {
    const readers = [own, ...(own.borrows ?? [])].filter(({ files }) => files.includes(path.basename(file)));
    const apply = (result: Table, reader: SettingsReader): Table =>
      reader.change(file, result, (table) => change(table, reader, file));
    return [file, (readers.length > 0 ? readers : [own]).reduce(apply, document)];
  });
  return Object.fromEntries(changed);
}

/** The folder that a checker takes for the root of the project. */
export function rootOf({
  file,
  isPassed,
  documents,
  workingFolder,
}: Pick<ProjectConfig, "file" | "isPassed" | "documents" | "workingFolder">): string {
  const marker = (isPassed ? undefined : file) ?? Object.keys(documents).find((one) => one.endsWith("pyproject.toml"));
  return marker === undefined ? workingFolder : path.dirname(marker);
}

/** Applies a change to a checker's own tables. If there is none, a file with the name `fresh` gets one. */
export function overridden(
  config: ProjectConfig,
  own: SettingsReader,
  change: (table: Table, file: string) => Table,
  fresh?: string,
): Documents {
  const added = config.file === undefined && fresh !== undefined ? { [path.join(rootOf(config), fresh)]: {} } : {};
  return changeDocuments({ ...added, ...config.documents }, own, (table, reader, file) =>
    reader === own ? change(table, file) : table,
  );
}

/** The part of a checker's table that comes from mdtest's settings. */
export function ownTableOf({ table, ownTable = table }: Setup): Table {
  return ownTable;
}

/** The folders with these names in the project's root, if the checker finds its own settings and so searches them. */
export function defaultFolders({ inPlace }: Setup, ...names: readonly string[]): string[] {
  const config = inPlace?.config;
  return config ? names.map((name) => path.join(rootOf(config), name)) : [];
}

/** The flags for the parts of the target that the config files do not decide. */
export function targetFlags(setup: Setup, versionFlag: string, platformFlag: string): string[] {
  const { setsVersion, setsPlatform } = setup.inPlace?.config ?? {};
  return [
    ...(setsVersion ? [] : [versionFlag, setup.pythonVersion]),
    ...(setsPlatform ? [] : [platformFlag, setup.pythonPlatform]),
  ];
}
