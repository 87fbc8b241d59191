import { expect, test } from "vitest";
import { eventually } from "../../harness.js";
import { edited, editor } from "./editor.js";

const NEW = "from collections import OrderedDict";
const block = (code, info = "py") => `\`\`\`${info}\n${code}\n\`\`\`\n`;
const session = (code) => block(code, "pycon");

/** Each text is the result. The lines that end in `+` are those that the completion of `OrderedDic` adds. */
const SUITES = {
  "an assertion above": block(`${NEW}+\n# error: [invalid-argument-type]\nlen(1)\nx = OrderedDic`),
  "an assertion above an import": block(`# error\nimport nope\n${NEW}+\n# error\nlen(1)\nx = OrderedDic`),
  "an import with an assertion": block(`from collections import (\n    # error\n    nope,\n)\n${NEW}+\nx = OrderedDic`),
  "a docstring and __future__": block(`"""A\n# b"""\nfrom __future__ import annotations\n${NEW}+\nx = OrderedDic`),
  "a decorator": block(`${NEW}+\n@staticmethod\ndef f():\n    x = OrderedDic`),
  "a shared block": `# A\n\n<!-- shared -->\n\n${block("import os")}\n## B\n\n${block(`${NEW}+\nx = OrderedDic`)}`,
  "a list": `- Item\n\n${block(`${NEW}+\ny = 1\nx = OrderedDic`).replace(/^(?=.)/gm, "  ")}`,
  "a quote with CRLF": block(`${NEW}+\nx = OrderedDic`)
    .replace(/^(?=.)/gm, "> ")
    .replaceAll("\n", "\r\n"),
};
const PAGES = {
  "a continuation": session(`>>> from os import (\n...     sep,\n... )\n>>> ${NEW}+\n>>> x = OrderedDic`),
  output: session(`>>> import this\nThe Zen\n>>> ${NEW}+\n>>> def f():\n...     x = OrderedDic`),
  "a skipped import": session(`>>> from collections import deque  # doctest: +SKIP\n>>> ${NEW}+\n>>> x = OrderedDic`),
  "an earlier example": `${block("from collections import deque")}\n${session(`>>> ${NEW}+\n>>> x = OrderedDic`)}`,
  __future__: session(`>>> from __future__ import annotations\n>>> ${NEW}+\n>>> x = OrderedDic`),
};
const FILES = {
  "a shebang": `#!/usr/bin/env python\n${NEW}+\n# error\nlen(1)\nx = OrderedDic\n`,
  "a pragma": `# mypy: strict\ny = 1\n${NEW}+\nx = OrderedDic\n`,
};

async function completed({ type, ask }, file, text) {
  type(file, text);
  const { items } = await ask("completion", file, "x = OrderedDic‸");
  const results = items
    .filter(({ label }) => /^OrderedDict\b/.test(label))
    .map(({ additionalTextEdits = [] }) => edited(text, additionalTextEdits));
  return results.find((result) => /from collections import (?:\([^)]*|.*)OrderedDict/.test(result));
}

const open = (...args) => editor({ "a.md": "", "a.py": "" }, { args: ["a.md", "a.py", ...args] });
const before = (marked) => marked.replace(/^.*\+\r?\n/m, "");
const after = (marked) => marked.replace(/\+(?=\r?\n)/, "");

test.each([
  ["a suite", "a.md", SUITES, []],
  ["a page", "a.md", PAGES, ["--preset", "docs"]],
  ["a Python test", "a.py", FILES, []],
])("a completion's import has a safe place in %s", async (_, file, cases, args) => {
  const own = await open(...args);
  for (const [name, marked] of Object.entries(cases))
    expect.soft(await completed(own, file, before(marked)), name).toBe(after(marked));
});

test("a completion is not offered if its import has no safe place", async () => {
  const own = await open();
  for (const text of [
    `${block("class A:\n    y = 1")}\n${block("    x = OrderedDic")}`,
    block("x = OrderedDic\nfrom __future__ import annotations"),
  ])
    expect(await completed(own, "a.md", text)).toBeUndefined();
});

// Some servers offer a module's names only once they have indexed it.
test.each(["ty", "pyright", "pyrefly"])("%s's imports keep a session valid", async (checker) => {
  const own = await open("--preset", "docs", "-c", checker);
  const skipped = PAGES["a skipped import"];
  await eventually(() => completed(own, "a.md", before(skipped))).toBe(after(skipped));
  const text = session(">>> from collections import (\n...     Counter,\n...     deque,\n... )\n>>> x = OrderedDic");
  await eventually(() => completed(own, "a.md", text)).toMatch(
    /^```pycon\n>>> from collections import \(.*\n(?:\.\.\. {5}\w.*\n)+\.\.\. \)\n(?:>>> .*\n)+```\n$/,
  );
});
