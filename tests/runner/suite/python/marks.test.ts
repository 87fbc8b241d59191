import { expect, test } from "vitest";
import { Configs } from "../../../../runner/config/config.js";
import { loadSuite } from "../../../../runner/suite/parse.js";
import { surveyPython } from "../../../../runner/suite/python/survey.js";
import { folder } from "../../../harness.js";

const LEN = 'Argument 1 to "len" has incompatible type "int"; expected "Sized"';

/** For each checker, the lines of `a.py` on which it fails. */
async function failingLines(lines, checkers, files = {}) {
  const report = await folder({ "a.py": lines.join("\n"), ...files }).run({ filters: ["a.py"], checkers });
  return report.tests.map(({ failures }) => [...new Set(failures.map(({ line }) => line))].sort((a, b) => a - b));
}

test("pytest-mypy-testing's marks hold mypy to whole messages, and the others to the code and the type", async () => {
  const lines = [
    "import pytest  # type: ignore",
    "@pytest.mark.mypy_testing",
    "def mypy_sizes(size: int | None):",
    `    len(1)  # E: ${LEN}  [arg-type]`,
    `    len(1)  # E:9: ${LEN.replaceAll('"', "'")}`,
    "    len(1)  # E: [arg-type]  # a remark",
    "    len(1)  # E: incompatible type",
    "    len(1)  # E: [assignment]",
    "    reveal_type(size)  # R:builtins.int | None",
    "    reveal_type(size)  # R: Optional[int]",
    '    reveal_type(size)  # N: Revealed type is "str"',
    "    int(1, 2, 3)  # E: [call-overload]",
  ];
  const [mypy, pyright] = await failingLines(lines, ["mypy", "pyright"], { "pytest.pyi": "mark = __import__('a').b" });
  expect(mypy).toEqual([1, 7, 8, 10, 11, 12]);
  expect(pyright).toEqual([8, 11]);
});

test("pytest-pyright's marks are the first line of a message, and a type to the letter", async () => {
  const lines = [
    "def f(size: int | None) -> None:",
    "    reveal_type(size)  # T: int | None",
    "    reveal_type(size)  # T: None | int",
    '    nope  # E: "nope" is not defined',
    "    nope  # E: is not defined",
  ];
  const config = { "pyrightconfig.json": '{"reportUnusedExpression": false}' };
  expect(await failingLines(lines, ["pyright", "ty"], config)).toEqual([[3, 5], []]);
});

test("the project says whether the text after E: is prose, a part of a message, or all of it", async () => {
  const lines = ["len(1)  # E: expected", "len(1)  # E: no length", `len(1)  # E: ${LEN}`];
  const within = async (files) => (await failingLines(lines, ["mypy"], files))[0];
  const set = (tool) => ({ "mdtest.toml": `format.marks.${tool} = ["*.py"]`, "test_typing.py": 'MARK = "# E:"' });
  expect(await within(set("conformance"))).toEqual([]);
  expect(await within(set("pytest-mypy-testing"))).toEqual([1, 2]);
  expect(await within({ "test_typing.py": 'MARK = "# E:"' })).toEqual([2]);
  expect(await within({ "requirements.txt": "pytest_mypy_testing==0.2" })).toEqual([1, 2]);
});

test("in the conformance suite, ignore comments and reveals assert nothing", async () => {
  const lines = [
    'len("")  # type: ignore  # pyright: ignore',
    "reveal_type(1)",
    "len(1)  # E  # E",
    "len('')  # E?: it may",
    "len(1)  # E[a]",
    "len('')  # E[a]",
    "len('')  # E",
    "# len(1)  # E",
  ];
  expect(await failingLines(lines, ["mypy", "pyright"])).toEqual([[7], [7]]);
});

test("another runner's mark is named on its line, and prose is not", async () => {
  const lines = [
    "# EXPECTED_TYPE: int",
    "size = 1  # N: how many, as expected: one",
    "# EXPECTED_MYPY: Argument 1",
    "len(1)",
    "size = 2  # ER: .*",
    "# This is an error: nothing is expected here. T: a type",
    "size = 3  # T: the type",
    "size = 4  # expected_size",
  ];
  const report = await folder({ "a.py": lines.join("\n") }).run({ filters: ["a.py"], checkers: ["ty"] });
  const found = report.tests[0].failures.map(({ kind, line }) => `${kind}@${line}`);
  expect(found.sort()).toEqual(["unexpected@4", "unmatched@1", "unmatched@3", "unmatched@5"]);
});

test("an update keeps the form of a mark, and gives another checker an assertion of its own", async () => {
  const work = folder({
    "a.py": [
      "reveal_type(input())  # R: int  # why",
      'reveal_type(input())  # N: Revealed type is "int"',
      "reveal_type(1 + 1)  # R:",
      "len(1)  # E: old  [misc]",
      "len(1)  # E: [misc]\n",
    ].join("\n"),
  });
  await work.cli(["a.py", "-c", "mypy,ty", "--update-all"]);
  expect(work.read("a.py").split("\n")).toEqual([
    "reveal_type(input())  # R: str  # why",
    'reveal_type(input())  # N: Revealed type is "str"',
    "# ty-revealed: Literal[2]",
    "reveal_type(1 + 1)  # R: int",
    `len(1)  # E: ${LEN}  [arg-type]`,
    "len(1)  # E: [arg-type]",
    "",
  ]);
  expect((await work.cli(["a.py", "-c", "mypy,ty"])).exitCode).toBe(0);
});

