import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  eventually,
  expectPassed,
  failures,
  fence,
  folder,
  POSIX,
  py,
  section,
  statuses,
  TYPE_CHECKERS,
  uv,
} from "../../harness.js";
import { buildWheel, packageIndex } from "../../wheels.js";

const typed = (type) => ({ "shapes/__init__.py": `size: ${type}`, "shapes/py.typed": "" });
const uses = (type) => py(`import shapes\nreveal_type(shapes.size)  # revealed: ${type}`);
const needing = (...requirements) => fence("toml", `project.dependencies = ${JSON.stringify(requirements)}`);
const PLUGIN = `from mypy.plugin import Plugin
class Own(Plugin):
    def get_function_hook(self, name):
        if name == "builtins.len":
            return lambda context: context.api.named_generic_type("builtins.bytes", [])
def plugin(version): return Own`;
const WITH_PLUGIN = py('reveal_type(len(""))  # revealed: bytes');

/** A folder, and a package index of its own on the loopback address. */
async function withIndex(files) {
  const work = folder(files);
  const index = await packageIndex();
  const publish = (name, version, content) => buildWheel(index.files.cwd, name, version, content);
  // The packages of these tests would pile up in the checkout's cache.
  onTestFinished(() => {
    const packages = path.join(uv.cache, "packages");
    for (const name of existsSync(packages) ? readdirSync(packages) : []) {
      if (existsSync(path.join(packages, name, "shapes"))) rmSync(path.join(packages, name), { recursive: true });
    }
  });
  const run = async (args = [], env = {}) => {
    const { stdout, stderr } = await work.cli([...args, "--reporter", "json"], { env: { ...index.env, ...env } });
    return { ...JSON.parse(stdout), stderr };
  };
  await publish("shapes", "1.0", typed("int"));
  return { ...work, index, publish, run };
}

test("each section gets its own set with -e, on every checker; a second run needs no index", async () => {
  const work = await withIndex({
    "a.md":
      section("Old", needing("shapes==1.0"), uses("int")) +
      section("New", needing("shapes>1"), uses("str")) +
      section("None", py("import shapes  # error")),
  });
  await work.publish("shapes", "2.0", typed("str"));
  expect((await work.cli()).stdout).toContain("Skipped 2 tests: the test has dependencies to install");
  expect(existsSync(work.path("a.lock"))).toBe(false);
  expectPassed(await work.run(["-e", "-c", TYPE_CHECKERS.join()]), 15);
  expect(work.read("a.lock")).toMatch(/version = "1\.0".*sha256:.*version = "2\.0"/s);
  expect(work.read("a.lock")).not.toMatch(/127\.0|http/);
  work.index.stop();
  const again = await work.run([], { MDTEST_EXTERNAL: "1", CI: "true" });
  expectPassed(again, 3);
  expect(again.stderr).toBe("");
});

test("a lock holds until it is upgraded, and CI never writes one", async () => {
  const work = await withIndex({ "a.md": needing("shapes") + uses("int") });
  const refusal = (word) => [
    { kind: "dependencies", message: expect.stringMatching(new RegExp(`a\\.lock is ${word}.*mdtest -e`)) },
  ];
  expect(failures(await work.run(["-e"], { CI: "true" }))).toMatchObject(refusal("missing"));
  expectPassed(await work.run(["-e"]), 1);
  await work.publish("shapes", "2.0", typed("str"));
  expectPassed(await work.run(["-e"]), 1);
  expect(failures(await work.run(["-e", "--upgrade-locks"], { CI: "true" }))).toMatchObject([{ actual: "str" }]);
  work.write("a.md", needing("shapes<2") + uses("int"));
  expect(failures(await work.run(["-e"], { CI: "true" }))).toMatchObject(refusal("out of date"));
  expectPassed(await work.run(["-e"]), 1);
  expect(work.read("a.lock")).not.toContain('"2.0"');
});

test("a lock of ty's is read as it is, whatever host it names, and is not replaced unasked", async () => {
  const work = await withIndex({ "a.md": needing("shapes==1.0") + uses("int") });
  const wheel = "shapes-1.0-py3-none-any.whl";
  const lock = `version = 1\nrevision = 3\nrequires-python = "==3.10.*"
[[package]]\nname = "mdtest-deps"\nversion = "0.1.0"\nsource = { virtual = "." }\ndependencies = [{ name = "shapes" }]
[package.metadata]\nrequires-dist = [{ name = "shapes", specifier = "==1.0" }]
[[package]]\nname = "shapes"\nversion = "1.0"\nsource = { registry = "https://index.invalid/simple" }
wheels = [{ url = "https://index.invalid/${wheel}", hash = "sha256:${work.index.hashOf(wheel)}" }]\n`;
  work.write("a.lock", lock);
  expectPassed(await work.run(["-e"]), 1);
  work.write("a.md", needing("shapes>=1") + uses("int"));
  expect([failures(await work.run(["-e"]))[0].message, work.read("a.lock")]).toEqual([
    expect.stringContaining("is out of date"),
    lock,
  ]);
  expectPassed(await work.run(["--upgrade-locks"]), 1);
  expect(work.read("a.lock")).toContain("mdtest-lock = 1");
});

