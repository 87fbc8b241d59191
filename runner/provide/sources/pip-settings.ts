import { existsSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { layer, listOf } from "../../../checker/settings/tables.js";
import { parseIni } from "../../config/ini.js";
import { readingFile, readLines } from "../../text/reading.js";
import type { Sources } from "./sources.js";
import { defaultIndex, indexesOf, located, scrubbed } from "./sources.js";

/** pip's settings that say where packages come from and how to reach them. */
const KEYS = [
  ...["index-url", "extra-index-url", "find-links", "no-index", "trusted-host", "cert", "client-cert", "proxy"],
  ...["keyring-provider", "timeout", "retries"],
];

export type PipSettings = Readonly<Partial<Record<string, string>>>;

function variableOf(key: string): string {
  return `PIP_${key.toUpperCase().replaceAll("-", "_")}`;
}

/** From the weakest to the strongest, as pip's documentation lists them. */
function settingsFiles(): string[] {
  const { PIP_CONFIG_FILE, XDG_CONFIG_HOME, XDG_CONFIG_DIRS, APPDATA, PROGRAMDATA, VIRTUAL_ENV } = process.env;
  if (PIP_CONFIG_FILE === os.devNull) return [];
  const [home, windows] = [os.homedir(), process.platform === "win32"];
  const support = process.platform === "darwin" ? ["Library/Application Support/pip"] : [];
  const global = windows
    ? [`${PROGRAMDATA}/pip`]
    : [
        ...(XDG_CONFIG_DIRS || "/etc/xdg").split(":").map((folder) => `${folder}/pip`),
        ...support.map((folder) => `/${folder}`),
        "/etc",
      ];
  const user = windows
    ? [`${home}/pip`, `${APPDATA}/pip`]
    : [`${home}/.pip`, `${XDG_CONFIG_HOME || `${home}/.config`}/pip`, ...support.map((folder) => `${home}/${folder}`)];
  const named = PIP_CONFIG_FILE && existsSync(PIP_CONFIG_FILE) ? [PIP_CONFIG_FILE] : [];
  const folders = [...global, ...(named.length > 0 ? [] : user), ...(VIRTUAL_ENV ? [VIRTUAL_ENV] : [])];
  return [...folders.map((folder) => path.join(folder, windows ? "pip.ini" : "pip.conf")).filter(existsSync), ...named];
}

export function pipSettings(): PipSettings {
  const files = settingsFiles().map((file) => readingFile(file, () => parseIni(readLines(file), "")));
  const entries = ["global", "install"].flatMap((name) =>
    files.flatMap((sections) => Object.entries(sections[name] ?? {})),
  );
  const written = new Map(entries.map(([key, value]) => [key.replace(/^--/, "").replaceAll("_", "-"), value]));
  return Object.fromEntries(KEYS.map((key) => [key, process.env[variableOf(key)] || written.get(key)]));
}

function words(value: string = ""): string[] {
  return value.split(/\s+/).filter(Boolean);
}

/** uv reads none of pip's settings, and for many users only pip knows the index. */
export function pipSources(settings: PipSettings): Sources {
  const places = (key: string): string[] => words(settings[key]).map((place) => located(place, process.cwd()));
  return layer({
    "index-url": places("index-url")[0],
    "extra-index-url": places("extra-index-url"),
    // pip passes over a folder that is not there, and uv does not.
    "find-links": places("find-links").filter((place) => !path.isAbsolute(place) || existsSync(place)),
    "no-index": /^(?:1|true|yes|on)$/i.test(settings["no-index"] ?? "") || undefined,
    "allow-insecure-host": words(settings["trusted-host"]),
  });
}

/** The variables with which uv reaches the places that pip does. */
export function connectionOf({ cert, proxy, "client-cert": client }: PipSettings): Record<string, string> {
  const wanted = { SSL_CERT_FILE: cert, SSL_CLIENT_CERT: client, HTTPS_PROXY: proxy, HTTP_PROXY: proxy };
  const isSet = (name: string): boolean => Boolean(process.env[name] || process.env[name.toLowerCase()]);
  return Object.fromEntries(
    Object.entries(wanted).flatMap(([name, value]) => (value && !isSet(name) ? [[name, value]] : [])),
  );
}

/** The variables under which pip takes packages from these sources, and follows no other setting. */
export function pipEnvironment(settings: PipSettings, sources: Sources): Record<string, string | undefined> {
  const { UV_DEFAULT_INDEX, UV_INDEX_URL, UV_FIND_LINKS } = process.env;
  const asUrl = (place: string): string => (path.isAbsolute(place) ? pathToFileURL(place).href : place);
  const list = (...items: unknown[]): string => items.flatMap(listOf).map(asUrl).join(" ");
  const open = indexesOf(sources).filter((index) => !index.explicit && !index.default);
  const urls = (flat: boolean): unknown[] =>
    open.filter(({ format }) => (format === "flat") === flat).map(({ url }) => url);
  const merged: PipSettings = {
    ...settings,
    "index-url": (UV_DEFAULT_INDEX || UV_INDEX_URL)?.replace(/^[\w.-]+=/, "") || defaultIndex(sources),
    "extra-index-url": list(urls(false), sources["extra-index-url"]),
    "find-links": list(UV_FIND_LINKS, urls(true), sources["find-links"]),
    "no-index": sources["no-index"] === true ? "1" : undefined,
    "trusted-host": list(sources["allow-insecure-host"]),
  };
  return {
    ...scrubbed(/^PIP_/i, /^PIP_(?:NO_)?CACHE_DIR$/i),
    ...Object.fromEntries(KEYS.map((key) => [variableOf(key), merged[key] || undefined])),
    PIP_CONFIG_FILE: os.devNull,
  };
}
