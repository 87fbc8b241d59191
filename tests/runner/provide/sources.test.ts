import { chmodSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { mismatch } from "../../../runner/provide/installed.js";
import { hostPython } from "../../../runner/provide/python.js";
import { folder, POSIX, py, ROOT, uv } from "../../harness.js";

const SUITE = py("import inhouse\nreveal_type(inhouse.size)  # revealed: int");
const NEEDS = 'project.dependencies = ["inhouse"]';

/** A project whose one dependency is in `project/wheels`, with a cache that has the checker and uv. */
async function project(files) {
  const work = folder({ "project/mdtest.toml": NEEDS, "project/a.md": SUITE, "project/wheels/.keep": "", ...files });
  const content = JSON.stringify({ "inhouse/__init__.py": "size: int" });
  await execa((await uv.python()).executable, [
    path.join(ROOT, "tests/runner/provide/wheel.py"),
    work.path("project/wheels"),
    "inhouse",
    "1.0",
    content,
  ]);
  for (const tool of readdirSync(path.join(uv.cache, "tools")).filter((name) => /^(uv|ty-1)/.test(name))) {
    mkdirSync(work.path("cache/tools"), { recursive: true });
    symlinkSync(path.join(uv.cache, "tools", tool), work.path(`cache/tools/${tool}`), "junction");
  }
  const run = (env = {}) => work.cli(["project"], { env: { MDTEST_CACHE_DIR: work.path("cache"), ...env } });
  return { ...work, run };
}

test("of uv's settings only the sources count, and they are found from the configuration's folder", async () => {
  const settings = `[tool.uv]
no-index = true
find-links = ["wheels"]
override-dependencies = ["inhouse==9"]
exclude-newer = "2001-01-01T00:00:00Z"
pip.output-file = "requirements.txt"`;
  const work = await project({ "project/pyproject.toml": settings, "requirements.txt": "kept" });
  expect(await work.run({ UV_CONSTRAINT: work.path("requirements.txt") })).toMatchObject({ exitCode: 0 });
  expect([work.read("requirements.txt"), work.list("project").includes("requirements.txt")]).toEqual(["kept", false]);
});

test("a project's uv.toml counts", async () => {
  const work = await project({ "project/uv.toml": 'no-index = true\nfind-links = ["wheels"]\n' });
  expect(await work.run()).toMatchObject({ exitCode: 0 });
});

test("an explicit index serves the packages that are sent to it", async () => {
  const settings = `[tool.uv]
sources.inhouse = { index = "own" }
index = [{ name = "own", url = "wheels", format = "flat", explicit = true }]`;
  expect(await (await project({ "project/pyproject.toml": settings })).run()).toMatchObject({ exitCode: 0 });
});

test("pip's sources count too", async () => {
  const work = await project({
    "pip.conf": "[global]\nfind-links = gone\n  project/wheels\n[install]\nno_index = yes\nuser = true",
  });
  expect(await work.run({ PIP_CONFIG_FILE: work.path("pip.conf"), PIP_FIND_LINKS: "" })).toMatchObject({ exitCode: 0 });
});

test("what was installed is held against what was asked for", () => {
  const { cwd } = folder({ "Some_Tool-1.5.0.dist-info/METADATA": "" });
  expect(
    ["some-tool==1.5", "some-tool==2.0", "other==1", "other==1 ; os_name == 'nt'"].map((line) => mismatch(cwd, line)),
  ).toEqual([
    undefined,
    "some-tool 2.0 was requested, but 1.5.0 was installed",
    "other 1 was requested, but it was not installed",
    undefined,
  ]);
});

test.runIf(POSIX)("a Python that is too old is passed over", async () => {
  const { executable } = await uv.python();
  const work = folder({ "old/python3": `#!/bin/sh\necho '{"executable": "old", "version": "3.8"}'` });
  chmodSync(work.path("old/python3"), 0o755);
  const before = process.env.PATH;
  onTestFinished(() => void Object.assign(process.env, { PATH: before }));
  process.env.PATH = [work.path("old"), path.dirname(executable)].join(path.delimiter);
  expect([(await hostPython("3")).executable, (await hostPython("3.10")).executable]).toEqual(["old", executable]);
});
