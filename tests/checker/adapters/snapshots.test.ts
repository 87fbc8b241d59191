import { expect, test } from "vitest";
import { check, expectPassed, fence, folder, kinds, named, py, section, statuses } from "../../harness.js";

async function ruffSnapshot(rule, code) {
  const work = folder({ "a.md": section("T", fence("toml", `lint.select = ["${rule}"]`), py(code)) });
  expectPassed(await work.run({ preset: "ruff", update: "reveals" }), 1);
  return /```snapshot\n([\s\S]*)```/.exec(work.read("a.md"))[1];
}

test("ruff's snapshot has its labels and its fix, and no context lines", async () => {
  expect(await ruffSnapshot("B033", `${"a = 1\n".repeat(8)}b = {1, 1}  # snapshot\nc = 1`)).toBe(`\
error[B033]: Sets should not contain duplicate item \`1\`
 --> src/mdtest_snippet.py:9:9
  |
9 | b = {1, 1}  # snapshot
  |      -  ^
  |      |
  |      Previous occurrence here
help: Remove duplicate item
   |
8  | a = 1
   - b = {1, 1}  # snapshot
9  + b = {1}  # snapshot
10 | c = 1
   |
`);
});

test("ruff's snapshot has each frame of a diagnostic, and ruff's own note", async () => {
  const text = await ruffSnapshot("F811", `def f(): ...\n${"a = 1\n".repeat(9)}def f(): ...  # snapshot\nb = 1`);
  expect(text).toContain("redefined here\n   |\n  ::: src/mdtest_snippet.py:1:5\n   |\n 1 | def f(): ...\n");
  expect(text).not.toMatch(/\| [ab] = 1/);
  expect(await ruffSnapshot("PT028", "def test_a(b=1): ...  # snapshot")).toContain("manual review");
});

test("a snapshot survives lines that move in the library, but not in the test", async () => {
  const library = "def pay(amount: int) -> None: ...\n";
  const work = folder({ "mdtest.toml": 'paths = ["src"]', "src/shop.py": library });
  work.write("a.md", py('from shop import pay\npay("a")  # snapshot'));
  await work.run({ update: "reveals" });
  work.write("src/shop.py", "\n".repeat(12) + library);
  expectPassed(await work.run(), 1);
  work.write("src/shop.py", library.replace("-> None", "-> bytes"));
  expect(statuses(await work.run())).toEqual(["failed"]);
  work.write("src/shop.py", library);
  work.write("a.md", work.read("a.md").replace("from shop", "\nfrom shop"));
  expect(statuses(await work.run())).toEqual(["failed"]);
});

test("the ty preset follows the release", async () => {
  const code = py("from typing import Self, cast\ndef f(a: int): cast(str, a)  # error: [disjoint-cast]");
  expectPassed(await check(code, { preset: "ty" }), 1);
  expect(statuses(await check(code))).toEqual(["failed"]);
  const old = py(
    "import sys\nreveal_type(sys.version_info[1])  # revealed: Literal[10]\n1 / 0  # error: [division-by-zero]",
  );
  expectPassed(await check(old, { preset: "ty", checkers: ["ty@0.0.74"] }), 1);
});

test("the newer parts of ty's format are read", async () => {
  const header =
    "# /// script\n# # error: [unused-ignore-comment]\n# dependencies = []  # ty: ignore[division-by-zero]\n# ///";
  const report = await check(
    section("Header", py(header)) +
      section("Comment", named("b.py", "x = 1").replace("```", "<!-- fmt:off -->\n\n```"), py("from b import x")) +
      section("Metadata", fence("toml", "[dependency-metadata]"), py("x = 1")),
  );
  expect(statuses(report)).toEqual(["passed", "passed", "skipped"]);
});

test.each([
  ['reveal_type(\n    (size),  # a size\n    expected_text="int")', []],
  ["reveal_type(size, expected_type=int)", []],
  ['reveal_type(size, expected_text="str")', ["unexpected@3"]],
  ['raise ValueError\nreveal_type(size, expected_text="str")', ["unmatched@4"]],
  ['x = reveal_type(size, expected_text="str") if False else 0', ["unmatched@3"]],
  ['x = reveal_type(size, expected_text="int") if input() else 0', []],
])("pyright's %j is an assertion", async (code, expected) => {
  expect(kinds(await check(py(`size = int()\n${code}`), { checkers: ["pyright"] }))).toEqual(expected);
});
