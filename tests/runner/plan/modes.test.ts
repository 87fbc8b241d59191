import { expect, test } from "vitest";
import { check, expectPassed, failures, fence, folder, kinds, py, section } from "../../harness.js";

const MODES = `[modes.old]
environment.python-version = "3.10"
[modes.new]
environment.python-version = "3.12"
`;
const inModes = (markdown, settings = MODES) => folder({ "mdtest.toml": settings, "a.md": markdown });
const results = (report) => report.tests.map(({ mode, status }) => `${mode} ${status}`);
const VERSION = "import sys\nreveal_type(sys.version_info[1])";

test("an assertion with a mode applies in that mode, together with the plain ones", async () => {
  const code = (mode) =>
    py(`import tomllib; len(1)  # error(${mode}): [import-not-found]  # error: [invalid-argument-type]`);
  expect(results(await inModes(code("old")).run())).toEqual(["old passed", "new passed"]);
  expect(results(await inModes(code("new")).run())).toEqual(["old failed", "new failed"]);
});

test.each([
  py("x = 1  # error(odl): [x]"),
  py("x = 1  # ty-revealed(odl): int"),
  py("x = 1  # snapshot(odl)"),
  `<!-- skip mode==odl -->\n\n${py("x = 1")}`,
  fence("py only=mode!=odl", "x = 1"),
])("an unknown mode is an error in %j", async (markdown) => {
  expect(failures(await inModes(markdown).run())[0].message).toBe("unknown mode `odl`. Did you mean `old`?");
  expect(failures(await check(markdown))[0].message).toContain("[modes.odl]");
});

test("a section adds modes, and a condition leaves one out", async () => {
  const own = fence("toml", '[modes.lax]\nrules.invalid-argument-type = "ignore"');
  const markdown = section("T", "<!-- skip mode==new -->\n", own, py("len(1)  # error(old): [invalid-argument-type]"));
  expect(results(await inModes(markdown).run()).sort()).toEqual(["lax passed", "new skipped", "old passed"]);
});

test("under a guard, another mode stands in only for a plain assertion", async () => {
  const code = (head) =>
    py(
      `import sys\nif sys.version_info >= (3, 12):\n    len(1)  # error  # ${head}?: [x]\n    len(2)  # ${head}: [invalid-argument-type]`,
    );
  expectPassed(await inModes(code("error")).run(), 2);
  expect(results(await inModes(code("error(old)")).run())).toContain("old failed");
});

test("an update writes one assertion for each mode, and one for all where they agree", async () => {
  const work = inModes(
    py(`${VERSION}  # revealed:\nreveal_type(1)  # revealed:\nlen(1) if sys.version_info < (3, 11) else 0`),
  );
  expectPassed(await work.run({ update: "all" }), 2);
  const text = work.read("a.md");
  expect(text).toContain("# revealed(old): Literal[10]");
  expect(text).toContain("# revealed(new): Literal[12]");
  expect(text).toContain(
    "reveal_type(1)  # revealed: Literal[1]\nlen(1) if sys.version_info < (3, 11) else 0  # error(old): [invalid-argument-type]\n",
  );
  expect((await work.run({ update: "all" })).updates).toEqual([]);
});

test("an update keeps the assertion of a mode that is skipped", async () => {
  const work = inModes(`<!-- skip mode==new -->\n\n${py(`${VERSION}  # revealed(old): str  # revealed(new): bytes`)}`);
  await work.run({ update: "all" });
  expect(work.read("a.md")).toContain("# revealed(old): Literal[10]  # revealed(new): bytes");
});

test("modes that want different texts for one snapshot fail until each has its own", async () => {
  const code = py("import sys\nx: str = sys.version_info[1]  # snapshot");
  expect((await inModes(code).run({ update: "reveals" })).notices.join()).toContain("conflict");
  expectPassed(await inModes(`${code}\n${fence("snapshot only=mode==old", "")}`).run({ update: "reveals" }), 2);
});

test("a baseline entry names the mode that has the failure", async () => {
  const settings = '[modes.lax]\nrules.invalid-argument-type = "ignore"\n[modes.strict]\n';
  const work = inModes(py("len(1)"), settings);
  await work.run({ baseline: "update" });
  expect(work.read("mdtest-baseline.toml")).toContain('mode = "strict"');
  work.write("mdtest.toml", "[modes.lax]\n[modes.strict]\n");
  expect(results(await work.run())).toEqual(["lax failed", "strict passed"]);
});

test("each mode has its own paths, for the test and for its library", async () => {
  const work = inModes(py("from shop import size"), '[modes.a]\npaths = ["a"]\n[modes.b]\npaths = ["b"]\n');
  work.write("a/shop.py", "size = 1\n");
  work.write("b/shop.py", "from gone import size\n");
  expect(results(await work.run())).toEqual(["a passed", "b failed"]);
});

test.each(["[modes.mypy]", "[modes.Strict]", "[modes.a.modes.b]", 'modes = ["a"]'])("%s is refused", async (line) => {
  await expect(inModes(py("x = 1"), line).run()).rejects.toThrow(/mode/);
});

const ruffSuite = (rule, code) => section("T", fence("toml", `lint.select = ["${rule}"]`), py(code));

test("ruff's modes are for the tests that name one, and a rule need only run in one of them", async () => {
  const markdown =
    ruffSuite("FURB145", "a = [1]\nb = a[:]  # error(preview): [slice-copy]") + ruffSuite("F401", "x = 1");
  const report = await check(markdown, { preset: "ruff" });
  expect(results(report)).toEqual(["preview passed", "stable passed", "undefined passed"]);
});

test.each([
  ["", "a = [1]\nb = a[:]", ["configuration@1"]],
  ["", "b = 1", []],
  ["preview = false", "b = 1", ["configuration@1"]],
])("with %j, a preview rule and %j give %j", async (setting, code, expected) => {
  const markdown = fence("toml", `${setting}\nlint.select = ["FURB145"]`) + py(code);
  expect(kinds(await check(markdown, { preset: "ruff" }))).toEqual(expected);
});

test("a test is still judged after an update has removed its last mode", async () => {
  const work = folder({ "a.md": ruffSuite("F401", "import os  # error(preview): [unused-import]") });
  expect(results(await work.run({ preset: "ruff", update: "all" }))).toEqual(["undefined passed"]);
  expect(work.read("a.md")).toContain("import os  # error: [unused-import]");
});

test.each([fence("py only=mode==new", "x = 1  # error(old): [a]"), py("x = 1  # error(): [a]")])(
  "%j is malformed",
  async (markdown) => {
    expect(kinds(await inModes(markdown).run())).toContain("malformed@2");
  },
);
