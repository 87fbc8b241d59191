import { execa } from "execa";
import { expect, test } from "vitest";
import { isAffected } from "../../../runner/plan/inputs.js";
import { Selection } from "../../../runner/plan/select.js";
import { check, fence, folder, section } from "../../harness.js";
import { FILES, GOOD, names } from "../samples.js";

test("--changed follows suites and the user's code", async () => {
  const work = folder({ ...FILES, "mdtest.toml": 'paths = ["src"]', "src/lib.py": "" });
  const git = (...args) =>
    execa("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], { cwd: work.cwd });
  const changed = async (...ref) => names(await work.cli(["--reporter", "json", "--changed", ...ref]));
  await git("init");
  await git("add", ".");
  await git("commit", "-m", "first");
  expect(await changed()).toEqual([]);
  work.write("new.md", section("New", GOOD));
  expect(await changed()).toEqual(["New"]);
  await git("add", ".");
  await git("commit", "-m", "second");
  expect([await changed(), await changed("HEAD~1")]).toEqual([[], ["New"]]);
  work.write("src/lib.py", "x = 1");
  expect(await changed()).toHaveLength(4);
});

test.each([
  ["mypy", 'mypy.plugins = ["tools/own.py"]', "tools/helper.py"],
  ["mypy", 'mypy.mypy_path = "stubs"', "stubs/a.pyi"],
  ["zuban", 'zuban.mypy_path = "stubs"', "stubs/a.pyi"],
  ["pyright", 'pyright.stubPath = "stubs"', "stubs/a.pyi"],
  ["pyrefly", 'pyrefly.search_path = ["stubs"]', "stubs/a.pyi"],
  ["ty", 'ty.environment.extra-paths = ["stubs"]', "stubs/a.pyi"],
  ["ty", 'paths = ["stubs"]', "stubs/a.pyi"],
  ["ruff", 'ruff.extend = "tools/first.toml"', "tools/second.toml"],
])("on %s, a section with %s depends on %s", async (checker, settings, file) => {
  const work = folder({
    "mdtest.toml": "",
    "a.md": section("Own", fence("toml", settings), GOOD) + section("Other", GOOD),
    "tools/own.py": "def plugin(version):\n    from helper import Own\n    return Own",
    "tools/first.toml": 'extend = "second.toml"',
    "stubs/b.pyi": "",
  });
  const selection = new Selection({ cwd: work.cwd, checkers: [checker] }, {}, {});
  const affected = async ({ conditions }) => isAffected(await selection.inputs.of(conditions), [work.path(file)]);
  expect(await Promise.all((await selection.cases()).map(affected))).toEqual([true, false]);
});

test("a run in which mdtest skipped every test is no pass", async () => {
  const work = folder({ "mdtest.toml": 'checkers = ["mypy"]\nenvironment.python-version = "3.9"', "a.md": GOOD });
  expect((await work.run()).errors).toEqual([expect.stringMatching(/every test was skipped.*3\.9/)]);
  expect((await work.run({ passWithNoTests: true })).errors).toEqual([]);
  expect((await check(`<!-- skip -->\n${GOOD}`)).errors).toEqual([]);
});
