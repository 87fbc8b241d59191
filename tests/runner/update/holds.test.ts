import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { losesType } from "../../../runner/judge/types/unknown.js";
import { check, expectPassed, failures, fence, folder, named, py, section, statuses } from "../../harness.js";

const USES = py(
  'from shapes import area\nreveal_type(area(1))  # revealed: list[int]\narea("a")  # error: [invalid-argument-type]',
);
const project = (library, suite = USES) =>
  folder({ "mdtest.toml": 'paths = ["src"]', "src/shapes.py": library, "a.md": suite });

async function expectHeld(work, options, words, file = "a.md") {
  const before = work.read(file);
  const report = await work.run(options);
  expect([work.read(file), report.summary.passed, report.notices.join("\n")]).toEqual([
    before,
    0,
    expect.stringMatching(words),
  ]);
}

test.each(["Size", "list[Size]"])("-u does not accept a type that is lost in %s", async (returned) => {
  const work = project(`from gone import Size  # type: ignore\ndef area(side: int) -> ${returned}: ...`);
  await expectHeld(work, { update: "reveals", checkers: ["ty", "mypy"] }, /a\.md:3 was not updated: .*Unknown/);
});

test.each([
  ["dict[int, Any]", "dict[Any, int]", true],
  ["int", "int | Unknown", true],
  ["Unknown", "Any", false],
  ["(int) -> str", "def (*Any, **Any) -> int", true],
  ["int", 'Literal["Any"]', false],
  ["", "Unknown", false],
  ["dict[Any, int] | None", "dict[int, Any] | None", true],
  ["list[Any] | int", "list[int] | Any", true],
  ["list[Any] | None", "None | set[Any]", false],
  ["def f(x: int) -> int", "def f(x) -> int", true],
  ["(self: A) -> int", "def f(self) -> str", false],
  ["type[int]", "type", true],
  ["list[int]", "list[Divergent]", true],
])("from %s to %s, a type is lost: %s", (before, after, lost) => expect(losesType(before, after)).toBe(lost));

test("--update-all does not trade assertions for an import error, until that is asserted", async () => {
  const work = project("", USES.replace("shapes", "gone"));
  await expectHeld(work, { update: "all" }, /a\.md:2 was not updated: ty reports .*gone/);
  work.write("a.md", work.read("a.md").replace("import area", "import area  # error"));
  expectPassed(await work.run({ update: "all" }), 1);
});

test("--update-all lists what a checker no longer knows or reports, at the new lines", async () => {
  const work = project("def area(side): ...", py("len(1); len(2)") + USES);
  const { notices } = await work.run({ update: "all" });
  expect(notices).toEqual([
    expect.stringMatching(/^a\.md:8 .*reveals `Unknown` in place of `list\[int\]`/),
    expect.stringMatching(/^a\.md:9 .*no longer reports `# error: \[invalid-argument-type\]`/),
  ]);
  expect(work.read("a.md").split("\n")[8]).toBe('area("a")');
});

test.each([
  ["after a syntax error", py("len(1)  # error: [arg-type]\nx = 1 +  # error: [syntax]")],
  [
    "in a file that nothing imports",
    fence("toml", "entry-only = true") + named("b.py", "len(1)  # error: [arg-type]") + py("x = 1"),
  ],
])("--update-all removes nothing %s", async (_, suite) => {
  await expectHeld(
    folder({ "mdtest.toml": 'checkers = ["mypy"]', "a.md": suite }),
    { update: "all" },
    /mypy did not check this line/,
  );
});

test("a snapshot outlives a broken import", async () => {
  const work = project("def area(side: int) -> list[int]: ...", `<!-- snapshot-diagnostics -->\n${USES}`);
  expectPassed(await work.run({ update: "reveals" }), 1);
  rmSync(work.path("src/shapes.py"));
  await expectHeld(work, { update: "reveals" }, /shapes/, `snapshots/${work.list("snapshots")[0]}`);
});

