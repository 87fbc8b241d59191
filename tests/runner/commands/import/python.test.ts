import fc from "fast-check";
import { expect, test } from "vitest";
import { lex } from "../../../../checker/python/lexer.js";
import { BUILT_IN_CHECKERS } from "../../../../checker/registry.js";
import { translateFile } from "../../../../runner/commands/import/python/translate.js";
import { Untranslatable } from "../../../../runner/commands/import/untranslatable.js";
import { parseComment } from "../../../../runner/suite/assertions/parse.js";
import { check, expectPassed, fence, folder, py, section, statuses } from "../../../harness.js";

const USED = BUILT_IN_CHECKERS.filter(({ name }) => ["mypy", "pyright", "ty"].includes(name));
const translated = (text, keepsIgnores = false) =>
  translateFile(`import a\n${text}`.split("\n"), { keepsIgnores, used: USED }).slice("import a\n".length);

test.each([
  [
    "f()  # type: ignore[arg-type]  # pyright: ignore[reportArgumentType]  # ty: ignore[invalid-argument-type]",
    "f()  # error: [invalid-argument-type]",
  ],
  ["f()  # type: ignore[arg-type]  # why", "f()  # why  # error: [arg-type]"],
  ["f()  # type: ignore", "f()  # error"],
  ["f()  # type: ignore[arg-type, unused-ignore]", "f()  # error?: [arg-type]"],
  ["f()  # type: ignore[misc]", "# error?\n# mypy-error: [misc]\nf()"],
  ["f()  # pyright: ignore[reportCallIssue]", "f()  # pyright-error: [reportCallIssue]"],
  ["# ty: ignore[not-callable]\nf()", "f()  # ty-error: [not-callable]"],
  ['if sys.platform == "win32":\n    f()  # type: ignore', 'if sys.platform == "win32":\n    f()  # error?'],
  ['"# type: ignore"  # error', '"# type: ignore"  # remark: error'],
])("%s", (before, after) => expect(translated(before)).toBe(after));

test.each([
  ["f()  # E: why", "f()  # why  # error"],
  ["f()  # type: ignore  # E?", "f()  # type: ignore  # error?"],
  ["f()  # E[a]\ng()  # E[b+]: why", "f()  # error?: one-of=a\ng()  # why  # error?: any-of=b"],
  ["# f()  # E", "# f()  # E"],
])("among marks, %s", (before, after) => expect(translated(before, true)).toBe(after));

test("any file is translated into valid assertions, or refused at a line", () => {
  const parts = fc.constantFrom(
    "x",
    "  ",
    "\n",
    "# E",
    "# E?",
    "[a]",
    "[a+]",
    "# type: ignore",
    "# ty: ignore",
    "# error",
    ":",
    '"',
    '"""',
    "\\",
    "(",
    "#",
    "if a:",
  );
  fc.assert(
    fc.property(fc.array(parts, { maxLength: 14, size: "max" }), fc.boolean(), (pieces, keepsIgnores) => {
      let lines: string[];
      try {
        lines = translated(pieces.join(""), keepsIgnores).split("\n");
      } catch (error) {
        return void expect([error instanceof Untranslatable, typeof error.line]).toEqual([true, "number"]);
      }
      const syntax = { checkers: BUILT_IN_CHECKERS.map(({ name }) => name) };
      for (const { line, index } of lex(lines).comments)
        expect(parseComment(lines[line - 1], index, line, syntax).problem).toBeUndefined();
    }),
    { seed: 2, numRuns: 4000 },
  );
});

test("files become suites that pass, with their helpers, and fail once the mistake is gone", async () => {
  const work = folder({
    "pyproject.toml": 'project.requires-python = ">=3.12"',
    "src/shapes.py": "def area(a: int, b: int) -> int: ...",
    "tests/_sizes.py": "type Size = int",
    "tests/area.py":
      'from shapes import area\nfrom _sizes import Size\nreveal_type(Size)\narea("a", "b")  # type: ignore[arg-type]',
    "tests/inner/__init__.py": "SIZE = 1",
    "tests/inner/check.py": "from . import SIZE\nSIZE.nope  # type: ignore[attr-defined]",
    "tests/latin.py": Buffer.from("x = 1\n# café", "latin1"),
  });
  const { stdout } = await work.cli(["import", "tests", "--out", "out"]);
  expect([stdout, work.list("out")]).toEqual([
    expect.stringMatching(/tests\/latin\.py:2: .*UTF-8/),
    ["area.md", "inner", "mdtest.toml"],
  ]);
  const options = { filters: ["out"], checkers: ["ty", "mypy", "pyrefly"] };
  expectPassed(await work.run(options), 6);
  work.write("out/area.md", work.read("out/area.md").replace('"a", "b"', "1, 2"));
  expect((await work.run(options)).summary.failed).toBe(3);
});

test("one-of wants exactly one of its lines to have an error, and any-of at least one", async () => {
  const lines = (word, ...values) =>
    py(
      values.map((value, index) => `x${index}: int = ${value}  # error?: [invalid-assignment] ${word}-of=a`).join("\n"),
    );
  const suite = [
    lines("one", 1, '""'),
    lines("one", '""', '""'),
    lines("one", 1, 1),
    lines("any", '""', '""'),
    lines("any", 1, 1),
  ];
  const report = await check(suite.map((code, index) => section(index, code)).join(""));
  expect(statuses(report)).toEqual(["passed", "failed", "failed", "passed", "failed"]);
});

test("exact-types says who must print a plain type to the letter", async () => {
  const code = py("def f(x: int | str) -> None:\n    reveal_type(x)  # revealed: Union[str, int]");
  const suite = section("Default", code) + section("Other", fence("toml", 'exact-types = ["zuban"]'), code);
  expect(statuses(await check(suite, { checkers: ["ty", "zuban"] }))).toEqual(["failed", "passed", "passed", "failed"]);
});

test("a stub in a package comes along with its source", async () => {
  const work = folder({ "lib/__init__.py": "", "lib/a.py": "x = 1", "lib/a.pyi": 'x: int = ""  # type: ignore' });
  await work.cli(["import", "lib/a.py", "lib/a.pyi", "--out", "out"]);
  expect(work.read("out/a.md")).toContain('x: int = ""');
});
