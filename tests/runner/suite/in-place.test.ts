import { execa } from "execa";
import { expect, test } from "vitest";
import { expectPassed, folder, statuses, TYPE_CHECKERS } from "../../harness.js";

const IGNORES = "# type: ignore[arg-type]  # pyright: ignore[reportArgumentType]  # ty: ignore  # pyrefly: ignore";
const LIBRARY = "def grow(step: int) -> int:\n    return step\n";
const project = (files) =>
  folder({
    "mdtest.toml": 'include = ["tests/**/test_*.py"]\npaths = ["src"]',
    "src/boxes/__init__.py": LIBRARY,
    "tests/__init__.py": "",
    "tests/shelves.py": "class Shelf: ...\nbroken: int = ''\n",
    ...files,
  });
const linesOf = (report) => report.tests.map((one) => [one.checker, ...one.failures.map(({ line }) => line)].join(" "));

test("a Python file is checked beside its neighbours, and its ignore comments and assert_type calls are expectations", async () => {
  const code = [
    "from typing_extensions import assert_type\nfrom boxes import grow\nfrom .shelves import Shelf",
    `grow("a")  ${IGNORES}\nassert_type(grow(1), int)\nreveal_type(Shelf())  # revealed: Shelf\n`,
  ];
  const work = project({ "tests/test_use.py": code.join("\n") });
  const before = work.list("tests");
  expectPassed(await work.run({ checkers: TYPE_CHECKERS }), 5);
  work.write("src/boxes/__init__.py", "def grow(step: object) -> str:\n    return ''\n");
  const report = await work.run({ checkers: TYPE_CHECKERS });
  expect(report.tests.map((one) => [...new Set(one.failures.map(({ line }) => line))])).toEqual(
    new Array(5).fill([4, 5]),
  );
  expect(work.list("tests")).toEqual(before);
});

test("an assert_type that is not reached fails in place too", async () => {
  const code =
    "from typing_extensions import assert_type\nfrom . import shelves\ndef f() -> None:\n    return\n    assert_type(shelves, int)\n";
  const report = await project({ "tests/test_use.py": code }).run({ checkers: ["ty", "mypy", "pyright"] });
  expect(linesOf(report)).toEqual(["mypy 5", "pyright 5", "ty 5"]);
});

test("settings for one path or module apply to the file at its own path", async () => {
  const pyproject = [
    '[[tool.mypy.overrides]]\nmodule = "tests.lax.*"\ndisable_error_code = ["assignment"]',
    '[[tool.ty.overrides]]\ninclude = ["tests/lax"]\nrules.invalid-assignment = "ignore"',
    '[[tool.pyright.executionEnvironments]]\nroot = "tests/lax"\nreportAssignmentType = "none"',
    '[[tool.pyrefly.sub-config]]\nmatches = "tests/lax/**"\nerrors.bad-assignment = false',
  ];
  const wrong = 'size: int = "a"\n';
  const work = project({
    "pyproject.toml": pyproject.join("\n"),
    "tests/lax/__init__.py": "",
    "tests/lax/test_a.py": wrong,
    "tests/test_b.py": wrong,
  });
  const { tests } = await work.run({ checkers: ["ty", "mypy", "pyright", "pyrefly"] });
  expect(tests.filter(({ status }) => status === "failed").map(({ file }) => file)).toEqual(
    new Array(4).fill("tests/test_b.py"),
  );
});

test("an update writes assertions into the file, and keeps its line ends", async () => {
  const work = project({
    "tests/test_use.py": "from boxes import grow\r\nreveal_type(grow(1))  # revealed: str\r\nlen(1)\r\n",
  });
  expectPassed(await work.run({ checkers: ["ty", "mypy"], update: "all" }), 2);
  expect(work.read("tests/test_use.py")).toBe(
    "from boxes import grow\r\nreveal_type(grow(1))  # revealed: int\r\nlen(1)  # error: [invalid-argument-type]\r\n",
  );
});

test("mypy's cache hides no edit of a test or of its neighbour", async () => {
  const code = (type) =>
    `from typing_extensions import assert_type\nfrom .sizes import size\nassert_type(size, ${type})\n`;
  const work = project({ "tests/sizes.py": "size: int\n", "tests/test_use.py": code("int") });
  const statusAfter = async (file, text) => {
    work.write(file, text);
    return statuses(await work.run({ checkers: ["mypy"] }))[0];
  };
  expect([
    await statusAfter("tests/sizes.py", "size: int\n"),
    await statusAfter("tests/test_use.py", code("str")),
    await statusAfter("tests/test_use.py", code("str")),
    await statusAfter("tests/sizes.py", "size: str\n"),
    await statusAfter("tests/test_use.py", code("int")),
  ]).toEqual(["passed", "failed", "failed", "passed", "failed"]);
});

test("files of one name in two folders are two tests, and need no configuration", async () => {
  const work = folder({
    "src/boxes.py": LIBRARY,
    "a/use.py": "import boxes\nboxes.grow(1)\n",
    "b/use.py": "import boxes\nboxes.grow('')\n",
  });
  const report = await work.run({ checkers: ["mypy", "ty"], filters: ["a/use.py", "b/use.py"] });
  expect(linesOf(report)).toEqual(["mypy", "ty", "mypy 2", "ty 2"]);
  expect((await work.cli(["a"])).stderr).toContain('add "a/**/*.py" to `include`');
});

test("--changed runs the files that import what has changed", async () => {
  const work = project({ "tests/test_a.py": "from . import shelves\n", "tests/test_b.py": "", "README.md": "" });
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "all"]])
    await execa("git", args, { cwd: work.cwd });
  for (const file of ["README.md", "tests/shelves.py"]) work.write(file, "# Changed\n");
  expect((await work.cli(["list", "--changed"])).stdout).toBe("tests/test_a.py:1  test_a.py");
});
