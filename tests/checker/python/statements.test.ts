import { expect, test } from "vitest";
import { printStatements } from "../../../checker/python/statements.js";

const print = (code) => printStatements(code.split("\n")).map(({ text }) => text);

test.each([
  ['f(1, key="a")', ["f( 1,key = 'a' )  # why", "f(\n    1,  # one\n\n    key='a',\n)"]],
  ["from . import a, b", ["from . import (\n    a,\n    b,\n)", "from . import a, \\\n  b"]],
  ["size: int = -a[1:] ** 2", ["size:int=(\n    -a[1 :]**2\n)"]],
  ["def f(*a, b: int=1) -> None:", ["def f(\n  *a,\n  b: int = 1,\n) -> (\n  None\n):"]],
  ["for a, b in c:", ["for (\n  a,\n  b,\n) in c:"]],
  ["a, = b, c", ["(a,) = (\n  b,\n  c,\n)"]],
  ["with a as b, c as d:", ["with (\n  a as b,\n  c as d,\n):"]],
  [`f"it's {a!r}"`, [`f'it\\'s {a!r}'`]],
  ['a = """one two"""', ["a = '''one\n    two'''"]],
])("every layout of %s is printed alike", (printed, layouts) => {
  for (const layout of layouts) expect(print(layout)).toEqual([printed]);
});

test.each([
  ["f((1,))", "f((1))"],
  ["f((1, 2))", "f(1, 2)"],
  ["(a + b) * c", "a + b * c"],
  ['f("a b")', 'f("ab")'],
  ['f("# a")', 'f("# b")'],
  ['f(b"a")', 'f("a")'],
])("%s differs from %s", (a, b) => {
  expect(print(a)).not.toEqual(print(b));
});

test("a compound statement is split into its header and its body", () => {
  expect(print("@a\ndef f(x={1: 2}): g(); h()\nif y := 1:\n    k = lambda: 0\nelse: (\n1")).toEqual([
    ...["@a", "def f(x={1: 2}):", "g()", "h()"],
    ...["if y := 1:", "k = lambda: 0", "else:", "(1"],
  ]);
});
