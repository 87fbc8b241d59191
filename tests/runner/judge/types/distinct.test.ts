import { expect, test } from "vitest";
import { satisfies } from "../../../../runner/judge/matching/satisfies.js";
import { check, expectPassed, fence, folder, named, py, statuses, TYPE_CHECKERS } from "../../../harness.js";

/** No two of these are the same type. Each is both an annotation and an assertion. */
const TYPES = [
  ...["int", "bool", "str", "bytes", "object", "Any", "None", "int | None", "int | str"],
  ...[
    "Literal[1]",
    "Literal[-1]",
    "Literal[True]",
    "Literal[1, 2]",
    'Literal["1"]',
    'Literal[b"1"]',
    'Literal["True"]',
  ],
  ...[
    'Literal["\\n"]',
    'Literal["\\\\n"]',
    'Literal["n"]',
    'Literal[b"\\n"]',
    'Literal[b"\\\\n"]',
    'Literal[b"\\xff"]',
  ],
  ...['Literal["a, b"]', 'Literal["a", "b"]', 'Literal["Colour.RED"]'],
  ...[
    "Colour",
    "Literal[Colour.RED]",
    "Literal[Colour.BLUE]",
    "Literal[Light.RED]",
    "Literal[Colour.RED, Colour.BLUE]",
  ],
  ...["type[Any]", "type[object]", "type[int]", "type[int] | type[str]", "list[type[Any]]", "list[type[object]]"],
  ...[
    "list[int]",
    "list[Any]",
    "list[object]",
    "list[int | None]",
    "list[int] | None",
    "list[list[int]]",
    "Sequence[int]",
  ],
  ...["set[int]", "frozenset[int]", "AbstractSet[int]", "dict[str, int]", "dict[int, str]", "Mapping[str, int]"],
  ...["tuple[()]", "tuple[int]", "tuple[int, ...]", "tuple[int, int]", "tuple[int, str]", "tuple[str, int]"],
  ...["tuple[int, *tuple[str, ...]]", "tuple[*tuple[int, ...], str]", "Point", "Size", "Film", "Book", "UserId"],
  ...["Callable[[], int]", "Callable[..., int]", "Callable[[Any], int]", "Callable[[int], int]", "Callable[[], None]"],
  ...["Callable[[], int] | None", "Callable[[], int | None]", "Callable[[], None] | None", "Callable[[], Film]"],
  ...["Callable[[], Callable[[], int]] | None", "Callable[[], Callable[[], int] | None]"],
  ...["Callable[[], Callable[[], int | None]]", "Callable[[], int] | Callable[[], str]"],
  ...["list[Callable[[], int] | None]", "list[Callable[[], int | None]]", "Callable[Concatenate[int, ...], int]"],
  ...["Generator[int, None, None]", "Generator[int, str, None]", "Generator[int, None, str]", "Iterator[int]"],
  // A checker that leaves modules out prints them where one type has two classes of one name.
  ...["tuple[queue.Queue[int], jobs.queue.Queue[int]]", "tuple[jobs.queue.Queue[int], queue.Queue[int]]"],
  ...["tuple[shop.User, jobs.User]", "tuple[jobs.User, shop.User]"],
];
/** Only a checker that prints every module tells these apart. */
const NAMESAKES = ["queue.Queue[int]", "jobs.queue.Queue[int]", "shop.User", "jobs.User"];

/** These are only asserted, and must match nothing. */
const ABSENT = ["tuple[jobs.queue.Queue[int], jobs.queue.Queue[int]]", "tuple[queue.Queue[int], queue.Queue[int]]"];

const HEAD = `import queue, shop, jobs.queue
from enum import Enum
from typing import AbstractSet, Any, Callable, Concatenate, Generator, Iterator, Literal, Mapping
from typing import NamedTuple, NewType, Sequence, TypedDict
class Colour(Enum):
    RED = 1
    BLUE = 2
    GREEN = 3
class Light(Enum):
    RED = 1
    GREEN = 2
class Point(NamedTuple):
    x: int
    y: int
class Size(NamedTuple):
    x: int
    y: int
class Film(TypedDict):
    year: int
class Book(TypedDict):
    year: int
UserId = NewType("UserId", int)`;

const FILES = [
  fence("toml", 'environment.python-version = "3.11"'),
  named("shop.py", "class User: ..."),
  named("jobs/__init__.py", "class User: ..."),
  named("jobs/queue.py", 'from typing import Generic, TypeVar\nT = TypeVar("T")\nclass Queue(Generic[T]): ...'),
];

test.each([...TYPE_CHECKERS, "mypy@1.18.2"])("each type that %s reveals matches its own form only", async (checker) => {
  const types = /^(?:mypy|zuban)/.test(checker) ? [...TYPES, ...NAMESAKES] : TYPES;
  const code = types.map((type, index) => `def f${index}(x: ${type}) -> None:\n    reveal_type(x)  # revealed:`);
  const work = folder({
    "mdtest.toml": "exact-types = []",
    "a.md": [...FILES, py([HEAD, ...code].join("\n"))].join("\n"),
  });
  const matched = [];
  await work.runSteps({
    config: { checkers: [checker] },
    onVerdict({ item, lines }) {
      for (const found of lines.flatMap(({ diagnostics }) => diagnostics)) {
        if (found.revealed === undefined) continue;
        const own = [...types, ...ABSENT].filter((text) => satisfies({ kind: "revealed", text }, found, item.rules));
        matched.push(own.length === 1 ? own[0] : `${found.revealed} matches ${JSON.stringify(own)}`);
      }
    },
  });
  expect(matched).toEqual(types);
});

test("mypy 1.18's own text for an optional function still matches under its prefix", async () => {
  const head = "from typing import Callable\ndef f(x: Callable[[], int] | None) -> None:\n    reveal_type(x)";
  const report = await check(py(`${head}  # mypy-revealed: def () -> builtins.int | None`), {
    checkers: ["mypy@1.18.2"],
  });
  expectPassed(report, 1);
});

test("a class inside a function matches mypy's name for it, and no other class's", async () => {
  const suite = (box, member, pair) =>
    py(`import enum
class Outer:
    class Box: ...
def build() -> None:
    class Box: ...
    class Colour(enum.Enum):
        RED = 1
        BLUE = 2
    reveal_type(Box())  # revealed: ${box}
    reveal_type(Colour.RED)  # revealed: Literal[${member}]
    reveal_type((Outer.Box(), Box()))  # revealed: tuple[${pair}]`);
  const checkers = ["mypy", "pyrefly", "zuban"];
  const [box, outer] = ["mdtest_snippet.Box@5", "mdtest_snippet.Outer.Box"];
  expectPassed(await check(suite(box, "mdtest_snippet.Colour@6.RED", `${outer}, ${box}`), { checkers }), 3);
  const wrong = await check(suite(outer, "mdtest_snippet.Colour@6.BLUE", `${outer}, other.Box@5`), { checkers });
  expect(statuses(wrong)).toEqual(["failed", "failed", "failed"]);
  expect(wrong.tests.map(({ failures }) => failures.length)).toEqual([3, 3, 3]);
});
