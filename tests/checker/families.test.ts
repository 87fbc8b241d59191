import path from "node:path";
import { expect, test } from "vitest";
import { isMember, membersOf } from "../../checker/codes.js";
import { FAMILIES, FORMER_NAMES } from "../../checker/families.js";
import { run } from "../../runner/pipeline.js";
import { check, expectPassed, fence, py, ROOT, section, statuses, TYPE_CHECKERS } from "../harness.js";

test.each([...TYPE_CHECKERS, "basedpyright", "ruff"])(
  "each code that the table gives %s comes up for its mistake",
  async (checker) => {
    const unproved = new Set(Object.keys(FAMILIES));
    const report = await run({
      config: { cwd: ROOT, checkers: [checker] },
      select: { filters: [path.join(ROOT, "tests/checker/families.md")] },
      onVerdict({ item, lines }) {
        const [name, { dialect }] = [item.test.titles.at(-1), item.rules.checker];
        const claimed = lines.flatMap(({ match }) => [...match.claims.keys()]);
        const unseen = membersOf(FAMILIES[name], dialect).filter(
          (member) => !claimed.some((found) => isMember(member, found, dialect)),
        );
        if (unseen.length === 0) unproved.delete(name);
      },
    });
    expect([...unproved]).toEqual([]);
    if (checker !== "ruff") expectPassed(report, Object.keys(FAMILIES).length);
  },
);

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

test("a code of another mistake matches on no checker", async () => {
  const wrong = [
    'x: int = "a"  # error: [invalid-argument-type]',
    "def f(x: int) -> None: ...\nf()  # error: [too-many-positional-arguments]",
    "def f() -> None:\n    raise 1  # error: [invalid-assignment]",
    '"a".nope  # error: [import-not-found]',
  ];
  const report = await check(wrong.map((code, index) => section(index, py(code))).join(""), {
    checkers: TYPE_CHECKERS,
  });
  expect(statuses(report)).toEqual(new Array(20).fill("failed"));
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
