// In quadratic time, each of these lines would take minutes.

import { expect, test } from "vitest";
import { syntaxTree } from "../../../checker/python/parser.js";
import { Configs } from "../../../runner/config/config.js";
import { parseSuite } from "../../../runner/suite/parse.js";
import { escapeMarkdown } from "../../../runner/text/markdown.js";
import { folder, py } from "../../harness.js";

const long = (unit) => unit.repeat(300_000 / unit.length);

async function codeOf(name, text, config) {
  const work = folder({ "mdtest.toml": config });
  const file = work.path(name);
  const suite = await parseSuite(file, { text, encoding: "utf-8", bom: false }, new Configs(work).forSuite(file));
  return suite.tests.flatMap(({ fences }) => fences.flatMap(({ lines }) => lines));
}

test.each([
  ["{* ", "a", ""],
  ["{! ", "a", ""],
  ["{* a ", "ln[", "*}"],
  ['--8<-- "', ":", '!"'],
  ["<!-- a", " ", "b -->"],
  ["<!-- a", "-", "b -->"],
  ["{/* a", " ", "b */}"],
  ["", ":", "a\u2028b"],
  ["    ", "-", '"'],
  ["    ", "class a[", ""],
])("a page is read past `%s` and a long run of `%s`", async (start, unit, end) => {
  const text = `${start}${long(unit)}${end}\n\n${py("size = 1")}`;
  expect(await codeOf("a.mdx", text, 'preset = "docs"')).toContain("size = 1");
});

test("a suite is read past a long run of brackets", async () => {
  expect(await codeOf("a.md", `a${long("]")}\n\n${py("size = 1")}`, "")).toContain("size = 1");
});

test.each(["` ", "= ", "[", "\\"])("the Python parser gets past a long run of `%s`", (unit) => {
  const root = syntaxTree(`first = 1\nx = ${long(unit)}x"\n`);
  expect([root.hasError, root.firstChild.text]).toEqual([true, "first = 1"]);
});

test("a long line of valid Python is parsed whole", () => {
  const root = syntaxTree(`sizes = [${"1, ".repeat(20_000)}]\n`);
  expect([root.hasError, root.descendantsOfType("integer").length]).toEqual([false, 20_000]);
});

test("a long run of spaces is escaped for Markdown", () => {
  expect(escapeMarkdown(`a${long(" ")}b \n c`)).toBe(`a${long(" ")}b c`);
});
