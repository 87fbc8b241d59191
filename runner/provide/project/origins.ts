// Collects what a project's own files say about where its packages come from.

import { existsSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import type { Table } from "../../../checker/checker.js";
import { entriesOf } from "../../../checker/project/disk.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { subtable } from "../../../checker/settings/tables.js";
import { unique } from "../../collections/collections.js";
import { readPyproject } from "../../config/pyproject.js";
import { SetupError } from "../../errors/errors.js";
import { searchableText } from "../../text/encoding.js";
import { ancestors, ancestorsUpTo, isFile } from "../../text/paths.js";
import { namesIn, normalName } from "../installed.js";
import { type Metadata, readMetadata } from "./metadata.js";
import type { Declarations, IndexList, Origin } from "./origin.js";
import { metadataOrigins, requirementsDeclarations, TRIES_UNRELEASED, toxDeclarations } from "./pip-origins.js";
import { LOCK_FILES, requirementsFilesIn } from "./requirement-lists.js";
import {
  lockDeclarations,
  pdmDeclarations,
  pipfileDeclarations,
  pixiDeclarations,
  poetryDeclarations,
  uvOrigins,
  workspaceOrigins,
} from "./table-origins.js";
import { at, readIfThere, texts } from "./values.js";

export interface ProjectOrigins {
  /** The folder for which they were read. */
  readonly folder: string;
  /** The normal name of the project itself, which has no origin. */
  readonly name?: string;
  /** By the package's normal name. */
  readonly origins: ReadonlyMap<string, Origin>;
  readonly lists: readonly IndexList[];
}

interface Workspace {
  readonly file: string;
  readonly table: Table;
  /** The folders of its members, starting with its root. */
  readonly members: readonly string[];
}

const MAIN_REQUIREMENTS = /^requirements(?:\/(?:base|common|main|default|prod\w*))?\.(?:txt|in)$/;

function textOf(file: string): string {
  return isFile(file) ? searchableText(readRegularFile(file)) : "";
}

function isProject(folder: string): boolean {
  const declares = /^\s*\[?(?:project|tool\.poetry|tool\.uv|build-system)\b/m;
  const others = ["setup.py", "Pipfile", "pixi.toml"].map((name) => path.join(folder, name));
  return declares.test(textOf(path.join(folder, "pyproject.toml"))) || others.some(existsSync);
}

/** The members of the uv workspace whose root is this folder, without the root. */
export function membersOf(folder: string, pyproject: Table = readPyproject(folder)): string[] {
  const patterns = (key: string): string[] =>
    texts(at(pyproject, `tool.uv.workspace.${key}`)).map((glob) => `${glob}/pyproject.toml`);
  return globSync(patterns("members"), { cwd: folder, ignore: patterns("exclude"), absolute: true })
    .sort()
    .map((file) => path.resolve(file, ".."));
}

function workspaceOf(project: string): Workspace | undefined {
  for (const root of ancestors(project)) {
    const file = path.join(root, "pyproject.toml");
    if (!/\bworkspace\b/.test(textOf(file))) continue;
    const table = readPyproject(root);
    const members = unique([root, ...membersOf(root, table)]);
    if (members.length > 1 && members.includes(project)) return { file, table, members };
  }
  return undefined;
}

/** The folder of the uv workspace that a project is a member of, or else its own. */
export function workspaceRootOf(project: string): string {
  return workspaceOf(project)?.members[0] ?? project;
}

/** A file that cannot be read matters only for the packages that it mentions, and only if it names some location. */
function unlessUnreadable(file: string, read: () => Declarations | Declarations[]): Declarations[] {
  try {
    return existsSync(file) ? [read()].flat() : [];
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    const place = error.place && path.resolve(error.place.file);
    const text = textOf(place ?? file);
    const problem = `${error.place ? `line ${error.place.line}: ` : ""}${error.message}`;
    const names = /:\/\/|\bpath\b|\bworkspace\b/.test(text) ? unique(text.match(/[\w.-]+/g) ?? []).map(normalName) : [];
    return [{ origins: names.map((name) => ({ kind: "unknown", problem, name, file: place ?? file, written: name })) }];
  }
}

function packagesOf({ dependencies = [], groups }: Metadata): string[] {
  return namesIn([...dependencies, ...groups.flatMap(({ requirements }) => requirements)].join("\n"));
}

/** What a project states together with its dependencies. That also counts when another project depends on it. */
function manifestOf(folder: string, workspace: Workspace | undefined): Declarations[] {
  const file = path.join(folder, "pyproject.toml");
  const first = [file, path.join(folder, "setup.cfg"), path.join(folder, "setup.py")].find(existsSync) ?? file;
  return unlessUnreadable(first, () => {
    const [pyproject, metadata] = [readPyproject(folder), readMetadata(folder)];
    const packages = packagesOf(metadata);
    const pixi = subtable(subtable(pyproject, "tool"), "pixi");
    return [
      { origins: uvOrigins(pyproject, file, workspace) },
      poetryDeclarations(pyproject, file, packages),
      pdmDeclarations(pyproject, file, packages),
      pixiDeclarations(pixi, file),
      ...metadata.requirementsFiles.filter(existsSync).map((one) => requirementsDeclarations(one, folder, true)),
      { origins: metadataOrigins(metadata) },
    ];
  });
}

function memberOrigins({ file, members }: Workspace): Declarations[] {
  return members.flatMap((folder) =>
    unlessUnreadable(path.join(folder, "pyproject.toml"), () => ({
      origins: texts(at(readPyproject(folder), "project.name")).map(
        (name): Origin => ({ kind: "folder", folder, name: normalName(name), file, written: "members" }),
      ),
    })),
  );
}

/** The files that describe an environment for working on the project. */
function environmentsIn(folder: string): Declarations[] {
  const constraints = entriesOf(folder).filter((name) => /\.(?:txt|in)$/.test(name) && name.includes("constraints"));
  const lists = [...requirementsFilesIn(folder), ...constraints.sort()]
    .filter((name) => !TRIES_UNRELEASED.test(name))
    .map((name) => ({ name, isMain: MAIN_REQUIREMENTS.test(name) }))
    .sort((a, b) => Number(b.isMain) - Number(a.isMain));
  const read = (name: string, reader: (file: string) => Declarations | Declarations[]): Declarations[] =>
    unlessUnreadable(path.join(folder, name), () => reader(path.join(folder, name)));
  return [
    ...read("Pipfile", pipfileDeclarations),
    ...read("pixi.toml", (file) => pixiDeclarations(readIfThere(folder, "pixi.toml"), file)),
    ...lists.flatMap(({ name, isMain }) => read(name, (file) => requirementsDeclarations(file, folder, isMain))),
    ...read("tox.ini", toxDeclarations),
    ...LOCK_FILES.flatMap((name) => read(name, lockDeclarations)),
  ];
}

/**
 * Reads the project that contains this folder, its workspace, and the projects that it takes from a path. If several
 * files give an origin for one package, the nearest to the project wins.
 */
export function readOrigins(folder: string): ProjectOrigins {
  const top = ancestors(folder).find((above) => isProject(above) || existsSync(path.join(above, ".git"))) ?? folder;
  const workspace = workspaceOf(top);
  const near = unique([...ancestorsUpTo(folder, top), ...(workspace?.members.slice(0, 1) ?? [])]);
  const found = [
    ...near.flatMap((one) => manifestOf(one, workspace)),
    ...(workspace ? memberOrigins(workspace) : []),
    ...near.flatMap(environmentsIn),
  ];
  const read = new Set(near);
  for (const { origins } of found) {
    for (const origin of origins) {
      if (origin.kind !== "folder" || read.has(origin.folder)) continue;
      read.add(origin.folder);
      // Another project's indexes must not turn off PyPI for this one.
      const theirs = manifestOf(origin.folder, workspace).map(({ origins, lists = [] }) => ({
        origins,
        lists: lists.map((list) => ({ ...list, isProjectWide: false })),
      }));
      found.push(...theirs);
    }
  }
  const file = path.join(top, "pyproject.toml");
  found.push(...unlessUnreadable(file, () => ({ origins: workspaceOrigins(readPyproject(top), file) })));
  const all = found.flatMap(({ origins }) => origins);
  const name = nameOfProject(top);
  return {
    folder,
    name,
    origins: new Map(all.flatMap((origin) => (origin.name === name ? [] : [[origin.name, origin] as const])).reverse()),
    lists: found.flatMap(({ lists = [] }) => lists).filter(({ indexes }) => indexes.length > 0),
  };
}

/** A config file that is in no project, such as at the root of a repository, speaks for the projects in its `paths`. */
export function originsFor(folder: string, paths: readonly string[]): ProjectOrigins {
  const around = readOrigins(folder);
  if (around.name !== undefined) return around;
  const all = [around, ...unique(paths.flatMap((root) => ancestors(root).find(isProject) ?? [])).map(readOrigins)];
  return {
    folder,
    name: all[1]?.name,
    origins: new Map(all.toReversed().flatMap(({ origins }) => [...origins])),
    lists: all.flatMap(({ lists }) => lists),
  };
}

/** The normal name of the project in this folder. */
function nameOfProject(folder: string): string | undefined {
  try {
    return isProject(folder) ? normalName(readMetadata(folder).name) : undefined;
  } catch (error) {
    if (error instanceof SetupError) return undefined;
    throw error;
  }
}

/** The normal name of the project that contains this folder. */
export function projectAround(folder: string): string | undefined {
  const top = ancestors(folder).find(isProject);
  return top && nameOfProject(top);
}
