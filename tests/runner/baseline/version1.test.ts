import { expect, test } from "vitest";
import { failures, folder, kinds, py, section } from "../../harness.js";

const BASELINE = "mdtest-baseline.toml";

/** A file of format version 1. Each entry is its test, checker, text and kind, and then its other lines. */
const version1 = (...entries) =>
  `version = 1\n${entries
    .map(
      ([test, checker, text, kind, ...rest]) =>
        `\n[[failure]]\nfile = "a.md"\ntest = "a.md - ${test}"\nchecker = "${checker}"\ntext = '${text}'\nkind = "${kind}"\n${rest.join("\n")}\n`,
    )
    .join("")}`;

const SUITE = [
  section(
    "Calls",
    py("len(\n    1,\n)\nreveal_type(input())  # revealed: int\nsize = 1  # error: [invalid-assignment]"),
  ),
  section(
    "Skipped",
    py(
      "from typing_extensions import assert_type\n\ndef check(size: int) -> None:\n    return\n    assert_type(size, int)\n    assert_type(size, str)",
    ),
  ),
  section("Snapshot", py("len(2)  # snapshot")),
  section("Mended", "<!-- xfail -->\n", py("size = 1")),
].join("");

const OLD = version1(
  ["Calls", "ty", "1,", "unexpected", 'code = "invalid-argument-type"'],
  ["Calls", "ty", "reveal_type(input())", "wrong-reveal", 'expected = "int"', 'revealed = "str"'],
  ["Calls", "ty", "size = 1", "unmatched", 'expected = "# error: [invalid-assignment]"'],
  ["Mended", "ty", "<!-- xfail -->", "unexpected-pass"],
  ["Skipped", "ty", "assert_type(size, int)", "unmatched"],
  ["Snapshot", "ty", "```py", "snapshot", 'snapshot = "9bfac89d7b5c"'],
);

test("a file of version 1 passes as it is, and an update migrates the entries of the tests that it runs", async () => {
  const work = folder({ "a.md": SUITE, [BASELINE]: OLD });
  const green = { passed: 4, failed: 0, skipped: 0, known: 7 };
  expect([(await work.run()).summary, work.read(BASELINE)]).toEqual([green, OLD]);

  await work.run({ update: "reveals", testName: "Calls" });
  expect(work.read(BASELINE).match(/^(?:version = 2|text|statement)/gm)).toEqual([
    ...["version = 2", "statement", "statement", "statement"],
    ...["text", "text", "text"],
  ]);
  expect((await work.run({ update: "reveals" })).summary).toEqual(green);

  const fresh = folder({ "a.md": SUITE });
  await fresh.run({ baseline: "update" });
  expect([work.read("a.md"), work.read(BASELINE)]).toEqual([SUITE, fresh.read(BASELINE)]);
});

test("a migration records no new failure, and keeps the entries of other checkers and shards", async () => {
  const work = folder({
    "mdtest.toml": 'environment.python-version = ["3.11", "3.12"]',
    "a.md": section("A", py("len(1)\nlen(2)")),
    [BASELINE]: version1(
      ["A", "ty", "len(1)", "unexpected", 'code = "invalid-argument-type"'],
      ["A", "mypy", "len(1)", "unexpected", 'code = "arg-type"'],
    ),
  });
  for (const index of [1, 2]) {
    await work.runSteps({ update: { mode: "reveals" }, order: { shard: { index, count: 2 } } });
    expect(kinds(await work.run())).toEqual(["unexpected@5", "unexpected@5"]);
  }
  expect(work.read(BASELINE).match(/^(?:checker|text|statement|python-version) .*/gm)).toEqual([
    ...['checker = "mypy"', 'text = "len(1)"'],
    ...['checker = "ty"', 'statement = "len(1)"'],
  ]);
});

test("an entry of version 1 does not excuse a syntax error that stops the checker", async () => {
  const work = folder({
    "a.md": section("A", py('print "a"')),
    [BASELINE]: version1(["A", "mypy", 'print "a"', "unexpected", 'code = "syntax"']),
  });
  expect(failures(await work.run({ checkers: ["mypy"] }))).toMatchObject([
    { code: "syntax", hint: expect.stringContaining("The baseline does not apply") },
  ]);
});
