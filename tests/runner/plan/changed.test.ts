import { rmSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";
import { Selection } from "../../../runner/plan/select.js";
import { check, fence, folder, section } from "../../harness.js";
import { FILES, GOOD, names } from "../samples.js";

async function commit(cwd) {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "--allow-empty", "-m", "all"]])
    await execa("git", args, { cwd });
}

/** The names of the tests that `--changed` picks, and its notices. No checker is started. */
async function picked({ cwd }, { checkers, packages = [] } = {}) {
  const notices = [];
  const describePython = async () => ({ version: "3.12", packages });
  const plan = { describePython, notify: (notice) => notices.push(notice) };
  const cases = await new Selection({ cwd, checkers }, { changed: "HEAD" }, plan).cases();
  return [...cases.map(({ test }) => test.name.split(" - ").at(-1)), ...notices];
}

test("--changed follows suites and the user's code", async () => {
  const work = folder({ ...FILES, "mdtest.toml": 'paths = ["src"]', "src/lib.py": "" });
  const changed = async (...ref) => names(await work.cli(["--reporter", "json", "--changed", ...ref]));
  await commit(work.cwd);
  expect(await changed()).toEqual([]);
  work.write("new.md", section("New", GOOD));
  expect(await changed()).toEqual(["New"]);
  await commit(work.cwd);
  expect([await changed(), await changed("HEAD~1")]).toEqual([[], ["New"]]);
  work.write("src/lib.py", "x = 1");
  expect(await changed()).toHaveLength(4);
});

test.each([
  ["mypy", 'mypy.plugins = ["tools/own.py"]', "tools/helper.py"],
  ["mypy", 'mypy.plugins = ["tools/own.py"]', "data/schema.json"],
  ["mypy", 'env.MYPYPATH = "stubs"', "stubs/a.pyi"],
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
  await commit(work.cwd);
  work.write(file, "");
  expect(await picked(work, { checkers: [checker] })).toEqual(["Own"]);
});

const IN_PLACE = {
  "mdtest.toml": 'include = ["checks/*.py"]',
  ".gitignore": "build/\n_made.py",
  "build/lib/old.py": "",
  "checks/first.py": "import second",
  "checks/second.py": "",
  "checks/third.py": "import helper",
};
const ALL = ["first.py", "second.py", "third.py"];

test.each([
  ["README.md", []],
  ["checks/first.py", ["first.py"]],
  ["checks/second.py", ["first.py", "second.py"]],
  ["checks/helper.pyi", ["third.py"]],
  ["shapes.py", ALL],
  ["checks/new.py", ["new.py"]],
  ["checks/enum.py", ["enum.py", ...ALL]],
  ["checks/__init__.py", ["__init__.py", ...ALL]],
  ["typings/attr.pyi", ALL],
  ["ty.toml", ALL],
  ["uv.lock", ALL],
  ["requirements/dev.txt", ALL],
  ["_made.py", [...ALL, expect.stringMatching(/git cannot tell whether .*_made\.py has changed/)]],
])("among Python tests, writing %s picks %j", async (file, expected) => {
  const work = folder(IN_PLACE);
  await commit(work.cwd);
  work.write(file, "# new");
  expect(await picked(work)).toEqual(expected);
});

test.each([
  ["", ["marked.py", "test_marks.py"]],
  ['format.marks.script = ["checks"]', ["test_marks.py"]],
])("with %j, a file that may say what marks mean picks %j", async (setting, expected) => {
  const files = { "mdtest.toml": `include = ["checks/*.py"]\n${setting}`, "checks/marked.py": "len(1)  # E: why" };
  const work = folder(files);
  await commit(work.cwd);
  work.write("checks/test_marks.py", 'MARK = "# E:"');
  expect(await picked(work)).toEqual(expected);
});

test("an environment counts as changed if it is newer than the commit", async () => {
  const work = folder({
    "mdtest.toml": 'python = "active"',
    "a.md": section("Own", GOOD),
    "../site-packages/lib.py": "",
    "../site-packages/lib-1.dist-info/RECORD": "",
  });
  // Git stores the time of a commit in whole seconds.
  await new Promise((resolve) => setTimeout(resolve, 1100));
  await commit(work.cwd);
  const packages = [work.path("../site-packages")];
  expect(await picked(work, { packages })).toEqual([]);
  work.write("../site-packages/lib.py", "size = 1");
  expect(await picked(work, { packages })).toEqual(["Own", expect.stringContaining("site-packages")]);
});

test("a snapshot that is deleted picks its suite", async () => {
  const work = folder({ "a.md": section("A", GOOD), "b.md": section("B", GOOD), "snapshots/a.md_-_A_(1).snap": "" });
  await commit(work.cwd);
  rmSync(work.path("snapshots"), { recursive: true });
  expect(await picked(work)).toEqual(["A"]);
});

test("--changed does not pass when the last test is gone", async () => {
  const work = folder({ "a.md": GOOD });
  await commit(work.cwd);
  rmSync(work.path("a.md"));
  await expect(picked(work)).rejects.toThrow("no test file was found");
});

test("a run in which mdtest skipped every test is no pass", async () => {
  const work = folder({ "mdtest.toml": 'checkers = ["mypy"]\nenvironment.python-version = "3.9"', "a.md": GOOD });
  expect((await work.run()).errors).toEqual([expect.stringMatching(/every test was skipped.*3\.9/)]);
  expect((await work.run({ passWithNoTests: true })).errors).toEqual([]);
  expect((await check(`<!-- skip -->\n${GOOD}`)).errors).toEqual([]);
});

test("--changed notices the baseline entry of a test that is gone", async () => {
  const work = folder({ "mdtest.toml": "", "a.md": GOOD, "b.md": fence("py", "len(1)") });
  await work.cli(["--update-baseline"]);
  await commit(work.cwd);
  expect((await work.cli(["--changed"])).exitCode).toBe(0);
  rmSync(work.path("b.md"));
  expect((await work.cli(["--changed"])).exitCode).toBe(1);
});
