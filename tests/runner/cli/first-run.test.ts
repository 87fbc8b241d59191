// The mistakes of a first run: none passes in silence, and each message names the remedy.

import { expect, test } from "vitest";
import { fence, folder, kinds, py, section } from "../../harness.js";

const OK = py("size = 1");

test.each([
  [{ "mdtest.toml": 'include = ["test/*.md"]' }, [], '`include`: "test/*.md" matches no file'],
  [{ "mdtest.toml": 'checker = ["mypy"]' }, [], "Did you mean `checkers`?"],
  [{ "mypy.ini": "[mypy]\nstrict = True" }, ["--config", "mypy.ini"], "`config-files`"],
  [{}, ["--python", "3.12"], 'environment.python-version = "3.12"'],
  [{}, ["-c", "ty", "mypy"], "separate them with commas"],
  [{ "mdtest.toml": 'config-files.ty = "nope.toml"' }, [], "nope.toml: there is no such file"],
])("%j with %j", async (files, args, words) => {
  const { exitCode, stderr } = await folder({ "a.md": OK, ...files }).cli(args);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(words)]);
});

test("a code block that no configured Python version reaches is named", async () => {
  const blocks = ["only=python>=3.12", "only=python<3.12", "only=mypy&python>=3.12", "skip=python<3.11"];
  const work = folder({
    "a.md": blocks.map((info, index) => section(index, fence(`py ${info}`, "size = 1"))).join(""),
  });
  expect((await work.run()).notices.map((notice) => notice.split(" ")[0])).toEqual(["a.md:3", "a.md:21"]);
});

test("a table that is copied from pyproject.toml applies to its checker", async () => {
  const loose = section("Loose", fence("toml", "[tool.ty.rules]\ninvalid-assignment = 'ignore'"), py("size: int = ''"));
  const work = folder({
    "mdtest.toml": "[tool.ty.rules]\nunresolved-reference = 'ignore'",
    "a.md": loose + section("Strict", py("nope\nsize: int = ''")),
  });
  expect(kinds(await work.run())).toEqual(["unexpected@16"]);
});

test("a missing module gets a hint, and no update is suggested", async () => {
  const { stdout } = await folder({ "a.md": py("import nowhere") }).cli();
  expect([stdout.includes("`project.dependencies`"), stdout.includes("Update:")]).toEqual([true, false]);
});

test("mypy's errors in the code that a Python test imports are mentioned, and never blamed on the test", async () => {
  const work = folder({
    "mdtest.toml": 'include = ["tests/*.py"]\npaths = ["src"]\ncheckers = ["mypy"]',
    "src/lib/__init__.py": "from ._impl import grow as grow",
    "src/lib/_impl.py": "",
    "tests/use.py": "from lib import grow\ngrow(1)",
  });
  for (const _ of ["cold", "warm"])
    expect(await work.run()).toMatchObject({
      summary: { failed: 0 },
      notices: [expect.stringContaining("src/lib/__init__.py:1")],
    });
  work.write("src/lib/_impl.py", "def grow(");
  expect((await work.run()).tests[0].failures).toMatchObject([
    { kind: "crash", message: expect.stringContaining("src/lib/_impl.py:1") },
  ]);
});

test.each([
  ["ty", '[[tool.ty.overrides]]\ninclude = ["tests"]\nrules.all = "ignore"', 1],
  ["ty", '[[tool.ty.overrides]]\ninclude = ["docs", "tests/test_*.py"]\nrules.all = "ignore"', 0],
  ["mypy", "[tool.mypy]\nignore_errors = true", 1],
  ["pyright", '[tool.pyright]\ntypeCheckingMode = "off"', 1],
])("a project's file that turns %s off for the suites gets a warning (%#)", async (checker, settings, count) => {
  const work = folder({
    "pyproject.toml": settings,
    "mdtest.toml": `config-files.${checker} = "pyproject.toml"`,
    "tests/typing/a.md": py("len(1)"),
  });
  const { notices, summary } = await work.run({ checkers: [checker] });
  expect([notices, summary.passed]).toEqual([Array(count).fill(expect.stringContaining("tests/typing, so")), count]);
});
