// Pages are read as Sphinx, myst-nb, IPython, Pandoc and Quarto read them. A line that must fail has the word `wrong`.
import { expect, test } from "vitest";
import { expectPassed, fence, folder, TYPE_CHECKERS } from "../../../harness.js";

const docs = (files, options = {}) => folder(files).run({ preset: "docs", ...options });
const rst = (head, ...lines) => `.. ${head}\n\n${lines.map((line) => `   ${line}\n`).join("")}\n`;
const cell = (code) => fence("{code-cell} ipython3", code);
const placesIn = ({ file, failures }) => failures.map((one) => `${one.file ?? file}:${one.line}`);
const leftOut = (report) => report.leftOut.map(({ file, line }) => `${file}:${line}`);

async function expectMarked(files, checkers = ["ty", "mypy"]) {
  const marked = Object.entries(files).flatMap(([file, text]) =>
    text.split("\n").flatMap((line, index) => (line.includes("wrong") ? [`${file}:${index + 1}`] : [])),
  );
  const report = await docs(files, { checkers });
  for (const checker of checkers) {
    const own = report.tests.filter((one) => one.checker === checker);
    expect(own.flatMap(placesIn).sort(), checker).toEqual(marked.sort());
  }
  return report;
}

test("each doctest group has its own names, set-up and cleanup", async () => {
  const report = await expectMarked(
    {
      "a.rst": [
        rst("testcleanup:: a, b", "print(last)", "del size"),
        rst(
          "testcode:: a",
          "size + 1, math.pi, sep",
          "only_a = last = 1",
          "def f() -> None:",
          "    print(only_b)  # wrong",
        ),
        rst("doctest:: b", ">>> size.upper()", ">>> only_a  # wrong", ">>> sep  # wrong", ">>> only_b = last = 1"),
        rst("testcode:: a,b", "size.upper()  # wrong", "wrong"),
        ">>> only_a  # wrong\n>>> last = math.e\n\n",
        rst("testcode:: *", "print(last)"),
        rst("testsetup:: a", "from os.path import *", "size = int()"),
        rst("testsetup:: b", "size = str()"),
        rst("testsetup:: *", "import math", "wrong"),
      ].join(""),
      "b.md":
        fence("{doctest} a", ">>> size\n>>> other  # wrong") +
        fence("{testsetup} a", "size = 1") +
        fence("{testcode}", "other = 1"),
    },
    ["ty", "mypy", "pyright"],
  );
  expect(report.examples.checked).toBe(12);
});

test("ordinary examples see the groups above them, and lend their names to the default group", () =>
  expectMarked({
    "a.rst": [
      rst("testsetup::", "size = 1"),
      rst("testcode:: a", "from math import *", "word = 'a'"),
      rst("code-block:: python", "size + pi, word", "size = 'a'", "shown = 1"),
      rst("doctest::", ">>> size + shown", ">>> word  # wrong", ">>> pi  # wrong"),
      rst("doctest:: a", ">>> shown  # wrong"),
    ].join(""),
  }));

test("an update writes one assertion in a block of several groups", async () => {
  const page = rst("testsetup:: *", "len(1)") + rst("testcode:: a, b", "print()");
  const work = folder({ "a.rst": page });
  expectPassed(await work.run({ preset: "docs", update: "all" }), 1);
  expect(work.read("a.rst")).toBe(page.replace("len(1)", "len(1)  # error: [invalid-argument-type]"));
});

test.each([
  'doctest_global_setup = """\nimport math\nwrong\n"""',
  'doctest_global_setup = "import math\\nwrong"',
  'doctest_global_setup = (\n    "import math\\n"\n    "print(\\"a\\", wrong)"\n)',
  'doctest_global_setup = textwrap.dedent("""\\\n    import math\n    wrong\n""").strip()',
  'doctest_global_setup = "import math\\n"\r\ndoctest_global_setup += "wrong"',
  'doctest_global_setup = "import math"\ndoctest_global_cleanup = "print(size, wrong)"',
])("the code in conf.py is checked there (%#)", async (conf) => {
  const files = { "conf.py": conf, "a.rst": ">>> size = math.pi\n", "b.md": cell("math.pi  # wrong") };
  expect((await expectMarked(files, ["ty"])).examples.checked).toBe(2);
});

