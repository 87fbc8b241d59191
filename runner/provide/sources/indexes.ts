import type { Table } from "../../../checker/checker.js";
import { layer, listOf, without } from "../../../checker/settings/tables.js";
import type { PipLocations } from "./pip-settings.js";
import { indexesOf, mergeSources, type Sources, words } from "./sources.js";

/** uv's variables allow a name before the URL, as in `internal=https://…`. */
function withoutName(index: string): string {
  return index.replace(/^[\w.-]+=/, "");
}

/** The index that replaces PyPI according to uv's variables and these settings. */
export function defaultIndex(sources: Sources): string | undefined {
  const { UV_DEFAULT_INDEX, UV_INDEX_URL } = process.env;
  const configured = indexesOf(sources).find((index) => index.default === true)?.url ?? sources["index-url"];
  const url = UV_DEFAULT_INDEX || UV_INDEX_URL || configured;
  return typeof url === "string" ? withoutName(url) : undefined;
}

/** The indexes that uv searches before the default one, according to its variables and these settings. */
export function additionalIndexes(sources: Sources): Table[] {
  const { UV_INDEX, UV_EXTRA_INDEX_URL } = process.env;
  return [
    ...[...words(UV_INDEX), ...words(UV_EXTRA_INDEX_URL)].map((index) => ({ url: withoutName(index) })),
    ...indexesOf(sources).filter((index) => !index.explicit && !index.default),
    ...listOf(sources["extra-index-url"]).map((url) => ({ url })),
  ];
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
export function withPipLocations(uv: Sources, pip: PipLocations, keyringIndexes: readonly string[]): Sources {
  const indexAt = (url: string): Table => ({ url, ...(keyringIndexes.includes(url) && { authenticate: "always" }) });
  const main = mainIndex(uv, pip);
  // pip takes the best version from all indexes, and uv stops at the first index that has the package. A user who
  // gave uv an additional index relies on uv's rule, which keeps a public package from replacing a private one.
  const usesPipRule = pip.extraIndexes.length > 0 && additionalIndexes(uv).length === 0;
  // uv searches `index` before `extra-index-url`, so the latter is converted to keep its place before pip's indexes.
  const index = [
    ...listOf(uv["extra-index-url"]).map((url) => ({ url })),
    ...pip.extraIndexes.map(indexAt),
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
