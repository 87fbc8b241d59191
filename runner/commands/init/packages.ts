// The packages that a project's type tests need besides its dependencies. Only packages that the project lists
// somewhere are used.

import { modulesImportedBy } from "../../../checker/python/imports.js";
import { unique } from "../../collections/collections.js";
import { normalName } from "../../provide/installed.js";
import { STUBS } from "../../provide/project/code.js";
import { type Declared, nameOf } from "../../provide/project/declared.js";
import type { PythonFile } from "./sources.js";

function modulesImportedIn(files: readonly PythonFile[]): Set<string> {
  return new Set(files.flatMap(({ text }) => modulesImportedBy(text, [])).map(normalName));
}

/** A package is usually named after its module, perhaps with "py" or "python", a plural or a version number added. */
function provides(requirement: string, modules: ReadonlySet<string>): boolean {
  const name = nameOf(requirement).replace(STUBS, "");
  const bare = name.replace(/^python-|-python$|-binary$/, "");
  return [name, bare, bare.replace(/^py-?/, ""), bare.replace(/-?py$|s$|(?<!\d)\d+$/, "")].some((one) =>
    modules.has(one),
  );
}

/**
 * The requirements for the tests' imports and for plugins. Of those listed together with a checker, also stubs and what
 * the library imports.
 */
export function importedPackages(
  { groups }: Declared,
  checkers: readonly string[],
  tests: readonly PythonFile[],
  library: readonly PythonFile[],
  plugins: readonly string[],
): string[] {
  const isChecker = (line: string): boolean => checkers.includes(nameOf(line));
  const beside = groups
    .filter(({ requirements }) => requirements.some(isChecker))
    .flatMap(({ requirements }) => requirements);
  const all = [...beside, ...groups.flatMap(({ requirements }) => requirements)];
  const [byTests, byLibrary] = [modulesImportedIn(tests), modulesImportedIn(beside.length > 0 ? library : [])];
  for (const plugin of plugins) byTests.add(normalName(plugin.split(/[.:]/)[0] ?? ""));
  const wanted = [
    ...beside.filter((line) => STUBS.test(nameOf(line)) || provides(line, byLibrary)),
    ...all.filter((line) => provides(line, byTests)),
  ];
  return unique(wanted.filter((line) => !isChecker(line)));
}

/** The requirement with the version that the project pins, if it pins one. */
export function pinned(requirement: string, { pins }: Declared): string {
  const version = pins.get(nameOf(requirement))?.version;
  const [, name, marker = ""] = /^([\w.-]+\s*(?:\[.*?\])?)[^;]*(;.*)?$/.exec(requirement) ?? [];
  return version === undefined || name === undefined ? requirement : `${name.trim()}==${version}${marker}`;
}
