// From the user's uv and pip settings, mdtest takes only where packages come from and how to connect. Other settings,
// such as constraints or an output file, could change what mdtest installs or overwrites. So mdtest reads the files
// itself and passes on what it needs, and neither uv nor pip sees them.

import path from "node:path";
import type { Table } from "../../../checker/checker.js";
import { isTable, layer } from "../../../checker/settings/tables.js";

/** Settings in the format of `uv.toml`, with absolute paths. */
export type Sources = Table;

/** Changes to the environment of a program. An undefined value unsets the variable. */
export type Variables = Readonly<Record<string, string | undefined>>;

export const LIST_KEYS = ["index", "extra-index-url", "find-links", "allow-insecure-host", "no-proxy"];
export const SCALAR_KEYS = [
  ...["index-url", "no-index", "index-strategy", "keyring-provider", "native-tls", "system-certs", "offline"],
  ...["http-proxy", "https-proxy"],
];

/** Returns a URL unchanged, and makes a path absolute. */
export function resolveLocation(location: string, folder: string): string {
  return /^[a-z][a-z0-9+.-]+:/i.test(location) ? location : path.resolve(folder, location);
}

/** Reads a boolean setting as both pip and uv do. */
export function isTrue(value: string = ""): boolean {
  return /^(?:1|y|yes|t|true|on)$/i.test(value);
}

export function words(value: string = ""): string[] {
  return value.split(/\s+/).filter(Boolean);
}

export function indexesOf(sources: Sources): Table[] {
  return [sources.index].flat().filter(isTable);
}

/** Merges settings as uv does: the first to set a key wins, and lists are concatenated. */
export function mergeSources(layers: readonly Sources[]): Sources {
  const lists = LIST_KEYS.map((key) => [key, layers.flatMap((sources) => sources[key] ?? [])] as const);
  return layer(...layers.toReversed(), Object.fromEntries(lists.filter(([, items]) => items.length > 0)));
}

/** Unsets the environment variables that match `dropped`, except those that match `kept`. */
export function unsetVariables(dropped: RegExp, kept?: RegExp): Variables {
  const names = Object.keys(process.env).filter((name) => dropped.test(name) && !kept?.test(name));
  return Object.fromEntries(names.map((name) => [name, undefined]));
}
