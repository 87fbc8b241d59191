import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import os from "node:os";
import path from "node:path";
import { execa } from "execa";
import { describe, expect, onTestFinished, test } from "vitest";
import { ty } from "../../../checker/adapters/ty/ty.js";
import { provideTool } from "../../../runner/provide/tools.js";
import { folder, POSIX, py, ROOT, uv } from "../../harness.js";

const GIT = 'tool.uv.sources.shapes = { git = "https://secret@git.test/shapes.git" }';
const pyproject = (text, name = "boxes") => `project.name = "${name}"\n${text}\n`;
const needing = (...names) => `project.dependencies = ${JSON.stringify(names)}\n`;
/** Only the private `shapes` has an `int` there. */
const SUITE = py("import shapes\nreveal_type(shapes.size)  # revealed: int");

/**
 * A project with its own cache, and two indexes on the loopback address. `public` is the default one, and has `shapes`
 * 1.0 and 2.0, and `user`, which needs `shapes`. `private` has another `shapes` 1.0. A number answers with that status.
 */
async function project(files = {}) {
  const work = folder({ "a.md": SUITE, ...files });
  const outside = folder();
  const { executable } = await uv.python();
  const publish = async (index, name, version, text, ...requirements) => {
    const place = outside.path(`${index}/${name}`);
    mkdirSync(place, { recursive: true });
    const content = JSON.stringify({ [`${name}/__init__.py`]: text, [`${name}/py.typed`]: "" });
    const script = path.join(ROOT, "tests/runner/provide/wheel.py");
    await execa(executable, ["-I", "-S", script, place, name, version, content, ...requirements]);
  };
  await Promise.all([
    publish("public", "shapes", "1.0", "size: str"),
    publish("public", "shapes", "2.0", "size: str"),
    publish("public", "user", "1.0", "", "shapes"),
    publish("private", "shapes", "1.0", "size: int"),
  ]);
  const server = createServer(({ url, headers }, response) => {
    const [, index, name, file] = url.split("/");
    if (/^\d+$/.test(index)) return response.writeHead(Number(index)).end();
    if (index === "locked" && headers.authorization !== `Basic ${btoa("me:secret")}`)
      return response.writeHead(401).end();
    const place = `${index.replace("locked", "private")}/${name}`;
    if (!existsSync(outside.path(place))) return response.writeHead(404).end();
    if (file) return response.end(readFileSync(outside.path(`${place}/${file}`)));
    const links = outside.list(place).map((wheel) => `<a href="${wheel}">${wheel}</a>`);
    response.writeHead(200, { "content-type": "text/html" }).end(links.join(""));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close().closeAllConnections());
  const url = (index, user = "") => `http://${user}127.0.0.1:${server.address().port}/${index}`;

  await provideTool({ checker: ty, spec: "ty" }, uv);
  mkdirSync(outside.path("cache/tools"), { recursive: true });
  for (const tool of readdirSync(path.join(uv.cache, "tools")).filter((name) => /^(uv|ty)-/.test(name)))
    symlinkSync(path.join(uv.cache, "tools", tool), outside.path(`cache/tools/${tool}`), "junction");
  const inherited = Object.keys(process.env).filter((name) => /^(PIP|UV)_/.test(name));
  const variables = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    MDTEST_CACHE_DIR: outside.path("cache"),
    PIP_CONFIG_FILE: os.devNull,
    PIP_INDEX_URL: url("public"),
    PIP_RETRIES: "0",
    UV_CACHE_DIR: outside.path("uv"),
    XDG_CONFIG_HOME: outside.cwd,
  };
  const cli = async (args = [], env = {}, inside = ".") => {
    const result = await work.cli(args, { env: { ...variables, ...env }, cwd: work.path(inside) });
    expect(result.all).not.toContain("secret");
    return result;
  };
  return {
    ...work,
    url,
    publish,
    cli,
    async passes(...args) {
      const { exitCode, all } = await cli(...args);
      expect(exitCode, all).toBe(0);
      return all;
    },
    async stops(...args) {
      const { exitCode, all } = await cli(...args);
      expect(exitCode, all).not.toBe(0);
      return all;
    },
  };
}

const uvSource = (url) =>
  pyproject(`tool.uv = { sources.shapes.index = "own", index = [{ name = "own", url = "${url}", explicit = true }] }`);