test("a lock whose version does not meet its requirement is stale, and keeps its line ends when written", async () => {
  const work = await withIndex({ "a.md": needing("shapes==1.0") + uses("int") });
  await work.publish("shapes", "2.0", typed("str"));
  await work.run(["-e"]);
  work.write("a.md", needing("shapes==2.0") + uses("int"));
  work.write("a.lock", work.read("a.lock").replace("==1.0", "==2.0").replaceAll("\n", "\r\n"));
  expect(failures(await work.run(["-e"], { CI: "true" }))[0].message).toContain("a.lock is out of date");
  expect(failures(await work.run(["-e"]))).toMatchObject([{ actual: "str" }]);
  expect([/version = "2\.0"\r\n/.test(work.read("a.lock")), /[^\r]\n/.test(work.read("a.lock"))]).toEqual([
    true,
    false,
  ]);
});

test("another tool's lock is never replaced, and a damaged one of ours is", async () => {
  const locks = {
    poetry: '[[package]]\nname = "shapes"\n[metadata]\nlock-version = "2.0"\n',
    uv: 'version = 1\nrequires-python = ">=3.10"\n[[package]]\nname = "project"\n',
    yarn: "# yarn lockfile v1\n",
  };
  const work = await withIndex({ "ours.lock": "<<<<<<< HEAD\nmdtest-lock = 1\n" });
  for (const name of ["ours", ...Object.keys(locks)]) work.write(`${name}.md`, needing("shapes") + uses("int"));
  for (const [name, text] of Object.entries(locks)) work.write(`${name}.lock`, text);
  const report = await work.run(["--upgrade-locks"]);
  expect(statuses(report)).toEqual(["passed", "failed", "failed", "failed"]);
  expect(failures(report)[0].message).toMatch(/poetry\.lock belongs to another tool.*rename the suite/);
  expect(Object.keys(locks).map((name) => work.read(`${name}.lock`))).toEqual(Object.values(locks));
});

test.runIf(POSIX)("`active` outside any environment names the Python that it took", async () => {
  const work = folder({ "mdtest.toml": 'python = "active"', "a.md": py("x = 1") });
  const { executable } = await uv.python();
  await uv.run(["venv", "--python", executable, work.path(".env")]);
  // The machine's Python may be conda's, which counts as an environment.
  work.write(".bin/python3", `#!/bin/sh\n"${executable}" "$@" | sed 's/"isEnvironment": true/"isEnvironment": false/'`);
  chmodSync(work.path(".bin/python3"), 0o755);
  const inFront = (place) => ({ VIRTUAL_ENV: "", PATH: work.path(place) + path.delimiter + process.env.PATH });
  const outside = await work.cli([], { env: inFront(".bin") });
  expect([outside.exitCode, outside.stdout]).toEqual([0, expect.stringContaining(`the packages of ${executable}`)]);
  for (const env of [{ VIRTUAL_ENV: work.path(".env") }, inFront(".env/bin")])
    expect((await work.cli([], { env })).stdout).toMatch(/^1 passed/);
});

test("a wrong hash, an unknown package, a missing wheel and a dead index fail their tests alone", async () => {
  const files = {
    "fine.md": py("x = 1"),
    "hash.md": needing("shapes") + uses("int"),
    "source.md": needing("source") + py(""),
    "unknown.md": needing("unknown") + py(""),
  };
  const work = await withIndex({ ...files, "dead/a.md": needing("other") + py("") });
  work.index.files.write("source-1.0.tar.gz", "never built");
  await work.run(["hash.md", "-e"]);
  work.write("hash.lock", work.read("hash.lock").replace(/sha256:\w{8}/, "sha256:00000000"));
  const report = await work.run([...Object.keys(files), "-e"]);
  expect(statuses(report)).toEqual(["passed", "failed", "failed", "failed"]);
  expect(failures(report).map(({ message }) => message)).toEqual(
    [/Hash mismatch/, /allow-builds/, /unknown was not found/].map((words) => expect.stringMatching(words)),
  );
  work.index.stop();
  const offline = await work.run(["dead", "fine.md", "-e"]);
  expect([statuses(offline), failures(offline)[0].message]).toEqual([
    ["failed", "passed"],
    expect.stringMatching(/fetch|connect/i),
  ]);
});

test("dependencies in mdtest.toml need no -e: a stub-only package, and a mypy plugin", async () => {
  const config =
    'checkers = ["mypy"]\nproject.dependencies = ["shapes", "legacy-stubs", "own-plugin"]\nmypy.plugins = ["own_plugin"]';
  const work = await withIndex({
    "mdtest.toml": config,
    "plugin.md": WITH_PLUGIN,
    "stubs.md": py("import legacy\nreveal_type(legacy.x)  # revealed: int"),
  });
  await work.publish("legacy-stubs", "1.0", { "legacy-stubs/__init__.pyi": "x: int" });
  await work.publish("own-plugin", "1.0", { "own_plugin.py": PLUGIN });
  expectPassed(await work.run(["plugin.md"]), 1);
  expectPassed(await work.run(["stubs.md", "-c", TYPE_CHECKERS.join()]), 5);
  expect(work.read("mdtest.lock")).toContain("own-plugin");
});

