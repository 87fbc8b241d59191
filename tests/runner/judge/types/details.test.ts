import fc from "fast-check";
import { expect, test } from "vitest";
import { mypy } from "../../../../checker/adapters/mypy/mypy.js";
import { ty } from "../../../../checker/adapters/ty/ty.js";
import { printsType } from "../../../../runner/judge/types/compare.js";
import { detailsMissingFrom, withDetails, withoutUnstableParts } from "../../../../runner/judge/types/details.js";

const merged = (text, other, spelling = mypy.spelling) =>
  withDetails(text, detailsMissingFrom(text, { text: other, spelling }, "main"));

test.each([
  ["<class 'Box[User]'>", "type[a.Box[b.User]]", "<class 'a.Box[b.User]'>"],
  ["list[int]", "builtins.list[builtins.int]", "list[int]"],
  ["Inner", "main.Outer.Inner", "Outer.Inner"],
  ["Local", "main.Local@3", "Local"],
  ["(x: T@f) -> T@f", "def [T <: a.User] (x: T) -> T", "[T <: a.User](x: T@f) -> T@f"],
  ["list[T]", "list[T@f]", "list[T@f]"],
  ["def (x: int =)", "(x: int = 3) -> None", "def (x: int = 3)"],
  ["bound method A.f() -> B", "bound method a.A.f() -> b.B", "bound method a.A.f() -> b.B"],
  ["Row | None", "None | TypedDict('a.Row', {'n': builtins.int})", "TypedDict('a.Row', {'n': int}) | None"],
  ["list[User]", "a.User | b.User", "list[User]"],
  ["(User) -> int", "not a type", "(User) -> int"],
])("%s with the details of %s is %s", (text, other, both) => expect(merged(text, other)).toBe(both));

test("a string that looks like an unstable part stays", () =>
  expect(withoutUnstableParts("tuple[main.A@1, Literal['main.b@2', main.C.X]]", "main")).toBe(
    "tuple[A, Literal['main.b@2', C.X]]",
  ));

/** Types as ty and mypy print them. `#` stands for the name of a class. */
const { type } = fc.letrec((tie) => {
  const around = (forTy, forMypy) => tie("type").map(([a, b]) => [forTy(a), forMypy(b)]);
  return {
    type: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(["#", "lib.#"], ["Literal[#.A]", "Literal[lib.#.A]?"], ["<class '#'>", "type[lib.#]"]),
      around(
        (a) => `#[${a}]`,
        (b) => `lib.#[${b}]`,
      ),
      around(
        (a) => `list[None | ${a}]`,
        (b) => `builtins.list[Union[${b}, None]]`,
      ),
      around(
        (a) => `((x: ${a}) -> int)`,
        (b) => `(def (x: ${b}) -> int)`,
      ),
      around(
        (a) => `(def f[T](x: T) -> ${a})`,
        (b) => `(def [T <: lib.Bound] (x: T) -> ${b})`,
      ),
      around(
        () => "Row",
        (b) => `TypedDict(lib.Row, {'a': ${b}})`,
      ),
      fc.tuple(tie("type"), tie("type")).map(([a, b]) => [`tuple[${a[0]}, ${b[0]}]`, `tuple[${a[1]}, ${b[1]}]`]),
    ),
  };
});

test("the merged type fits both checkers, and fails on mypy once any one class comes from another module", () =>
  fc.assert(
    fc.property(type, (texts) => {
      const [byTy, byMypy] = texts.map((text) => text.replaceAll("#", "User"));
      const text = merged(byTy, byMypy);
      expect([printsType(ty, byTy, text), printsType(mypy, byMypy, text)]).toEqual([true, true]);
      for (const { index } of byMypy.matchAll(/lib\./g))
        expect(printsType(mypy, `${byMypy.slice(0, index)}other_${byMypy.slice(index)}`, text)).toBe(false);
    }),
    { seed: 1, numRuns: 300 },
  ));