describe("a package from the project's index", () => {
  const poetry = (url, priority, more = "") =>
    pyproject(`[tool.poetry]\nsource = [{ name = "own", url = "${url}", priority = "${priority}" }]\n${more}`);

  test.each([
    ["uv's sources", "pyproject.toml", uvSource],
    ["Poetry's source", "pyproject.toml", (url) => poetry(url, "explicit", 'dependencies.shapes.source = "own"')],
    ["Poetry's primary index", "pyproject.toml", (url) => poetry(url, "primary")],
    ["PDM's source", "pyproject.toml", (url) => pyproject(`tool.pdm.source = [{ name = "own", url = "${url}" }]`)],
    ["a Pipfile", "Pipfile", (url) => `source = [{ name = "own", url = "${url}" }]`],
    ["--index-url", "requirements-dev.txt", (url) => `--index-url ${url}\nshapes`],
    ["--extra-index-url", "requirements.txt", (url) => `--extra-index-url=${url}`],
    ["a lock", "uv.lock", (url) => `package = [{ name = "shapes", source.registry = "${url}" }]`],
  ])("in %s comes from there, or from nowhere", async (_, file, text) => {
    const work = await project({ "mdtest.toml": needing("shapes") });
    work.write(file, text(work.url("403", "me:secret@")));
    expect(await work.stops()).toContain("403 Forbidden");
    expect(work.list()).not.toContain("mdtest.lock");
    work.write(file, text(work.url("private")));
    await work.passes();
  });

  test("is not taken from another index if its own lacks it, whatever uv's settings", async () => {
    const work = await project({ "mdtest.toml": needing("shapes") });
    work.write("pyproject.toml", uvSource(work.url("404")));
    const env = { UV_INDEX: work.url("public"), UV_INDEX_STRATEGY: "unsafe-best-match" };
    expect(await work.stops([], env)).toContain("pyproject.toml:2 takes `shapes` from the index");
    work.write("pyproject.toml", uvSource(work.url("private")));
    await work.passes([], env);
  });

  test("comes from there if another package needs it, even if no other index has it", async () => {
    const work = await project({ "mdtest.toml": needing("user", "second") });
    await work.publish("public", "second", "1.0", "", "hidden");
    await work.publish("private", "hidden", "1.0", "");
    work.write("pyproject.toml", uvSource(work.url("private")).replace("sources.", 'sources.hidden.index = "own", $&'));
    await work.passes();
    expect(work.read("mdtest.lock")).toContain('name = "hidden"');
  });

  test("comes from the index of the workspace, for a member that has settings of its own", async () => {
    const member = { "m/pyproject.toml": pyproject("tool.uv.package = true"), "m/mdtest.toml": needing("shapes") };
    const work = await project({ ...member, "m/a.md": SUITE });
    work.write("pyproject.toml", `[tool.uv]\nworkspace.members = ["m"]\nindex = [{ url = "${work.url("private")}" }]`);
    await work.passes([], {}, "m");
  });

  test("gets its credentials from the user's settings", async () => {
    const work = await project({ "mdtest.toml": needing("shapes") });
    work.write("pyproject.toml", uvSource(work.url("locked")));
    await work.passes([], { UV_INDEX_OWN_USERNAME: "me", UV_INDEX_OWN_PASSWORD: "secret" });
    await work.passes(["--upgrade-locks"], { PIP_EXTRA_INDEX_URL: work.url("locked", "me:secret@"), UV_NO_CACHE: "1" });
  });

  test("is not taken from a lock and a cache that another index filled", async () => {
    const work = await project({ "mdtest.toml": needing("shapes==1.0"), "a.md": py("import shapes") });
    await work.passes([], { UV_INDEX: work.url("404") });
    await work.passes([], { PIP_INDEX_URL: work.url("500") });
    expect(await work.stops([], { PIP_EXTRA_INDEX_URL: work.url("401") })).toContain("401 Unauthorized");
    expect(await work.stops([], { UV_INDEX: work.url("private") })).toContain("Hash mismatch");
    work.write("pyproject.toml", uvSource(work.url("private")));
    expect(await work.stops()).toMatch(/Hash mismatch.*--upgrade-locks/s);
    work.write("a.md", SUITE);
    await work.passes(["--upgrade-locks"]);
  });
});

describe("a package from a repository or a path", () => {
  test.each([
    ["shapes", "remove it from `project.dependencies`, and set `python`"],
    ["user", "Another dependency needs `shapes`"],
  ])("stops the install of %s, even with a lock and a warm cache", async (name, advice) => {
    const files = { "mdtest.toml": needing(name), "a.md": py("import shapes") };
    const [fresh, warm] = [await project({ ...files, "pyproject.toml": pyproject(GIT) }), await project(files)];
    await warm.passes();
    warm.write("pyproject.toml", pyproject(GIT));
    for (const output of [await fresh.stops(), await warm.stops()]) {
      expect(output).toContain("pyproject.toml:2 takes `shapes` from https://git.test/shapes.git");
      expect(output).toContain(advice);
    }
    expect(fresh.list()).not.toContain("mdtest.lock");
  });

  test.each([
    ["a checkout", pyproject(GIT)],
    ["the project itself", pyproject("", "shapes")],
  ])("is not installed for another package if %s is in `paths`", async (_, text) => {
    const work = await project({ "mdtest.toml": needing("user"), "a.md": py("import shapes") });
    await work.passes();
    work.write("pyproject.toml", text);
    work.write("mdtest.toml", `paths = ["code"]\n${needing("user")}`);
    work.write("code/shapes.py", "size: int");
    work.write("a.md", SUITE);
    await work.passes();
    await work.passes(["--upgrade-locks"]);
    expect(work.read("mdtest.lock")).not.toContain("shapes");
  });
});

