import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { stringify } from "smol-toml";
import { listOf, without } from "../../../checker/settings/tables.js";
import { unique } from "../../collections/collections.js";
import { isFolder } from "../../text/paths.js";
import { hostPython, namedPython, WHEEL_PYTHON } from "../python.js";
import { certificateBundle, connectionVariables } from "./connection.js";
import {
  additionalIndexes,
  defaultIndex,
  INDEX_VARIABLES,
  IS_COMPLETE,
  plainUrl,
  withPipLocations,
} from "./indexes.js";
import { findKeyring, type Keyring, NO_KEYRING } from "./keyring.js";
import {
  localPath,
  PIP_KEYS,
  type PipLocations,
  type PipSettings,
  pipLocations,
  readPipSettings,
} from "./pip-settings.js";
import { mergeSources, type Sources, unsetVariables, type Variables, words } from "./sources.js";
import { UV_SOURCE_VARIABLES, uvSources } from "./uv-settings.js";

/** The parts of the settings that can change after uv has failed to connect. */
export interface Route {
  readonly locations: PipLocations;
  /** Whether to trust the operating system's certificates, in the place of any others. */
  readonly systemCertificates: boolean;
}

/** The user's settings for installing packages in one project. */
export interface InstallSettings {
  readonly folder: string;
  readonly pip: PipSettings;
  readonly keyring: Keyring;
  /** The route that worked last, so that later commands do not wait for an unreachable index again. */
  route: Route;
}

export interface UvInvocation {
  readonly configFile: string;
  /** The contents of the files to write before uv starts, by their paths. */
  readonly files: Readonly<Record<string, string>>;
  readonly env: Variables;
}

/** The prefixes of the Python environments in which the user may run pip, the likeliest first. */
async function environmentsOf(python: string | undefined): Promise<string[]> {
  const describe = (name: string | undefined): Promise<{ prefix: string } | undefined> | undefined =>
    name ? namedPython(name).catch(() => undefined) : undefined;
  const [named, wheel, onPath] = await Promise.all([describe(python), describe(WHEEL_PYTHON), hostPython("3")]);
  return unique([named?.prefix, process.env.VIRTUAL_ENV, wheel?.prefix, onPath?.prefix].flatMap((one) => one || []));
}

/** `python` is the value of the `python` setting. */
export async function loadInstallSettings(
  folder: string,
  python: string | undefined,
  signal: AbortSignal,
): Promise<InstallSettings> {
  const environments = await environmentsOf(python);
  const pip = readPipSettings(environments);
  const uvKeyring = process.env.UV_KEYRING_PROVIDER || uvSources(folder)["keyring-provider"];
  const keyring = uvKeyring === "disabled" ? NO_KEYRING : await findKeyring(pip, environments, signal);
  const route = { locations: pipLocations(pip), systemCertificates: false };
  // A user who has chosen uv's provider has also chosen the `keyring` on PATH.
  return { folder, pip, keyring: uvKeyring ? { ...keyring, env: {} } : keyring, route };
}

/** The user's uv and pip settings together. */
export function allSources(
  { pip, keyring }: InstallSettings,
  uv: Sources,
  locations: PipLocations,
  hasProjectIndexes?: boolean,
): Sources {
  const trustedHosts = { "allow-insecure-host": words(pip["trusted-host"]) };
  return mergeSources([withPipLocations(uv, locations, keyring.indexes, hasProjectIndexes), trustedHosts]);
}

/** The indexes that the user's settings add to the main one, as far as they can be found without starting Python. */
export function additionalIndexUrls(folder: string): string[] {
  const { VIRTUAL_ENV } = process.env;
  const pip = pipLocations(readPipSettings(VIRTUAL_ENV ? [VIRTUAL_ENV] : []));
  return [...additionalIndexes(uvSources(folder)).map(({ url }) => String(url)), ...pip.extraIndexes].map(plainUrl);
}

function isLocalArchive(location: string): boolean {
  const file = localPath(location);
  return file !== undefined && /\.(?:whl|zip|tar\.gz)$/i.test(file) && !isFolder(file);
}

