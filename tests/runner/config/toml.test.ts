import { expect, test } from "vitest";
import { lineOfKey } from "../../../runner/config/toml.js";

const LINES = [
  "text = '''",
  "[table]",
  "key = 1",
  "'''",
  "list = [",
  '  "a = b",',
  "  { key = 2 },",
  "]",
  "[table]",
  '"dotted.key" = 3',
  "key = 4",
  "[[row]]",
  "[[row]]",
  "key = 5",
];

test.each([
  [["table", "key"], 11],
  [["table", "dotted.key"], 10],
  [["table", "missing"], 9],
  [["list", 1, "key"], 7],
  [["row", 1, "key"], 14],
  [["missing"], 1],
])("%j is on line %i", (key, line) => {
  expect(lineOfKey(LINES, key)).toBe(line);
});
