// Works out which imports the examples of a manual leave out, and suggests a `prelude` setting with them.

import path from "node:path";
import { breaksSetup } from "../../checker/codes.js";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import type { Modules } from "../../checker/project/libraries.js";
import { publicNames } from "../../checker/project/public-names.js";
import { STANDARD_MODULES } from "../../checker/project/standard-modules.js";
import { syntaxTree } from "../../checker/python/parser.js";
import { type Binding, scopeOf } from "../../checker/python/scopes.js";
import { compareText, groupBy, remember, unique } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { ownModuleNames } from "../config/own-modules.js";
import type { Failure } from "../judge/result.js";
import type { Verdict } from "../judge/verdict.js";
import { importStatementOf } from "../suite/document/names.js";
import { displayPath } from "../text/paths.js";
import { plural } from "../text/spelling.js";

/** What is kept of a page until the run ends. */
export interface PageCode {
  /** Its examples, without the imports that have failed. */
  readonly examples: readonly string[];
  /** The top-level modules that exist only on the page. */
  readonly ownModules: readonly string[];
}

interface UndefinedNames {
  readonly names: readonly string[];
  /** For each name that is used before a dot, the attributes that follow it. */
  readonly dotted: ReadonlyMap<string, readonly string[]>;
}

export function codeOfPage({ item: { sources, rules }, lines }: Verdict): PageCode {
  const failed = lines.filter(({ diagnostics }) =>
    diagnostics.some((found) => breaksSetup(found, rules.checker.dialect)),
  );
  const broken = new Set(failed.map(({ file, line }) => file.lines[line - 1]));
  const fences = sources.flat().flatMap((file) => file.fences.filter(({ example }) => example));
  return {
    examples: fences.map((fence) => fence.lines.filter((text) => !broken.has(text)).join("\n")),
    ownModules: sources.flat().map(({ path }) => path.slice(SOURCE_ROOT.length + 1).split(/[/.]/)[0] ?? ""),
  };
}

function packageOf({ imported }: Binding): string {
  return imported?.module.split(".")[0] ?? "";
}

/** The bindings that show what a name usually means: variables, and the imports that would work on any page. */
function bindingsOf({ examples, ownModules }: PageCode): Binding[] {
  const all = examples.flatMap((code) => scopeOf([syntaxTree(code)]).bindings);
  return all.filter((binding) => !binding.imported || !["", ...ownModules].includes(packageOf(binding)));
}

function mostCommon(texts: readonly string[]): string | undefined {
  return [...groupBy(texts, (text) => text)].sort(([a, x], [b, y]) => y.length - x.length || compareText(a, b))[0]?.[0];
}

/** For each public name of the documented packages, its package. */
function packageImports(config: Config, bindings: readonly Binding[], modules: Modules): Map<string, string> {
  const imported = bindings.map(packageOf).filter((name) => name !== "" && !STANDARD_MODULES.has(name));
  const own = ownModuleNames(config).filter((name) => modules.provides(name));
  const packages = unique([mostCommon(imported) ?? [], ...own].flat());
  return new Map(packages.flatMap((one) => publicNames(one, modules).map((name) => [name, one])));
}

/**
 * Whether the name refers to a submodule. A package may import a name from a submodule of the same name, which then
 * hides the submodule.
 */
function isSubmodule(name: string, inPackage: string, modules: Modules): boolean {
  const module = `${inPackage}.${name}`;
  return modules.fileOf(module) !== undefined && !publicNames(module, modules).includes(name);
}

/**
 * All the names of the standard modules that export a class of their own name with class attributes. mdtest cannot
 * read the standard library, and needs these to tell `datetime.now()` from `datetime.date`.
 */
const STANDARD_EXPORTS: ReadonlyMap<string, readonly string[]> = new Map([
  ["datetime", ["date", "time", "datetime", "timedelta", "timezone", "tzinfo", "UTC", "MINYEAR", "MAXYEAR"]],
]);

/** A module may export its own name. The attributes show which of the two is meant. In doubt, neither is imported. */
function moduleOrMember(name: string, attributes: readonly string[], modules: Modules): string[] {
  const complete = STANDARD_EXPORTS.get(name);
  const members = complete ?? publicNames(name, modules);
  const isOfModule = (one: string): boolean => members.includes(one) || modules.fileOf(`${name}.${one}`) !== undefined;
  if (!members.includes(name) || attributes.every(isOfModule)) return [`import ${name}`];
  // `publicNames` leaves out variables, so only a complete list proves that an attribute is not the module's.
  return complete && !attributes.some(isOfModule) ? [`from ${name} import ${name}`] : [];
}

/** The most common import of a name, unless the pages use that name for a variable at least as often. */
function usualImport(bindings: readonly Binding[]): string[] {
  const imports = bindings.flatMap(({ imported }) => (imported ? [importStatementOf(imported)] : []));
  const usual = 2 * imports.length > bindings.length ? mostCommon(imports) : undefined;
  return usual === undefined ? [] : [usual];
}