function asUrl(location: string): string {
  return path.isAbsolute(location) ? pathToFileURL(location).href : location;
}

/** pip's `find-links` may name a single wheel. uv takes only folders and pages, so it gets a page that links to them. */
function linkArchives(locations: PipLocations, page: string): [PipLocations, UvInvocation["files"]] {
  const archives = locations.findLinks.filter(isLocalArchive);
  if (archives.length === 0) return [locations, {}];
  const findLinks = [...locations.findLinks.filter((location) => !archives.includes(location)), page];
  const links = archives.map((archive) => `<a href="${asUrl(archive).replaceAll("&", "&amp;")}"></a>\n`);
  return [{ ...locations, findLinks }, { [page]: links.join("") }];
}

function trustedCertificates(pip: PipSettings, route: Route, file: string): Pick<UvInvocation, "files" | "env"> {
  // Older releases of uv know only the second name.
  if (route.systemCertificates) return { files: {}, env: { UV_SYSTEM_CERTS: "1", UV_NATIVE_TLS: "1" } };
  const bundle = certificateBundle(pip);
  return bundle === undefined ? { files: {}, env: {} } : { files: { [file]: bundle }, env: { SSL_CERT_FILE: file } };
}

/**
 * `uv` holds the user's own uv settings, and `scratch` is an empty folder for the files. `sourcesWith` gives all
 * settings for some locations of pip's.
 */
export function uvInvocation(
  settings: InstallSettings,
  uv: Sources,
  route: Route,
  scratch: string,
  sourcesWith: (locations: PipLocations) => Sources,
): UvInvocation {
  const configFile = path.join(scratch, "uv.toml");
  const [locations, pages] = linkArchives(route.locations, path.join(scratch, "links.html"));
  const certificates = trustedCertificates(settings.pip, route, path.join(scratch, "certificates.pem"));
  const sources = sourcesWith(locations);
  return {
    configFile,
    files: { [configFile]: stringify(without(sources, IS_COMPLETE)), ...pages, ...certificates.files },
    env: {
      ...unsetVariables(/^UV_|^FORCE_COLOR$|^PYTHON(?:PATH|HOME)$/i, UV_SOURCE_VARIABLES),
      ...Object.fromEntries((sources[IS_COMPLETE] ? INDEX_VARIABLES : []).map((name) => [name, undefined])),
      ...connectionVariables(settings.pip, uv),
      ...settings.keyring.env,
      ...certificates.env,
      UV_PYTHON_DOWNLOADS: "never",
    },
  };
}

/** The environment in which pip installs uv itself. It uses the same sources as uv would, and no other setting. */
export function pipInvocation(settings: InstallSettings): Variables {
  const sources = allSources(settings, uvSources(settings.folder), settings.route.locations);
  const list = (...items: unknown[]): string => items.flatMap(listOf).map(asUrl).join(" ");
  const urls = (flat: boolean): unknown[] =>
    additionalIndexes(sources).flatMap(({ format, url }) => ((format === "flat") === flat ? [url] : []));
  const merged: PipSettings = {
    ...settings.pip,
    "index-url": defaultIndex(sources)?.url as string | undefined,
    "extra-index-url": list(urls(false)),
    "find-links": list(process.env.UV_FIND_LINKS, urls(true), sources["find-links"]),
    "no-index": sources["no-index"] === true ? "1" : undefined,
    "trusted-host": list(words(process.env.UV_INSECURE_HOST), sources["allow-insecure-host"]),
  };
  const variableOf = (key: string): string => `PIP_${key.toUpperCase().replaceAll("-", "_")}`;
  return {
    ...unsetVariables(/^PIP_/i, /^PIP_(?:NO_)?CACHE_DIR$/i),
    ...Object.fromEntries(PIP_KEYS.map((key) => [variableOf(key), merged[key] || undefined])),
    PIP_CONFIG_FILE: os.devNull,
  };
}
