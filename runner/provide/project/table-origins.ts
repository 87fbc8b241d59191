// Where packages come from according to the tables of uv, Poetry, PDM, Pipenv, pixi and Rye, and to lock files.

import { readdirSync } from "node:fs";
import path from "node:path";
import type { Table } from "../../../checker/checker.js";
import { isTable, subtable } from "../../../checker/settings/tables.js";
import { parseToml } from "../../config/toml.js";
import { isFolder } from "../../text/paths.js";
import { readingFile, readLines } from "../../text/reading.js";
import { normalName } from "../installed.js";
import { isPublic } from "../sources/indexes.js";
import { type Declarations, type Index, type IndexList, type Origin, sourceAt } from "./origin.js";
import { indexAt, originOfLine, TRIES_UNRELEASED } from "./pip-origins.js";
import { at, tablesAt, texts } from "./values.js";

const REPOSITORY_KEYS = ["git", "hg", "svn", "bzr"];
const LOCATION_KEYS = ["path", "url", "file", "directory", "editable", "virtual"];

/** The origin that a table gives with a key such as `git` or `path`. The tools agree on those keys. */
function locatedIn(name: string, entry: Table, file: string): Origin[] {
  const [repository] = REPOSITORY_KEYS.flatMap((key) => texts(entry[key]));
  const [place] = LOCATION_KEYS.flatMap((key) => texts(entry[key]));
  const common = { name: normalName(name), file };
  if (repository !== undefined) return [{ kind: "location", location: repository, written: repository, ...common }];
  return place === undefined ? [] : [{ ...sourceAt(place, path.dirname(file)), written: place, ...common }];
}

/** `indexes` are those to which an entry can refer by name. */
function originsOfTable(table: unknown, indexes: readonly Index[], file: string): Origin[] {
  return Object.entries(isTable(table) ? table : {}).flatMap(([name, value]): Origin[] => {
    const entries = [value].flat().filter(isTable);
    const located = entries.flatMap((entry) => locatedIn(name, entry, file));
    const all = entries.flatMap((entry) => texts(entry.index ?? entry.source).map((written) => ({ entry, written })));
    // The tests install no extra or group of the project, so of the sources for those, the first is as good as any.
    const named = all.some(({ entry }) => entry.extra || entry.group || !entry.marker) ? all.slice(0, 1) : all;
    const pins = named.map(({ entry, written }) => ({
      index: written.includes("://")
        ? indexAt(written, path.dirname(file))
        : (indexes.find((index) => index.name?.toLowerCase() === written.toLowerCase()) ?? { name: written }),
      marker: texts(entry.marker)[0],
    }));
    const [first] = named;
    if (located.length > 0 || !first) return located;
    return [{ kind: "index", pins, name: normalName(name), file, written: first.written }];
  });
}

/** Poetry's entry for PyPI has no URL. */
function indexOf(entry: Table, file: string): Index {
  const [url = "https://pypi.org/simple"] = texts(entry.url);
  const isFlat = entry.format === "flat" || /^find.links$/.test(String(entry.type));
  return { ...indexAt(url, path.dirname(file)), name: texts(entry.name)[0], format: isFlat ? "flat" : undefined };
}

/** The last index replaces PyPI if the file turns that off, and does not list it again. */
function listOfIndexes(indexes: readonly Index[], replacesPypi: boolean, packages: readonly string[]): IndexList {
  const own = indexes.filter(({ url }) => !isPublic(url));
  const last = replacesPypi && own.length === indexes.length ? own.at(-1) : undefined;
  return {
    indexes: own.map((index) => ({ ...index, default: index === last })),
    packages: packages.map(normalName),
    isProjectWide: true,
  };
}

/** `above` is the `pyproject.toml` of the workspace, whose indexes a member can refer to. */
export function uvOrigins(pyproject: Table, file: string, above?: { table: Table; file: string }): Origin[] {
  const indexes = [{ table: pyproject, file }, ...(above ? [above] : [])].flatMap((one) =>
    tablesAt(one.table, "tool.uv.index").map((entry) => indexOf(entry, one.file)),
  );
  const sources = at(pyproject, "tool.uv.sources");
  return originsOfTable(sources, indexes, file);
}

/** The packages that `[tool.uv.sources]` takes from the workspace, for those that are not found among its members. */
export function workspaceOrigins(pyproject: Table, file: string): Origin[] {
  return Object.entries({ ...(at(pyproject, "tool.uv.sources") as object) })
    .filter(([, value]) => [value].flat().some((entry) => isTable(entry) && entry.workspace))
    .map(([name]) => ({ kind: "location", location: "the workspace", name: normalName(name), file, written: name }));
}

/** Poetry and Pipenv name PyPI for a package that needs nothing special, which leaves the choice of a mirror open. */
function withoutPypi(origins: readonly Origin[]): Origin[] {
  return origins.filter((origin) => origin.kind !== "index" || !origin.pins.every(({ index }) => isPublic(index.url)));
}