describe("a checker", () => {
  const FORK = pyproject('tool.uv.sources.ty.git = "https://git.test/ty.git"');

  test("from the project's index is not taken from the cache of another", async () => {
    const work = await project({ "mdtest.toml": "", "a.md": py("size = 1") });
    work.write("pyproject.toml", uvSource(work.url("401")).replace("shapes", "ty"));
    expect(await work.stops()).toMatch(/cannot install ty.*401 Unauthorized/);
  });

  test("is not installed past an index that rejects the credentials", async () => {
    const work = await project({ "mdtest.toml": "" });
    await work.publish("public", "ty", "9.0", "");
    const env = { PIP_EXTRA_INDEX_URL: work.url("401", "me:secret@") };
    expect(await work.stops(["-c", "ty@9.0"], env)).toMatch(/cannot install ty.*401 Unauthorized/);
  });

  test.runIf(POSIX)("from a repository is never replaced by a release, by a run or by init", async () => {
    const work = await project({ "pyproject.toml": FORK, "boxes/__init__.py": "", "a.md": py("size = 1") });
    expect(await work.stops(["a.md"])).toContain("-c ty=PATH");
    expect(await work.stops(["init", "-c", "ty"])).toContain("Nothing was written");
    const [real] = (await provideTool({ checker: ty, spec: "ty" }, uv)).command;
    await uv.run(["venv", "--python", (await uv.python()).executable, work.path(".venv")]);
    work.write(".venv/bin/ty", `#!/bin/sh\nexec "${real}" "$@"`);
    chmodSync(work.path(".venv/bin/ty"), 0o755);
    await work.passes(["init", "-c", "ty"]);
    expect(work.read("mdtest.toml")).toContain('checkers = ["ty=.venv/bin/ty"]');
  });
});

describe("init", () => {
  const INIT = ["init", "-c", "ty"];

  test.each([
    ["its first suite", { "pyproject.toml": pyproject(needing("shapes") + GIT) }],
    [
      "existing tests",
      {
        "pyproject.toml": pyproject('dependency-groups.dev = ["shapes"]'),
        "uv.lock": 'package = [{ name = "shapes", version = "1.0", source.git = "https://git.test/shapes.git" }]',
        "tests/typing/use.py": "import shapes\nreveal_type(1)",
      },
    ],
  ])("leaves out a package from a repository for %s, and says what to do", async (_, files) => {
    const work = await project({ "boxes/__init__.py": "", ...files });
    expect((await work.cli(INIT)).all).toMatch(/takes `shapes` from https:.*To use it, set `python`/);
    expect(work.read("mdtest.toml")).not.toContain("shapes");
  });

  test("in a member takes the siblings that it needs from the working copy, with their dependencies", async () => {
    const work = await project({
      "pyproject.toml": '[tool.uv]\nworkspace.members = ["p/*"]\nsources.parts.workspace = true',
      "p/app/pyproject.toml": pyproject(needing("parts[more]"), "other-name"),
      "p/app/app.py": "",
      "p/parts/pyproject.toml": pyproject(`${needing("shapes")}project.optional-dependencies.more = ["user"]`, "parts"),
      "p/parts/src/parts.py": "",
      "p/shapes/pyproject.toml": pyproject("", "shapes"),
      "p/shapes/shapes.py": "size: int",
      "p/unused/pyproject.toml": pyproject(needing("missing"), "unused"),
      "p/unused/unused.py": "",
    });
    await work.passes(INIT, {}, "p/app");
    expect(work.read("p/app/mdtest.toml")).toMatch(
      /^paths = \[".", "..\/parts\/src", "..\/shapes"\]$.*= \["user"\]$/ms,
    );
    expect(work.list("p/app/tests/typing")).toEqual(["api.md"]);
    expect(work.read("p/app/mdtest.lock")).not.toContain("shapes");
    work.write("p/app/mdtest.toml", needing("parts"));
    expect(await work.stops([], {}, "p/app")).toContain('add "../parts/src" to `paths`');
  });

  test("takes an editable requirement from its folder, and a private one from its index", async () => {
    const work = await project({
      "pyproject.toml": pyproject(needing("shapes", "parts")),
      "boxes/__init__.py": "",
      "vendor/fork/setup.py": "setup(name='parts')",
      "vendor/fork/src/parts.py": "",
      "tests/typing/later.md": SUITE + py("import parts"),
    });
    work.write("requirements.txt", `-i ${work.url("private")}\n-e vendor/fork\nshapes`);
    await work.passes(INIT);
    await work.passes(["later"]);
  });
});
