import { existsSync, readFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import type { Table } from "../../../checker/checker.js";
import { isTable, layer, subtable, without } from "../../../checker/settings/tables.js";
import { parseToml } from "../../config/toml.js";
import { ancestors } from "../../text/paths.js";
import { readingFile, readLines } from "../../text/reading.js";
import { normalName } from "../installed.js";
import type { Sources } from "./sources.js";
import { indexesOf, LIST_KEYS, located, OTHER_KEYS } from "./sources.js";

const INDEX_KEYS = ["name", "url", "default", "explicit", "format", "authenticate", "ignore-error-codes"];

/** uv's variables that say where packages come from, how to reach them, and where uv keeps its own files. */
export const UV_SOURCE_VARIABLES =
  /^UV_(?:(?:DEFAULT_|EXTRA_|NO_)?INDEX(?:_\w+)?|FIND_LINKS|KEYRING_PROVIDER|INSECURE_HOST|NATIVE_TLS|SYSTEM_CERTS|OFFLINE|HTTP_\w+|REQUEST_TIMEOUT|CONCURRENT_\w+|CACHE_DIR|NO_CACHE|CREDENTIALS_DIR|PYTHON_INSTALL_DIR)$/i;

function only(table: Table, keys: readonly string[]): Table {
  return Object.fromEntries(Object.entries(table).filter(([key]) => keys.includes(key)));
}

function sourcesIn(table: Table, folder: string): Sources {
  const place = (value: unknown): string => located(String(value), folder);
  const places = (key: string): string[] | undefined => (key in table ? [table[key]].flat().map(place) : undefined);
  return layer(only(table, [...LIST_KEYS, ...OTHER_KEYS]), {
    index: table.index && indexesOf(table).map((index) => ({ ...only(index, INDEX_KEYS), url: place(index.url) })),
    "index-url": places("index-url")?.[0],
    "extra-index-url": places("extra-index-url"),
    "find-links": places("find-links"),
  });
}

function readSettings(file: string): Table | undefined {
  if (!existsSync(file)) return undefined;
  const document = readingFile(file, () => parseToml(readLines(file)));
  const table = path.basename(file) === "pyproject.toml" ? subtable(document, "tool").uv : document;
  return isTable(table) ? table : undefined;
}

/** The nearest file of the project, and that of the workspace around it, which is where uv reads a member's settings. */
function projectFiles(folder: string): string[] {
  const found = ancestors(folder).flatMap((above) => {
    const files = ["uv.toml", "pyproject.toml"].map((name) => path.join(above, name));
    return files.filter((file) => existsSync(file) && /uv\.toml$|tool\.uv\b/.test(file + readFileSync(file, "latin1")));
  });
  const workspace = found.find((file) => /^\s*\[tool\.uv\.workspace\]/m.test(readFileSync(file, "latin1")));
  return found.filter((file) =>
    [found[0], workspace].some((kept) => kept && path.dirname(kept) === path.dirname(file)),
  );
}

function settingsFiles(folder: string): string[] {
  const { UV_CONFIG_FILE, UV_NO_CONFIG = "", XDG_CONFIG_HOME, XDG_CONFIG_DIRS, APPDATA, PROGRAMDATA } = process.env;
  if (UV_CONFIG_FILE) return [path.resolve(UV_CONFIG_FILE)];
  if (/^(?:1|true|yes|on)$/i.test(UV_NO_CONFIG)) return [];
  const inFolder = (place: string | undefined): string[] => (place ? [path.join(place, "uv", "uv.toml")] : []);
  const [user, system] =
    process.platform === "win32"
      ? [APPDATA, [PROGRAMDATA]]
      : [
          XDG_CONFIG_HOME || path.join(os.homedir(), ".config"),
          [...(XDG_CONFIG_DIRS || "/etc/xdg").split(":"), "/etc"],
        ];
  return [...projectFiles(folder), ...inFolder(user), ...system.flatMap(inFolder).filter(existsSync).slice(0, 1)];
}

/**
 * The sources in uv's files, from the strongest to the weakest. An `explicit` index serves only the packages that
 * `[tool.uv.sources]` sends there, so it is opened if one of them is `wanted`.
 */
export function uvSources(folder: string, wanted: readonly string[]): Sources[] {
  const files = settingsFiles(folder).map((file) => ({ file, table: readSettings(file) ?? {} }));
  const pinned = files
    .flatMap(({ table }) => Object.entries(subtable(table, "sources")))
    .filter(([name]) => wanted.includes(normalName(name)))
    .flatMap(([, source]) =>
      [source]
        .flat()
        .filter(isTable)
        .map(({ index }) => index),
    );
  return files
    .flatMap(({ file, table }) => [subtable(table, "pip"), table].map((part) => sourcesIn(part, path.dirname(file))))
    .map((sources) => {
      const isPinned = ({ name }: Table): boolean => name !== undefined && pinned.includes(name);
      const opened = indexesOf(sources)
        .filter(isPinned)
        .map((index) => without(index, "explicit"));
      return layer(sources, {
        index: sources.index && [...opened, ...indexesOf(sources).filter((index) => !isPinned(index))],
      });
    });
}
