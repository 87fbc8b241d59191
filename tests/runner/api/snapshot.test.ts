import { expect, test } from "vitest";
import { expectPassed, failures, folder, TYPE_CHECKERS } from "../../harness.js";

const CORE = `from __future__ import annotations
import abc, enum
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import ClassVar, Final, Generic, NamedTuple, NewType, Optional, Protocol, TypeAlias, TypedDict, TypeVar
from typing import final, overload

_Item = TypeVar("_Item", bound="Shape")
Key: TypeAlias = "int | str"
Id = NewType("Id", int)
LIMIT: Final = 3
NAMES = ["a"]

class Shape(abc.ABC):
    sides: ClassVar[int]
    def __init__(self, name: str) -> None:
        self.name = name
    @abc.abstractmethod
    def area(self) -> float: ...
    @property
    def label(self) -> Optional[str]: ...

@final
class Box(Generic[_Item]):
    item: _Item
    @overload
    def get(self, key: int) -> _Item: ...
    @overload
    def get(self, key: str) -> None: ...
    def get(self, key: Key) -> object: ...
    def handle(self) -> _Handle: raise NotImplementedError

class _Handle:
    def close(self) -> None: ...

class Sized(Protocol):
    def size(self) -> int: ...

class Order(TypedDict, total=False):
    count: int

class Color(enum.Enum):
    RED = 1

class Pair(NamedTuple):
    x: int

@dataclass(frozen=True)
class Point:
    x: int
    y: int = 0

def _counted(function: Callable[[int], int]) -> Callable[[str], int]: raise NotImplementedError

@_counted
def measure(size: int) -> int:
    return size
`;
const NAMES = "Box Color Id Key LIMIT NAMES Order Pair Point Shape Sized measure".split(" ");

function project(checkers, core = CORE) {
  return folder({
    "mdtest.toml": `paths = ["src"]\ncheckers = ${JSON.stringify(checkers)}\nenvironment.python-version = "3.12"`,
    "src/boxes/py.typed": "",
    "src/boxes/__init__.py": `from ._core import ${NAMES.join(", ")}\n__all__ = ${JSON.stringify(NAMES)}\n`,
    "src/boxes/_core.py": core,
    "api.md": "# API\n\n<!-- api: boxes -->\n",
  });
}

function small(code, settings = "", suite = "<!-- api: lib -->\n") {
  return folder({ "mdtest.toml": `paths = ["src"]\n${settings}`, "src/lib/__init__.py": code, "api.md": suite });
}

const messages = (report) => failures(report).map(({ message }) => message);

test("every checker gives the same listing, and it has each kind of definition", async () => {
  const work = project(TYPE_CHECKERS);
  expectPassed(await work.run({ update: "reveals" }), TYPE_CHECKERS.length);
  expect(work.read("api.md")).toMatchInlineSnapshot(`
    "# API

    <!-- api: boxes -->

    \`\`\`pyi
    # The checkers know every type.

    # Module boxes

    @final
    class Box[T: boxes.Shape]:
        item: T
        @overload
        def get(self, key: int) -> T: ...
        @overload
        def get(self, key: str) -> None: ...
        def handle(self) -> boxes._._Handle: ...

    class Color(enum.Enum):
        RED = 1

    class Id(int, NewType):
        def __new__(cls, item: int, /) -> Self: ...

    type Key = int | str
    LIMIT: Final[Literal[3]]
    NAMES: list[str]

    class Order(TypedDict):
        count: NotRequired[int]

    class Pair(NamedTuple):
        x: ReadOnly[int]
        def __new__(cls, x: int) -> Self: ...

    @dataclass(frozen=True)
    class Point:
        x: ReadOnly[int]
        y: ReadOnly[int]
        def __init__(self, x: int, y: int = ...) -> None: ...

    class Shape(abc.ABC):
        name: str
        sides: ClassVar[int]
        def __init__(self, name: str) -> None: ...
        @abstractmethod
        def area(self) -> float: ...
        @property
        def label(self) -> str | None: ...

    class Sized(Protocol):
        def size(self) -> int: ...

    def measure(arg1: str, /) -> int: ...

    # Module boxes._ (private types that the API exposes)

    class _Handle:
        def close(self) -> None: ...
    \`\`\`
    "
  `);
  expect((await work.run({ update: "reveals" })).updates).toEqual([]);
});

test("a failure shows only what differs, and -u accepts it", async () => {
  const work = project(["ty"]);
  await work.run({ update: "reveals" });
  work.write(
    "src/boxes/_core.py",
    CORE.replace("    RED = 1", "    BLUE = 2").replace("close(self)", "close(self, now: bool)"),
  );
  const report = await work.run();
  expect(failures(report).map(({ message, expected, actual }) => [message, expected, actual])).toEqual([
    ["`boxes.Color.RED` was removed from the API", "RED = 1", undefined],
    ["`boxes._._Handle.close` has changed", "def close(self) -> None: ...", "def close(self, now: bool) -> None: ..."],
    ["`boxes.Color.BLUE` was added to the API", undefined, "BLUE = 2"],
  ]);
  expectPassed(await work.run({ update: "reveals" }), 1);
});