test("conf.py names the group of sessions, and code that it computes is left out", async () => {
  const conf = 'doctest_test_doctest_blocks = "a"\ndoctest_global_setup = open("setup.txt").read()';
  const report = await expectMarked({ "conf.py": conf, "a.rst": `>>> size\n\n${rst("testsetup:: a", "size = 1")}` });
  expect(leftOut(report)).toEqual(["conf.py:2"]);
});

test("the lines that an include adds are checked on the page", async () => {
  const include = (file, ...options) =>
    `.. literalinclude:: ${file}\n${options.map((one) => `   ${one}\n`).join("")}\n`;
  const report = await expectMarked({
    "whole.py": "print(math.pi)",
    "parts.py":
      "import os\nclass A:\n    size = 1\n    def f(self) -> None:\n        print(os, math, self.size)\nprint(os)",
    "a.rst": include("whole.py", ":prepend: import math", "   import os", ":append: print(os, wrong)"),
    "b.rst": include("parts.py", ":pyobject: A.f", ":prepend: import math", ":append: A().wrong"),
    "c.rst": `>>> import math\n\n${include("parts.py", ":pyobject: A.f", ":prepend: class A:")}`,
    "d.rst": include("parts.py", ":lines: 6", ":prepend: print(wrong,", ":append: )"),
    "e.md": fence("{literalinclude} whole.py", ':prepend: "import math\\nprint(\\"a\\", wrong)"'),
    "f.md": fence("{literalinclude} whole.py", "---\nprepend: |\n  import math\n  size: int = wrong\n---"),
  });
  expect(report.leftOut).toEqual([]);
});

test("a cell loads a file, or writes a module that has its own names", async () => {
  const report = await expectMarked({
    "code/load.py": "size = 1\nwrong",
    "a.md": cell(":load: code/load.py\nreplaced") + cell("size + 1"),
    "b.md": [
      "outer = 1",
      "%%writefile shapes.py\nsize = 1\nold = 1\nouter  # wrong",
      "%%writefile -a shapes.py\ntwice = size * 2",
      "size  # wrong",
      "from shapes import size, twice\nimport shapes\nshapes.old + outer",
      "%%file 'shapes.py'\nsize = 'a'",
      "from shapes import size\nsize.upper()\nfrom shapes import old  # wrong",
      "%%writefile data.csv\na b",
    ]
      .map(cell)
      .join(""),
  });
  expect(report.leftOut).toMatchObject([{ reason: expect.stringContaining("%%writefile") }]);
});

test("Pandoc's attributes come in any order", () => {
  const infos = ["{#a .python}", '{cap="a .r b" .python}', "{ .numberLines .python #a }", "{python a, echo=FALSE}"];
  const others = fence('{#a .r cap="a .python b"}', "other");
  return expectMarked({ "a.qmd": infos.map((info) => fence(info, "wrong")).join("") + others }, ["ty"]);
});

test("Quarto's partial files are pages only if they are asked for", async () => {
  const names = ["_a.qmd", "_b.md", "q/_c.md", "q/_parts/d.qmd", "q/e.qmd"];
  const work = folder({
    ...Object.fromEntries(names.map((name) => [name, fence("python", "1")])),
    "q/_quarto.yml": "",
  });
  const found = async (...filters) => (await work.run({ preset: "docs", filters })).tests.map(({ file }) => file);
  expect(await found()).toEqual(["_b.md", "q/e.qmd"]);
  expect(await found("q")).toEqual(["q/e.qmd"]);
  expect(await found("_a.qmd", "q/_parts")).toEqual(["_a.qmd", "q/_parts/d.qmd"]);
  work.write("mdtest.toml", 'include = ["*.qmd", "q/_*.md"]');
  expect(await found()).toEqual(["q/_c.md"]);
});

