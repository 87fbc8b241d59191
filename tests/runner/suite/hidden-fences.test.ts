import { expect, test } from "vitest";
import { check, expectPassed, failures, named, POSIX, py, section, statuses, TYPE_CHECKERS } from "../../harness.js";

const WRONG = 'size: int = "a"';

test.each([
  ["a fence that lacks its end", `\`\`\`sh\npip install a\n\n${py(WRONG)}`, 1, "not closed before line 4"],
  ["a fence under a paragraph", `Like so:\n    \`\`\`py\n    ${WRONG}\n    \`\`\`\n`, 2, "indented too far"],
  ["an indented fence", `Like so:\n\n\t~~~python\n\t${WRONG}\n\t~~~\n`, 3, "indented too far"],
  ["a colon fence", `:::{code-block} python\n${WRONG}\n:::\n`, 1, "`:::` blocks"],
  ["a fence in a directive", `\`\`\`\`{note}\n${py(WRONG)}\`\`\`\`\n`, 2, "inside the `{note}` block"],
  ["two backticks", `\`\`py\n${WRONG}\n\`\`\n`, 1, "three backticks"],
  ["HTML", "<pre><code>\nx = 1  # revealed: str\n</code></pre>\n", 1, "HTML"],
])("%s is an error at its line", async (_, markdown, line, words) => {
  expect(failures(await check(markdown))).toMatchObject([
    { kind: "malformed", line, message: expect.stringContaining(words) },
  ]);
});

test.each([
  ["a longer fence", `\`\`\`\`md\n${py(WRONG)}\`\`\`\`\n`],
  ["a comment", `<!--\n${py(WRONG)}-->\n`],
  ["a code span", "```py``` starts a fence.\n"],
  ["a reference of mkdocstrings", "::: python.tools\n"],
])("%s may show a fence", async (_, markdown) => expectPassed(await check(`${markdown}\n${py("x = 1")}`), 1));

test("a span that starts a sentence is a path only with the fence's extension", async () => {
  const after = (line) => section(line, py("first = 1"), `${line}\n`, py("print(first)"));
  const report = await check(["`strict`: more checks", "`os.path`: paths", "`b.py`: a module"].map(after).join(""));
  expect(statuses(report)).toEqual(["passed", "passed", "failed"]);
});

test("a file is checked under any name", async () => {
  const names = ["script", "bin/other", ".hidden/a.py", ".b.py", "[id].py", "node_modules/c.py", "dist/d.py", "e*.py"];
  const files = names.filter((name) => POSIX || !name.includes("*"));
  const markdown = files.map((name) => named(name, `${WRONG}  # error: [invalid-assignment]`, "py")).join("\n");
  expectPassed(await check(markdown, { checkers: TYPE_CHECKERS }), 5);
});
