import fc from "fast-check";
import { expect, test } from "vitest";
import { BUILT_IN_CHECKERS } from "../../../../checker/registry.js";
import { printsType, sameType } from "../../../../runner/judge/types/compare.js";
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
  ["TD", "TypedDict(m.TD, {'a': str}, closed=True)"],
  ["TD | None", "TypedDict('m.TD', {}, closed=True) | None"],
  ["TD", "TypedDict('m.TD', {'a': builtins.str}, extra_items=ReadOnly[builtins.int | None])"],
  ["TypedDict(TD, {}, extra_items=int)", "TypedDict('m.TD', {}, extra_items=builtins.int)"],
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
  ["Other", "TypedDict(m.TD, {}, closed=True)"],
  ["TypedDict(TD, {}, closed=True)", "TypedDict(TD, {}, closed=False)"],
  ["TypedDict(TD, {}, closed=True)", "TypedDict(TD, {}, extra_items=int)"],
  ["TypedDict(TD, {}, extra_items=str)", "TypedDict(TD, {}, extra_items=int)"],
  ["TypedDict(TD, {}, extra_items=ReadOnly[int])", "TypedDict(TD, {}, extra_items=int)"],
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

const DETAILED = `from typing import Callable, Concatenate, NamedTuple, NotRequired, Self, TypedDict, overload
import lib
class Film(TypedDict):
    year: int
    title: NotRequired[str]
class Point(NamedTuple):
    x: int
class Task[**P, R]:
    def __init__(self, work: Callable[P, R]) -> None: ...
    def run(self, times: int = 3) -> Self:
        reveal_type(self)  # revealed:
        return self
def grow(step: int, /, name: str = "a", *rest: bytes, loud: bool = True, **more: int) -> list[str]: ...
def pick[T: int, U: (str, bytes), *Ts](a: T, b: U, c: tuple[int, *Ts]) -> T: ...
def wrap[**P, R](work: Callable[P, R]) -> Callable[Concatenate[int, P], R]:
    reveal_type(work)  # revealed:
    raise ValueError
@overload
def both(x: int) -> str: ...
@overload
def both(x: str) -> int: ...
def both(x: object) -> object: ...
def f(film: Film, point: Point, mixed: tuple[int, *tuple[str, ...]], rest: Callable[Concatenate[int, ...], str], c: lib.C) -> None:
${["film", "point", "mixed", "rest", "c", "grow", "pick", "wrap", "both", "Task(grow)", "Task(grow).run"].map((value) => `    reveal_type(${value})  # revealed:`).join("\n")}`;

/** What the words of a type's syntax are not: the names, numbers and strings that it states. */
const STATED = /"\w*"|'\w*'|\b(?!(?:def|bound|method|in|fallback|Overload|TypedDict|ParamSpec|Unpack)\b)\w+/g;

test("the checkers' spellings of one type agree, and none does with one stated detail changed", async () => {
  const markdown = `${fence("toml", 'environment.python-version = "3.12"')}\n${named("lib.py", "class C: ...")}\n${py(DETAILED)}`;
  const { tests } = await check(markdown, { checkers: TYPE_CHECKERS });
  const printed = tests.flatMap(({ checker: name, failures }) => {
    const checker = BUILT_IN_CHECKERS.find((known) => known.name === name);
    return failures
      .filter(({ kind }) => kind === "wrong-reveal")
      .map(({ line, actual }) => ({ checker, line, actual }));
  });
  expect(printed).toHaveLength(65);
  const apart = printed.flatMap((a) =>
    printed
      .filter((b) => a.line === b.line && !printsType(b.checker, b.actual, a.actual))
      .map((b) => `${a.actual} ~ ${b.actual}`),
  );
  expect(apart).toEqual([]);
  fc.assert(
    fc.property(
      fc.constantFrom(...printed),
      fc.nat(),
      fc.constantFrom("Other", "Any", "7", '"z"'),
      ({ checker, actual }, at, word) => {
        const details = [...actual.matchAll(STATED)];
        const { 0: old, index } = details[at % details.length];
        const changed = actual.slice(0, index) + word + actual.slice(index + old.length);
        // ty gives `Self` the scope of a method, which says nothing of the class that the others give it.
        const isScope = actual.slice(0, index).endsWith("Self@") && /^[A-Z]/.test(old) !== /^[A-Z]/.test(word);
        expect(old === word || isScope || !printsType(checker, actual, changed), `${changed} ~ ${actual}`).toBe(true);
      },
    ),
    { seed: 7, numRuns: 5000 },
  );
});

test.each([
  ["mypy", "arrays.bool", "bool", false],
  ["mypy", "bool", "arrays.bool", false],
  ["pyright", "bool", "arrays.bool", true],
  ["pyright", "List[int]", "list[int]", true],
  ["pyrefly", "List[int]", "list[int]", false],
  ["mypy", "set[int]", "collections.abc.Set[int]", false],
  ["pyright", "AbstractSet[int]", "collections.abc.Set[int]", true],
  ["mypy", "typing.Generator[int, None, None]", "Generator[int]", true],
  ["mypy", "typing.Generator[int, str, None]", "Generator[int]", false],
  ["pyrefly", "Module[os]", "<module 'os'>", true],
  ["pyright", 'Module("os")', "<module 'sys'>", false],
  ["pyright", "<subclass of A and B>", "B & A", true],
  ["pyrefly", "A (_.x: Literal[1])", "A (_.x: Literal[2])", false],
  ["mypy", "T`1", "T`2", false],
])("%s's %s against %s: %s", (name, printed, asserted, same) => {
  expect(
    printsType(
      BUILT_IN_CHECKERS.find((known) => known.name === name),
      printed,
      asserted,
    ),
  ).toBe(same);
});
