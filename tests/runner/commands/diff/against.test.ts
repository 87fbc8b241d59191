import { existsSync, renameSync, rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { expect, test } from "vitest";
import { commitAll, folder, py } from "../../../harness.js";
import { buildWheel } from "../../../wheels.js";

const OLD = "def grow(step: int) -> int:\n    return step\n";
const NEW = OLD.replace("-> int", "-> int | None");

async function project(files = {}) {
  const work = folder({
    "pyproject.toml": '[project]\nname = "boxes"',
    "src/boxes/py.typed": "",
    "src/boxes/__init__.py": OLD,
    ...files,
  });
  await commitAll(work.cwd);
  const diff = (...args) => work.cli(["diff", "-c", "ty", "--against", ...args]);
  const json = async (...args) => JSON.parse((await diff(...args, "--reporter", "json")).stdout);
  return { ...work, diff, json };
}

test("it needs no configuration, and changes nothing in the project or in git", async () => {
  const work = await project();
  expect(await work.diff("HEAD")).toMatchObject({ exitCode: 0, stdout: "boxes since HEAD: no changes  (ty 1.5.0)" });
  work.write("src/boxes/__init__.py", NEW);
  const state = async () => (await execa("git", ["status", "--short", "--ignored"], { cwd: work.cwd })).stdout;
  const before = await state();
  const { exitCode, stdout } = await work.diff("HEAD", "--reporter", "markdown");
  expect([exitCode, await state()]).toEqual([1, before]);
  expect(stdout).toMatchInlineSnapshot(`
    "## boxes since HEAD: 1 breaking change, 0 other changes

    ### Breaking changes

    - \`boxes.grow\` changed: code that uses the result may be refused, at \`src/boxes/__init__.py:1\`

      \`\`\`diff
      - def grow(step: int) -> int: ...
      + def grow(step: int) -> int | None: ...
      \`\`\`

    Checked with ty 1.5.0."
  `);
});

test("the old package is found after it has moved, and gets the files that git ignores", async () => {
  const code = `from ._version import version as version\n${OLD}`;
  const work = await project({
    ".gitignore": "_version.py",
    "src/boxes/__init__.py": code,
    "src/boxes/_version.py": "version: str",
  });
  renameSync(work.path("src/boxes"), work.path("boxes"));
  rmSync(work.path("boxes/py.typed"));
  expect(await work.json("HEAD")).toMatchObject({
    problems: [],
    changes: [{ name: "boxes", breaking: true, before: "py.typed" }],
  });
});

test("a module that only the working copy has is not found in the old version", async () => {
  const test = "import boxes.extra\nreveal_type(boxes.grow(1))";
  const work = await project({
    "mdtest.toml": 'paths = ["src"]\ninclude = ["tests/*.md", "tests/*.py"]',
    "tests/a.md": py(test),
    "tests/b.py": test,
  });
  work.write("src/boxes/extra.py", "");
  work.write("src/boxes/__init__.py", NEW);
  const { tests } = await work.json("HEAD", "-c", "mypy");
  const found = tests.differences.map(({ file, checker, kind, before }) => `${file} ${checker} ${kind} ${before.rule}`);
  const each = ["changed revealed-type", "removed import-not-found"];
  expect(found.sort()).toEqual(
    ["a.md mypy", "a.md ty", "b.py mypy", "b.py ty"].flatMap((run) => each.map((what) => `tests/${run} ${what}`)),
  );
});

test("a mypy plugin of the old version is never run", async () => {
  const plugin = "from mypy.plugin import Plugin\ndef plugin(version: str) -> type[Plugin]:\n    return Plugin\n";
  const trace = folder().path("ran");
  const work = await project({
    "mdtest.toml": 'paths = ["src"]\nmypy.plugins = ["boxes._plugin"]',
    "src/boxes/_plugin.py": `open(${JSON.stringify(trace)}, "w")\n${plugin}`,
    "a.md": py("import boxes"),
  });
  work.write("src/boxes/_plugin.py", plugin);
  const { exitCode, all } = await work.cli(["diff", "--against", "HEAD", "-c", "mypy"]);
  expect([exitCode, existsSync(trace)], all).toEqual([0, false]);
});

test("a release comes from the user's index", async () => {
  const [work, index] = [await project(), folder()];
  await buildWheel(index.cwd, "boxes", "0.9", { "boxes/__init__.py": `${OLD}def gone() -> None: ...\n` });
  const env = { UV_FIND_LINKS: pathToFileURL(index.cwd).href };
  const against = (release) => work.cli(["diff", "-c", "ty", "--against", release], { env });
  expect(await against("boxes==0.9")).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining("boxes.gone was removed"),
  });
  expect(await against("boxes==0.8.123")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("cannot download boxes==0.8.123"),
  });
});

test.each([
  ["a syntax error", "def grow(:\n", "cannot read"],
  ["a missing module", `from nowhere import Size\n${OLD}`, "the comparison is incomplete"],
])("%s on either side is never reported as no changes", async (_, code, message) => {
  const work = await project();
  for (const [text, commits] of [
    [code, true],
    [OLD, false],
  ]) {
    work.write("src/boxes/__init__.py", text);
    const { exitCode, all } = await work.diff("HEAD");
    expect([exitCode, all]).toEqual([2, expect.stringContaining(message)]);
    if (commits) await commitAll(work.cwd);
  }
});

test("a dependency that the working copy marks as optional is optional in the old version too", async () => {
  const work = await project();
  work.write("src/boxes/__init__.py", `import nowhere\n${OLD}`);
  await commitAll(work.cwd);
  work.write("src/boxes/__init__.py", `import nowhere  # type: ignore\n${OLD}`);
  expect((await work.diff("HEAD")).exitCode).toBe(0);
});

test("a module that only the old version of a namespace package lacks is no optional dependency", async () => {
  const work = folder({
    "mdtest.toml": 'paths = ["src"]',
    "src/acme/boxes/py.typed": "",
    "src/acme/boxes/__init__.py": `from acme.boxes._size import Size\n${OLD}`,
  });
  await commitAll(work.cwd);
  work.write("src/acme/boxes/_size.py", "class Size: ...\n");
  const { stdout } = await work.cli(["diff", "-c", "ty", "--against", "HEAD"]);
  expect(stdout).toContain("the comparison is incomplete");
});

test("an unknown revision, a shallow clone and a missing package each get their own error", async () => {
  const work = await project();
  expect((await work.diff("v9")).stderr).toContain("git has no revision `v9`. Give a tag");
  work.write("src/boxes/__init__.py", NEW);
  await commitAll(work.cwd);
  const clone = folder();
  await execa("git", ["clone", "--depth", "1", pathToFileURL(work.cwd).href, clone.cwd]);
  expect((await clone.cli(["diff", "--against", "HEAD~1"])).stderr).toContain("This is a shallow clone");
  expect((await folder().cli(["diff", "--against", "HEAD"])).stderr).toContain("found no Python package");
});
