import os from "node:os";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { unique } from "../../../../runner/collections/collections.js";
import { Configs } from "../../../../runner/config/config.js";
import { parseSuite } from "../../../../runner/suite/parse.js";
import { expectPassed, failures, fence, folder, TYPE_CHECKERS } from "../../../harness.js";

const python = (...examples) => examples.map((code) => fence("python", code)).join("\n");
const docs = (files, options = {}) => folder(files).run({ preset: "docs", ...options });
const places = (report) => failures(report).map(({ line, column }) => `${line}:${column}`);

const PROGRAM = python(
  "import os.path\nfrom typing import overload\nsize: int | None = int(input()) or None\nassert size is not None\nresult = 1\ndef area(side: int) -> int:\n    return side",
  'from __future__ import annotations\nimport os\nprint(size + 1, os.path.sep)\nresult = "a"\nresult = len(result)\nresult + 1',
  'def area(side: str) -> str:\n    return helper(side)\ndef helper(text: str) -> str:\n    return text\narea("a").upper()',
  'class Node:\n    next: "Leaf"\nclass Leaf:\n    size: int\nraise SystemExit(Node().next.size)',
  'class Node:\n    next: "Leaf"\nclass Leaf:\n    name: str\nNode().next.name',
  "@overload\ndef f(x: int) -> int: ...\n@overload\ndef f(x: str) -> str: ...\ndef f(x: object) -> object:\n    return x\nf(1) + 1",
  "import asyncio\nasync def get() -> int:\n    return 1\nasync with asyncio.Lock():\n    result = await get()",
  'with open("a") as file:\n    result = [f"{result + 1}"]\ntry:\n    file.read()\nexcept ValueError as size:\n    print(size)',
);

test("a page is one program in which names get new meanings, on every checker", async () => {
  expectPassed(
    await docs({ "a.md": PROGRAM, "b.md": python("area = 1") }, { checkers: [...TYPE_CHECKERS, "mypy@1.15.0"] }),
    12,
  );
});

test("real mistakes are found anywhere in it", async () => {
  const mistakes = [
    "area(1)",
    "Node().next.size",
    "(await get()).upper()",
    "def g() -> None:\n    await get()",
    'limit: int = 1\nlimit = ""',
    "only_on_b",
  ];
  const page = `${PROGRAM}\n${python(...mistakes.map((code) => `${code}  # here`))}`;
  const marked = page.split("\n").flatMap((text, index) => (text.endsWith("# here") ? [index + 1] : []));
  const { tests } = await docs({ "a.md": page, "b.md": python("only_on_b = 1") }, { checkers: TYPE_CHECKERS });
  for (const one of tests.filter(({ file }) => file === "a.md"))
    expect(unique(one.failures.map(({ line }) => line)), one.checker).toEqual(marked);
  expect(JSON.stringify(tests)).not.toContain("mdtest_page");
});

test("a fragment fails at its line, with the mark that skips it, and the rest is checked", async () => {
  const { tests } = await docs(
    { "a.md": python("x = 1", "f(<your options>)", "g(1,", "x.nope") },
    { checkers: TYPE_CHECKERS },
  );
  for (const { failures: own } of tests) {
    expect(own.map(({ line, hint }) => [line, hint?.includes("skip: next")]).sort(([a], [b]) => a - b)).toEqual([
      [6, true],
      [10, true],
      [14, undefined],
    ]);
  }
});

test.each([
  ["a.md", '=== "Tab"\n\n    !!! note\n        ```python title="a.py"\n        nope\n        ```', "5:9"],
  ["a.md", "> - ```py\n>   nope\n>   ```", "2:5"],
  ["a.md", "````{note}\n:::{code-block} python\n:caption: A\nnope\n:::\n````", "4:1"],
  ["a.md", "```{doctest}\n>>> if 1:\n...     nope\nTraceback (most recent call last):\n  ...\n```", "3:9"],
  ["a.md", "```{eval-rst}\n.. testcode::\n\n   nope\n```", "4:4"],
  [
    "a.md",
    "% invisible-code-block: python\n%\n% x = 1\n\n<!--- skip: start --->\n```py\na b\n```\n<!-- skip: end -->\n`x`:\n```py\nx, nope  # error: cannot work\n```\n```toml\na\n```",
    "12:4",
  ],
  [
    "a.rst",
    ".. testsetup:: *\n\n   x = 1\n\n.. skip: next\n\n>>> a b\n\n.. code:: text\n\n   >>> a b\n\n.. note::\n\n   >>> x, nope\n   1",
    "15:11",
  ],
  [
    "a.rst",
    "Set::\n\n   a = b\n\nUse::\n\n   import os\n\nRun::\n\n   pip install a\n\nThen::\n\n   os.sep, 1\n\nOr::\n\n   x = os, nope",
    "19:12",
  ],
  ["a.rst", "Files::\n\n   src/\n      main.py\n         run()\n\nUse::\n\n   nope()", "9:4"],
  [
    "src/my-tool.py",
    'size = 1\ndef f():\n    """Use:\n\n    Example:\n        ```python\n        size = ""\n        ```\n    """\ndef g():\n    """>>> size + 1, nope"""',
    "11:22",
  ],
  ["a.rst", ".. [1] Use::\n\n      nope()", "3:7"],
  ["a.rst", ":param x: use::\n\n    nope()\n:param y: text", "3:5"],
  ["a.rst", ".. note:: Do this::\n\n      import os\n      nope(os)", "4:7"],
  ["a.rst", ".. note:: Do this::\n\n      nope()\n\n   Then go on.", "3:7"],
  [
    "a.md",
    "Text\n\n    :::python\n    x = 1\n\n!!! note\n    Text\n\n        #!python\n        x, nope\n\n    Text",
    "10:12",
  ],
  ["a.md", "```pycon\n>>> 1\n1\n>>>nope()\n```", "4:4"],
])("in %s, an example is found and placed (%#)", async (file, content, place) => {
  expect(places(await docs({ [file]: content }))).toEqual([place]);
});

