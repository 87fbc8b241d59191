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
import { INDEX_VARIABLES, searchedIndexes, withPipLocations } from "../../../runner/provide/sources/indexes.js";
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
  /** The release of inhouse that mdtest would lock. */
  const resolve = async (variables = {}, options = {}) => {
    setVariables(variables);
    const own = new Uv(uv.cache, uv.announce, signal, work.cwd, options);
    const args = ["pip", "compile", "-", "--python", python, "--no-header", "--no-annotate"];
    return (await own.run(args, { input: "inhouse" })).replace("inhouse==", "");
  };
  return { ...work, resolve, url: (index) => pathToFileURL(work.path(index)).href };
}

/** Serves the folder on the loopback address, and returns the host and port. */
async function serve(work, { tls, password } = {}) {
  const respond = ({ url, headers }, response) => {
    if (password && headers.authorization !== `Basic ${btoa(`me:${password}`)}`) return response.writeHead(401).end();
    // A request to a proxy has the whole URL.
    const file = new URL(url, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html");
    if (/^\/\d+\//.test(file)) return response.writeHead(Number(file.split("/")[1])).end();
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

  test("PyPI comes last, and only for a package that no other index has", () => {
    const [own, extra, pypi] = ["https://own.test/simple", "https://extra.test/simple", "https://pypi.org/simple"];
    setVariables(Object.fromEntries(INDEX_VARIABLES.map((name) => [name, undefined])));
    const searched = (index, ...extraIndexes) => {
      const sources = withPipLocations({}, { index, extraIndexes, findLinks: [] }, []);
      return [sources["index-strategy"], ...new Set(searchedIndexes(sources).map(({ url }) => url))];
    };
    expect([searched(undefined, extra), searched(pypi, extra), searched(own, pypi, extra)]).toEqual([
      [undefined, extra],
      [undefined, extra, pypi],
      [undefined, extra, own, pypi],
    ]);
  });
});

describe("an index that does not answer", () => {
  test.each(["first-index", "unsafe-first-match", "unsafe-best-match"])("stops uv's %s", async (strategy) => {
    const work = await setUp();
    const host = await serve(work);
    for (const status of [401, 403, 407, 500]) {
      const variables = { UV_INDEX: `http://me:secret@${host}/${status}`, UV_DEFAULT_INDEX: work.url("new") };
      await expect(work.resolve({ ...variables, UV_INDEX_STRATEGY: strategy })).rejects.toThrow(String(status));
    }
  });

  test.each([
    ["PIP_EXTRA_INDEX_URL", "PIP_INDEX_URL"],
    ["PIP_INDEX_URL", "PIP_EXTRA_INDEX_URL"],
    ["PIP_FIND_LINKS", "PIP_INDEX_URL"],
    ["UV_DEFAULT_INDEX", "UV_EXTRA_INDEX_URL"],
    ["UV_DEFAULT_INDEX", "PIP_EXTRA_INDEX_URL"],
  ])("in %s is not replaced by the one in %s, and its credentials are not shown", async (broken, other) => {
    const work = await setUp();
    const host = await serve(work);
    for (const status of [401, 500]) {
      const variables = { [broken]: `http://secret:secret@${host}/${status}/?token=secret`, [other]: work.url("new") };
      const { message } = await work.resolve(variables).catch((error) => error);
      expect(message).toContain(`${host}/${status}`);
      expect(message).not.toContain("secret");
    }
  });

  test("may be a folder that is gone, or one that uv has not cached while offline", async () => {
    const work = await setUp();
    setVariables({ UV_DEFAULT_INDEX: work.url("new") });
    await expect(work.resolve({ UV_INDEX: work.url("gone") })).rejects.toThrow("does not exist");
    const offline = { UV_INDEX: `http://${await serve(work)}/old`, UV_OFFLINE: "1" };
    await expect(work.resolve(offline)).rejects.toThrow("uv is offline");
  });

  test("is passed over if `ignore-error-codes` says that its status means a missing package", async () => {
    const work = await setUp();
    work.write("uv.toml", `index = [{ url = "http://${await serve(work)}/403", ignore-error-codes = [403] }]`);
    expect(await work.resolve({ UV_DEFAULT_INDEX: work.url("new") })).toBe("2.0");
  });

  test("is left out only if it is PyPI", () => {
    setVariables(Object.fromEntries(INDEX_VARIABLES.map((name) => [name, undefined])));
    const route = { locations: { index: undefined, extraIndexes: ["https://own.test/"], findLinks: [] } };
    const after = (url) => nextRoute(`Failed to fetch: ${url}`, route, {})?.locations;
    expect([after("https://pypi.org/simple/a/"), after("https://own.test/a/")]).toEqual([
      { index: "https://own.test/", extraIndexes: [], findLinks: [] },
      undefined,
    ]);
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
    const route = nextRoute(error, first, {});
    expect(route.systemCertificates).toBe(true);
    expect([nextRoute(error, route, {}), nextRoute(error, first, { "system-certs": false })]).toEqual([
      undefined,
      undefined,
    ]);
  });
});
