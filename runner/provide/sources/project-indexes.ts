// Adds the indexes that a project's files name to those in the user's settings.

import { stringify } from "smol-toml";
import type { Table } from "../../../checker/checker.js";
import { layer, without } from "../../../checker/settings/tables.js";
import { digest } from "../../text/digest.js";
import { namesIn } from "../installed.js";
import { describeOrigin, type Index, type Origin } from "../project/origin.js";
import type { Scope } from "../project/scope.js";
import { onlyIndexes, plainUrl, searchedIndexes } from "./indexes.js";
import { indexesOf, type Sources, words } from "./sources.js";

function hasCredentials(url: unknown): boolean {
  return URL.canParse(String(url)) && new URL(String(url)).username !== "";
}

/** An index as the user's own settings have it, since those are where its credentials usually are. */
function configured({ name, url, format }: Index, sources: Sources): Table {
  const links = [sources["find-links"] ?? [], words(process.env.UV_FIND_LINKS)].flat();
  const known: Table[] = [
    ...searchedIndexes(sources),
    ...indexesOf(sources),
    ...links.map((link) => ({ url: link, format: "flat" })),
  ];
  const same = known.filter((one) => url !== undefined && plainUrl(String(one.url)) === plainUrl(url));
  // As in uv, a variable can give a name another URL.
  const named = (url === undefined ? known : searchedIndexes({})).find(
    (one) => name !== undefined && one.name === name,
  );
  const urls = [url, ...same.map((one) => one.url)];
  const own = { name: name?.replace(/[^\w.-]/g, "-"), url: urls.find(hasCredentials) ?? url, format };
  return without(named ?? layer(...same.toReversed(), own, { name: same[0]?.name }), "default", "explicit");
}

/** The indexes to which a package is pinned, each with its marker. */
export function pinsOf(origin: Origin | undefined, sources: Sources): { index: Table; marker?: string }[] {
  if (origin?.kind !== "index") return [];
  return origin.pins.map(({ index, marker }) => {
    const found = configured(index, sources);
    if (found.url === undefined) throw new Error(`${describeOrigin(origin)}, but no index has that name. Define it`);
    return { index: { name: `index-${digest(found.url)}`, ...found }, marker };
  });
}

/** `no-index` turns off the indexes that a project adds, but not those to which it pins a package. */
function withIndexes(sources: Sources, indexes: readonly Index[], hasPins: boolean, emptyFolder: string): Sources {
  if (sources["no-index"] === true)
    return hasPins ? onlyIndexes(without(sources, "no-index"), [{ url: emptyFolder, default: true }]) : sources;
  if (indexes.length === 0) return sources;
  const main = indexes.findLast((index) => index.default);
  const own = indexes.filter((index) => index !== main).map((index) => configured(index, sources));
  const users = searchedIndexes(sources);
  // The default index is searched last, so the project's is listed twice to come before the user's other indexes.
  const last = main ? [configured(main, sources), ...users.filter((index) => !index.default)] : users;
  const replacement = main ? [{ ...without(configured(main, sources), "name"), default: true }] : [];
  return onlyIndexes(sources, [...own, ...last, ...replacement]);
}

/** The settings for installing these packages in a scope. */
export function inScope(sources: Sources, scope: Scope, names: readonly string[], emptyFolder: string): Sources {
  const hasPins = names.some((name) => scope.origins.has(name));
  const unlisted = [...scope.origins.keys()].filter(
    (name) => !names.includes(name) && namesIn(name)[0] === name && !name.endsWith("-"),
  );
  return {
    ...withIndexes(sources, scope.indexes, hasPins, emptyFolder),
    // Older releases of uv cannot exclude a package, but a marker that never matches does the same.
    "override-dependencies": scope.supplied.map((name) => `${name}; python_version < '0'`),
    // uv may look at another package of such a name before mdtest learns that it is needed. That must run no code.
    "no-build-package": unlisted,
  };
}

/**
 * A `pyproject.toml` that sends some of the requirements to their indexes, or nothing if none is pinned. uv takes the
 * index of a single package from no other kind of file.
 */
export function pinningProject(requirements: readonly string[], scope: Scope, sources: Sources): string | undefined {
  const pinned = requirements.flatMap((line) => {
    const [name = ""] = namesIn(line);
    const pins = pinsOf(scope.origins.get(name), sources);
    return pins.length > 0 ? [{ line, name, pins }] : [];
  });
  if (pinned.length === 0) return undefined;
  const indexes = new Map(pinned.flatMap(({ pins }) => pins.map(({ index }) => [index.name, index])));
  const uv = {
    workspace: { members: [] },
    index: [...indexes.values()].map((index) => ({ ...index, explicit: true })),
    sources: Object.fromEntries(
      pinned.map(({ name, pins }) => [name, pins.map(({ index, marker }) => layer({ index: index.name, marker }))]),
    ),
  };
  const project = { name: "mdtest-dependencies", version: "0", dependencies: pinned.map(({ line }) => line) };
  return stringify({ project, tool: { uv } });
}
