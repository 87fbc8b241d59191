import { chmodSync, mkdirSync, readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { connectionVariables } from "../../../runner/provide/sources/connection.js";
import { nextRoute } from "../../../runner/provide/sources/fallbacks.js";
import { loadInstallSettings, pipInvocation } from "../../../runner/provide/sources/invocations.js";
import { readPipSettings } from "../../../runner/provide/sources/pip-settings.js";
import { Uv } from "../../../runner/provide/uv.js";
import { findUv } from "../../../runner/provide/uv-program.js";
import { findExecutable } from "../../../runner/system/programs.js";
import { folder, POSIX, ROOT, uv } from "../../harness.js";

const { signal } = new AbortController();
const wheelName = (version) => `inhouse-${version}-py3-none-any.whl`;
let python = "";
let uvProgram = "";

beforeAll(async () => {
  python = (await uv.python()).executable;
  await uv.run(["--version"]);
  uvProgram = await findUv({ cache: uv.cache, announce: uv.announce, signal, pipEnvironment: () => ({}) });
});

function setVariables(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** A home folder with two indexes: `old` has inhouse 1.0, and `new` has 2.0. The machine's own settings are unset. */
async function setUp(files = {}) {
  const work = folder({ "pip.conf": "", ...files });
  for (const [index, version] of Object.entries({ old: "1.0", new: "2.0" })) {
    work.write(`${index}/inhouse/index.html`, `<a href="${wheelName(version)}">${wheelName(version)}</a>`);
    const wheel = path.join(ROOT, "tests/runner/provide/wheel.py");
    await execa(python, ["-I", "-S", wheel, work.path(`${index}/inhouse`), "inhouse", version, "{}"]);
  }
  const inherited = Object.keys(process.env).filter((name) =>
    /^(PIP|UV|SSL)_|_(PROXY|CA_BUNDLE)$|^VIRTUAL_ENV$/i.test(name),
  );
  setVariables({
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    HOME: work.cwd,
    USERPROFILE: work.cwd,
    PATH: [work.path("bin"), path.dirname(uvProgram), path.dirname(python)].join(path.delimiter),
    PIP_CONFIG_FILE: os.devNull,
    PIP_RETRIES: "0",
    UV_CONFIG_FILE: work.path("uv.toml"),
    UV_NO_CACHE: "1",
  });
  const warnings = [];
  /** The release of inhouse that mdtest would lock. */
  const resolve = async (variables = {}, options = {}) => {
    setVariables(variables);
    const own = new Uv(uv.cache, uv.announce, signal, work.cwd, { ...options, warn: (text) => warnings.push(text) });
    const args = ["pip", "compile", "-", "--python", python, "--no-header", "--no-annotate"];
    return (await own.run(args, { input: "inhouse" })).replace("inhouse==", "");
  };
  return { ...work, resolve, warnings, url: (index) => pathToFileURL(work.path(index)).href };
}

/** Serves the folder on the loopback address, and returns the host and port. */
async function serve(work, { tls, password } = {}) {
  const respond = ({ url, headers }, response) => {
    if (password && headers.authorization !== `Basic ${btoa(`me:${password}`)}`) return response.writeHead(401).end();
    // A request to a proxy has the whole URL.
    const file = new URL(url, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html");
    if (file.startsWith("/broken")) return response.writeHead(500).end();
    if (!/^\/(old|new)\//.test(file)) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": "text/html" }).end(readFileSync(work.path(file)));
  };
  const server = tls ? https.createServer(tls, respond) : http.createServer(respond);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

describe("the rule for several indexes", () => {
  test.each([
    ["pip names both", { PIP_INDEX_URL: "new", PIP_EXTRA_INDEX_URL: "old" }, "", "2.0"],
    ["pip names both, the other way round", { PIP_INDEX_URL: "old", PIP_EXTRA_INDEX_URL: "new" }, "", "2.0"],
    ["uv names only the default", { UV_DEFAULT_INDEX: "new", PIP_EXTRA_INDEX_URL: "old" }, "", "2.0"],
    ["uv's default replaces pip's", { PIP_INDEX_URL: "new" }, 'index-url = "old"', "1.0"],
    [
      "uv names a strategy",
      { PIP_INDEX_URL: "new", PIP_EXTRA_INDEX_URL: "old" },
      'index-strategy = "first-index"',
      "1.0",
    ],
    ["uv.toml adds an index", { PIP_INDEX_URL: "new", PIP_EXTRA_INDEX_URL: "new" }, 'extra-index-url = ["old"]', "1.0"],
    ["UV_INDEX adds an index", { PIP_INDEX_URL: "new", PIP_EXTRA_INDEX_URL: "new", UV_INDEX: "old" }, "", "1.0"],
  ])("%s", async (_, indexes, settings, version) => {
    const work = await setUp({ "uv.toml": settings });
    const variables = Object.fromEntries(Object.entries(indexes).map(([name, index]) => [name, work.url(index)]));
    expect(await work.resolve(variables)).toBe(version);
  });

  test("pip's `no-index` turns off pip's indexes, but not uv's", async () => {
    const work = await setUp();
    const variables = { PIP_NO_INDEX: "y", PIP_EXTRA_INDEX_URL: work.url("new"), UV_DEFAULT_INDEX: work.url("old") };
    expect(await work.resolve(variables)).toBe("1.0");
  });

  test("a broken index of pip's is skipped with a warning, and one of uv's is an error", async () => {
    const work = await setUp();
    const broken = `http://me:secret@${await serve(work)}/broken`;
    for (const [main, extra] of [
      [work.url("new"), broken],
      [broken, work.url("new")],
    ])
      expect(await work.resolve({ PIP_INDEX_URL: main, PIP_EXTRA_INDEX_URL: extra })).toBe("2.0");
    expect(work.warnings).toEqual(
      Array(2).fill(expect.stringMatching(/ http:..127[\d.:]+.broken.* could not be fetched/)),
    );
    await expect(work.resolve({ PIP_EXTRA_INDEX_URL: work.url("empty") })).rejects.toThrow(/500.*Check your network/s);
    await expect(work.resolve({ PIP_INDEX_URL: work.url("new"), UV_INDEX: broken })).rejects.toThrow("500");
  });
});

test("`find-links` may start with `~`, name one wheel, or be missing", async () => {
  const work = await setUp();
  const links = (...places) => work.resolve({ PIP_NO_INDEX: "1", PIP_FIND_LINKS: places.join(" ") });
  expect(await links("~/new/inhouse", work.url("gone"))).toBe("2.0");
  expect(await links(`~/old/inhouse/${wheelName("1.0")}`)).toBe("1.0");
});

test("the config file of a Python environment counts, whether it is named, activated or only on PATH", async () => {
  const work = await setUp();
  await execa(uvProgram, ["venv", "--no-config", "--python", python, work.path("env")], {
    env: { UV_CONFIG_FILE: undefined },
  });
  work.write(`env/${POSIX ? "pip.conf" : "pip.ini"}`, "[install]\nno-index = true\nfind-links = ~/new/inhouse");
  // Offline, a missed file fails the test without a request to the public index.
  setVariables({ PIP_CONFIG_FILE: work.path("pip.conf"), UV_OFFLINE: "1" });
  expect(await work.resolve({}, { python: work.path("env") })).toBe("2.0");
  expect(await work.resolve({ VIRTUAL_ENV: work.path("env") })).toBe("2.0");
  const PATH = work.path(POSIX ? "env/bin" : "env/Scripts") + path.delimiter + process.env.PATH;
  expect(await work.resolve({ VIRTUAL_ENV: undefined, PATH })).toBe("2.0");
});

test("settings are layered as in pip, and reach uv unless it has its own", async () => {
  const work = await setUp({
    "env/pip.conf": "[global]\nproxy = http://a\ncert = x\n[install]\ndefault_timeout = 90.5\nclient-cert = ~/me.pem",
    "pip.conf": "[global]\ncert =\ntimeout = 1\nretries = 9",
  });
  work.write("env/pip.ini", work.read("env/pip.conf"));
  setVariables({ PIP_CONFIG_FILE: work.path("pip.conf"), PIP_RETRIES: "7", UV_HTTP_CONNECT_TIMEOUT: "3" });
  const pip = readPipSettings([work.path("missing"), work.path("env")]);
  expect(pip.cert).toBeUndefined();
  expect(connectionVariables(pip, { "https-proxy": "http://b" })).toEqual({
    SSL_CLIENT_CERT: work.path("me.pem"),
    HTTP_PROXY: "http://a",
    UV_HTTP_TIMEOUT: "91",
    UV_HTTP_RETRIES: "7",
  });
});

test("pip's proxy is used", async () => {
  const work = await setUp();
  const index = `http://${await serve(work, { password: "unknown" })}/new`;
  expect(await work.resolve({ PIP_INDEX_URL: index, PIP_PROXY: `http://${await serve(work)}` })).toBe("2.0");
});

test("pip installs uv from uv's indexes too, with absolute paths", async () => {
  const work = await setUp({ "uv.toml": 'index = [{ url = "old", default = true }]' });
  setVariables({ UV_INDEX: `own=${work.url("new")}`, PIP_CERT: "ca.pem", PIP_USER: "1" });
  const env = pipInvocation(await loadInstallSettings(work.cwd, undefined, signal));
  expect(env).toMatchObject({
    PIP_INDEX_URL: work.path("old"),
    PIP_EXTRA_INDEX_URL: work.url("new"),
    PIP_CERT: path.resolve("ca.pem"),
    PIP_USER: undefined,
  });
});

describe.runIf(POSIX)("the keyring", () => {
  async function withKeyring(place) {
    const work = await setUp({ [place]: '#!/bin/sh\ncase "$*" in *creds*) echo me;; esac\necho made-up' });
    chmodSync(work.path(place), 0o755);
    return { ...work, host: await serve(work, { password: "made-up" }) };
  }

  test("gives the password, unless pip or uv has it turned off", async () => {
    const work = await withKeyring("bin/keyring");
    expect(await work.resolve({ PIP_INDEX_URL: `http://me@${work.host}/new` })).toBe("2.0");
    await expect(work.resolve({ PIP_KEYRING_PROVIDER: "disabled" })).rejects.toThrow(/401.*credentials/s);
    expect(await work.resolve({ PIP_KEYRING_PROVIDER: "subprocess", PIP_NO_INPUT: "1" })).toBe("2.0");
    await expect(work.resolve({ UV_KEYRING_PROVIDER: "disabled" })).rejects.toThrow("401");
  });

  test("may be installed in the environment, and gives the user name too", async () => {
    const work = await withKeyring("env/bin/keyring");
    const indexes = { PIP_INDEX_URL: work.url("old"), PIP_EXTRA_INDEX_URL: `http://${work.host}/new` };
    expect(await work.resolve({ ...indexes, VIRTUAL_ENV: work.path("env") })).toBe("2.0");
  });
});

describe("certificates", () => {
  const openssl = findExecutable("openssl");

  test.runIf(openssl)("from pip's settings are trusted, also beside SSL_CERT_FILE", async () => {
    const work = await setUp();
    mkdirSync(work.path("certs"));
    for (const name of ["certs/site", "other"]) {
      const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", `${name}.key`];
      const extensions = ["-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=critical,CA:FALSE"];
      const subject = ["-subj", `/CN=${path.basename(name)}`];
      await execa(openssl, ["req", "-x509", ...key, ...subject, ...extensions, "-out", `${name}.pem`], {
        cwd: work.cwd,
      });
    }
    const host = await serve(work, { tls: { key: work.read("certs/site.key"), cert: work.read("certs/site.pem") } });
    await expect(work.resolve({ PIP_INDEX_URL: `https://${host}/new` })).rejects.toThrow("set PIP_CERT");
    const [site, other] = [work.path("certs/site.pem"), work.path("other.pem")];
    for (const variables of [
      { PIP_CERT: "~/certs/site.pem" },
      { PIP_CERT: work.path("certs") },
      { REQUESTS_CA_BUNDLE: site },
      { CURL_CA_BUNDLE: site },
      { PIP_CERT: site, SSL_CERT_FILE: other },
      { PIP_CERT: other, SSL_CERT_FILE: site },
      { PIP_TRUSTED_HOST: host },
    ]) {
      expect(await work.resolve(variables), JSON.stringify(variables)).toBe("2.0");
      setVariables(Object.fromEntries(Object.keys(variables).map((name) => [name, undefined])));
    }
  });

  test("of the operating system are tried once, unless uv is told not to use them", () => {
    setVariables({ UV_SYSTEM_CERTS: undefined, UV_NATIVE_TLS: undefined });
    const error = "invalid peer certificate: UnknownIssuer";
    const first = { locations: { index: undefined, extraIndexes: [], findLinks: [] }, systemCertificates: false };
    const { route } = nextRoute(error, first, {});
    expect(route.systemCertificates).toBe(true);
    expect([nextRoute(error, route, {}), nextRoute(error, first, { "system-certs": false })]).toEqual([
      undefined,
      undefined,
    ]);
  });
});
