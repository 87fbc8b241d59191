import path from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { ruff } from "../../checker/adapters/ruff/ruff.js";
import { CATCH_ALLS, isMember, membersOf, rowsOf } from "../../checker/codes.js";
import { ALIKE } from "../../checker/families/alike.js";
import { RUFF_RENAMES } from "../../checker/families/ruff-names.js";
import { FAMILIES, FORMER_NAMES } from "../../checker/families.js";
import { satisfies } from "../../runner/judge/matching/satisfies.js";
import { run } from "../../runner/pipeline.js";
import { provideTool } from "../../runner/provide/tools.js";
import { check, expectPassed, fence, folder, py, ROOT, section, statuses, TYPE_CHECKERS, uv } from "../harness.js";

const CHECKERS = [...TYPE_CHECKERS, "basedpyright"];
const runs = new Map();

/** What a checker says of each row's snippet. It is asked once. */
function answersOf(checker) {
  const ask = async () => {
    const found = [];
    const report = await run({
      config: { cwd: ROOT, checkers: [checker] },
      select: { filters: [path.join(ROOT, "tests/checker/families.md")] },
      onVerdict({ item: { test, rules }, lines }) {
        for (const diagnostic of lines.flatMap(({ match }) => [...match.claims.keys()]))
          found.push({ row: test.titles.at(-1), rules, dialect: rules.checker.dialect, diagnostic });
      },
    });
    return { report, found };
  };
  if (!runs.has(checker)) runs.set(checker, ask());
  return runs.get(checker);
}

/** The other rows that the table admits a row's diagnostics to fit. */
const alikeOf = (row, dialect) =>
  ALIKE.filter(({ rows, on }) => on.includes(dialect) && rows.includes(row))
    .flatMap(({ rows, under }) => under ?? rows)
    .filter((other) => other !== row);

test.each([...CHECKERS, "ruff"])("each code that the table gives %s comes up for its mistake", async (checker) => {
  const { report, found } = await answersOf(checker);
  const { dialect } = found[0];
  const unseen = Object.entries(FAMILIES).flatMap(([name, family]) =>
    membersOf(family, dialect)
      .filter((member) => !found.some(({ row, diagnostic }) => row === name && isMember(member, diagnostic, dialect)))
      .map((member) => `${name}: ${member}`),
  );
  expect(unseen).toEqual([]);
  if (checker !== "ruff") expectPassed(report, Object.keys(FAMILIES).length);
});

test.each(CHECKERS)("what %s says of a mistake fits no other row, but for those listed as alike", async (checker) => {
  const { found } = await answersOf(checker);
  const overlaps = found.flatMap(({ row, diagnostic, dialect }) =>
    rowsOf(diagnostic, dialect).flatMap((other) => (other === row ? [] : `${row} fits ${other}`)),
  );
  const admitted = Object.keys(FAMILIES).flatMap((row) =>
    alikeOf(row, found[0].dialect).map((other) => `${row} fits ${other}`),
  );
  expect(new Set(overlaps)).toEqual(new Set(admitted));
});

test("a code matches a mistake only if some checker really gives it for that mistake", async () => {
  const all = (await Promise.all(CHECKERS.map(answersOf))).flatMap(({ found }) => found);
  const given = new Set(all.map(({ row, diagnostic }) => `${diagnostic.code} for ${row}`));
  const codes = new Set([...all.flatMap(({ diagnostic }) => diagnostic.code ?? []), ...Object.keys(FORMER_NAMES)]);
  const matches = all.flatMap((answer) =>
    [...codes]
      .filter((code) => satisfies({ kind: "error", code }, answer.diagnostic, answer.rules))
      .map((code) => ({ ...answer, code })),
  );
  const unfounded = matches.filter(({ code, row, dialect }) =>
    [code, ...(FORMER_NAMES[code] ?? [])].every((name) =>
      [row, ...alikeOf(row, dialect)].every((mistake) => !given.has(`${name} for ${mistake}`)),
    ),
  );
  expect(unfounded.map(({ code, row, dialect }) => `${code} matches ${row} on ${dialect}`)).toEqual([]);
  expect(matches.length).toBeGreaterThan(3 * all.length);
  expect(matches.filter(({ code, diagnostic }) => CATCH_ALLS.has(code) && code !== diagnostic.code)).toEqual([]);
});

test("ty itself says that each former name has become one of the new ones", async () => {
  const code = Object.keys(FORMER_NAMES).map((old) => `x = 1  # ty: ignore[${old}]`);
  const { tests } = await check(py(code.join("\n")));
  const renames = tests[0].failures.flatMap(
    ({ message }) => /`([\w-]+)` has been renamed to `([\w-]+)`/.exec(message)?.slice(1).join(" ") ?? [],
  );
  expect(renames).toEqual(Object.entries(FORMER_NAMES).map(([old, [now]]) => `${old} ${now}`));
});

