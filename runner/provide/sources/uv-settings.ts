import { existsSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Table } from "../../../checker/checker.js";
import { readRegularFile } from "../../../checker/project/read.js";
import { layer, subtable } from "../../../checker/settings/tables.js";
import { parseToml } from "../../config/toml.js";
import { searchableText } from "../../text/encoding.js";
import { ancestors } from "../../text/paths.js";
import { readingFile, readLines } from "../../text/reading.js";
import type { Sources } from "./sources.js";
import { indexesOf, isTrue, LIST_KEYS, mergeSources, resolveLocation, SCALAR_KEYS } from "./sources.js";

const INDEX_KEYS = ["name", "url", "default", "explicit", "format", "authenticate", "ignore-error-codes"];

/** uv's variables that say where packages come from, how to connect, and where uv keeps its own files. */
export const UV_SOURCE_VARIABLES =
  /^UV_(?:(?:DEFAULT_|EXTRA_|NO_)?INDEX(?:_\w+)?|FIND_LINKS|KEYRING_PROVIDER|INSECURE_HOST|NATIVE_TLS|SYSTEM_CERTS|OFFLINE|HTTP_\w+|REQUEST_TIMEOUT|CONCURRENT_\w+|CACHE_DIR|NO_CACHE|CREDENTIALS_DIR|PYTHON_INSTALL_DIR)$/i;

function pick(table: Table, keys: readonly string[]): Table {
  return Object.fromEntries(Object.entries(table).filter(([key]) => keys.includes(key)));
}

function sourcesIn(table: Table, folder: string): Sources {
  const resolve = (value: unknown): string => resolveLocation(String(value), folder);
  const locations = (key: string): string[] | undefined =>
    key in table ? [table[key]].flat().map(resolve) : undefined;
  return layer(pick(table, [...LIST_KEYS, ...SCALAR_KEYS]), {
    index: table.index && indexesOf(table).map((index) => ({ ...pick(index, INDEX_KEYS), url: resolve(index.url) })),
    "index-url": locations("index-url")?.[0],
    "extra-index-url": locations("extra-index-url"),
    "find-links": locations("find-links"),
  });
}

function readSettings(file: string): Table {
  if (!existsSync(file)) return {};
  const document = readingFile(file, () => parseToml(readLines(file)));
  return path.basename(file) === "pyproject.toml" ? subtable(subtable(document, "tool"), "uv") : document;
}

function hasUvSettings(file: string): boolean {
  return (
    existsSync(file) && (path.basename(file) === "uv.toml" || /tool\.uv\b/.test(searchableText(readRegularFile(file))))
  );
}

/** The nearest files with uv settings, and those of the enclosing workspace, where uv reads a member's settings. */
function projectFiles(folder: string): string[] {
  const found = ancestors(folder)
    .flatMap((above) => ["uv.toml", "pyproject.toml"].map((name) => path.join(above, name)))
    .filter(hasUvSettings);
  const workspace = found.find((file) => "workspace" in readSettings(file));
  return found.filter((file) =>
    [found[0], workspace].some((kept) => kept && path.dirname(kept) === path.dirname(file)),
  );
}

/** uv's config files, from the highest priority to the lowest. */
function configFiles(folder: string): string[] {
  const { UV_CONFIG_FILE, UV_NO_CONFIG, UV_NO_SYSTEM_CONFIG } = process.env;
  const { XDG_CONFIG_HOME, XDG_CONFIG_DIRS, APPDATA, PROGRAMDATA } = process.env;
  if (UV_CONFIG_FILE) return [path.resolve(UV_CONFIG_FILE)];
  if (isTrue(UV_NO_CONFIG)) return [];
  const fileIn = (place: string | undefined): string[] => (place ? [path.join(place, "uv", "uv.toml")] : []);
  const isWindows = process.platform === "win32";
  const user = isWindows ? APPDATA : XDG_CONFIG_HOME || path.join(os.homedir(), ".config");
  const system = isWindows ? [PROGRAMDATA] : [...(XDG_CONFIG_DIRS || "/etc/xdg").split(":"), "/etc"];
  const systemFile = isTrue(UV_NO_SYSTEM_CONFIG) ? [] : system.flatMap(fileIn).filter(existsSync).slice(0, 1);
  return [...projectFiles(folder), ...fileIn(user), ...systemFile];
}

/** The package sources in uv's config files. */
export function uvSources(folder: string): Sources {
  const files = configFiles(folder).map((file) => ({ base: path.dirname(file), table: readSettings(file) }));
  return mergeSources(
    files.flatMap(({ base, table }) => [sourcesIn(subtable(table, "pip"), base), sourcesIn(table, base)]),
  );
}
