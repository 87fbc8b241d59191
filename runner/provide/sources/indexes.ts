import type { Table } from "../../../checker/checker.js";
import { layer, listOf, without } from "../../../checker/settings/tables.js";
import type { PipLocations } from "./pip-settings.js";
import { indexesOf, mergeSources, resolveLocation, type Sources, words } from "./sources.js";

/** uv's variables that name indexes. */
export const INDEX_VARIABLES = ["UV_INDEX", "UV_EXTRA_INDEX_URL", "UV_DEFAULT_INDEX", "UV_INDEX_URL"];

export function isPublic(url: string = ""): boolean {
  return URL.canParse(url) && /^(?:www\.)?pypi\.(?:python\.)?org$/.test(new URL(url).hostname);
}

/** A URL without its credentials and with a final slash, for messages and for comparing. */
export function plainUrl(location: string): string {
  if (!URL.canParse(location)) return location;
  const { protocol, host, pathname } = new URL(location);
  return `${protocol}//${host}${pathname.replace(/\/?$/, "/")}`;
}

/** An index in one of uv's variables: a URL, `NAME=URL`, or the name of one in the settings. */
function variableIndex(value: string, sources: Sources): Table {
  const [, name, url = ""] = /^(?:([\w.-]+)=)?(.*)$/s.exec(value) ?? [];
  const named = indexesOf(sources).find((index) => index.name === value);
  return named ? without(named, "explicit", "default") : layer({ name, url: resolveLocation(url, process.cwd()) });
}

/** The index that replaces PyPI according to uv's variables and these settings. */
export function defaultIndex(sources: Sources): Table | undefined {
  const variable = process.env.UV_DEFAULT_INDEX || process.env.UV_INDEX_URL;
  if (variable) return variableIndex(variable, sources);
  const url = sources["index-url"];
  return indexesOf(sources).find((index) => index.default === true) ?? (url === undefined ? undefined : { url });
}

/** The indexes that uv searches before the default one, according to its variables and these settings. */
export function additionalIndexes(sources: Sources): Table[] {
  const { UV_INDEX, UV_EXTRA_INDEX_URL } = process.env;
  return [
    ...[...words(UV_INDEX), ...words(UV_EXTRA_INDEX_URL)].map((value) => variableIndex(value, sources)),
    ...indexesOf(sources).filter((index) => !index.explicit && !index.default),
    ...listOf(sources["extra-index-url"]).map((url) => ({ url })),
  ];
}

/** The indexes that uv searches, in order. PyPI is left out unless a setting names it. */
export function searchedIndexes(sources: Sources): Table[] {
  if (sources[IS_COMPLETE]) return indexesOf(sources);
  const main = defaultIndex(sources);
  return [...additionalIndexes(sources), ...(main ? [{ ...main, default: true }] : [])];
}

/** A key that marks settings to which uv's variables must add no index. It is not passed to uv. */
export const IS_COMPLETE = "is-complete";

/** The settings with these indexes in the place of all others. uv allows each name only once. */
export function onlyIndexes(sources: Sources, indexes: readonly Table[]): Sources {
  const index = indexes.map((one, at) =>
    indexes.findIndex(({ name }) => name === one.name) === at ? one : without(one, "name"),
  );
  return { ...without(sources, "index-url", "extra-index-url"), index, [IS_COMPLETE]: true };
}

export function namesAnIndex(uv: Sources): boolean {
  return defaultIndex(uv) !== undefined || additionalIndexes(uv).length > 0;
}

/** pip's main index counts only where uv's settings do not take its place. */
function mainIndex(uv: Sources, pip: PipLocations): PipLocations["index"] {
  const isReplaced = pip.index === false ? namesAnIndex(uv) : defaultIndex(uv) !== undefined;
  return isReplaced ? undefined : pip.index;
}

/**
 * Adds pip's locations to the user's uv settings, which win wherever the two disagree.
 * `keyringIndexes` are the indexes whose user name and password are both in the keyring.
 */
export function withPipLocations(
  uv: Sources,
  pip: PipLocations,
  keyringIndexes: readonly string[],
  hasProjectIndexes: boolean = false,
): Sources {
  const indexAt = (url: string): Table => ({ url, ...(keyringIndexes.includes(url) && { authenticate: "always" }) });
  const main = mainIndex(uv, pip);
  const last = defaultIndex(uv) ?? (main ? indexAt(main) : undefined);
  const [ownExtras, publicExtras] = [false, true].map((wanted) =>
    pip.extraIndexes.filter((url) => isPublic(url) === wanted).map(indexAt),
  ) as [Table[], Table[]];
  // pip takes the best version from all indexes, and uv stops at the first index that has the package. Only uv's rule
  // keeps a public package from replacing a private one. So it applies if PyPI is searched, which then comes last, and
  // if uv or the project has an additional index.
  const searchesPypi = last === undefined || isPublic(String(last.url)) || publicExtras.length > 0;
  const usesPipRule = ownExtras.length > 0 && !searchesPypi && additionalIndexes(uv).length === 0 && !hasProjectIndexes;
  const beforePypi = last && publicExtras.length > 0 ? [without(last, "name", "default")] : [];
  // uv searches `index` before `extra-index-url`, so the latter is converted to keep its place before pip's indexes.
  const index = [
    ...listOf(uv["extra-index-url"]).map((url) => ({ url })),
    ...ownExtras,
    ...beforePypi,
    ...publicExtras,
    ...(main ? [{ ...indexAt(main), default: true }] : []),
  ];
  const fromPip = layer({
    index,
    "find-links": pip.findLinks,
    "no-index": main === false || undefined,
    "index-strategy": usesPipRule ? "unsafe-best-match" : undefined,
  });
  return mergeSources([without(uv, "extra-index-url"), fromPip]);
}
