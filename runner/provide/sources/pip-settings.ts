// uv reads none of pip's settings, and for many users only pip knows the index. This module reads them as pip does.

import { existsSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { expandHome } from "../../../checker/settings/tables.js";
import { parseIni } from "../../config/ini.js";
import { readingFile, readLines } from "../../text/reading.js";
import { isTrue, resolveLocation, words } from "./sources.js";

/** The settings that say where packages come from and how to connect. */
export const PIP_KEYS = [
  ...["index-url", "extra-index-url", "find-links", "no-index", "trusted-host", "cert", "client-cert", "proxy"],
  ...["keyring-provider", "no-input", "timeout", "retries"],
];
const ALIASES: Readonly<Record<string, string>> = { "default-timeout": "timeout", "pypi-url": "index-url" };
const FILE_NAME = process.platform === "win32" ? "pip.ini" : "pip.conf";

/** Values by the long name of pip's option. `cert` and `client-cert` are absolute paths. */
export type PipSettings = Readonly<Partial<Record<string, string>>>;

/** The places in which pip looks for packages, as URLs or absolute paths. */
export interface PipLocations {
  /** Undefined stands for PyPI, and false for no main index at all. */
  readonly index: string | false | undefined;
  readonly extraIndexes: readonly string[];
  readonly findLinks: readonly string[];
}

function systemFolders(): string[] {
  const { XDG_CONFIG_DIRS, PROGRAMDATA } = process.env;
  if (process.platform === "win32") return [`${PROGRAMDATA}/pip`];
  const xdg = (XDG_CONFIG_DIRS || "/etc/xdg").split(":").map((folder) => `${folder}/pip`);
  return [...xdg, ...(process.platform === "darwin" ? ["/Library/Application Support/pip"] : []), "/etc"];
}

function userFolders(): string[] {
  const { XDG_CONFIG_HOME, APPDATA } = process.env;
  const home = os.homedir();
  if (process.platform === "win32") return [`${home}/pip`, `${APPDATA}/pip`];
  const macOs = process.platform === "darwin" ? [`${home}/Library/Application Support/pip`] : [];
  return [`${home}/.pip`, `${XDG_CONFIG_HOME || `${home}/.config`}/pip`, ...macOs];
}

/** pip's config files, from the lowest priority to the highest. */
function configFiles(environments: readonly string[]): string[] {
  const { PIP_CONFIG_FILE } = process.env;
  if (PIP_CONFIG_FILE === os.devNull) return [];
  const filesIn = (folders: readonly string[]): string[] =>
    folders.map((folder) => path.join(folder, FILE_NAME)).filter(existsSync);
  const named = PIP_CONFIG_FILE && existsSync(PIP_CONFIG_FILE) ? [PIP_CONFIG_FILE] : [];
  const user = named.length > 0 ? [] : filesIn(userFolders());
  // pip runs in one environment, so the files of two are never combined.
  return [...filesIn(systemFolders()), ...user, ...filesIn(environments).slice(0, 1), ...named];
}

function normalKey(key: string): string {
  const name = key.toLowerCase().replace(/^--/, "").replaceAll("_", "-");
  return ALIASES[name] ?? name;
}

/** The last value of a key counts. If that is empty, the group does not set the key at all. */
function lastValues(entries: readonly (readonly [string, string | undefined])[]): [string, string][] {
  const values = new Map(entries.map(([key, value = ""]) => [normalKey(key), value]));
  return [...values].filter(([key, value]) => PIP_KEYS.includes(key) && value !== "");
}

/** `environments` are the prefixes of the Python environments that may have a config file, the likeliest first. */
export function readPipSettings(environments: readonly string[]): PipSettings {
  const files = configFiles(environments).map((file) => readingFile(file, () => parseIni(readLines(file), "")));
  const section = (name: string): [string, string][] => files.flatMap((file) => Object.entries(file[name] ?? {}));
  const variables = Object.entries(process.env)
    .filter(([name, value]) => name.startsWith("PIP_") && value)
    .map(([name, value]) => [name.slice("PIP_".length), value] as const);
  const settings = Object.fromEntries([section("global"), section("install"), variables].flatMap(lastValues));
  for (const key of ["cert", "client-cert"]) if (settings[key]) settings[key] = path.resolve(expandHome(settings[key]));
  return settings;
}

/** The path of a location on this machine, or undefined for a remote one. */
export function localPath(location: string): string | undefined {
  if (!/^file:/i.test(location)) return path.isAbsolute(location) ? location : undefined;
  try {
    return fileURLToPath(location);
  } catch {
    // uv explains what is wrong with the URL.
    return undefined;
  }
}

export function pipLocations(settings: PipSettings): PipLocations {
  const resolve = (location: string): string => resolveLocation(expandHome(location), process.cwd());
  // pip ignores a folder that does not exist, and uv would fail.
  const findLinks = words(settings["find-links"])
    .map(resolve)
    .filter((location) => localPath(location) === undefined || existsSync(localPath(location) ?? ""));
  if (isTrue(settings["no-index"])) return { index: false, extraIndexes: [], findLinks };
  const index = settings["index-url"]?.trim();
  return { index: index && resolve(index), extraIndexes: words(settings["extra-index-url"]).map(resolve), findLinks };
}
