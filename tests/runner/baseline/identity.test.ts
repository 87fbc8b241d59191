import { expect, test } from "vitest";
import { failures, fence, folder, kinds, py, section, statuses, TYPE_CHECKERS } from "../../harness.js";

const BASELINE = "mdtest-baseline.toml";
const LIBRARY = 'paths = ["src"]\nenvironment.python-version = "3.12"';
const DOCS = { "mdtest.toml": 'preset = "docs"' };

/** Records the failures of these files, and returns a function that changes some of them and runs the tests again. */
async function recorded(files, options = {}) {
  const work = folder(files);
  const { summary } = await work.run({ ...options, baseline: "update" });
  expect(summary).toMatchObject({ failed: 0, known: expect.any(Number) });
  const after = (changed) => {
    for (const [file, content] of Object.entries(changed)) work.write(file, content);
    return work.run(options);
  };
  return Object.assign(after, { work });
}

const sortedKinds = (report) =>
  failures(report)
    .map(({ kind }) => kind)
    .sort();
const REPLACED = ["stale-baseline", "unexpected"];

test("on every checker, an entry survives moved and formatted code, and no change of a name or a type", async () => {
  const library = (type, name, first, second) =>
    `from typing import Any\ndef size() -> ${type}: raise ValueError\ndef ${name}() -> None: ...\ndef put(a: ${first}, b: ${second}) -> None: ...`;
  const suite = (...codes) => codes.map((code, index) => section(`T${index}`, py(code))).join("");
  const local = "def make() -> None:\n    class Box: ...\n    reveal_type(Box())  # revealed: int";
  const after = await recorded(
    {
      "mdtest.toml": LIBRARY,
      "src/shop.py": library("str", "pay", "int", "str"),
      "a.md": suite(
        "from typing import assert_type\nimport shop\nassert_type(shop.size(), int)",
        "from shop import old, pay",
        'import shop\nshop.put("a", "a")',
        local,
      ),
    },
    { checkers: TYPE_CHECKERS },
  );
  const moved = suite(
    "import shop\nfrom typing import assert_type\n\nassert_type(\n    shop.size(),  # why\n    int,\n)",
    "from shop import (\n    old,\n    pay,\n)",
    "import shop\nif shop.__name__:\n    shop.put(\n        'a', 'a'\n    )",
    `import os\n\n${local}`,
  );
  expect(kinds(await after({ "a.md": moved }))).toEqual([]);
  const { tests } = await after({ "src/shop.py": library("Any", "old", "str", "int") });
  expect(tests.filter(({ status }) => status === "passed").map(({ name }) => name)).toEqual(
    TYPE_CHECKERS.map(() => "a.md - T3"),
  );
  for (const one of tests.filter(({ name }) => /T[12]/.test(name)))
    expect(sortedKinds({ tests: [one] }), one.checker).toEqual(REPLACED);
});

test("an entry knows all of its statement, and only the header of a compound one", async () => {
  const code = (name, body) => py(`def f(a: int) -> None: ...\ng = f\n${name}(\n    "",\n)\nfor _ in 1:\n    ${body}`);
  const after = await recorded({ "a.md": code("f", "pass") });
  expect(kinds(await after({ "a.md": code("f", "print()") }))).toEqual([]);
  expect(sortedKinds(await after({ "a.md": code("g", "pass") }))).toEqual(REPLACED);
});

test("a long statement is stored short, and all of it counts", async () => {
  const code = (last) => py(`len(1, ${"0, ".repeat(1000)}${last})`);
  const after = await recorded({ "a.md": code(1) });
  expect(after.work.read(BASELINE).length).toBeLessThan(2000);
  expect(statuses(await after({ "a.md": code(2) }))).toEqual(["failed"]);
});

test("an entry survives a new wording, which an update of the baseline then records", async () => {
  const after = await recorded({ "a.md": py("len(1)") });
  const written = after.work.read(BASELINE);
  const reworded = written.replace(/^message = .*/m, `message = "'len' got 'Literal[1]', which is no 'Sized'"`);
  expect(kinds(await after({ [BASELINE]: reworded }))).toEqual([]);
  await after.work.run({ baseline: "update" });
  expect(after.work.read(BASELINE)).toBe(written);
});

