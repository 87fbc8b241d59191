import { expect, test } from "vitest";
import { check, expectPassed, fence, folder, py, section, statuses } from "../../../harness.js";

/** Imports `checks/a.py`, and gives what was printed and the code of its suite. */
async function imported(lines, files = {}) {
  const work = folder({ "checks/a.py": `${lines.join("\n")}\n`, ...files });
  const { all } = await work.cli(["import", "checks", "--out", "out"]);
  return { work, all, code: work.read("out/a.md").split("```py\n").at(-1).split("\n").slice(0, -2) };
}

test("an ignore comment becomes the errors that it hides, and what is lost is listed", async () => {
  const { all, code } = await imported([
    "import sys",
    "len(1)  # type: ignore[arg-type]  # pyright: ignore[reportArgumentType]  # why",
    "len(1)  # type: ignore",
    "1 == 1  # pyright: ignore[reportUnusedExpression]",
    "len('')  # type: ignore[arg-type]",
    "len('')  # type: ignore[arg-type, unused-ignore]",
    "if sys.platform == 'win32':",
    "    len(1)  # type: ignore[arg-type]",
    "# EXPECTED_TYPE: str",
    'reveal_type(input("# type: ignore"))  # revealed: str',
    "size = 1  # error: prose",
  ]);
  expect(code).toEqual([
    "import sys",
    "len(1)  # why  # error: [arg-type]",
    "len(1)  # error: [arg-type]",
    "1 == 1  # pyright-error: [reportUnusedExpression]",
    "len('')  # mypy-error: [arg-type]",
    "len('')  # mypy-error?: [arg-type]",
    "if sys.platform == 'win32':",
    "    len(1)  # mypy-error?: [arg-type]",
    "# remark: EXPECTED_TYPE: str",
    'reveal_type(input("# type: ignore"))  # revealed: str',
    "size = 1  # remark: error: prose",
  ]);
  expect(all.match(/checks\/a\.py:\d+/g)).toEqual(["checks/a.py:8", "checks/a.py:9", "checks/a.py:8", "checks/a.py:5"]);
  expect(all).toContain("checks/a.py:8: mypy fails only in the original");
});

test.each([
  [
    "mypy",
    ["reveal_type(len(''))  # R: builtins.int", "len(1)  # E: [assignment]", "len(1)  # E: incompatible type"],
    2,
  ],
  ["mypy", ["len(1)  # E: incompatible type", "int(1, 2, 3)  # E: Possible overload", "len(1)  # E: No overload"], 1],
  ["pyright", ["reveal_type(len(''))  # T: int", 'len(a + a)  # E: "a" is not defined', "len(a)  # E: not defined"], 1],
  ["ty", ["len(1)  # E: why", "len('')  # type: ignore  # E?", "len(1)  # E[a]", "len('')  # E[a]", "len('')  # E"], 1],
])("marks are as strict in the suite as in place, on %s: %j", async (checker, lines, failing) => {
  const { all } = await imported(lines, { "mdtest.toml": `checkers = ["${checker}"]` });
  expect(all).toContain(`the same results on ${checker}\nBoth the originals and the suites fail on ${failing} line`);
});

test("settings for the file's module and folder go with it", async () => {
  const { work, all } = await imported(["def f(x):  # type: ignore[no-untyped-def]", "    return 1"], {
    "checks/b.py": "nope",
    "pyproject.toml": [
      'tool.mypy.overrides = [{ module = "a", disallow_untyped_defs = true }, { module = "b", disable_error_code = "name-defined" }]',
      'tool.ty.overrides = [{ include = ["checks"], rules.unresolved-reference = "ignore" }]',
    ].join("\n"),
  });
  expect([all, work.read("out/a.md")]).toEqual([
    expect.stringContaining("the same results on mypy, ty\nRun them"),
    expect.stringContaining("[no-untyped-def]"),
  ]);
});

test("a line on which the suite differs from its original is listed", async () => {
  const { all } = await imported(["from . import size"], {
    "checks/__init__.py": "size = len(1)",
    "mypy.ini": "[mypy]",
  });
  expect(all).toMatch(/checks\/__init__\.py:1: mypy fails only in out\/a\.md:\d+: unexpected error\[arg-type\]/);
});

test("a checker that cannot run leaves the comments' own codes, and is named", async () => {
  const { all, code } = await imported(["len(1)  # type: ignore[misc]"], { "mypy.ini": "[mypy]\nplugins = missing" });
  expect([code, all]).toEqual([
    ["len(1)  # error: [misc]"],
    expect.stringMatching(/not be compared.*\n.*mypy: .*missing/),
  ]);
});

test("an unknown format is called that", async () => {
  const { all } = await folder({ "a.test": "[case a]\n" }).cli(["import", "a.test", "--out", "out"]);
  expect(all).toContain("a.test:1: import does not know the format");
});

test("files become suites that pass, with their helpers, and fail once the mistake is gone", async () => {
  const work = folder({
    "pyproject.toml": 'project.requires-python = ">=3.12"',
    "src/shapes.py": "def area(a: int, b: int) -> int: ...",
    "tests/_sizes.py": "type Size = int",
    "tests/area.py":
      'from shapes import area\nfrom _sizes import Size\nreveal_type(Size)\narea("a", "b")  # type: ignore[arg-type]',
    "tests/inner/__init__.py": "SIZE = 1",
    "tests/inner/check.py": "from . import SIZE\nSIZE.nope  # type: ignore[attr-defined]",
    "tests/latin.py": Buffer.from("x = 1\n# café", "latin1"),
  });
  const { stdout } = await work.cli(["import", "tests", "--out", "out"]);
  expect([stdout, work.list("out")]).toEqual([
    expect.stringMatching(/tests\/latin\.py:2: .*UTF-8/),
    ["area.md", "inner", "mdtest.toml"],
  ]);
  const options = { filters: ["out"], checkers: ["ty", "mypy", "pyrefly"] };
  expectPassed(await work.run(options), 6);
  work.write("out/area.md", work.read("out/area.md").replace('"a", "b"', "1, 2"));
  expect((await work.run(options)).summary.failed).toBe(3);
});

test("one-of wants exactly one of its lines to have an error, and any-of at least one", async () => {
  const lines = (word, ...values) =>
    py(
      values.map((value, index) => `x${index}: int = ${value}  # error?: [invalid-assignment] ${word}-of=a`).join("\n"),
    );
  const suite = [
    lines("one", 1, '""'),
    lines("one", '""', '""'),
    lines("one", 1, 1),
    lines("any", '""', '""'),
    lines("any", 1, 1),
  ];
  const report = await check(suite.map((code, index) => section(index, code)).join(""));
  expect(statuses(report)).toEqual(["passed", "failed", "failed", "passed", "failed"]);
});

test("exact-types says who must print a plain type to the letter", async () => {
  const code = py("def f(x: int | str) -> None:\n    reveal_type(x)  # revealed: Union[str, int]");
  const suite = section("Default", code) + section("Other", fence("toml", 'exact-types = ["zuban"]'), code);
  expect(statuses(await check(suite, { checkers: ["ty", "zuban"] }))).toEqual(["failed", "passed", "passed", "failed"]);
});

test("a stub in a package comes along with its source", async () => {
  const work = folder({ "lib/__init__.py": "", "lib/a.py": "x = 1", "lib/a.pyi": 'x: int = ""  # type: ignore' });
  await work.cli(["import", "lib/a.py", "lib/a.pyi", "--out", "out"]);
  expect(work.read("out/a.md")).toContain('x: int = ""');
});
