import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { check, expectPassed, failures, fence, folder, kinds, py, ROOT, section } from "../../../harness.js";

const BAD = 'x: int = "a"';

test("every form of assertion", async () => {
  const snippets = [
    `${BAD}  # error: 10 [invalid-assignment] "\`Literal["a"]\` is not"`,
    `${BAD}  # error: "not assignable"  # a remark`,
    `${BAD}  # a remark  # error: /not \\w+ to/`,
    "print(a, b)  # error",
    "# error: [unresolved-reference]\n# error: [unresolved-reference]\nprint(a, b, c)  # error: [unresolved-reference]",
    `${BAD}  # error?: [invalid-assignment]\ny = 1  # error?`,
    "reveal_type(1)  # revealed: /Literal\\[\\d\\]/",
    'reveal_type("x.py:3: error: # y")  # revealed: Literal["x.py:3: error: # y"]  # why',
    'import nope  # error: [import-not-found]  # note: "Searched in"',
    "import nope  # error: [unresolved-import]",
    `${BAD}  # error: [assignment]`,
    `${BAD}  # error: [nope]  # ty-error: [invalid-assignment]  # mypy-error: none`,
    's = "# error: [x]"\nt = """\n# revealed: int\n"""\n# reveal_type(s)  # revealed: int\n# TODO: an error: here\n# note: prose',
    '# error: [unresolved-reference]\nx: """(\n    nope\n)"""',
    's = "😀漢";\tprint(nope)  # error: 17 [unresolved-reference]',
    // A greedy pairing would give the first diagnostic to the first assertion, and leave the second without.
    '# error: [unresolved-reference]\n# error: "`a`"\nprint(a, b)',
  ];
  expectPassed(await check(snippets.map((code, index) => section(index, py(code))).join("")), snippets.length);
});

test("a comment inside an f-string's field is a comment", async () => {
  const code = 'f"""{\n    nope  # error: [unresolved-reference]\n:#x} # error: [no]\n"""';
  expectPassed(await check(fence("toml", 'environment.python-version = "3.12"') + py(code)), 1);
});

test.each([
  ["from os import nope", ["unexpected@2"]],
  ["x = 1  # error", ["unmatched@2"]],
  ["reveal_type(1)  # error", ["unmatched@2", "unexpected@2"]],
  ["reveal_type(1)  # revealed:", ["wrong-reveal@2"]],
  ["reveal_type(1)  # revealed: /Literal/", ["wrong-reveal@2"]],
  ["print(a, b)  # error: [unresolved-reference]", ["unexpected@2"]],
  [`${BAD}  # error: 9 [invalid-assignment]`, ["unmatched@2", "unexpected@2"]],
  [`${BAD}  # error: [invalid-assignment] "other"`, ["unmatched@2", "unexpected@2"]],
  [`${BAD}  # ty-error: [assignment]`, ["unmatched@2", "unexpected@2"]],
  [`${BAD}  # error?: [other]`, ["unexpected@2"]],
  [`${BAD}  # error  # ty-error: none`, ["unexpected@2"]],
  ['x = 1  # note: "a"', ["unmatched@2"]],
  ["x = 1\n# error: [a]", ["malformed@3"]],
  ["x = 1  # error:", ["malformed@2"]],
  ['x = 1  # error: [a] "open', ["malformed@2"]],
  ["x = 1  # revealed: /(/", ["malformed@2"]],
])("%j fails", async (code, expected) => expect(kinds(await check(py(code)))).toEqual(expected));

test.each([
  [
    "def f(x: int):\n    if isinstance(x, int):\n        return\n    reveal_type(x)  # revealed: int",
    "mypy",
    "unreachable",
  ],
  [`print(\n    nope\n)  # error: [unresolved-reference]`, "ty", "It would match on line 3"],
  ["def f(x: int | str):\n    reveal_type(x)  # revealed: str | int", "ty", "Only the order differs"],
])("a failure says why: %j", async (code, checker, hint) => {
  expect(failures(await check(py(code), { checkers: [checker] })).map((failure) => failure.hint)).toContainEqual(
    expect.stringContaining(hint),
  );
});

test("each spoilt assertion of a suite is reported on its own line", async () => {
  const spoilers = [
    (line) => line.replace(/# revealed: .*/, "# revealed: Spoilt"),
    (line) => line.replace(/# error: \[.*?\]/, "# error: [spoilt]"),
    (line) => line.replace(/(?<=\S) {2}# (revealed|error): .*/, ""),
  ];
  const files = {};
  const spoilt = [];
  for (const name of ["narrowing/isinstance.md", "functions/callables.md", "modules/imports.md"]) {
    const lines = readFileSync(path.join(ROOT, "resources/mdtest", name), "utf8").split("\n");
    lines.forEach((line, index) => {
      for (const changed of spoilers.map((spoil) => spoil(line)).filter((text) => text !== line)) {
        files[`${spoilt.length}.md`] = lines.with(index, changed).join("\n");
        spoilt.push(index + 1);
      }
    });
  }
  const { tests } = await folder(files).run();
  const reported = spoilt.map(
    (_, index) =>
      new Set(
        tests.filter(({ file }) => file === `${index}.md`).flatMap((own) => own.failures.map(({ line }) => line)),
      ),
  );
  expect(spoilt.length).toBeGreaterThan(60);
  expect(reported).toEqual(spoilt.map((line) => new Set([line])));
});

test("ten thousand assertions on one line, and a line of a megabyte", async () => {
  const many = `[${"a, ".repeat(10_000)}]${"  # error: [unresolved-reference]".repeat(10_000)}`;
  const report = await check(section("Many", py(many)) + section("Long", py(`s = "${"x".repeat(2 ** 20)}"; nope`)));
  expect(failures(report)).toMatchObject([{ kind: "unexpected", column: 2 ** 20 + 9 }]);
  expect(failures(report)[0].excerpt[0].text.length).toBeLessThan(300);
});

test("ten thousand different wrong assertions on one line fail, with a bounded report", async () => {
  const wrong = Array.from({ length: 10_000 }, (_, index) => `  # error: [code${index}]`).join("");
  expect(failures(await check(py(`[${"a, ".repeat(10_000)}]${wrong}`)))).toHaveLength(200);
});