test("an include that is not followed is left out", async () => {
  const markdown = [
    "{{< embed a.ipynb#cell >}}",
    "{{< include a.ipynb >}}",
    '{%\n  include-markdown "a.md"\n%}',
    '{% include "a.md" %}',
    "<<< @/a.py",
    'import Code from "!!raw-loader!./a.py";',
    '> --8<-- "a.md"',
    "<!--codeinclude-->",
    fence("python", "{{#include a.py}}"),
    fence('{.python include="a.py"}', ""),
    fence('{r child="a.Rmd"}', ""),
    fence("{python}", "#| file: a.py"),
    fence("", '--8<-- "code/a.py"'),
    cell("%load a.py"),
    cell("%load a.py\nsize = 1"),
  ];
  const directives = [
    "mdinclude:: a.md",
    "plot:: a.py\n\n   A caption",
    "literalinclude:: gone.txt",
    "literalinclude:: code/script",
  ];
  const pages = [...markdown.map((text) => [text, "md"]), ...directives.map((text) => [`.. ${text}`, "rst"])];
  const files = Object.fromEntries(pages.map(([text, ending], index) => [`${index + 10}.${ending}`, text]));
  const quiet = `Use \`{% include "a.md" %}\`.\n\n{% include "a.html" %}\n\n${fence("jinja", '{% include "a" %}')}`;
  const report = await docs({
    ...files,
    "code/a.py": "import os",
    "code/script": "import os",
    "quiet.md": quiet + fence("python", 'page = """\n{% include "a" %}\n"""'),
  });
  expect(report.leftOut.map(({ file }) => file)).toEqual(Object.keys(files));
  expect(report.summary.failed).toBe(0);
});

test("output and lists are not left out, and code still is", async () => {
  const printing = fence("python", "print(1)");
  const report = await docs({
    "a.md": [
      `${printing}\nOutput:\n\n${fence("", "Point(x=1, name='a')")}`,
      fence("", "{'a': [1, 2.5, None]}"),
      fence("python-output", "f(1)"),
      fence("{testoutput}", ">>> f(1)"),
      "1. Links\n    - [a.b][c.d]\n    - [e](f)\n",
      "!!! note\n    [a](b)\n",
      `${printing}\n    [1, 2]\n`,
    ].join("\n"),
    "b.rst": `Gives::\n\n   42\n\nOr::\n\n   ab-cd\n\nText\n\n   - f(a)\n   - f(b)\n\n${rst("output::", "f(1)")}`,
    "c.md": `${fence("", "Point(x=1)")}${printing}${fence("", "main()")}`,
  });
  expect(leftOut(report)).toEqual(["c.md:1", "c.md:7"]);
});

test("a skip mark before output does not pass to the next example", () =>
  expectMarked({
    "a.md": `<!-- skip: next -->\n${fence("", "[1]")}${fence("python", "wrong")}`,
    "b.rst": ".. skip: next\n\n::\n\n   42\n\n>>> wrong",
  }));

test("a continuation line may have less indentation than its statement", () => {
  const code = 'def f() -> None:\n    a = (len.  # b\n\n__name__, """\n""", 1 +\n 2)\n    print(a, wrong)\nsize = "a"';
  return expectMarked({ "a.md": ["size = 1", code, "size.upper()"].map((one) => fence("python", one)).join("") });
});

test.each([
  ["3.14", "", ""],
  ["3.13", "", "  # wrong"],
  ["3.13", "from __future__ import annotations\n", ""],
])("an annotation names a later class only where it is lazy: %s %s", (version, future, mark) => {
  const examples = [
    `${future}size = 1\nclass Tree:\n    leaf: Leaf${mark}\n    sizes: list[int]`,
    "size = 'a'",
    "class Leaf:\n    size: int\nlist = 1",
    mark ? "" : "Tree().leaf.size + 1\nTree().leaf.wrong",
  ];
  const eager = ["size = 1\ndef f(a: 'int') -> None: ...\nLeaf()  # wrong", "size = 'a'", "class Leaf: ..."];
  const page = (all) => all.map((one) => fence("python", one)).join("");
  const settings = `environment.python-version = "${version}"`;
  return expectMarked({ "a.md": page(examples), "b.md": page(eager), "mdtest.toml": settings }, TYPE_CHECKERS);
});
