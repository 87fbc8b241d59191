import { expect, test } from "vitest";
import { inferredFunctionsIn, mayCallInCircle, mayImportInCircle } from "../../../../runner/execute/sharing/cycles.js";
import { failures, folder, py, section, TYPE_CHECKERS } from "../../../harness.js";

test.each([
  ["import b", true],
  ["from pkg import (\n    b,\n)", true],
  ["if True: import b", true],
  ["x = 1; from b import y", true],
  ["import c", false],
])("%j closes a circle: %s", (content, expected) => {
  const files = [
    { path: "/src/a.py", content },
    { path: "/src/b.py", content: "import a" },
  ];
  expect(mayImportInCircle(files)).toBe(expected);
});

test.each([
  ["def even(n): return odd(n)\ndef odd(n): return even(n)", true],
  ["class A:\n    def a(self): return self.b()\n    async def b(self): return self.a()", true],
  ["class A:\n    def f(self): return B().f()\nclass B:\n    def f(self): return A().f()", true],
  ["def even(n): return odd(n)\ndef odd(n) -> bool: return even(n)", false],
  ["def count(n): return count(n - 1)\ndef start(): return count(1)", false],
  ['def even(n): return "odd(n)"\ndef odd(n): return even(n)', false],
])("the inferred types of %j depend on each other: %s", (code, expected) => {
  expect(mayCallInCircle(inferredFunctionsIn(code))).toBe(expected);
});

test.each(TYPE_CHECKERS)(
  "on %s, the order of tests does not change types that depend on each other",
  async (checker) => {
    const library = 'def even(n): return "a" if n else odd(n)\ndef odd(n): return b"b" if n else even(n)\n';
    const suite = ["even", "odd"].map((name) => section(name, py(`import parity\nreveal_type(parity.${name}(1))`)));
    const work = folder({ "mdtest.toml": 'paths = ["src"]', "src/parity.py": library, "a.md": suite.join("") });
    const revealed = async (isolate) =>
      failures(await work.run({ checkers: [checker], isolate })).map(({ actual }) => actual);
    expect(await revealed(false)).toEqual(await revealed(true));
  },
);
