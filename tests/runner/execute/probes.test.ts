import { expect, test } from "vitest";
import { check, expectPassed, failures, fence, named, py, section, statuses, TYPE_CHECKERS } from "../../harness.js";

const HEAD = `import sys
import typing_extensions as te
from typing import TYPE_CHECKING, NoReturn, no_type_check
from typing_extensions import Never, assert_type, assert_type as check
def stop() -> NoReturn:
    raise ValueError
def f(size: int) -> None:`;
const inFunction = (body, index) => section(index, py(`${HEAD}\n${body.replace(/^/gm, "    ")}`));

test("an assert_type that is never evaluated fails on every checker", async () => {
  const bodies = [
    "stop()\nassert_type(size, str)",
    "return\nte.assert_type(size, str)",
    "if False:\n    check(\n        size,\n        int,\n    )",
    "if TYPE_CHECKING:\n    return\n    assert_type(size, str)",
    "print(False and assert_type(size, int))",
  ];
  const report = await check(bodies.map(inFunction).join(""), { checkers: TYPE_CHECKERS });
  expect(report.tests.filter(({ status }) => status !== "failed")).toEqual([]);
  const silent = report.tests.filter(({ checker, name }) => /mypy|pyright|ty/.test(checker) && name.endsWith("1"));
  expect(failures({ tests: silent }).map(({ message }) => message)).toEqual(
    ["mypy", "pyright", "ty"].map((checker) => `${checker} never evaluated this \`assert_type\``),
  );
});

test("one that holds passes wherever it stands, and so does one that may go unread", async () => {
  const bodies = [
    "assert_type(size, int)  # a remark\nassert_type(None, None)",
    'print("é😀", assert_type(size, int), [check(item, int) for item in [size]])',
    "if size: assert_type(size + 1, int)",
    "assert_type(assert_type(size, int), int); pass",
    "assert_type(size, str)  # error: [type-assertion-failure]",
    'print("assert_type(size, str)")  # assert_type(size, str)',
  ];
  expectPassed(await check(bodies.map(inFunction).join(""), { checkers: TYPE_CHECKERS }), 30);
  const unread = [
    "if size is None:\n    assert_type(size, Never)",
    'if sys.platform == "win32":\n    assert_type(size, str)',
    "if sys.version_info >= (3, 8):\n    pass\nelse:\n    assert_type(size, str)",
    'if sys.platform != "win32":\n    return\nassert_type(size, str)',
    "if not TYPE_CHECKING:\n    assert_type(size, str)",
    "return\nassert_type(size, str)  # error?",
  ];
  expectPassed(await check(unread.map(inFunction).join(""), { checkers: ["ty", "mypy", "pyright"] }), 18);
});

test("settings that silence assert_type do not make it pass", async () => {
  const markdown = fence("toml", 'mypy.disable_error_code = ["assert-type"]') + inFunction("assert_type(size, str)", 1);
  expect(statuses(await check(markdown, { checkers: ["mypy"] }))).toEqual(["failed"]);
});

test("a syntax error that keeps mypy from another file fails the test", async () => {
  const broken = named("broken.py", "x = 1 +  # error: [invalid-syntax]");
  const report = await check(section("Alone", broken) + section("Two", broken, py('size: int = "a"')), {
    checkers: ["mypy"],
  });
  expect(statuses(report)).toEqual(["passed", "failed"]);
  expect(failures(report)[0].message).toContain("did not check `mdtest_snippet.py`");
});
