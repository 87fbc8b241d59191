import { expect, test } from "vitest";
import { mayImportInCircle } from "../../../../runner/execute/sharing/cycles.js";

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
