// pip gets past two problems at which uv stops. It trusts the operating system's certificates, and it carries on with
// its `find-links` if it cannot reach PyPI. When uv fails for one of these reasons, it is run again in pip's way. No
// other index is ever left out, because a package from elsewhere could then take the place of a private one.

import { messageOf, SetupError } from "../../errors/errors.js";
import { withoutCredentials } from "./credentials.js";
import { isPublic, namesAnIndex } from "./indexes.js";
import type { InstallSettings, Route } from "./invocations.js";
import type { PipLocations } from "./pip-settings.js";
import type { Sources } from "./sources.js";

export const CREDENTIALS_HINT = "Put valid credentials for this index in its URL, in ~/.netrc or in your keyring";
const WITHOUT_PYPI =
  "Warning: PyPI could not be reached, so packages came from your other package sources, as they would with pip. " +
  "If you need PyPI, check your connection and run again with --upgrade-locks";

const HINTS: readonly (readonly [RegExp, string])[] = [
  [
    /CaUsedAsEndEntity/,
    "uv rejects a server certificate that is marked as a CA. Issue one with `CA:FALSE`, or add the host to pip's `trusted-host`",
  ],
  [
    /invalid peer certificate/,
    "To trust this server, set PIP_CERT or SSL_CERT_FILE to a PEM file with its CA certificate",
  ],
  [/\b401 Unauthorized|\b403 Forbidden/, CREDENTIALS_HINT],
  [/Hash mismatch/, "If the lock file was written with another index, run mdtest with --upgrade-locks"],
  [/Failed to fetch/, "Check your network connection, and the index URL and proxy in your pip or uv settings"],
];

function withHint(error: unknown): Error {
  const message = withoutCredentials(messageOf(error));
  const hint = HINTS.find(([pattern]) => pattern.test(message))?.[1];
  return new Error(hint === undefined ? message : `${message}\n${hint}`);
}

function mayUseSystemCertificates(uv: Sources): boolean {
  const { UV_SYSTEM_CERTS, UV_NATIVE_TLS } = process.env;
  const choice = UV_SYSTEM_CERTS || UV_NATIVE_TLS || (uv["system-certs"] ?? uv["native-tls"]);
  return !/^(?:0|n|no|f|false|off)$/i.test(String(choice));
}

/** The locations that are left without PyPI. If it was the main index, the last extra index takes its place. */
function withoutPypi({ index, extraIndexes, findLinks }: PipLocations): PipLocations | undefined {
  const all = [...extraIndexes, ...(index === false ? [] : [index])];
  const left = all.flatMap((url) => (url === undefined || isPublic(url) ? [] : [url]));
  if (left.length === all.length || left.length + findLinks.length === 0) return undefined;
  return { index: left.at(-1) ?? false, extraIndexes: left.slice(0, -1), findLinks };
}

/** The route to try after uv has printed this error. */
export function nextRoute(error: string, route: Route, uv: Sources): Route | undefined {
  if (/UnknownIssuer/.test(error) && !route.systemCertificates && mayUseSystemCertificates(uv))
    return { ...route, systemCertificates: true };
  const url = /Failed to fetch: `?(https?:[^\s`]+)/.exec(error)?.[1];
  const locations = isPublic(url) && !namesAnIndex(uv) ? withoutPypi(route.locations) : undefined;
  return locations && { locations, systemCertificates: false };
}

/** Calls `run` until it succeeds or no route is left. `uv` holds the user's own uv settings. */
export async function withFallbacks(
  settings: InstallSettings,
  uv: Sources,
  warn: ((message: string) => void) | undefined,
  run: (route: Route) => Promise<string>,
): Promise<string> {
  let aboutPypi: unknown;
  for (let route = settings.route; ; ) {
    try {
      const output = await run(route);
      settings.route = route;
      if (aboutPypi) warn?.(WITHOUT_PYPI);
      return output;
    } catch (error) {
      if (error instanceof SetupError) throw error;
      const next = nextRoute(messageOf(error), route, uv);
      // If a package is missing after PyPI was left out, that is the cause.
      if (!next) throw withHint(aboutPypi ?? error);
      if (next.locations !== route.locations) aboutPypi = error;
      route = next;
    }
  }
}