export function poetryDeclarations(pyproject: Table, file: string, packages: readonly string[]): Declarations {
  const sources = tablesAt(pyproject, "tool.poetry.source");
  const groups = Object.entries({ ...(at(pyproject, "tool.poetry.group") as object) })
    .filter(([name]) => !TRIES_UNRELEASED.test(name))
    .map(([, group]) => (isTable(group) ? group.dependencies : undefined));
  const tables = [at(pyproject, "tool.poetry.dependencies"), at(pyproject, "tool.poetry.dev-dependencies"), ...groups];
  const isPrimary = ({ priority = "primary", secondary }: Table): boolean =>
    !secondary && ["primary", "default"].includes(String(priority));
  const searched = sources.filter(({ priority }) => priority !== "explicit");
  const ordered = [...searched.filter(isPrimary), ...searched.filter((source) => !isPrimary(source))];
  const indexesOf = (entries: readonly Table[]): Index[] => entries.map((entry) => indexOf(entry, file));
  return {
    origins: withoutPypi(tables.flatMap((table) => originsOfTable(table, indexesOf(sources), file))),
    lists: [listOfIndexes(indexesOf(ordered), searched.some(isPrimary), packages)],
  };
}

function matches(name: string, pattern: string): boolean {
  return new RegExp(`^${pattern.replace(/[^\w*-]/g, ".").replace(/\*+/g, ".*")}$`).test(name);
}

/** In PDM and Rye, the source with PyPI's name replaces it. PDM can also send names that match a pattern to a source. */
export function pdmDeclarations(pyproject: Table, file: string, packages: readonly string[]): Declarations {
  const sources = [...tablesAt(pyproject, "tool.pdm.source"), ...tablesAt(pyproject, "tool.rye.sources")];
  const isMain = ({ name }: Table): boolean => name === "pypi" || name === "default";
  const ordered = [...sources.filter((source) => !isMain(source)), ...sources.filter(isMain)];
  const pinned = sources.flatMap((source) =>
    texts(source.include_packages).flatMap((written) =>
      [written, ...packages]
        .map(normalName)
        .filter((name) => /^[\w-]+$/.test(name) && matches(name, normalName(written)))
        .map((name): Origin => ({ kind: "index", pins: [{ index: indexOf(source, file) }], name, file, written })),
    ),
  );
  const overrides = Object.entries({ ...(at(pyproject, "tool.pdm.resolution.overrides") as object) })
    .filter(([, value]) => String(value).includes("/"))
    .flatMap(([name, value]) => originOfLine({ file, text: `${name} @ ${value}` }, path.dirname(file)));
  const indexes = ordered.map((source) => indexOf(source, file));
  return { origins: [...overrides, ...pinned], lists: [listOfIndexes(indexes, sources.some(isMain), packages)] };
}

/** `pixi` is the content of `pixi.toml`, or `[tool.pixi]`. */
export function pixiDeclarations(pixi: Table, file: string): Declarations {
  const tables = [pixi, ...tablesAt(pixi, "feature"), ...tablesAt(pixi, "target")].map((part) =>
    subtable(part, "pypi-dependencies"),
  );
  const options = { ...subtable(subtable(pixi, "workspace"), "pypi-options"), ...subtable(pixi, "pypi-options") };
  const urls = [...texts(options["extra-index-urls"]), ...texts(options["index-url"])];
  const indexes = urls.map((url) => indexAt(url, path.dirname(file)));
  return {
    origins: tables.flatMap((table) => originsOfTable(table, [], file)),
    lists: [listOfIndexes(indexes, "index-url" in options, tables.flatMap(Object.keys))],
  };
}

/** Pipenv takes a package from the first source, unless the package names another. */
export function pipfileDeclarations(file: string): Declarations {
  const pipfile = readingFile(file, () => parseToml(readLines(file)));
  const indexes = tablesAt(pipfile, "source").map((entry) => indexOf(entry, file));
  const tables = Object.entries(pipfile).flatMap(([key, table]) =>
    isTable(table) && !["requires", "scripts", "pipenv"].includes(key) ? [table] : [],
  );
  return {
    origins: withoutPypi(tables.flatMap((table) => originsOfTable(table, indexes, file))),
    lists: [listOfIndexes(indexes.slice(0, 1), true, tables.flatMap(Object.keys))],
  };
}

/** uv records a folder of `find-links` like an index. */
function lockedIndex(written: string, file: string): Index {
  const { url = "" } = indexAt(written, path.dirname(file));
  const isFlat = isFolder(url) && readdirSync(url).some((name) => /\.(?:whl|tar\.gz)$/.test(name));
  return { url, format: isFlat ? "flat" : undefined };
}

function lockedOrigins(entry: Table, file: string): Origin[] {
  const [name, source] = [String(entry.name), subtable(entry, "source")];
  const [written] = texts(source.registry ?? entry.index ?? (source.type === "legacy" ? source.url : undefined));
  if (written !== undefined)
    return [{ kind: "index", pins: [{ index: lockedIndex(written, file) }], name: normalName(name), file, written }];
  const repositories = [source.type === "git" && source.url, subtable(entry, "vcs").url].map((git) => ({ git }));
  const tables = [...repositories, source, entry, subtable(entry, "directory"), subtable(entry, "archive")];
  return tables.flatMap((table) => locatedIn(name, table, file)).slice(0, 1);
}

/** A lock file also knows the origins of indirect dependencies. */
export function lockDeclarations(file: string): Declarations {
  // The lists of files are most of a lock, and would take most of the time. Blank lines keep the numbers of the rest.
  const lines = readLines(file).map((line) => (/^\s+\{ ?(?:url|file) = .*\},$/.test(line) ? "" : line));
  const lock = readingFile(file, () => parseToml(lines));
  const entries = [...tablesAt(lock, "package"), ...tablesAt(lock, "packages")];
  return { origins: withoutPypi(entries.flatMap((entry) => lockedOrigins(entry, file))) };
}
