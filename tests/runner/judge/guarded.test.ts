import { expect, test } from "vitest";
import { mergeReports } from "../../../runner/report/merge.js";
import { expectPassed, failures, folder, kinds, py, section, statuses } from "../../harness.js";

const checkers = ["ty", "mypy", "pyright"];
const VERSIONS = '[environment]\npython-version = ["3.11", "3.12"]';
const HEAD = "import sys\nfrom typing_extensions import assert_type";
const guarded = (body) => py(`${HEAD}\nif sys.version_info >= (3, 12):\n${body.replace(/^/gm, "    ")}`);

test("an assertion under a platform guard needs a platform that reaches it", async () => {
  const bodies = [
    'if sys.platform == "win32":\n    len(1)  # error: [arg-type]',
    'def f() -> None:\n    if sys.platform != "win32":\n        return\n    assert_type(input(), str)',
    'print(sys.platform == "win32" and assert_type(input(), str))',
  ];
  const work = folder({ "a.md": bodies.map((body, index) => section(index, py(`${HEAD}\n${body}`))).join("") });
  const alone = await work.run({ checkers: ["mypy", "pyright"] });
  expect(failures(alone).map(({ hint }) => hint)).toEqual(
    Array(6).fill(expect.stringContaining("`environment.python-platform`")),
  );
  work.write("mdtest.toml", '[environment]\npython-platform = ["linux", "win32"]');
  const both = await work.run({ checkers });
  expectPassed(both, 18);
  expect(both.tests.slice(0, 2).map(({ pythonPlatform }) => pythonPlatform)).toEqual(["linux", "win32"]);
  expect(mergeReports([both]).summary.passed).toBe(18);
});

test("a wrong assertion fails on the version that reaches it, whichever shard has that", async () => {
  const work = folder({ "mdtest.toml": VERSIONS, "a.md": guarded("reveal_type(input())  # revealed: bytes") });
  const shards = await Promise.all([1, 2].map((index) => work.runSteps({ order: { shard: { index, count: 2 } } })));
  expect(statuses(mergeReports(shards))).toEqual(["passed", "failed"]);
});

test.each(["skip", "xfail"])("a version with `%s` vouches for no assertion", async (kind) => {
  const markdown = `<!-- ${kind} python>=3.12 -->\n\n${guarded("assert_type(input(), bytes)")}`;
  expect(kinds(await folder({ "mdtest.toml": VERSIONS, "a.md": markdown }).run())).toEqual(["unmatched@7"]);
});

test("updates take their answers from the versions that reach a line", async () => {
  const work = folder({ "mdtest.toml": VERSIONS, "a.md": guarded("reveal_type(input())  # revealed:") });
  expectPassed(await work.run({ checkers, update: "reveals" }), 6);
  expect(work.read("a.md")).toBe(guarded("reveal_type(input())  # revealed: str"));
  work.write("a.md", guarded("reveal_type(input())\nlen(1)"));
  expectPassed(await work.run({ checkers, update: "all" }), 6);
  expect(work.read("a.md")).toBe(
    guarded("reveal_type(input())  # revealed: str\nlen(1)  # error: [invalid-argument-type]"),
  );
});