test("old and new names pass on the old and the new ty", async () => {
  const code = (name) => section(name, fence("py", `def f(x: str | None):\n    x.upper()  # error: [${name}]`));
  expectPassed(
    await check(code("unresolved-attribute") + code("missing-union-attribute"), { checkers: ["ty", "ty@0.0.74"] }),
    4,
  );
});

test("the table of ruff's renamed rules agrees with its oldest and its pinned release", async () => {
  const namesIn = async (version) => {
    const { command } = await provideTool({ checker: ruff, spec: "ruff", version }, uv);
    const rules = JSON.parse((await execa(command[0], ["rule", "--all", "--output-format", "json"])).stdout);
    return new Map(rules.filter(({ code, status }) => code && !status.Removed).map(({ code, name }) => [code, name]));
  };
  const [oldest, pinned] = [await namesIn(ruff.distribution.oldest), await namesIn(ruff.distribution.pinned)];
  const renamed = [...oldest].filter(([code, name]) => (pinned.get(code) ?? name) !== name);
  expect(RUFF_RENAMES).toEqual(Object.fromEntries(renamed.map(([code, name]) => [name, pinned.get(code)])));
});

test("a renamed rule of ruff matches by either name, and by no other rule's", async () => {
  const names = ["mutable-argument-default", "mutable-parameter-default", "mutable-dataclass-default"];
  const suite = names.map((name) => section(name, py(`def f(items=[]): ...  # error: [${name}]`))).join("");
  for (const checker of ["ruff", `ruff@${ruff.distribution.oldest}`])
    expect(statuses(await check(suite, { checkers: [checker] }))).toEqual(["passed", "passed", "failed"]);
});

const FILM = "from typing import TypedDict\nclass Film(TypedDict):\n    year: int\nfilm = Film(year=1)\n";

test.each([
  ["ty@0.0.74", "from typing import Protocol\nclass A(Protocol): ...\n", "A()", "(1)()", "abstract"],
  ["mypy@1.15.0", "def f(*, x: int = 0) -> None: ...\n", "f(1)", "a, b = 1, 2, 3", "too-many-positional-arguments"],
  ["pyrefly@1.0.0", FILM, 'film["year"] = "a"', 'film["nope"]', "invalid-assignment"],
])("%s has a broader code for a mistake, and only that mistake matches", async (checker, head, right, wrong, code) => {
  const suite = [right, wrong].map((line, index) => section(index, py(`${head}${line}  # error: [${code}]`))).join("");
  expect(statuses(await check(suite, { checkers: [checker] }))).toEqual(["passed", "failed"]);
});

test("a code of another mistake matches on no checker", async () => {
  const wrong = [
    'x: int = "a"  # error: [invalid-argument-type]',
    "def f(x: int) -> None: ...\nf()  # error: [too-many-positional-arguments]",
    "def f() -> None:\n    raise 1  # error: [invalid-assignment]",
    '"a".nope  # error: [import-not-found]',
    "def f() -> None:\n    try: ...\n    except int: ...  # error: [invalid-raise]",
    "def f(x: int = 0) -> None: ...\nf(**1)  # error: [invalid-assignment]",
    "def f() -> int:  # error: [invalid-explicit-return]\n    yield 1",
    "from typing import TypedDict\nclass A(TypedDict):\n    a: int\nA(a=1)[input()]  # error: [invalid-typed-dict-key]",
  ];
  const report = await check(wrong.map((code, index) => section(index, py(code))).join(""), {
    checkers: TYPE_CHECKERS,
  });
  expect(statuses(report)).toEqual(new Array(40).fill("failed"));
});

test("another checker's code claims one mistake, however many diagnostics that takes", async () => {
  const head = "def f(a: int, b: int = 0) -> int:\n    return a\ndef g(x: int | float | None) -> None:\n    ";
  const statusOf = async (...lines) =>
    new Set(
      statuses(
        await check(lines.map((line, index) => section(index, py(head + line))).join(""), {
          checkers: ["mypy", "pyright", "pyrefly"],
        }),
      ),
    );
  const argument = "# error: [invalid-argument-type]";
  const attribute = "# error: [missing-union-attribute]";
  expect(
    await statusOf(
      `f("a", "b")  ${argument}  ${argument}`,
      `x.nope  ${attribute}`,
      `print(x.a, x.b)  ${attribute}  ${attribute}`,
    ),
  ).toEqual(new Set(["passed"]));
  expect(
    await statusOf(
      `f("a", "b")  ${argument}`,
      `f(bytes(f("a")))  ${argument}`,
      `print(x.a, x.b)  ${attribute}`,
      'f("a")  # error: [no-matching-overload]',
      "reveal_type(1)  # error: [invalid-syntax]",
      "from os import nope  # error: [missing-attribute]",
    ),
  ).toEqual(new Set(["failed"]));
});

const suiteOf = (head, lines) => lines.map((line, index) => section(index, py(`${head}\n${line}`))).join("");