test("a mypy plugin comes from `paths`, by its module or its file", async () => {
  for (const name of ["own_plugin", "src/own_plugin.py"]) {
    const work = folder({
      "mdtest.toml": `paths = ["src"]\nmypy.plugins = ["${name}"]`,
      "src/own_plugin.py": PLUGIN,
      "a.md": WITH_PLUGIN,
    });
    expectPassed(await work.run({ checkers: ["mypy"] }), 1);
    expect(work.list("src")).toEqual(["own_plugin.py"]);
  }
});

test("a mypy plugin that cannot be imported is named, with the Python that tried", async () => {
  const work = folder({ "mdtest.toml": 'mypy.plugins = ["nope"]', "a.md": py("x = 1") });
  expect(failures(await work.run({ checkers: ["mypy"] })).map(({ message }) => message)).toEqual([
    expect.stringMatching(/^mypy cannot load a plugin on Python 3\.\d+: Error importing plugin "nope": No .* 'nope'$/m),
  ]);
});

test("--python shows an environment's packages, editable installs and plugins", async () => {
  const work = folder({
    "a.md": py("import shapes, by_path, by_hook\nreveal_type(shapes.size + by_path.x + by_hook.x)  # revealed: int"),
    "plugin.md": fence("toml", 'mypy.plugins = ["own_plugin"]') + WITH_PLUGIN,
  });
  await uv.run(["venv", "--python", (await uv.python()).executable, work.path(".env")]);
  const site = POSIX ? `.env/lib/${work.list(".env/lib")[0]}/site-packages` : ".env/Lib/site-packages";
  const installed = {
    ...typed("int"),
    "own_plugin.py": PLUGIN,
    "a.pth": `${work.path("one")}\nimport __editable___hook_finder\n`,
    "__editable___hook_finder.py": `MAPPING = ${JSON.stringify({ by_hook: work.path("two/by_hook") })}`,
  };
  for (const [name, content] of Object.entries(installed)) work.write(`${site}/${name}`, content);
  for (const place of ["one/by_path", "two/by_hook"])
    for (const name of ["__init__.py", "py.typed"]) work.write(`${place}/${name}`, name === "py.typed" ? "" : "x: int");
  expectPassed(await work.run({ filters: ["a.md"], python: ".env", checkers: TYPE_CHECKERS }), 5);
  expectPassed(await work.run({ filters: ["plugin.md"], python: ".env", checkers: ["mypy"] }), 1);

  await uv.run(["pip", "install", "--python", work.path(".env"), "mypy==2.5.0"]);
  const own = `mypy=${work.path(POSIX ? ".env/bin/mypy" : ".env/Scripts/mypy.exe")}`;
  expectPassed(await work.run({ filters: ["a.md", "plugin.md"], python: ".env", checkers: [own] }), 2);
});

describe("the cache", () => {
  const fresh = () => {
    const work = folder({ "a.md": py("x = 1") });
    return { ...work, env: { MDTEST_CACHE_DIR: work.path(".cache") } };
  };

  test("takes two first runs at once, then needs no uv, Python or network, and can be listed and cleaned", async () => {
    const { cli, env, list, write } = fresh();
    const runs = await Promise.all([cli([], { env }), cli([], { env })]);
    expect(runs.map(({ exitCode }) => exitCode)).toEqual([0, 0]);
    expect(list(".cache/tools").filter((name) => name.includes("partial"))).toEqual([]);
    expect(await cli([], { env: { ...env, PATH: "" } })).toMatchObject({ exitCode: 0, stderr: "" });
    write(".cache/tools/mine/file", "not mdtest's");
    write(".cache/state/backup-2024-01/file", "nor this");
    expect((await cli(["cache"], { env })).stdout).toMatch(/MB {2}ty 1\.5\.0\n/);
    await cli(["cache", "clean"], { env });
    expect([list(".cache/tools"), list(".cache/state")]).toEqual([["mine"], ["backup-2024-01"]]);
  });

  test("survives an install that is killed", async () => {
    const work = fresh();
    const running = work.cli([], { env: work.env });
    await eventually(() => existsSync(work.path(".cache/tools")) && work.list(".cache/tools").length > 0).toBe(true);
    running.kill("SIGKILL");
    await running;
    expect((await work.cli([], { env: work.env })).exitCode).toBe(0);
  });

  test("says what to do with neither uv nor Python, and when it cannot be written", async () => {
    const work = fresh();
    expect(await work.cli([], { env: { ...work.env, PATH: "" } })).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("Install uv"),
    });
    const blocked = await work.cli([], { env: { MDTEST_CACHE_DIR: work.path("a.md/cache") } });
    expect(blocked).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("Set MDTEST_CACHE_DIR") });
  });
});
