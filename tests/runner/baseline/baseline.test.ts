import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { failures, folder, kinds, py, section } from "../../harness.js";

const BASELINE = "mdtest-baseline.toml";
const record = { baseline: "update" } as const;

test("known failures pass wherever they move, and one more or one fewer fails", async () => {
  const work = folder({ "a.md": py("len(1)\nlen(1)") });
  const recorded = await work.run(record);
  expect(recorded.summary).toEqual({ passed: 1, failed: 0, skipped: 0, known: 2 });
  expect(recorded.tests[0].known[0]).toMatchObject({ kind: "unexpected", line: 2, code: "invalid-argument-type" });
  work.write("a.md", `Words.\n\n${py("len(1)\nlen(1)")}`.replaceAll("\n", "\r\n"));
  expect((await work.run(record)).updates).toEqual([]);
  expect(kinds(await work.run({ baseline: "ignore" }))).toEqual(["unexpected@4", "unexpected@5"]);
  work.write("a.md", py("len(1)\nlen(1)\nlen(1)"));
  expect(kinds(await work.run({ update: "reveals" }))).toEqual(["unexpected@4"]);
  work.write("a.md", py("len(1)"));
  expect(kinds(await work.run())).toEqual(["stale-baseline@2"]);
  expect((await work.run({ update: "reveals" })).summary).toMatchObject({ failed: 0, known: 1 });
  expect(work.read(BASELINE)).not.toContain("count");
});

test("an update leaves known failures alone, and mends the reveals beside them", async () => {
  const suite = (type) => py(`reveal_type(len(1))  # revealed: ${type}\nreveal_type(input())  # revealed: bytes`);
  const work = folder({ "a.md": suite("int") });
  await work.run(record);
  const before = work.read(BASELINE);
  for (const update of ["reveals", "all"]) {
    work.write("a.md", suite(update === "all" ? "int" : "str"));
    expect(kinds(await work.run({ update }))).toEqual([]);
    expect([work.read("a.md"), work.read(BASELINE)]).toEqual([suite("int"), before]);
  }
});

test("an entry is for the Python versions that have the failure, also when shards record them", async () => {
  const work = folder({
    "mdtest.toml": '[environment]\npython-version = ["3.11", "3.12"]',
    "a.md": py("from itertools import batched\nlen(1)"),
  });
  await work.run(record);
  const whole = work.read(BASELINE);
  expect(whole.match(/python-version.*/g)).toEqual(['python-version = "3.11"']);
  rmSync(work.path(BASELINE));
  for (const index of [1, 2])
    await work.runSteps({ baseline: { mode: "update" }, order: { shard: { index, count: 2 } } });
  expect(work.read(BASELINE)).toBe(whole);
  work.write(BASELINE, whole.replace('"3.11"', '"3.12"'));
  expect(kinds(await work.run())).toEqual(["unexpected@2", "stale-baseline@2"]);
});

test("the entries of a test or file that is gone are stale only in a run that would have had them", async () => {
  const [one, two] = [section("One", py("len(1)")), section("Two", py("len(2)"))];
  const work = folder({ "a.md": one + two, "b.md": one, "sub/mdtest.toml": "", "sub/c.md": one });
  await work.run(record);
  expect(work.read(`sub/${BASELINE}`)).toContain('file = "c.md"');
  work.write("a.md", one);
  rmSync(work.path("b.md"));
  expect((await work.run({ ...record, testName: "One" })).updates).toEqual([]);
  expect((await work.run({ filters: ["a.md"], preset: "docs" })).errors).toEqual([]);
  expect((await work.run()).errors).toEqual([expect.stringContaining("a.md - Two"), expect.stringContaining("b.md")]);
  expect(await work.run({ update: "reveals" })).toMatchObject({
    errors: [],
    updates: [{ file: BASELINE, changes: 2 }],
  });
});

test("merged shards report the entries of a test and of a file that are gone", async () => {
  const [one, two] = [section("One", py("len(1)")), section("Two", py("len(2)"))];
  const work = folder({ "a.md": one + two, "b.md": one });
  await work.run(record);
  work.write("a.md", one);
  rmSync(work.path("b.md"));
  for (const part of [1, 2]) await work.cli(["--shard", `${part}/2`, "--reporter", `json=reports/${part}.json`]);
  const { exitCode, all } = await work.cli(["merge", "reports"]);
  expect([exitCode, all.match(/".*" in \w\.md/g)]).toEqual([1, ['"a.md - Two" in a.md', '"b.md - One" in b.md']]);
});

test("nothing is recorded while the project's own package is missing", async () => {
  const work = folder({
    "pyproject.toml": '[project]\nname = "my-boxes"',
    "lib/my_boxes/__init__.py": "",
    "a.md": py("import my_boxes.gone\nimport elsewhere"),
  });
  const refused = await work.run(record);
  expect(refused.errors).toEqual([expect.stringContaining("cannot import `my_boxes`")]);
  expect(failures(refused)).toHaveLength(2);
  expect(work.list()).not.toContain(BASELINE);
  work.write("mdtest.toml", 'paths = ["lib"]');
  expect((await work.run(record)).summary).toMatchObject({ failed: 0, known: 2 });
});

test.each([
  ["version = 3", 1, "Upgrade mdtest"],
  ["version = 1\n<<<<<<< ours", 2, "merge conflict"],
  ['version = 1\n\n[[failure]]\nfile = "a.md"\ntest = ""\nchecker = "ty"\ntext = ""\nkind = "crash"', 8, "`kind`"],
  ['version = 2\n\n[[failure]]\nfile = "a.md"\ntest = ""\nchecker = "ty"\nkind = "unexpected"', 3, "`statement`"],
])("a malformed baseline is an error at its line: %j", async (text, line, words) => {
  await expect(folder({ "a.md": py("1"), [BASELINE]: text }).run()).rejects.toMatchObject({
    message: expect.stringContaining(words),
    place: { line },
  });
});
