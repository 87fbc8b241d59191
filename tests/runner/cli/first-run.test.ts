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