test.each([
  [
    "a.md",
    "- ```pycon\r\n  >>> len(1), len(2)\r\n  1\r\n  ```\r\n",
    "- ```pycon\r\n  >>> # error: [invalid-argument-type]\r\n  >>> # error: [invalid-argument-type]\r\n  >>> len(1), len(2)\r\n  1\r\n  ```\r\n",
  ],
  [
    "a.rst",
    '>>> x = "a"\n>>> x = reveal_type(x)  # revealed: int\n',
    '>>> x = "a"\n>>> x = reveal_type(x)  # revealed: Literal["a"]\n',
  ],
  [
    "pkg.py",
    'def f():\n    """Use:\n\n    >>> f(1)"""\n',
    'def f():\n    """Use:\n\n    >>> f(1)  # error: [too-many-positional-arguments]"""\n',
  ],
])("an update of %s lands behind the prompt, and changes nothing else", async (file, before, after) => {
  const work = folder({ [file]: before });
  expectPassed(await work.run({ preset: "docs", update: "all" }), 1);
  expect(work.read(file)).toBe(after);
});

test("a name that several pages lack is suggested for the prelude", async () => {
  const pages = { "a.md": python("math.pi"), "b.rst": ">>> math.e" };
  expect((await docs(pages)).notices).toContainEqual(expect.stringContaining('prelude = "import math"'));
  expectPassed(await docs({ ...pages, "mdtest.toml": 'prelude = "import math"' }), 2);
});

test("the docs command says how to check a folder of that name", async () => {
  expect((await folder({ "docs/a.md": "" }).cli(["docs", "--preset", "docs"])).stderr).toContain(
    "mdtest run docs --preset docs",
  );
});

test("any document gives a test whose lines are its own, or a located error", async () => {
  const config = new Configs({ cwd: folder().cwd, preset: "docs" }).forFolder(os.tmpdir());
  const parts = fc.constantFrom(
    "\n",
    "\n",
    "\n    ",
    "```",
    "```python\n",
    "```pycon\n",
    ">>> ",
    "... ",
    "> ",
    "<!--",
    "-->",
    "% ",
    "skip: next",
    ".. testcode::",
    ":::",
    "{note}",
    '"""',
    "x",
    " = ",
    "(",
    ")",
    ":",
    "def ",
    "import ",
    "for ",
    " in ",
    " as ",
    "@",
    "\\",
    "#",
    "await ",
    "only=",
    "::\n\n ",
    "return ",
    "%time ",
    "\t",
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(parts, { maxLength: 30, size: "max" }),
      fc.constantFrom("a.md", "a.rst", "a.py"),
      async (pieces, name) => {
        const suite = await parseSuite(
          path.join(os.tmpdir(), name),
          { text: pieces.join(""), encoding: "utf-8", bom: false },
          config,
        );
        for (const { line } of [...suite.problems, ...suite.tests.flatMap(({ faults }) => faults)])
          expect(suite.lines[line - 1]).toBeDefined();
        for (const { lines, origins, offsets, sent } of suite.tests
          .flatMap(({ fences }) => fences)
          .filter(({ hidden }) => !hidden)) {
          expect(sent).toHaveLength(lines.length);
          expect(lines.every((text, index) => suite.lines[origins[index] - 1].startsWith(text, offsets[index]))).toBe(
            true,
          );
        }
      },
    ),
    { seed: 3, numRuns: 3000 },
  );
});

test("a page goes on after any statement that never completes", async () => {
  const page = python(
    "import sys\nfrom typing import NoReturn\nclass Frozen:\n    def append(self) -> NoReturn:\n        raise TypeError\nsize = 1",
    "Frozen().append()\nlen(size)  # here\nraise ValueError\nlen(size)  # here",
    "while True:\n    pass",
    "def f() -> None:\n    len(size)  # here\nif input():\n    sys.exit()\nelse:\n    sys.exit(1)",
    "len(size)  # here",
  );
  const marked = page.split("\n").flatMap((text, index) => (text.endsWith("# here") ? [index + 1] : []));
  const { tests } = await docs({ "a.md": page }, { checkers: TYPE_CHECKERS });
  expect(tests.map((one) => one.failures.map(({ line }) => line))).toEqual(tests.map(() => marked));
});

test("a key in quotes is no name, and a type in quotes is one", async () => {
  const page = python(
    'row = {"size": 1}\nrow["size"]\nRows = list["Leaf"]',
    "row = 2",
    "size = row + 1\nclass Leaf: ...",
  );
  expectPassed(await docs({ "a.md": page }, { checkers: ["ty", "mypy"] }), 2);
});

test("the snapshot of an example outlives a change to the examples before it", async () => {
  const work = folder({ "a.md": python("nope  # snapshot") });
  expectPassed(await work.run({ preset: "docs", update: "reveals" }), 1);
  work.write("a.md", `${python("print(1)\n".repeat(10))}\n${work.read("a.md")}`);
  expectPassed(await work.run({ preset: "docs" }), 1);
});