test.each([
  ["x = f()  # type: ignore  # ty: ignore[a]", false, ["ty", "mypy"]],
  ['"assert_type(x, int)"  # error', false, []],
  ["t.assert_type(x, int)  # pyright: ignore", true, ["pyright"]],
  ["reveal_type(x)  # T: int", true, ["pyright"]],
  ["x  # type: ignore  # E", true, []],
])("the survey of %s", (text, isTypeTest, checkers) => {
  expect(surveyPython(folder().path("a.py"), text)).toMatchObject({ isTypeTest, checkers });
});

test("what older releases of mypy printed is overlooked in a type, but not in its strings", async () => {
  const lines = [
    "from typing import Literal",
    'def f(a: Literal["src"], b: Literal["src*"], c: Literal["a int"], d: Literal["it\'s"], e: list[int]) -> None:',
    "    reveal_type(a)  # R: Literal['src*']",
    "    reveal_type((b, e))  # R: tuple[Literal['src*'], builtins.list[builtins.int*]]",
    "    reveal_type(c)  # R: Literal['a builtins.int']",
    '    reveal_type(d)  # R: Literal["it\'s*"]',
    '    reveal_type(d)  # R: Literal["it\'s"]',
  ];
  expect(await failingLines(lines, ["mypy"])).toEqual([[3, 5, 6]]);
});

test("a name after an assertion's keyword is a mistake in a Python test", async () => {
  const report = await folder({ "a.py": "size = 1  # error(ty): [invalid-assignment]" }).run({ filters: ["a.py"] });
  expect(report.tests[0].failures).toMatchObject([{ line: 1, message: expect.stringContaining("`# ty-error:`") }]);
});

const CONFORMANCE_FILES = { "b.py": "x  # E", "c.py": "x  # E?", "d.py": "x  # E" };
const HEADER = "# Specification: https://typing.python.org/en/latest/spec/index.html\n";

test.each([
  ["x  # E: Bad return value", CONFORMANCE_FILES, "script"],
  ["x  # type: ignore", CONFORMANCE_FILES, undefined],
  ["x  # E: on purpose", { "b.py": "reveal_type(x)  # T: int" }, "conformance"],
  ["x  # E: on purpose", { "test_types.py": 'MARK = "# E:"' }, "script"],
  ["x  # E: Bad return value", { "mdtest.toml": 'checkers = ["pyright"]' }, "pytest-pyright"],
  [`${HEADER}x  # E: Bad return value`, {}, "conformance"],
  ["# > A call must\n# > match.\nx  # E: Bad call", {}, "conformance"],
  [`${HEADER}x  # type: ignore`, {}, "conformance"],
  ["x  # E: a  [b]\nx  # E", { "mdtest.toml": 'format.marks.script = ["a.py"]' }, "script"],
  ["x  # E: Bad", { "mdtest.toml": 'format.marks.conformance = ["b.py"]' }, "script"],
  ["x = 1", { "mdtest.toml": 'format.marks.conformance = ["."]' }, "conformance"],
  ["x = 1", { "mdtest.toml": 'format.marks.pytest-mypy-testing = ["."]' }, undefined],
])("%j next to %j is for %s", async (text, files, name) => {
  const work = folder({ "a.py": text, ...files });
  const suite = await loadSuite(work.path("a.py"), new Configs({ cwd: work.cwd }).forSuite(work.path("a.py")));
  expect(suite.tests[0].marks.tool?.name).toBe(name);
});

test("init and import go by the other files in a folder, and write the answer down", async () => {
  const marked = { "a.py": "len(1)  # E: No length", "b.py": "len(1)  # E", "c.py": "len(1)  # E" };
  const work = folder({
    "pyproject.toml": '[project]\nname = "shapes"',
    "shapes/__init__.py": "",
    ...Object.fromEntries(Object.entries(marked).map(([name, text]) => [`tests/typing/${name}`, text])),
  });
  await work.cli(["import", "tests/typing", "--out", "../out"]);
  expect(work.read("../out/a.md")).toContain("len(1)  # No length  # error\n");
  expect((await work.cli(["init", "-c", "ty"])).exitCode).toBe(0);
  expect(work.read("mdtest.toml")).toContain('format.marks.conformance = ["tests/typing/**/*.py"]');
  expect((await work.run({ checkers: ["mypy"] })).summary).toMatchObject({ passed: 3, failed: 0 });
});

test("a mark that fails under an inferred reading names the setting", async () => {
  const work = folder({ "a.py": "len(1)  # E: No length" });
  const report = await work.run({ filters: ["a.py"], checkers: ["mypy"] });
  expect(report.tests[0].failures.map(({ hint }) => hint)).toContainEqual(expect.stringContaining("format.marks"));
});
