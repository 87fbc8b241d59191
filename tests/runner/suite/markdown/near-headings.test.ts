import { expect, test } from "vitest";
import { check, expectPassed, failures, fence, py } from "../../../harness.js";

const between = (text) => `## First\n\n${py("size = 1")}\n${text}\n\n${py("print(size)")}`;

test.each([
  ["##\u00a0Second", 7, "U+00A0"],
  ["##\u3000Second", 7, "U+3000"],
  ["##\u200b Second", 7, "U+200B"],
  ["\ufeff## Second", 7, "U+FEFF"],
  ["\u00a0## Second", 7, "U+00A0"],
  ["Second\n------\u00a0", 8, "U+00A0"],
  ["＃＃ Second", 7, "full-width"],
  ["##Second", 7, "no space"],
  ["#Second", 7, "no space"],
  ["####### Second", 7, "more than six"],
  ["    ## Second", 7, "indented"],
  ["</details>\n## Second", 8, "empty line"],
])("%j does not join two tests", async (text, line, words) => {
  expect(failures(await check(between(text)))).toMatchObject([
    { kind: "malformed", line, message: expect.stringContaining(words) },
  ]);
});

test.each([
  "#123 has the story.",
  "As told in\n#typing and elsewhere.",
  "\\#Second",
  "    # A comment",
  "> ## A note",
  "<!--\n##\u00a0Second\n-->",
  "A\u00a0word -- and # more",
  fence("md", "##\u00a0Second"),
])("%j is text", async (text) => expectPassed(await check(between(text)), 1));

test("a real heading may hold a no-break space, and a slip that joins nothing is left alone", async () => {
  expectPassed(await check(`#Title\n\n## A\u00a0test\n\n${py("x = 1")}`), 1);
});

test("a page of documentation is no suite", async () => {
  expectPassed(await check(between("##\u00a0Second"), { preset: "docs" }), 1);
});