test("each assert_type that is never evaluated needs its own entry", async () => {
  const code = (...types) =>
    py(
      `from typing_extensions import assert_type\ndef f(a: int) -> None:\n    return${types.map((type) => `\n    assert_type(a, ${type})`).join("")}`,
    );
  const after = await recorded({ "a.md": code("int") });
  expect(kinds(await after({ "a.md": code("int", "str") }))).toEqual(["unmatched@6"]);
});

test("an entry for an unread mark or an unmatched assertion stays with its statement", async () => {
  const files = (value) => ({ "use.py": `print(\n    ${value},\n    0,  # EXPECTED_TYPE: int\n    0,  # error\n)\n` });
  const after = await recorded({ "mdtest.toml": 'include = ["use.py"]', ...files(1) });
  expect(kinds(await after({ "use.py": `\n${files(1)["use.py"]}` }))).toEqual([]);
  expect(sortedKinds(await after(files(2)))).toEqual(["stale-baseline", "stale-baseline", "unmatched", "unmatched"]);
});

test("an entry for a snapshot survives new line numbers, and no other diagnostic", async () => {
  const after = await recorded({ "a.md": py("a = 1\nlen(a)  # snapshot") });
  expect(kinds(await after({ "a.md": py("import os\na = 1\nlen(a)  # snapshot") }))).toEqual([]);
  expect(sortedKinds(await after({ "a.md": py("a = None\nlen(a)  # snapshot") }))).toEqual([
    "snapshot",
    "stale-baseline",
  ]);
});

test("one example's entry does not excuse the same failure in another", async () => {
  const page = (...examples) => ({ "a.md": examples.map((code) => fence("python", code)).join("\n") });
  const [first, second] = ["import os\nlen(None)", "import sys\nprint()"];
  const after = await recorded({ ...DOCS, ...page(first, second) });
  expect(kinds(await after(page(second, `${first}\nprint(1)`)))).toEqual([]);
  expect(kinds(await after(page("import re\nlen(None)", second)))).toEqual([]);
  expect(sortedKinds(await after(page('import os\nlen("")', "import sys\nlen(None)")))).toEqual(REPLACED);
});

test("the entry of an example that does not parse stands for all of that example", async () => {
  const page = (value) => ({ "a.md": fence("python", `print(${value})\nsize = = 1`) });
  const after = await recorded({ ...DOCS, ...page(1) }, { checkers: ["ty", "mypy"] });
  expect(statuses(await after({}))).toEqual(["passed", "passed"]);
  expect(statuses(await after(page("nope")))).toEqual(["failed", "failed"]);
});

test.each([
  ["mypy", 'print "a"'],
  ["mypy", "def f(a, a): ..."],
  ["ruff", "size = = 1"],
  ["ty", 'size = """\nlen(1)'],
  ["ty", "from typing_extensions import assert_type\nsize = = 1\nraise ValueError\nassert_type(1, str)"],
  ["mypy", "# mypy: ignore-errors\nfrom typing_extensions import assert_type\nassert_type(1, str)"],
  ["mypy", "from typing import assert_type\nassert_type(1, str)"],
])("a failure that keeps %s from checking other code is not recorded: %j", async (checker, code) => {
  const work = folder({ "mdtest.toml": 'environment.python-version = "3.10"', "a.md": py(code) });
  const report = await work.run({ checkers: [checker], baseline: "update" });
  expect(statuses(report)).toEqual(["failed"]);
  expect(work.list()).not.toContain(BASELINE);
});

test("a syntax error that affects only its own line is recorded, and the rest is still checked", async () => {
  const after = await recorded({ "a.md": py('print "a"') });
  expect(kinds(await after({ "a.md": py('print "a"\nlen(1)') }))).toEqual(["unexpected@3"]);
});
