import { writeFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { mergeReports } from "../../../../runner/report/merge.js";
import { reporters } from "../../../../runner/report/reporters.js";
import { fence, folder } from "../../../harness.js";

const docs = (files, options = {}) => folder(files).run({ preset: "docs", ...options });
const places = ({ tests }) =>
  tests.flatMap(({ file, failures }) =>
    failures.map((one) => `${one.file ?? file}:${one.line}:${one.column ?? one.kind}`),
  );
const leftOut = (report) => report.leftOut.map(({ file, line, reason }) => `${file}:${line}: ${reason}`);
const draw = (name, report, options = {}) => reporters[name](report, { color: false, command: "mdtest", ...options });
const notebook = (...cells) =>
  JSON.stringify({ cells: cells.map((text) => ({ cell_type: "code", source: text.split(/(?<=\n)/) })) }, undefined, 1);

const PARTS =
  "import math\nunseen\nclass Shape:\n    # --8<-- [start:size]\n    def size(self) -> float:\n        return math.nope\n    # --8<-- [end:size]\n";

test("an included part is checked with the rest of its file, and fails there once", async () => {
  const include = (options) => `.. literalinclude:: /../code/parts.py\n   ${options}\n\n`;
  const report = await docs({
    "code/parts.py": PARTS,
    "docs/conf.py": "",
    "docs/a.rst":
      include(":pyobject: Shape.size") + include(":start-after: [start\n   :end-at: return") + include(":lines: 1,3-"),
    "docs/b.md": fence("python", '--8<-- "code/parts.py:size"'),
    "docs/c.md": "{* code/parts.py ln[5:6] hl[6] *}",
    "docs/d.md": fence("{literalinclude} ../code/parts.py", "---\nlines: 1\n---"),
    "docs/e.md": "{* code/tool/main.py *}",
    "code/tool/main.py": "from .sizes import size\nsize.nope",
    "code/tool/sizes.py": "size = 1",
  });
  expect(places(report)).toEqual([...Array(3).fill("code/parts.py:6:16"), "code/tool/main.py:2:1"]);
  expect(draw("concise", report).match(/parts\.py/g)).toHaveLength(1);
  expect(draw("github", report)).toContain("code/parts.py,line=6");
});

test("a malformed notebook or include fails at its place, and the other pages run", async () => {
  const report = await docs({
    "a.rst": ".. include:: b.inc\n\n.. literalinclude:: gone.py\n\n.. literalinclude:: c.py\n   :lines: 7",
    "b.inc": "Text\n\n.. include:: a.rst",
    "c.py": "x = 1",
    "d.ipynb": '{"cells": [\n{},\nnope\n]}',
    "e.md": fence("python", "x = 1"),
  });
  expect(places(report)).toEqual([
    "b.inc:3:malformed",
    "a.rst:3:malformed",
    "a.rst:5:malformed",
    "d.ipynb:3:malformed",
  ]);
  expect(report.tests[0].failures[0].message).toContain("a.rst → b.inc → a.rst");
  expect(report.summary.passed).toBe(1);
});

test("a change to an included file chooses its page", async () => {
  const work = folder({ "docs/a.md": "{* a.py *}", "docs/b.md": fence("python", "x = 1"), "a.py": "x = 1" });
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "all"]])
    await execa("git", args, { cwd: work.cwd });
  work.write("a.py", "nope");
  const report = await work.runSteps({ config: { preset: "docs" }, select: { filters: ["docs"], changed: "HEAD" } });
  expect(report.tests.map(({ file, status }) => [file, status])).toEqual([["docs/a.md", "failed"]]);
});

test("shells, bodies of functions and shown files are checked as they would run", async () => {
  const titled = (type) => fence('python title="shapes.py"', `def area(side: ${type}) -> None:\n    print(side)`);
  const files = {
    "a.ipynb": notebook("%matplotlib inline\nnames = !ls\n%time size = 1\nsize?\ndisplay(names)\nsize", "len(_)"),
    "b.md":
      fence("ipython", "In [1]: if 1:\n   ...:     nope\nOut[1]: 1") +
      fence("pycon", '>>> "a"\n"a"\n>>> print(1)\n1\n>>> _.nope'),
    "c.md": fence("python", "size = 1") + fence("python", "size += 1\nif size:\n    return 1\nreturn 2\nlen(size)"),
    "d.md":
      titled("int") +
      fence("python", 'import shapes\nshapes.area("a")') +
      titled("str") +
      fence("python", 'from shapes import area\narea("a")'),
    "e.qmd": fence("{python}", "#| echo: false\n!pip list\nnope"),
  };
  for (const checker of ["ty", "mypy"]) {
    const report = await docs(files, { checkers: [checker] });
    expect(places(report)).toEqual([
      "a.ipynb:17:unexpected",
      "b.md:3:13",
      "b.md:11:5",
      "c.md:9:5",
      "d.md:7:13",
      "e.qmd:4:1",
    ]);
  }
});

