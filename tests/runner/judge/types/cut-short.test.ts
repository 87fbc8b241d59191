import { expect, test } from "vitest";
import { isCutShort } from "../../../../runner/judge/types/cut-short.js";
import { check, failures, fence, py, TYPE_CHECKERS } from "../../../harness.js";

const LONG = "x".repeat(60);
const nested = (opening, depth) => `${opening.repeat(depth)}int${"]".repeat(depth)}`;
const HEAD = `from typing import Callable, Concatenate, Generic, Literal, ParamSpec, Union
P = ParamSpec("P")
class Task(Generic[P]): ...
Tree = Union[int, list["Tree"]]`;

/** Each type, and the checkers that cut it short. */
const TYPES = [
  [`Literal["${LONG}"]`, ["pyright"]],
  [`Literal[b"${LONG}"]`, ["pyright"]],
  [`list[tuple[${"int, ".repeat(300)}]]`, ["ty"]],
  [nested("Callable[[], ", 6), ["ty"]],
  ["Tree", ["mypy", "zuban"]],
  ...[`Literal[${[...new Array(200).keys()]}]`, 'Literal["wait…", "...", "-> )", "list[...]"]', 'Literal[b"a&"]'].map(
    (type) => [type, []],
  ),
  ...["tuple[int, ...]", "tuple[int, *tuple[str, ...]]", "Task[...]", "list[Task[...]]"].map((type) => [type, []]),
  ...["list[Callable[..., int]]", "Callable[Concatenate[int, ...], int] | None"].map((type) => [type, []]),
];

function revealing(types, asserted = () => "") {
  const code = types.map(
    (type, index) => `def f${index}(x: ${type}) -> None:\n    reveal_type(x)  # revealed: ${asserted(type)}`,
  );
  return `${fence("toml", 'environment.python-version = "3.11"')}\n${py([HEAD, ...code].join("\n"))}`;
}

test.each(TYPE_CHECKERS)("the types that %s cuts short are known by their text", async (checker) => {
  const report = await check(revealing(TYPES.map(([type]) => type)), { checkers: [checker] });
  const printed = failures(report).map(({ actual }) => actual);
  expect(printed).toHaveLength(TYPES.length);
  expect(printed.filter(isCutShort)).toEqual(printed.filter((_, index) => TYPES[index][1].includes(checker)));
});

test.each([
  ["Literal[1, 2, 3, ... omitted 12 literals]", true],
  ["A | B | ... omitted 3 union elements", true],
  ["Overload[(x: int) -> int, ... omitted 4 overloads]", true],
  ["tuple[int, str, ...]", true],
  ["def f(x: list[int] = ..., *, y: int | None = ...) -> None", false],
  ["dict[str, (...) -> int]", false],
  ["Literal['it's']", false],
])("%s: %s", (printed, isCut) => expect(isCutShort(printed)).toBe(isCut));

test("a type that is cut short matches no whole one, and the failure says why", async () => {
  const types = [`Literal["${LONG}"]`, `Literal[b"${LONG}"]`, nested("list[", 24), nested("Callable[[], ", 24)];
  // In bytes, pyright's mark is the escape for `&`.
  const asserted = (type) => type.replace(`b"${LONG}`, `b"${LONG.slice(0, 50)}&`);
  const report = await check(revealing(types, asserted), { checkers: ["pyright"] });
  expect(failures(report).map(({ hint }) => hint)).toEqual(
    types.map(() => expect.stringContaining("shortened this type")),
  );
});