/** The import for a name that no page binds. `attributes` is missing unless the name is used before a dot. */
function likelyImport(
  name: string,
  attributes: readonly string[] | undefined,
  fromPackage: string | undefined,
  modules: Modules,
): string[] {
  // Only a name before a dot can be a module.
  if (fromPackage !== undefined)
    return attributes || !isSubmodule(name, fromPackage, modules) ? [`from ${fromPackage} import ${name}`] : [];
  const isModule = STANDARD_MODULES.has(name) || modules.provides(name);
  return attributes && isModule ? moduleOrMember(name, attributes, modules) : [];
}

/** Joins the imports from one module. */
function sortedImports(lines: readonly string[]): string[] {
  const groups = groupBy(lines.toSorted(compareText), (line) =>
    line.startsWith("from ") ? line.split(" import ")[0] : line,
  );
  const joined = [...groups.values()].map(([first = "", ...rest]) =>
    [first, ...rest.map((line) => line.split(" import ")[1])].join(", "),
  );
  return [...joined.filter((line) => line.startsWith("import ")), ...joined.filter((line) => line.startsWith("from "))];
}

/** The import that each of these undefined names most likely lacks. A name that pages use for a variable gets none. */
function importsFor(
  { names, dotted }: UndefinedNames,
  pages: readonly PageCode[],
  config: Config,
  modules: Modules,
): string[] {
  const bindings = pages.flatMap(bindingsOf);
  const byName = groupBy(bindings, ({ name }) => name);
  const ofPackages = packageImports(config, bindings, modules);
  return names.flatMap((name) => {
    const [known, attributes] = [byName.get(name), dotted.get(name)];
    // Some pages import such a module and others its class, so other pages are no guide.
    if (attributes && STANDARD_EXPORTS.has(name)) return moduleOrMember(name, attributes, modules);
    return known ? usualImport(known) : likelyImport(name, attributes, ofPackages.get(name), modules);
  });
}

function undefinedIn(failures: readonly Failure[]): UndefinedNames {
  const uses = failures.flatMap(({ missing, excerpt }) =>
    missing?.kind === "name" && missing.name !== undefined ? [{ name: missing.name, text: excerpt?.at(-1)?.text }] : [],
  );
  const dotted = new Map<string, string[]>();
  for (const { name, text = "" } of uses) {
    const pattern = new RegExp(`(?<![\\p{L}\\p{N}_.])${name}\\.([\\p{L}\\p{N}_]*)`, "gu");
    for (const [, attribute = ""] of text.matchAll(pattern)) remember(dotted, name, () => []).push(attribute);
  }
  return { names: unique(uses.map(({ name }) => name)), dotted };
}

/** In a config file that is not meant for pages, a prelude would also apply to the type tests. */
function placeForPrelude(
  pages: readonly string[],
  { file, folder, settings }: Config,
): { place: string; settings: string } {
  const tops = unique(pages.map((page) => path.relative(folder, path.dirname(page)).split(path.sep)[0] ?? ""));
  const [top] = tops;
  if (file !== undefined && settings.preset === undefined && tops.length === 1 && top && top !== "..") {
    const { checkers, environment } = settings;
    const version = environment?.["python-version"];
    const lines = [
      'preset = "docs"',
      "inherit = true",
      ...(checkers ? [`checkers = ${JSON.stringify(checkers)}`] : []),
      ...(version ? [`environment.python-version = ${JSON.stringify(version)}`] : []),
    ];
    const own = displayPath(path.join(folder, top, "mdtest.toml"));
    return { place: `in a new file, ${own}`, settings: `${lines.join("\n")}\n` };
  }
  const shown = file === undefined ? "mdtest.toml" : displayPath(file);
  return {
    place: `at the top of ${shown.endsWith("pyproject.toml") ? `[tool.mdtest] in ${shown}` : shown}`,
    settings: "",
  };
}

/** Suggests a `prelude` setting with imports for as many undefined names as possible, added to the current prelude. */
export function preludeAdvice(
  failures: readonly Failure[],
  pages: ReadonlyMap<string, PageCode>,
  config: Config,
  modules: Modules,
): string[] {
  const lacked = undefinedIn(failures);
  const imports = lacked.names.length > 0 ? importsFor(lacked, [...pages.values()], config, modules) : [];
  if (imports.length === 0) return [];
  const lines = [config.settings.prelude?.trim() ?? "", ...sortedImports(imports)].filter(Boolean);
  const code = lines.join("\n");
  const value = code.includes("\n") ? `"""\n${code.replace(/\\|"(?="")/g, "\\$&")}\n"""` : JSON.stringify(code);
  const what = `Imports would define ${imports.length} of the ${plural(lacked.names.length, "undefined name")}`;
  const { place, settings } = placeForPrelude([...pages.keys()], config);
  return [
    `${what}. If the examples leave these imports out on purpose, put this ${place}:\n\n${settings}prelude = ${value}\n`,
  ];
}
