// The requirements that a project lists in any of its files, and the versions that it pins them to.

import path from "node:path";
import { groupBy, unique } from "../../collections/collections.js";
import { REQUIREMENT } from "../../config/schema.js";
import { parseToml } from "../../config/toml.js";
import { isFile } from "../../text/paths.js";
import { readingFile, readLines } from "../../text/reading.js";
import { namesIn, normalName } from "../installed.js";
import { packageOf } from "./distributions.js";
import { readYaml, unlessMalformed } from "./documents.js";
import type { Layout } from "./layout.js";
import { readMetadata } from "./metadata.js";
import {
  LOCK_FILES,
  requirementsFilesIn,
  requirementsIn,
  sortRequirements,
  withoutComment,
} from "./requirement-lists.js";
import { readIfThere, tablesAt, texts } from "./values.js";

/** Requirements that are installed together, such as an extra or a requirements file. */
export interface Group {
  /** The real file that lists them. */
  readonly file: string;
  readonly requirements: readonly string[];
}

export interface Pin {
  readonly version: string;
  readonly file: string;
}

export interface Declared {
  readonly groups: readonly Group[];
  /** By the package's normal name. */
  readonly pins: ReadonlyMap<string, Pin>;
}

export function nameOf(requirement: string): string {
  return namesIn(requirement.trim())[0] ?? "";
}

function toxLists(file: string): string[][] {
  const folder = path.dirname(file);
  return Object.values(readIfThere(folder, path.basename(file))).map((section) =>
    texts((section as { deps?: unknown }).deps)
      .flatMap((text) => text.split("\n"))
      .map((line) => line.replace(/^[\w!,{}.-]+:\s+/, ""))
      .filter((line) => !/^[-{]/.test(line)),
  );
}

/** A hook's repository is named after its package, and tagged with that package's version. */
function hookLists(file: string): string[][] {
  return tablesAt(readYaml(file), "repos").flatMap((repo) => {
    const version = /^v?(\d+(?:\.\d+)+)$/.exec(String(repo.rev))?.[1];
    const words = String(repo.repo)
      .replace(/\.git$/, "")
      .split(/[/-]/);
    return tablesAt(repo, "hooks").map(({ id, additional_dependencies: more }) => {
      const name = String(id).split("-")[0] ?? "";
      // With an option such as `--index-url`, the packages may be private ones.
      const packages = texts(more).some((line) => line.startsWith("-")) ? [] : texts(more);
      return [...(version && words.includes(name) ? [`${name}==${version}`] : []), ...packages];
    });
  });
}

/** A lock file has the version of every installed package, not only of the project's direct requirements. */
function lockLists(file: string): string[][] {
  const lock = readingFile(file, () => parseToml(readLines(file)));
  const packages = [...tablesAt(lock, "package"), ...tablesAt(lock, "packages")];
  return [packages.flatMap(({ name, version }) => (version === undefined ? [] : [`${name}==${version}`]))];
}

/** If a file pins a package to different versions for different Pythons, the package counts as not pinned. */
function pinsIn({ file, requirements }: Group): [string, Pin][] {
  return [...groupBy(requirements, nameOf)].flatMap(([name, lines]): [string, Pin][] => {
    const [version, other] = unique(lines.map((line) => /^[^;]*?==\s*(\d[\w.+!]*)\s*(?:[,;)]|$)/.exec(line)?.[1]));
    return version === undefined || other !== undefined ? [] : [[normalName(name), { version, file }]];
  });
}

export function declaredIn({ folder, top, distributions, origins }: Layout, advice: string[]): Declared {
  const isLocated = (line: string): boolean =>
    origins.has(packageOf(line, folder)) && !REQUIREMENT.test(withoutComment(line));
  const groupOf = (file: string, lines: readonly string[]): Group => ({
    file,
    // Where a package comes from is for its origin to say.
    requirements: sortRequirements(lines.map((line) => (isLocated(line) ? packageOf(line, folder) : line))).named,
  });
  const read = (filesIn: (folder: string) => readonly string[], lists: (file: string) => string[][]): Group[] =>
    unique([folder, top])
      .flatMap((one) =>
        filesIn(one)
          .toSorted()
          .map((name) => path.join(one, name)),
      )
      .filter(isFile)
      .flatMap((file) => unlessMalformed(file, advice, () => lists(file).map((lines) => groupOf(file, lines))));
  const groups = [
    ...[...distributions, ...(top === folder ? [] : [readMetadata(top)])].flatMap(({ folder: own, groups: lists }) =>
      lists.map(({ requirements }) => groupOf(path.join(own, "pyproject.toml"), requirements)),
    ),
    ...read(requirementsFilesIn, (file) => [requirementsIn(file)]),
    ...read(() => ["tox.ini"], toxLists),
    ...read(() => [".pre-commit-config.yaml"], hookLists),
  ];
  const locks = read(() => LOCK_FILES, lockLists);
  // If a package is pinned in several files, the first pin wins.
  return { groups, pins: new Map([...locks, ...groups].flatMap(pinsIn).reverse()) };
}
