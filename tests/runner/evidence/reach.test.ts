import { expect, test } from "vitest";
import {
  check,
  expectPassed,
  failures,
  fence,
  folder,
  named,
  py,
  section,
  statuses,
  TYPE_CHECKERS,
} from "../../harness.js";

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
    "if TYPE_CHECKING:\n    pass\nelif sys.version_info >= (3, 8):\n    assert_type(size, str)",
    "if not TYPE_CHECKING and sys.version_info >= (3, 8):\n    assert_type(size, str)",
    "if not TYPE_CHECKING:\n    assert_type(size, str)",
    "return\nassert_type(size, str)  # error?",
  ];
  expectPassed(await check(unread.map(inFunction).join(""), { checkers: ["ty", "mypy", "pyright"] }), 15);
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

test("only an exhausted variable excuses an unreachable assert_type", async () => {
  const wrong = [
    'platform = "a"\nif isinstance(platform, int):\n    assert_type(platform, bytes)',
    "if sys.version_info >= (3, 8):\n    stop()\n    assert_type(size, str)",
    'if size is None:\n    assert_type(size, str)\nelif sys.platform == "win32":\n    pass',
    "assert_type(stop(), NoReturn)\nassert_type(len([]), NoReturn)",
    "stop()\nassert_type(size, Never)",
    "stop()\nassert_type(size, str)  # pyrefly: ignore",
  ];
  const report = await check(wrong.map(inFunction).join(""), { checkers: ["ty", "mypy", "pyright"] });
  expect(report.tests.filter(({ status }) => status !== "failed")).toEqual([]);
  const right = [
    "if isinstance(size, int):\n    return\nprint(size)\nassert_type(size, Never)",
    "assert_type(size, int)\nassert_type(stop(), NoReturn)",
  ];
  expectPassed(await check(right.map(inFunction).join(""), { checkers: ["ty", "mypy", "pyright"] }), 6);
});

test("each call is a failure, which names the line of its cause", async () => {
  const report = await check(inFunction("stop()\nassert_type(size, int)\nassert_type(size, str)", 1), {
    checkers: ["mypy"],
  });
  const hint = expect.stringContaining("line 11 never completes");
  expect(failures(report)).toMatchObject([12, 13].map((line) => ({ line, hint })));
});

test("a failed import of assert_type is the only failure, until it is asserted", async () => {
  const code = (comment) => py(`from typing import assert_type${comment}\nassert_type(1, int)\nassert_type("", str)`);
  const report = await check(section("A", code("")) + section("B", code("  # error")), { checkers: ["mypy"] });
  expect(report.tests.map((one) => one.failures.map(({ message }) => message))).toEqual([
    [expect.stringContaining("no attribute")],
    [expect.stringContaining("never evaluated"), expect.stringContaining("never evaluated")],
  ]);
});

test("an assert_type from the project's own module counts, and another function of that name does not", async () => {
  const body = (module) =>
    py(
      `from ${module} import assert_type\ndef f(a: str) -> None:\n    ${module === "own" ? "" : "return; "}assert_type(a, int)`,
    );
  const work = folder({
    "mdtest.toml": 'paths = ["src"]',
    "src/compat.py": "from typing_extensions import assert_type as assert_type",
    "src/own.py": "def assert_type(value: object, kind: object) -> None: ...",
    "a.md": section("Compat", body("compat")) + section("Own", body("own")),
  });
  expect(statuses(await work.run({ checkers: ["mypy"] }))).toEqual(["failed", "passed"]);
});

test("a function that mypy skips proves nothing", async () => {
  const code = "from typing import Any\nfrom typing_extensions import assert_type\ndef f(a):\n    assert_type(1, Any)";
  const report = await check(fence("toml", "mypy.check_untyped_defs = false") + py(code), { checkers: ["mypy"] });
  expect(failures(report)).toMatchObject([{ hint: expect.stringContaining("skips the body") }]);
});

test("probes change no diagnostic", async () => {
  const body = [
    "def g() -> int:\n    assert_type(size, int); len(1)",
    "def h() -> int:\n    assert_type(stop(), NoReturn)",
    "def i() -> None:\n    assert_type(stop(), int)\n    print(1)",
    "a: str = assert_type(size, int)  # é\nassert_type(size, None)",
  ].join("\n");
  const settings = fence("toml", 'mypy.warn_unreachable = true\npyright.reportUnreachable = "error"');
  const found = async (code) => {
    const report = await check(settings + inFunction(code, 1), { checkers: TYPE_CHECKERS });
    return failures(report)
      .filter(({ kind }) => kind === "unexpected")
      .map(({ line, column, message, excerpt }) => [line, column, message, excerpt.at(-1).to]);
  };
  // The probes go into the check itself only if the test has no use for long diagnostics.
  const [probed, plain] = [await found(body), await found(`${body}\npass  # note: "none"`)];
  expect(probed.length).toBeGreaterThan(15);
  expect(probed).toEqual(plain);
});

test("an assertion in skipped code says why nothing matches it", async () => {
  const report = await check(inFunction("stop()\nreveal_type(size)  # revealed: int", 1), {
    checkers: ["ty", "mypy", "pyright"],
  });
  expect(failures(report).map(({ hint }) => hint)).toEqual(
    new Array(3).fill(expect.stringContaining("line 11 never completes")),
  );
});

test("an ignore comment is needed if it hides the report that its line is unreachable", async () => {
  const work = folder({
    "mypy.ini": "[mypy]\nwarn_unreachable = True",
    "a.py": "def check(size: int) -> None:\n    if size is None:\n        print(size)  # type: ignore[unreachable]\n",
  });
  expectPassed(await work.run({ filters: ["a.py"], checkers: ["mypy"] }), 1);
});

test.each([
  ["a test function that mypy skips", "def test_size():\n    len(1)\n", 1],
  [
    "a call under TYPE_CHECKING that never returns",
    "import sys, typing\nif typing.TYPE_CHECKING:\n    sys.exit()\nassert_type(1, str)\n",
    4,
  ],
  [
    "a setting that turns off the report of unused comments",
    "# mypy: disable-error-code=unused-ignore\nlen('')  # type: ignore\n",
    2,
  ],
])("a Python test is not excused by %s", async (_, code, line) => {
  const work = folder({
    "a.py": `from typing_extensions import assert_type\n${code}`.replace(/^(.*\n)(#.*\n)/, "$2$1"),
  });
  const report = await work.run({ filters: ["a.py"], checkers: ["mypy"] });
  expect(failures(report).map((failure) => failure.line)).toEqual([line + 1]);
});
