import { expect, test } from "vitest";
import { mypy } from "../../../checker/adapters/mypy/mypy.js";
import { sameComplaint, stableMessage } from "../../../runner/baseline/messages.js";

const same = (a, b) =>
  sameComplaint(
    stableMessage(a),
    { message: stableMessage(b), code: "call-arg", statement: "assert_type(f(a, b), g())" },
    mypy,
  );

test.each([
  ["Expected `int`, found `str`", "'str' cannot be used where 'int' is needed"],
  ["assert_type(int, str) failed", "Failed: assert_type(int, str)"],
  ["assert_type(int, dict[str, int]) failed", "Type `int` is not the asserted `dict[str, int]`"],
  ["This argument is no `int`", "The argument to `f` is no `int`"],
  ['Got "Optional[int]"', 'Got "None | builtins.int"'],
  ['Got "<subclass of "m.A@3" and "m.B@4">"', 'Got "<subclass of "m.A@13" and "m.B@14">"'],
  ["Got `m.A @ src/m.py:3:7`", "Got `m.A @ src/m.py:9:7`"],
  ['Got "Literal[m.Color@3.RED]"', 'Got "Literal[m.Color@4.RED]"'],
  ['Got "def [T] (T`1) -> T`1"', 'Got "def [T] (T`7) -> T`7"'],
  ['Got "shop._old.core.Cart"', 'Got "shop._new.Cart"'],
  ['Name "f" already defined on line 5', 'Name "f" already defined on line 6'],
  ["Expected `E (line 3)`, found `E (line 9)`", "Expected `E (line 4)`, found `E (line 10)`"],
  ['Module has no attribute "pth"', 'Module has no attribute "pth"; maybe "path"?'],
  ['Unknown key "aa" - did you mean "a"?', 'Unknown key "aa" - did you mean "ab"?'],
  ['"Q" is no "P"\n  "m" is missing', '"Q" is no "P"\n  The protocol "P" needs "m"'],
])("%j is %j", (a, b) => {
  expect([same(a, b), same(b, a)]).toEqual([true, true]);
});

test.each([
  ['Expression is of type "str", not "int"', 'Expression is of type "Any", not "int"'],
  ["Expected `int`, found `str`", "Expected `str`, found `int`"],
  ["Expected `int`, found `str`", "`bytes` is not an `int`"],
  ["assert_type(str, int) failed", "assert_type(Any, int) failed"],
  ["Called with arguments: (int, str)", "Called with arguments: (int, Box)"],
  ["Type Box is not an int", "Type Bag is not an int"],
  ['Got "a.User"', 'Got "b.User"'],
  ['Got "Literal[1]"', 'Got "int"'],
  ['Got "Literal["a@1"]"', 'Got "Literal["a@2"]"'],
  ['Got `Literal["`a"]`', 'Got `Literal["`b"]`'],
  ['Got "(x: str = "a") -> int"', 'Got "(x: str = "a") -> str"'],
  ['Argument 1 has the type "str"', 'Argument 2 has the type "str"'],
  ['Missing argument "a"', 'Missing arguments "a", "b"'],
  ["The argument to `f` is no `int`", "`g` needs an `int`"],
  ['Too many arguments for "f"', 'Too few arguments for "f"'],
  ['No overloads for "f"\n  Argument types: (int)', 'No overloads for "f"\n  Argument types: (str)'],
])("%j is not %j", (a, b) => {
  expect([same(a, b), same(b, a)]).toEqual([false, false]);
});