test("each example is checked or named, also in merged reports", async () => {
  const files = {
    "a.rst":
      ".. skip: next\n\n>>> a b\n\n.. shapes:example::\n\n   def f() -> None:\n       raise ValueError\n       nope\n\n>>> f(",
    "b.md": fence("", "import os") + fence("python only=mypy", "x = 1") + fence("python", "x = 2"),
    "c.adoc": "[source,python]\n----\nx = 1\n----",
  };
  const work = folder(files);
  const report = await work.run({ preset: "docs" });
  expect(leftOut(report)).toEqual(
    [
      /^a.rst:3: .*skip/,
      /^a.rst:5: .*python-directives/,
      /^a.rst:11: .*incomplete example/,
      /^b.md:1: .*no language/,
      /^b.md:4: .*only=/,
      /^c.adoc:1/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(draw("full", report)).toContain("1 example checked, 6 left out. To see which, add --verbose");
  expect(draw("full", report, { verbose: true })).toContain("c.adoc:1");
  const shards = [1, 2].map((index) =>
    work.runSteps({ config: { preset: "docs" }, order: { shard: { index, count: 2 } } }),
  );
  expect(mergeReports(await Promise.all(shards))).toMatchObject({ leftOut: report.leftOut, examples: report.examples });

  work.write("mdtest.toml", 'format.python-directives = ["shapes:example"]');
  expect(leftOut(await work.run({ preset: "docs" }))[1]).toMatch(/^a.rst:9: ty skips this code .* on line 8/);
});

test("an update neither switches a fragment off nor edits an included file", async () => {
  const files = { "a.md": `${fence("python", "len(1)\nf(a b)")}{* code.py *}\n`, "code.py": "len(1)\n" };
  const work = folder(files);
  const { notices, updates } = await work.run({ preset: "docs", update: "all" });
  expect(updates).toEqual([]);
  expect(notices).toContainEqual(expect.stringMatching(/^a.md:3 was not updated: this example is not valid Python/));
  expect(notices).toContainEqual(
    expect.stringMatching(/^code.py:1 was not updated: mdtest does not edit included files/),
  );
});

test("a first run shows mistakes first, then each undefined name once, and a prelude that works", async () => {
  const work = folder({
    "mdtest.toml": 'preset = "docs"\npaths = ["src"]\ninclude = ["*.md"]',
    "src/shapes/__init__.py": "from .square import *",
    "src/shapes/square.py": "def area(side: int) -> int:\n    return side",
    "a.md": fence("python", "area(1)\nmath.pi\nsh.area(2)\narea(3)\ncanvas.write()"),
    "b.md": fence("python", "import io\nimport shapes as sh\nimport shapes.circle\ncanvas = io.StringIO()"),
  });
  const text = draw("full", await work.run());
  expect(text).toMatch(/shapes\.circle.*Undefined names.*`area` in 2 places/s);
  const [prelude] = /^prelude = """.*"""/ms.exec(text);
  expect(prelude).toBe('prelude = """\nimport math\nimport shapes as sh\nfrom shapes import area\n"""');
  work.write("mdtest.toml", `${prelude}\n${work.read("mdtest.toml")}`);
  expect(places(await work.run())).toEqual(["a.md:6:1", "b.md:4:8"]);
  await work.run({ baseline: "update" });
  expect((await work.run()).summary).toMatchObject({ failed: 0, known: 2 });
});

test("an example is left out for just the checkers that its comment turns off", async () => {
  const comments = ["type: ignore", "ty: ignore", "mypy: ignore-errors", "pyrefly: ignore-errors", "ruff: noqa: E501"];
  const page = (comment) => fence("python", `# ${comment}\nsize = 1\nnope`) + fence("python", "print(size)");
  const files = Object.fromEntries([...comments, "ruff: noqa"].map((comment, at) => [`${at}.md`, page(comment)]));
  files["late.md"] = fence("python", "print(1)\n# type: ignore\nprint(2)\nnope");
  const report = await docs(files, { checkers: ["ty", "mypy", "pyrefly", "ruff"] });
  for (const { file, checker, failures, examples } of report.tests) {
    const isSilent = !failures.some(({ message }) => message.includes("nope"));
    const isListed = report.leftOut.some((one) => one.file === file && one.reason.includes(`turns off ${checker}`));
    expect([isListed, examples], `${file} ${checker}`).toEqual([isSilent, isSilent || file === "late.md" ? 1 : 2]);
  }
  expect(leftOut(report)).toContain("0.md:1: `# type: ignore` turns off ty for this example");
});

test("Python in HTML is named as left out", async () => {
  const blocks = [
    '<pre><code class="language-python">size\n</code></pre>',
    "<pre>\n&gt;&gt;&gt; 1\n</pre>",
    '<pre><code class="language-js">f(1)</code></pre>',
    "<pre>pip install a</pre>",
  ];
  const report = await docs({ "a.md": `${blocks.join("\n")}\n\n${fence("python", "x = 1")}` });
  expect(leftOut(report)).toEqual([1, 3].map((line) => expect.stringMatching(`^a.md:${line}: .*HTML`)));
});

test("a message has the page's names, with a line where one name has two definitions", async () => {
  const page = fence("python", "class A: ...\ndef f(a: A) -> None: ...") + fence("python", "class A: ...\nf(A())");
  const { tests } = await docs({ "a.md": page }, { checkers: ["ty", "mypy", "pyright", "pyrefly"] });
  for (const { checker, failures } of tests) {
    expect(failures[0].message, checker).toMatch(/^(?=.*A \(line 2\))(?=.*A \(line 6\))/s);
    expect(failures[0].message, checker).not.toContain("mdtest_");
  }
});

test("a hint names both definitions where the checker prints two types of one name alike", async () => {
  const newType = 'E = NewType("E", int)';
  const page =
    fence("python", `from typing import NewType\n${newType}\ndef f(e: E) -> None: ...`) +
    fence("python", `${newType}\nf(E(1))\nchr(E)`);
  const { tests } = await docs({ "a.md": page }, { checkers: ["ty", "pyright"] });
  expect(tests).toHaveLength(2);
  for (const { checker, failures } of tests)
    expect(
      failures.map(({ hint }) => hint),
      checker,
    ).toEqual([expect.stringContaining("defines `E` more than once (line 3; line 7)"), undefined]);
});

test.each([
  ["datetime.now()", "from datetime import datetime"],
  ["datetime.datetime.now(datetime.timezone.utc)", "import datetime"],
  ["datetime.now() + datetime.timedelta(1)", undefined],
])("the prelude for `%s` tells a module from its class", async (code, expected) => {
  const { notices } = await docs({ "a.md": fence("python", code), "b.md": fence("python", "import datetime") });
  expect(/prelude = "(.*)"/.exec(notices.join("\n"))?.[1]).toBe(expected);
});

test("syntax of a newer Python is no fragment, and the advice names the version", async () => {
  const settings = (version) => `environment.python-version = "${version}"`;
  const work = folder({ "a.md": fence("python", "type Size = int"), "mdtest.toml": settings("3.11") });
  const options = { preset: "docs", checkers: ["ty", "mypy", "pyright"] };
  const report = await work.run(options);
  for (const { failures } of report.tests) expect(failures[0].hint).toContain(settings("3.12"));
  expect(draw("full", report)).not.toContain("not valid Python");
  work.write("mdtest.toml", settings("3.12"));
  expect(places(await work.run(options))).toEqual([]);
});

test("an include is read as UTF-8, whatever encoding it names", async () => {
  const work = folder({
    "a.rst": ".. literalinclude:: a.txt\n   :language: python\n   :encoding: utf-8-sig",
    "a.txt": "\ufeffcafé",
    "b.rst": ".. include:: b.inc\n   :encoding: cp1252",
  });
  writeFileSync(path.join(work.cwd, "b.inc"), ">>> café", "latin1");
  const { tests } = await work.run({ preset: "docs" });
  expect(tests.map(({ failures }) => failures[0].message)).toEqual(
    ["`café`", "save it as UTF-8"].map((text) => expect.stringContaining(text)),
  );
});

test("the report says where in a cell a failure is, and counts unchecked passages apart", async () => {
  const report = await docs({
    "a.ipynb": notebook("size = 1", "size\nnope", 'def f() -> None:\n    """\n    >>> f()\n    """'),
  });
  expect(draw("full", report)).toMatch(/2 │ nope\n.*on line 2 of cell 2: /);
  expect(draw("full", report)).toContain("3 examples checked (except for 1 passage), 0 left out");
});

test("an example that is left out has its last line", async () => {
  const report = await docs({
    "a.md": `<!-- skip: next -->\n${fence("python", "a b")}${fence("", "import os")}${fence("python notest", "a")}${fence("python only=mypy", "a")}${fence("python", "x = 1")}\n    import os\n    os.sep\n\nText`,
    "b.rst": ".. shapes:example::\n\n   import os\n\nText",
  });
  expect(report.leftOut.map(({ line, endLine }) => `${line}-${endLine}`)).toEqual([
    "2-4",
    "5-7",
    "8-10",
    "11-13",
    "18-19",
    "1-3",
  ]);
});

test("a call with a placeholder comes after the likely mistakes", async () => {
  const page = fence(
    "python",
    "def get(url: str, size: int) -> None: ...\nget(...)\nget(url=..., size=1)\nget(1, ...)\nget()",
  );
  const report = await docs({ "a.md": page }, { checkers: ["ty", "mypy", "pyright", "pyrefly"] });
  for (const { checker, failures } of report.tests)
    expect([...new Set(failures.filter(({ missing }) => !missing).map(({ line }) => line))], checker).toEqual([5, 6]);
  expect(draw("full", report)).toMatch(/a\.md:6.*Calls with `\.\.\.`.*a\.md:3/s);
});