test("two mistakes in one place need two assertions on every checker", async () => {
  const head = "def total(numbers: list[int]) -> int:\n    return 0\ndef first(sizes: dict[str, int]) -> None:";
  const pairs = [
    ['label: str = total(["a"])', "invalid-assignment", "invalid-argument-type"],
    ["total(sizes[1])", "invalid-argument-type", "invalid-argument-type"],
    ["total([], a=1, b=2)", "unknown-argument", "unknown-argument"],
    ["from math import hidden, removed", "unresolved-import", "unresolved-import"],
    ["import hidden.inner, removed", "unresolved-import", "unresolved-import"],
  ];
  const asserting = (count) =>
    suiteOf(
      head,
      pairs.map(([line, ...codes]) =>
        [`    ${line}`, ...codes.slice(0, count).map((code) => `# error: [${code}]`)].join("  "),
      ),
    );
  expectPassed(await check(asserting(2), { checkers: TYPE_CHECKERS }), 25);
  expect(statuses(await check(asserting(1), { checkers: TYPE_CHECKERS }))).toEqual(new Array(25).fill("failed"));
});

const OVERLOADS = `from typing import Any, overload
@overload
def join(parts: list[str]) -> str: ...
@overload
def join(parts: list[bytes]) -> bytes: ...
@overload
def join(parts: list[str], glue: str) -> str: ...
def join(parts: Any, glue: str = "") -> Any: ...
def count(size: int) -> list[int]:
    return [size]`;
const WRONG_CALLS = ["join(count(1))", "join([1])", "join(1)", 'join(["a"], 1)', "int(None)", 'sum(["a"])'];

test("one assertion with two codes fits a wrong argument to an overloaded function on every checker", async () => {
  const asserted = (calls, codes) =>
    check(
      suiteOf(
        OVERLOADS,
        calls.map((call) => `${call}  # error: [${codes}]`),
      ),
      { checkers: TYPE_CHECKERS },
    );
  const either = "invalid-argument-type | no-matching-overload";
  expectPassed(await asserted(WRONG_CALLS, either), 30);
  expectPassed(await asserted(["join(count(1))"], "arg-type | no-matching-overload"), 5);
  expectPassed(await asserted(["join(count(1))"], "reportArgumentType|reportCallIssue"), 5);
  const others = ['join(["a"])', 'join(count("a"))', "join(1), join(None)", "count()", 'size: int = "a"'];
  expect(statuses(await asserted(others, either))).toEqual(new Array(25).fill("failed"));
});

test("an update writes several codes for such a call, and keeps them while they fit", async () => {
  const work = folder({ "a.md": suiteOf(OVERLOADS, [...WRONG_CALLS, "join(count(2))  # error: [arg-type]"]) });
  const update = async () =>
    expect((await work.cli(["a.md", "-c", TYPE_CHECKERS.join(","), "--update-all"])).exitCode).toBe(0);
  await update();
  const written = work.read("a.md");
  expect(written).not.toMatch(/\w-error/);
  expect(written).toContain("join(count(2))  # error: [arg-type | no-matching-overload]\n");
  await update();
  expect(work.read("a.md")).toBe(written);

  work.write("a.md", py('a: int = "a"  # error: 1 [other | invalid-assignment]\nb: int = "b"  # error: [one | other]'));
  expect((await work.cli(["a.md", "--update-all"])).exitCode).toBe(0);
  expect(work.read("a.md")).toBe(
    py('a: int = "a"  # error: 10 [other | invalid-assignment]\nb: int = "b"  # error: [invalid-assignment]'),
  );
});

test("the assertion for a rejected operator also covers its unused value, and no other", async () => {
  const code = "# error: [unsupported-operator]";
  const head = "class Metres: ...";
  expectPassed(await check(suiteOf(head, [`Metres() + Metres()  ${code}`]), { checkers: TYPE_CHECKERS }), 5);
  const others = ["1 + 1", `1 + 1  ${code}`, `Metres() + Metres(); 1 + 1  ${code}`];
  expect(statuses(await check(suiteOf(head, others), { checkers: ["pyright"] }))).toEqual(new Array(3).fill("failed"));
});

test("the code of a companion or a stray does not stand for its family", async () => {
  const lines = ['1 + "a"  # error: [reportUnusedExpression]', "size: 1  # error: [bad-argument-type]"];
  expect(statuses(await check(suiteOf("", lines)))).toEqual(["failed", "failed"]);
});

test("each misplaced qualifier needs one assertion", async () => {
  const code = "# error: [invalid-type-form]";
  const asserting = (assertions) =>
    check(
      py(`from typing import ClassVar, Final\ndef f(a: Final[int], b: ClassVar[int]) -> None: ...  ${assertions}`),
      {
        checkers: TYPE_CHECKERS,
      },
    );
  expectPassed(await asserting(`${code}  ${code}`), 5);
  expect(statuses(await asserting(code))).toEqual(new Array(5).fill("failed"));
});