test("an error in the middle of an f-string is asserted above the string", async () => {
  const work = folder({ "a.md": py('text = f"""\n{1} and\n{nope}\n"""') });
  expectPassed(await work.run({ update: "all", checkers: ["ty", "mypy"] }), 2);
  expect(work.read("a.md")).toContain("# error: [unresolved-reference]\ntext");
});

test("a folder of a section's paths must exist", async () => {
  const report = await check(section("A", fence("toml", 'paths = ["scr"]'), py("x = 1")) + section("B", py("x = 1")));
  expect([statuses(report), failures(report)[0].message]).toEqual([
    ["failed", "passed"],
    expect.stringContaining("`scr`"),
  ]);
});

test("a snapshot file is not written while the prelude has an error", async () => {
  const suite = section("A", "<!-- snapshot-diagnostics -->", py('x: int = ""  # error'));
  const work = folder({ "mdtest.toml": 'prelude = "import nope"', "a.md": suite });
  expect((await work.run({ update: "all" })).updates).toEqual([]);
});

test("an empty MDTEST_UPDATE_SNAPSHOTS updates nothing", async () => {
  const work = folder({ "a.md": py("reveal_type([1])  # revealed: str") });
  expect((await work.cli([], { env: { MDTEST_UPDATE_SNAPSHOTS: "" } })).exitCode).toBe(1);
});

test.each(["ty", "mypy", "pyright"])("no update on %s gives up an assertion in unreachable code", async (checker) => {
  const library =
    "from typing import NoReturn\ndef area(side: int) -> list[int]:\n    return []\ndef stop() -> NoReturn:\n    raise ValueError";
  const work = project(library, USES.replace("import area", "import area, stop\nstop()"));
  for (const update of ["reveals", "all"])
    await expectHeld(work, { update, checkers: [checker] }, /line 3 never completes/);
});

test("only --update-all writes Never over another type, where the code is reached", async () => {
  const work = project(
    "from typing import NoReturn\ndef area() -> NoReturn: ...",
    py("import shapes\nreveal_type(shapes.area())  # revealed: int"),
  );
  await expectHeld(work, { update: "reveals" }, /`Never` in place of `int`/);
  expectPassed(await work.run({ update: "all" }), 1);
});

test("--update-all does not accept a missing package in a test without assertions", async () => {
  await expectHeld(
    folder({ "a.md": py("import gone") }),
    { update: "all", checkers: ["ty", "mypy"] },
    /Make it importable/,
  );
});

const SHARED = `# Both\n\n<!-- shared -->\n\n${py("from b import value\nreveal_type(value)  # revealed: int")}\n`;
const sharing = (title, type, ...more) => section(title, ...more, named("b.py", `value: ${type}`));

test("a filtered update does not break a test that shares the fence", async () => {
  const work = folder({ "a.md": SHARED + sharing("One", "int") + sharing("Two", "str") });
  await expectHeld(work, { update: "reveals", testName: "Two" }, /conflict/);
  work.write("a.md", SHARED + sharing("One", "str") + sharing("Two", "str"));
  expectPassed(await work.run({ update: "reveals", testName: "Two" }), 1);
  expectPassed(await work.run(), 2);
});

test.each([
  ["is expected to fail", "<!-- xfail -->", /"a.md - Both - One" shares this code/],
  ["cannot be run", fence("toml", 'project.dependencies = ["iniconfig"]'), /Add -e/],
])("nor one that %s", async (_, mark, words) => {
  const work = folder({ "a.md": SHARED + sharing("One", "str", mark) + sharing("Two", "str") });
  await expectHeld(work, { update: "reveals", testName: "Two" }, words);
});

test("no update writes a type that the checker has cut short", async () => {
  const work = folder({ "a.md": py(`reveal_type("${"a".repeat(80)}")  # revealed:`) });
  for (const update of ["reveals", "all"]) await expectHeld(work, { update, checkers: ["pyright"] }, /only a part/);
});
