import fc from "fast-check";
import { expect, test } from "vitest";
import { sameType } from "../../../../runner/judge/types/compare.js";
import { check, fence, named, py, TYPE_CHECKERS } from "../../../harness.js";

test.each([
  ["list[A] | None", "Optional[builtins.list[m.A]]"],
  ['Literal["a", 1]', "Literal[1]? | Literal['a']"],
  ["(int, /) -> str", "def (builtins.int) -> builtins.str"],
  ["(int, /) -> str", "(int) -> str"],
  ["(...) -> None", "def (*Any, **Any)"],
  ["def f(x: int, /, y: str = 1, *a: int, z: bytes) -> None", "def (int, y: str =, *a: int, z: bytes)"],
  ["def g[T](x: T) -> T", "(x: T@g) -> T@g"],
  ["bound method A.f(x: int) -> str", "def (x: int) -> str"],
  ["<class 'A'>", "type[A]"],
  ["P", "tuple[int, fallback=m.P]"],
  ["TD", "TypedDict('m.TD', {'a': builtins.int})"],
  ["Literal[C.A]", "Literal[m.C.A]"],
  ['Literal["it\'s\\n"]', "Literal['it\\'s\\n']"],
])("%s is %s", (a, b) => expect([sameType(a, b), sameType(b, a)]).toEqual([true, true]));

test.each([
  ["Literal[1]", "int"],
  ["Literal[1]", "Literal[True]"],
  ['Literal["1"]', "Literal[1]"],
  ['Literal["a"]', 'Literal[b"a"]'],
  ['Literal["m.a"]', 'Literal["a"]'],
  ["Any", "Unknown"],
  ["Any", "m.Any"],
  ["list[Any]", "list[int]"],
  ["list", "list[int]"],
  ["a.User", "b.User"],
  ["User", "SuperUser"],
  ["User", "a.User | b.User"],
  ["builtins.int", "m.int"],
  ["tuple[int, str]", "tuple[str, int]"],
  ["(() -> int) | None", "() -> int | None"],
  ["(x: int) -> str", "(int) -> str"],
  ["(x: int) -> str", "(*, x: int) -> str"],
  ["(x: int) -> str", "(x: int = 1) -> str"],
  ["<class 'A'>", "def () -> m.A"],
  ["T@f", "T@g"],
  ["Literal['it's']", 'Literal["it\'s"]'],
])("%s is not %s", (a, b) => expect([sameType(a, b), sameType(b, a)]).toEqual([false, false]));

test("any text is compared without an exception", () => {
  const parts = [
    "int",
    "Literal",
    "def ",
    "[",
    "]",
    "(",
    ")",
    ",",
    " | ",
    "->",
    "*",
    "/",
    ":",
    "=",
    "'",
    "a",
    "<",
    "class ",
    "?",
    "@",
    "\\",
    "...",
    "TypedDict",
    "{",
  ];
  const text = fc.array(fc.constantFrom(...parts), { maxLength: 14, size: "max" }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(text, text, (a, b) => sameType(a, b) === sameType(b, a)),
    { seed: 5, numRuns: 10_000 },
  );
  expect(sameType("list[".repeat(50_000), "int")).toBe(false);
});

// Each type has an annotation, and an identity that is equal exactly for equal types. Unions hold no member that
// a checker could fold into another.
const leaf = (source) => ({ source, identity: source });
const literal = fc
  .constantFrom("1", "2", "-1", '"a"', '"b"', 'b"a"', '"a | b"', '"x.y"', "Colour.RED", "Colour.BLUE")
  .map((value) => leaf(`Literal[${value}]`));
const plain = fc.constantFrom("None", "A", "B", "lib.C", "range").map(leaf);
const compose = (template) => (parts) => ({
  source: template(parts.map(({ source }) => source)),
  identity: template(parts.map(({ identity }) => identity)),
});
const { type } = fc.letrec((tie) => ({
  type: fc.oneof({ maxDepth: 3 }, fc.constantFrom("int", "str", "bytes", "Any").map(leaf), tie("member"), tie("union")),
  member: fc.oneof(
    { maxDepth: 2 },
    plain,
    literal,
    fc.tuple(tie("type")).map(compose(([a]) => `list[${a}]`)),
    fc.tuple(tie("type"), tie("type")).map(compose(([a, b]) => `dict[${a}, ${b}]`)),
    fc.tuple(tie("type"), tie("type")).map(compose(([a, b]) => `tuple[${a}, ${b}]`)),
    fc.tuple(tie("type")).map(compose(([a]) => `tuple[${a}, ...]`)),
    fc.tuple(tie("type"), tie("type")).map(compose(([a, b]) => `Callable[[${a}], ${b}]`)),
  ),
  union: fc
    .uniqueArray(tie("member"), {
      minLength: 2,
      maxLength: 3,
      selector: ({ identity }) => (identity.startsWith("Literal") ? identity : identity.split("[")[0]),
    })
    .map((members) => ({
      source: `Union[${members.map(({ source }) => source).join(", ")}]`,
      identity: `Union[${members.map(({ identity }) => identity).sort()}]`,
    })),
}));

test("as the real checkers print them, equal types compare equal and different ones never do", async () => {
  const types = fc.sample(type, { seed: 6, numRuns: 90 });
  const head =
    "from enum import Enum\nfrom typing import Any, Callable, Literal, Union\nimport lib\nclass A: ...\nclass B: ...\nclass Colour(Enum):\n    RED = 1\n    BLUE = 2\n    GREEN = 3";
  const code = types.map(
    ({ source }, index) => `def f${index}(x: ${source}) -> None:\n    reveal_type(x)  # revealed:`,
  );
  const markdown = `${fence("toml", 'environment.python-version = "3.12"')}\n${named("lib.py", "class C: ...")}\n${py([head, ...code].join("\n"))}`;
  const { tests } = await check(markdown, { checkers: TYPE_CHECKERS });
  const printed = tests.flatMap(({ checker, failures }) => {
    expect(failures.map(({ kind }) => kind)).toEqual(types.map(() => "wrong-reveal"));
    return failures.map(({ actual }, index) => ({ checker, actual, ...types[index] }));
  });
  const wrong = printed.flatMap((a, index) =>
    printed
      .slice(index + 1)
      .filter((b) => sameType(a.actual, b.actual) !== (a.identity === b.identity))
      .map((b) => `${a.checker} ${a.actual} ~ ${b.checker} ${b.actual}`),
  );
  expect(printed).toHaveLength(450);
  expect(wrong).toEqual([]);
});
