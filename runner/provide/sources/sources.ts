// The user's settings for uv and pip say where packages come from. Any other setting was meant for the user's own
// installs, and could change what ours install or overwrite, so neither program ever reads the user's files itself.

import path from "node:path";
import type { Table } from "../../../checker/checker.js";
import { isTable, layer } from "../../../checker/settings/tables.js";

/** One layer of settings, under uv's names and with no relative path. */
export type Sources = Table;

export const LIST_KEYS = ["index", "extra-index-url", "find-links", "allow-insecure-host", "no-proxy"];
export const OTHER_KEYS = [
  ...["index-url", "no-index", "index-strategy", "keyring-provider", "native-tls", "system-certs", "offline"],
  ...["http-proxy", "https-proxy"],
];

/** A URL as it is, or a path from a folder. */
export function located(place: string, folder: string): string {
  return /^[a-z][a-z0-9+.-]+:/i.test(place) ? place : path.resolve(folder, place);
}

export function indexesOf(sources: Sources): Table[] {
  return [sources.index].flat().filter(isTable);
}

/** The index that takes the place of PyPI. */
export function defaultIndex(sources: Sources): string | undefined {
  const url = indexesOf(sources).find((index) => index.default === true)?.url ?? sources["index-url"];
  return typeof url === "string" ? url : undefined;
}

/** Joins layers as uv does: the first to set a key wins, and lists add up. */
export function joinSources(layers: readonly Sources[]): Sources {
  const lists = LIST_KEYS.map((key) => [key, layers.flatMap((sources) => sources[key] ?? [])] as const);
  return layer(...layers.toReversed(), Object.fromEntries(lists.filter(([, items]) => items.length > 0)));
}

/** The machine's variables, with those that match `dropped` and not `kept` unset. */
export function scrubbed(dropped: RegExp, kept?: RegExp): Record<string, undefined> {
  const names = Object.keys(process.env).filter((name) => dropped.test(name) && !kept?.test(name));
  return Object.fromEntries(names.map((name) => [name, undefined]));
}
