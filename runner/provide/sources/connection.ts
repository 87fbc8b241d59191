// Translates pip's settings for certificates, proxies and timeouts into what uv reads.

import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { rootCertificates } from "node:tls";
import { readRegularFile } from "../../../checker/project/read.js";
import { unique } from "../../collections/collections.js";
import { isFolder } from "../../text/paths.js";
import { readingFile } from "../../text/reading.js";
import type { PipSettings } from "./pip-settings.js";
import type { Sources, Variables } from "./sources.js";

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** The certificates in a PEM file, or in the files of a folder. */
function certificatesAt(place: string): string[] {
  const files = isFolder(place) ? readdirSync(place).map((name) => path.join(place, name)) : [place];
  return files
    .filter((file) => existsSync(file) && !isFolder(file))
    .flatMap((file) => readingFile(file, () => readRegularFile(file, "utf8")).match(CERTIFICATE) ?? []);
}

/**
 * One bundle with the certificates that uv would trust anyway and those that pip is told to trust, or undefined if pip
 * adds none. uv takes a single file, which replaces its built-in certificates.
 */
export function certificateBundle(pip: PipSettings): string | undefined {
  const { REQUESTS_CA_BUNDLE, CURL_CA_BUNDLE, SSL_CERT_FILE, SSL_CERT_DIR } = process.env;
  // Releases of pip differ in whether `cert` or the variable wins, so both count.
  const places = [pip.cert, REQUESTS_CA_BUNDLE || CURL_CA_BUNDLE].filter((place) => place && place !== SSL_CERT_FILE);
  const added = places.flatMap((place) => certificatesAt(place ?? ""));
  if (added.length === 0) return undefined;
  const builtIn = SSL_CERT_DIR ? [] : rootCertificates;
  return `${unique([...(SSL_CERT_FILE ? certificatesAt(SSL_CERT_FILE) : builtIn), ...added]).join("\n")}\n`;
}

/** uv takes whole numbers only. */
function wholeNumber(value: string | undefined): string | undefined {
  return Number(value) >= 0 ? String(Math.ceil(Number(value))) : undefined;
}

function isSet(...names: readonly string[]): boolean {
  return names.some((name) => process.env[name] || process.env[name.toLowerCase()]);
}

/** pip's client certificate, proxy, timeout and retries, except where the user has given uv its own. */
export function connectionVariables(pip: PipSettings, uv: Sources): Variables {
  const timeout = Number(pip.timeout) > 0 ? wholeNumber(pip.timeout) : undefined;
  const variables = {
    SSL_CLIENT_CERT: pip["client-cert"],
    HTTP_PROXY: uv["http-proxy"] ? undefined : pip.proxy,
    HTTPS_PROXY: uv["https-proxy"] ? undefined : pip.proxy,
    UV_HTTP_TIMEOUT: isSet("UV_REQUEST_TIMEOUT", "HTTP_TIMEOUT") ? undefined : timeout,
    UV_HTTP_CONNECT_TIMEOUT: timeout,
    UV_HTTP_RETRIES: wholeNumber(pip.retries),
  };
  return Object.fromEntries(Object.entries(variables).filter(([name, value]) => value && !isSet(name)));
}