test("the listing survives another order, another spelling and another private module", async () => {
  const work = small("from ._a import f as f, g as g\n", 'checkers = ["ty", "mypy"]');
  work.write(
    "src/lib/_a.py",
    'from typing import List, Optional, TypeVar\nT = TypeVar("T")\ndef f(x: Optional[List[T]]) -> None: ...\ndef g() -> None: ...',
  );
  await work.run({ update: "reveals" });
  work.write(
    "src/lib/_b.py",
    'import typing as t\nU = t.TypeVar("U")\ndef g() -> "None": ...\ndef f(x: "None | list[U]") -> None: ...',
  );
  work.write("src/lib/__init__.py", 'from ._b import *\n__all__ = ["g", "f"]\n');
  expectPassed(await work.run(), 2);
});

test("what differs between checkers or versions is written for each, and unknown types are counted", async () => {
  const code = "import sys\ndef plain(x): return 1\nif sys.version_info >= (3, 12):\n    def new() -> None: ...\n";
  const work = small(code, 'checkers = ["mypy", "pyright"]\nenvironment.python-version = ["3.11", "3.12"]');
  expectPassed(await work.run({ update: "reveals" }), 4);
  expect(work.read("api.md")).toMatchInlineSnapshot(`
    "<!-- api: lib -->

    \`\`\`pyi
    # Names with a type that is Unknown to a checker: 1

    # Module lib

    # On 3.12:
    def new() -> None: ...
    def plain(x: Unknown) -> int: ...
    # On mypy:
    def plain(x: Unknown) -> Unknown: ...
    \`\`\`
    "
  `);
  expectPassed(await work.run({ checkers: ["mypy"], update: "reveals" }), 2);
  expectPassed(await work.run(), 4);
});

test("a name that hides its own module is listed", async () => {
  const work = small("from .grow import grow as grow\n");
  work.write("src/lib/grow.py", "def grow() -> int:\n    return 1\ndef other() -> None: ...\n");
  expectPassed(await work.run({ update: "reveals" }), 1);
  expect(work.read("api.md")).toContain("# Module lib.grow\n");
});

test("-u writes neither a type that has become unknown nor the API of a broken library", async () => {
  const work = small("def f(x: int) -> None: ...\n");
  await work.run({ update: "reveals" });
  const before = work.read("api.md");
  for (const code of [
    "def f(x) -> None: ...\n",
    "from typing import Any\ndef f(x: Any) -> None: ...\n",
    "from ._gone import f as f\n",
    "def f(x: int -> None: ...\n",
  ]) {
    work.write("src/lib/__init__.py", code);
    expect((await work.run({ update: "reveals" })).summary.failed).toBe(1);
    expect(work.read("api.md")).toBe(before);
  }
});

test.each([
  ["a: int, b: Any", "a: Any, b: int", false],
  ["a: int", "b: Any", false],
  ["a: list[int]", "a: list[Any]", false],
  ["a: int", "a: int, b: Any = None", true],
  ["a: Any", "a: int", true],
])("-u after a change from (%s) to (%s) is accepted: %s", async (before, after, isAccepted) => {
  const code = (parameters) => `from typing import Any\ndef f(${parameters}) -> None: ...\n`;
  const work = small(code(before));
  await work.run({ update: "reveals" });
  work.write("src/lib/__init__.py", code(after));
  expect((await work.run({ update: "reveals" })).summary.failed).toBe(isAccepted ? 0 : 1);
});

test.each([
  ["<!-- api: lip -->\n", "there is no package `lip`"],
  ["<!-- api: -->\n", "`api` needs a colon and the name"],
  ["<!-- api: lib -->\n\n```pyi\n# Module lib\n<<<<<<< HEAD\n```\n", "cannot be read"],
])("a mistake in a snapshot's section is named: %j", async (suite, message) => {
  expect(messages(await small("", "", suite).run())).toEqual([expect.stringContaining(message)]);
});

test("a snapshot covers what replacing each annotation by itself would show", async () => {
  const work = project(["ty"]);
  await work.run({ update: "reveals" });
  const measure = async (...flags) =>
    JSON.parse((await work.cli(["--coverage", "--reporter", "json", ...flags])).stdout).annotations;
  const quick = await measure();
  expect(quick.filter(({ covered }) => !covered).map(({ name }) => name)).toEqual(["boxes.measure", "boxes.measure"]);
  expect(quick).toEqual(await measure("--isolate"));
});
