// pip gets past two problems at which uv stops. It trusts the operating system's certificates, and it carries on
// without an index that it cannot reach. When uv fails for one of these reasons, it is run again in pip's way.

import { messageOf, SetupError } from "../../errors/errors.js";
import { namesAnIndex } from "./indexes.js";
import { type InstallSettings, type Route, type UvInvocation, uvInvocation } from "./invocations.js";
import type { PipLocations } from "./pip-settings.js";
import type { Sources } from "./sources.js";
import { uvSources } from "./uv-settings.js";

const HINTS: readonly (readonly [RegExp, string])[] = [
  [
    /CaUsedAsEndEntity/,
    "uv rejects a server certificate that is marked as a CA. Issue one with `CA:FALSE`, or add the host to pip's `trusted-host`",
  ],
  [
    /invalid peer certificate/,
    "To trust this server, set PIP_CERT or SSL_CERT_FILE to a PEM file with its CA certificate",
  ],
  [
    /\b401 Unauthorized|\b403 Forbidden/,
    "Put the credentials for this index in its URL, in ~/.netrc or in your keyring",
  ],
  [/Failed to fetch/, "Check your network connection, and the index URL and proxy in your pip or uv settings"],
];

function withHint(error: unknown): unknown {
  const hint = HINTS.find(([pattern]) => pattern.test(messageOf(error)))?.[1];
  return hint === undefined ? error : new Error(`${messageOf(error)}\n${hint}`);
}

/** A URL without its credentials and with a final slash, for messages and for comparing prefixes. */
function plainUrl(location: string): string {
  if (!URL.canParse(location)) return location;
  const { protocol, host, pathname } = new URL(location);
  return `${protocol}//${host}${pathname.replace(/\/?$/, "/")}`;
}

function mayUseSystemCertificates(uv: Sources): boolean {
  const { UV_SYSTEM_CERTS, UV_NATIVE_TLS } = process.env;
  const choice = UV_SYSTEM_CERTS || UV_NATIVE_TLS || (uv["system-certs"] ?? uv["native-tls"]);
  return !/^(?:0|n|no|f|false|off)$/i.test(String(choice));
}

/** The locations that are left without the main index. The last extra index takes its place. */
function withoutMainIndex({ extraIndexes, findLinks }: PipLocations): PipLocations | undefined {
  if (extraIndexes.length + findLinks.length === 0) return undefined;
  return { index: extraIndexes.at(-1) ?? false, extraIndexes: extraIndexes.slice(0, -1), findLinks };
}

/** Leaves out the location to which a URL belongs. An index from uv's own settings is never left out. */
function withoutLocationOf(url: string, pip: PipLocations, uv: Sources): PipLocations | undefined {
  const { index, extraIndexes, findLinks } = pip;
  // One index may be below another on the same server, so the longest match counts.
  const [failed] = [index || [], extraIndexes, findLinks]
    .flat()
    .filter((location) => url.startsWith(plainUrl(location)))
    .sort((a, b) => plainUrl(b).length - plainUrl(a).length);
  if (failed === index) return namesAnIndex(uv) ? undefined : withoutMainIndex(pip);
  if (failed === undefined) return undefined;
  const isKept = (location: string): boolean => location !== failed;
  return { index, extraIndexes: extraIndexes.filter(isKept), findLinks: findLinks.filter(isKept) };
}

/** The route to try after uv has printed this error, and the URL that made it leave out a location. */
export function nextRoute(error: string, route: Route, uv: Sources): { route: Route; skipped?: string } | undefined {
  if (/UnknownIssuer/.test(error) && !route.systemCertificates && mayUseSystemCertificates(uv))
    return { route: { ...route, systemCertificates: true } };
  const url = /Failed to fetch: `?(https?:[^\s`]+)/.exec(error)?.[1];
  if (url === undefined) return undefined;
  const locations = withoutLocationOf(plainUrl(url), route.locations, uv);
  return locations && { route: { locations, systemCertificates: false }, skipped: plainUrl(url) };
}

/** Calls `run` until it succeeds or no route is left. `wanted` are the names of the packages to install. */
export async function withFallbacks(
  settings: InstallSettings,
  wanted: readonly string[],
  warn: ((message: string) => void) | undefined,
  run: (invocationIn: (scratch: string) => UvInvocation) => Promise<string>,
): Promise<string> {
  const uv = uvSources(settings.folder, wanted);
  const skipped: { url: string; error: unknown }[] = [];
  for (let route = settings.route; ; ) {
    try {
      const output = await run((scratch) => uvInvocation(settings, uv, route, scratch));
      settings.route = route;
      for (const { url } of skipped) warn?.(skippedWarning(url));
      return output;
    } catch (error) {
      if (error instanceof SetupError) throw error;
      const next = nextRoute(messageOf(error), route, uv);
      // If a package is missing after an index was left out, the cause is that index.
      if (!next) throw withHint(skipped[0]?.error ?? error);
      if (next.skipped !== undefined) skipped.push({ url: next.skipped, error });
      route = next.route;
    }
  }
}

function skippedWarning(url: string): string {
  return (
    `Warning: ${url} could not be fetched, so packages came from your other package sources, as they would with pip. ` +
    "If you need that index, check your connection and run again with --upgrade-locks"
  );
}
