// Decides what a project's origins mean for one install.

import { Modules } from "../../../checker/project/libraries.js";
import { digest } from "../../text/digest.js";
import { displayPath } from "../../text/paths.js";
import { installedIn, namesIn, normalName } from "../installed.js";
import { withoutCredentials } from "../sources/credentials.js";
import { codeOf } from "./code.js";
import { readMetadata } from "./metadata.js";
import { describeOrigin, type Index, type Origin } from "./origin.js";
import { type ProjectOrigins, projectAround } from "./origins.js";

/** Where the packages of one install may come from, besides what the user's own settings say. */
export interface Scope {
  /** A package that has an origin comes from its index, and from nowhere if it has none. */
  readonly origins: ReadonlyMap<string, Origin>;
  /** These are searched before the user's indexes. */
  readonly indexes: readonly Index[];
  /** Packages that the tests get in another way. They are not installed, even if another package needs them. */
  readonly supplied: readonly string[];
  /** The folder of mdtest.toml. */
  readonly folder: string;
}

export const NO_SCOPE: Scope = { origins: new Map(), indexes: [], supplied: [], folder: "." };

/** How to give the tests a package that comes from no index. `base` is the folder of mdtest.toml. */
export function remedyFor(origin: Origin, base: string): string {
  if (origin.kind === "unknown") return "fix that file";
  const root = origin.kind === "folder" ? codeOf(readMetadata(origin.folder))?.root : undefined;
  if (root !== undefined) return `add "${displayPath(root, base)}" to \`paths\` in mdtest.toml`;
  return "set `python` in mdtest.toml to an environment that has it, or add a folder with its code to `paths`";
}

/** Throws if one of the packages comes from no index. `direct` are the names that the user asked for. */
export function assertFromIndexes(scope: Scope, names: readonly string[], direct: readonly string[]): void {
  const problems = names.flatMap((name) => {
    const origin = scope.origins.get(name);
    if (!origin || origin.kind === "index") return [];
    const isDirect = direct.includes(name);
    const steps = [
      ...(isDirect && origin.kind !== "unknown" ? ["remove it from `project.dependencies`"] : []),
      ...(scope.supplied.includes(name) ? [] : [remedyFor(origin, scope.folder)]),
    ];
    const reason = isDirect ? "" : `Another dependency needs \`${name}\`. `;
    return `${reason}${describeOrigin(origin)}, so a package of that name from an index is not installed. To use yours, ${steps.join(", and ")}`;
  });
  if (problems.length > 0) throw new Error(problems.join("\n"));
}

/** `paths` are the tests' import roots, and `installed` the package folders of their Python environment. */
export function dependencyScope(
  { folder, name: own, origins, lists }: ProjectOrigins,
  requirements: readonly string[],
  paths: readonly string[],
  installed: readonly string[],
): Scope {
  const wanted = namesIn(requirements.join("\n"));
  const [modules, projects] = [new Modules(paths), paths.map(projectAround)];
  const isInPaths = (name: string): boolean =>
    projects.includes(name) || modules.fileOf(name.replaceAll("-", "_")) !== undefined;
  const others = [...origins.values()].filter(({ kind }) => kind !== "index").map(({ name }) => name);
  const inEnvironment = new Set(
    others.length > 0 ? installed.flatMap((folder) => [...installedIn(folder).keys()]) : [],
  );
  const used = lists.filter((list) => list.isProjectWide || list.packages.some((name) => wanted.includes(name)));
  return {
    folder,
    origins,
    indexes: used.flatMap(({ indexes, isProjectWide }) =>
      indexes.map((index) => ({ ...index, default: isProjectWide && index.default })),
    ),
    supplied: [
      // A user who asks for the project itself wants a release of it.
      ...(own !== undefined && !wanted.includes(own) && isInPaths(own) ? [own] : []),
      ...others.filter((name) => isInPaths(name) || inEnvironment.has(name)),
    ],
  };
}

/** Only the checker itself follows the project. The packages that it needs are not those that the tests import. */
export function checkerScope({ folder, origins, lists }: ProjectOrigins, distribution: string): Scope {
  const name = normalName(distribution);
  const origin = origins.get(name);
  const used = lists.filter(({ packages }) => packages.includes(name));
  return {
    folder,
    origins: new Map(origin ? [[name, origin]] : []),
    indexes: used.flatMap(({ indexes }) => indexes),
    supplied: [],
  };
}

/**
 * What a cache key needs, so that packages from other sources are not taken for these. It is empty if the scope does
 * not affect any package that the text mentions.
 */
export function scopeKey({ origins, indexes, supplied }: Scope, text: string): string[] {
  const names = new Set((text.match(/[\w.-]+/g) ?? []).map(normalName));
  const plain = ({ name, url }: Index): string => withoutCredentials(url ?? name ?? "");
  const facts = [
    ...indexes.map(plain),
    ...supplied.filter((name) => names.has(name)),
    ...[...origins.values()]
      .filter(({ name }) => names.has(name))
      .map((origin) => [origin.name, origin.kind === "index" && origin.pins.map(({ index }) => plain(index))]),
  ];
  return facts.length > 0 ? [digest(facts)] : [];
}
