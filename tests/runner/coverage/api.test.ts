import { describe, expect, test } from "vitest";
import { readLibrary } from "../../../runner/api/source/library.js";
import { readApi } from "../../../runner/coverage/api.js";
import { withAny } from "../../../runner/coverage/edits.js";
import { folder } from "../../harness.js";

function apiOf(files) {
  const work = folder(files);
  const packages = work.list().map((name) => ({ name, place: work.path(name), root: work.cwd, isInstalled: false }));
  return readApi(readLibrary(packages, new Map()).library, work.cwd);
}

const labels = (files) =>
  apiOf(files).annotations.map(({ name, part, overload }) => `${name}${overload ? `#${overload}` : ""} ${part}`);
const def = (...names) => names.map((name) => `def ${name}() -> int: ...\n`).join("");
const names = (files) => [...new Set(apiOf(files).annotations.map(({ name }) => name))].sort();

describe("the public API", () => {
  test("has parameters, returns, attributes and variables, and nothing local or private", () => {
    const code = `
LIMIT: int = 1
_hidden: int = 1
__version__: str
def f(a: int, /, b, *c: str, d: int = 1, **e: bytes) -> None:
    local: int = 1
    def inner(x: int) -> int: ...
class Box:
    size: int
    _secret: int
    def __init__(this, size: int) -> None:
        this.label: str = ""
        this._own: str = ""
    @property
    def area(self) -> int: ...
    @area.setter
    def area(self, value: int): ...
    def __mangled(self) -> int: ...
    class Lid:
        open: bool
`;
    expect(labels({ "p/__init__.py": code, "p/_core.py": def("g"), "p/_sub/open.py": def("h") })).toEqual([
      ...["p.LIMIT type", "p.__version__ type", "p.f a", "p.f c", "p.f d", "p.f e", "p.f return", "p.Box.size type"],
      ...["p.Box.__init__ size", "p.Box.__init__ return", "p.Box.label type", "p.Box.area return"],
      ...["p.Box.area value", "p.Box.Lid.open type"],
    ]);
  });

  test("has each overload, and not the implementation", () => {
    const code = `import typing as t
@t.overload
def f(a: int) -> int: ...
@t.overload
def f(a: str) -> str: ...
def f(a: int | str) -> int | str: ...`;
    expect(labels({ "p.py": code })).toEqual(["p.f#1 a", "p.f#1 return", "p.f#2 a", "p.f#2 return"]);
  });

  test("leaves out what is Any already, under any name", () => {
    const code = `import typing as t
from typing import Annotated, Any as Anything, ClassVar, Final, TypeAlias
from _typeshed import Incomplete
from ._types import Loose, Any
a: t.Any
b: Anything
c: "t.Any"
d: Loose
e: Incomplete
f: Annotated[Anything, 1]
g: Final = 1
h: TypeAlias = int
own_class: Any
inside: list[t.Any]`;
    const types = "import typing\nLoose = typing.Any\nclass Any: ...";
    expect(names({ "p/__init__.py": code, "p/_types.py": types })).toEqual(["p.inside", "p.own_class"]);
  });

  test("follows the forms of a re-export, and names each definition once", () => {
    const top = `from ._a import kept as kept, plain, renamed as other
from ._b import *
from .open import shared as shared
from . import _c
alias = _c._aliased`;
    const files = {
      "p/__init__.py": top,
      "p/_a.py": def("kept", "plain", "renamed"),
      "p/_b.py": `from . import *\n${def("starred", "_not")}`,
      "p/_c.py": def("_aliased", "unseen"),
      "p/open.py": def("shared", "own"),
    };
    expect(labels(files).sort()).toEqual(
      ["p.alias", "p.kept", "p.open.own", "p.other", "p.plain", "p.shared", "p.starred"].map(
        (name) => `${name} return`,
      ),
    );
  });

  test("is what `__all__` lists, in each of its forms", () => {
    const top = `from . import _a, _b, _tools as tools
from ._a import *
from ._b import *
from ._c import c as renamed
__all__ = ("_one", "gone", "renamed", "tools")
__all__ += ["two"]
__all__ += _a.__all__
__all__.extend(["three"])
__all__.extend(_b.__all__)
__all__.append("four")
__all__.remove("gone")
${def("_one", "two", "three", "four", "gone", "unlisted")}`;
    const files = {
      "p/__init__.py": top,
      "p/_a.py": `__all__ = ["a"]\n${def("a", "not_a")}`,
      "p/_b.py": `__all__: list[str] = ["b"]\n${def("b")}`,
      "p/_c.py": def("c"),
      "p/_tools.py": def("tool"),
    };
    expect(names(files).join(" ")).toBe("p._one p.a p.b p.four p.renamed p.three p.tools.tool p.two");
  });

  test("takes a stub over its source, and a stub package over both", () => {
    const files = { "p/__init__.py": def("source"), "p/__init__.pyi": def("stub"), "p/m.pyi": def("beside") };
    expect(names({ ...files, "p-stubs/m.pyi": def("apart") })).toEqual(["p.m.apart", "p.stub"]);
  });

  test("has what a class inherits from a private base, and only code that checkers see", () => {
    const code = `from typing import TYPE_CHECKING
class _Base:
    def inherited(self) -> int: ...
    def replaced(self, old: int): ...
class Open(_Base):
    def replaced(self, new: int): ...
class Child(Open): ...
if TYPE_CHECKING:
    seen: int
else:
    unseen: int`;
    expect(labels({ "p.py": code })).toEqual([
      "p.Open.inherited return",

      "p.Open.replaced new",
      "p.seen type",
    ]);
  });

  test("says where it could not be read exactly", () => {
    const { notices } = apiOf({ "p/a.py": `${def("f")}__all__ = names()`, "p/b.py": `${def("g")}x = = 1\n` });
    expect(notices).toEqual([
      expect.stringMatching(/^p\/a.py:2: `__all__` is computed/),
      expect.stringMatching(/^p\/b.py:2: mdtest cannot parse/),
    ]);
  });
});

test("a replacement keeps qualifiers and lines, and takes a name that is free", () => {
  const code = `\ufefffrom typing import ClassVar, Final\r
_MdtestAny = "é😀"\r
class A:\r
    a: Final[int] = 1\r
    b: "ClassVar[int]"\r
    def f(self, c: dict[\r
        str, int\r
    ]) -> "A": ...`;
  const { annotations } = apiOf({ "p.py": code });
  const types = annotations.map(({ type }) => type);
  expect(annotations.map(({ line }) => line)).toEqual([4, 5, 6, 8]);
  expect(withAny(annotations[0].module.text, types).split("\n").slice(3)).toEqual([
    '    a: Final["_MdtestAny_"] = 1',
    '    b: "ClassVar[_MdtestAny_]"',
    '    def f(self, c: ("_MdtestAny_"',
    "",
    ')) -> "_MdtestAny_": ...',
    "from typing import Any as _MdtestAny_",
    "",
  ]);
});
