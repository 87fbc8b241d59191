// Holds the readers of reStructuredText and of docstrings to docutils and doctest. MDTEST_GENERATED sets how many texts.
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Configs } from "../../../../runner/config/config.js";
import { readPage } from "../../../../runner/suite/document/formats.js";
import { PageFiles } from "../../../../runner/suite/document/includes/files.js";
import { sentTexts } from "../../../../runner/suite/document/sent.js";
import { folder, uv } from "../../../harness.js";

const SAMPLING = { seed: 24, numRuns: Number(process.env.MDTEST_GENERATED ?? 300) };

async function askOwner(owner, texts) {
  const [python, target] = [(await uv.python()).executable, folder().cwd];
  await uv.run(["pip", "install", "--python", python, "--target", target, "docutils==0.21.2"]);
  const script = fileURLToPath(new URL("owners.py", import.meta.url));
  const { stdout } = await execa(python, [script, owner], {
    input: JSON.stringify(texts),
    env: { PYTHONPATH: target },
  });
  return JSON.parse(stdout).flatMap((theirs, index) => (theirs ? [{ text: texts[index], theirs }] : []));
}

function reader(name) {
  const config = new Configs({ cwd: folder().cwd, preset: "docs" }).forFolder(os.tmpdir());
  return (text) => {
    const lines = text.split("\n");
    return readPage(lines, new PageFiles(path.join(config.folder, name), lines, config), config).examples;
  };
}

const indented = (lines, indent) => lines.map((line) => (line === "" ? "" : indent + line));
const after = (mark, [first, ...rest], indent = " ".repeat(mark.length)) => [mark + first, ...indented(rest, indent)];
const widest = (lines) => Math.max(4, ...lines.map(({ length }) => length));
const indents = fc.constantFrom("  ", "   ", "    ", "\t");
const code = fc.constantFrom(["f(N)"], ["if f(N):", "    f(N)"], ["f(N)", "", "f(N)"]);
const session = fc.constantFrom([">>> f(N)"], [">>> f(N,", "...   f(N))", "output", ">>> f(N)"]);

function gridTable(left, right) {
  const widths = [left, right].map(widest);
  const rule = `+${widths.map((width) => "-".repeat(width + 2)).join("+")}+`;
  const cells = (index) => [left, right].map((cell, at) => (cell[index] ?? "").padEnd(widths[at])).join(" | ");
  return [
    rule,
    ...Array.from({ length: Math.max(left.length, right.length) }, (_, index) => `| ${cells(index)} |`),
    rule,
  ];
}

const { body } = fc.letrec((tie) => ({
  body: fc
    .array(fc.tuple(tie("block"), fc.nat(9)), { minLength: 1, maxLength: 3 })
    .map((blocks) => blocks.flatMap(([lines, gap], index) => [...(index > 0 && gap > 0 ? [""] : []), ...lines])),
  leaf: fc.oneof(
    fc.constantFrom(["Text."], ["A. Turing", "wrote."], ["Not literal\\::"], [".."], [".. _target:"], ["| A line"]),
    session,
    fc
      .tuple(fc.constantFrom(["Text::"], ["Two", "lines ::"], ["::"]), code, indents)
      .map(([text, lines, indent]) => [...text, "", ...indented(lines, indent)]),
    fc
      .tuple(
        fc.constantFrom(" python", ""),
        fc.constantFrom([], [":linenos:"], [":caption: A", "   title"]),
        code,
        indents,
      )
      .map(([name, options, lines, indent]) => [
        `.. code-block::${name}`,
        ...indented([...options, "", ...lines], indent),
      ]),
  ),
  block: fc.oneof(
    { maxDepth: 3 },
    { weight: 4, arbitrary: tie("leaf") },
    fc
      .tuple(fc.constantFrom("- ", "*   ", "#. ", "1) ", "(a) "), tie("body"))
      .map(([mark, lines]) => after(mark, lines)),
    fc
      .tuple(fc.constantFrom(":field: ", ".. note:: ", ".. [1] ", "--flag  ", ".. "), tie("body"), indents)
      .map(([mark, lines, indent]) => after(mark, ["Text.", "", ...lines], indent)),
    fc
      .tuple(fc.constantFrom([], ["term"], [".."], ["..", ""], [".. note::", ""]), tie("body"), indents)
      .map(([head, lines, indent]) => [...head, ...indented(lines, indent)]),
    fc.tuple(tie("leaf"), tie("body")).map((cells) => gridTable(...cells.map(withoutTabs))),
    tie("body").map((lines) => ["===  ====", ...after("key  ", withoutTabs(lines)), "===  ===="]),
  ),
}));

const withoutTabs = (lines) => lines.map((line) => line.replaceAll("\t", "  "));
/** Gives each call a name of its own, of the same width. */
const withNames = (text) =>
  text.replace(/N/g, (found, at) => (text[at - 1] === "(" ? String.fromCharCode(0x100 + (at % 300)) : found));
const callsIn = (text) => text.match(/f\(./g) ?? [];

test("the examples of reStructuredText are the blocks that docutils finds", async () => {
  const texts = fc.sample(body, SAMPLING).map((lines) => withNames(lines.join("\n")));
  const answered = await askOwner("docutils", texts);
  const read = reader("a.rst");
  expect(answered.length).toBeGreaterThan(texts.length / 2);
  for (const { text, theirs } of answered) {
    const examples = read(text);
    expect(
      examples.map((one) => callsIn(sentTexts(one).join("\n"))),
      text,
    ).toEqual(theirs.map(callsIn));
    for (const { line, offset, text: own } of examples.flatMap(({ lines }) => lines))
      expect(text.split("\n")[line - 1].startsWith(own, offset) || own === "", text).toBe(true);
  }
});

const docstringParts = fc.constantFrom(
  ...[
    "",
    "",
    "Text.",
    "Examples\n--------",
    "Use::",
    "- item",
    ":param a: one",
    ".. note::",
    ".. code:: text",
    ".. hidden",
  ],
  ...[
    ">>> f(N)",
    ">>> f(N)\noutput",
    ">>> f(N)\nout\n... put",
    ">>> if f(N):\n...     f(N)\n...",
    ">>> f(N)  # doctest: +SKIP",
  ],
  ...[">>> f(N) == \\\n  f(N)", ">>> f(N) == \\\\\n... f(N)", ">>> f(N, '\\\\d')", '>>> f(N, \\"\\"\\"a\\"\\"\\")'],
);
const docstring = fc
  .tuple(
    fc.constantFrom("", "r"),
    fc.constantFrom("", "\n", "\\\n"),
    fc.array(fc.tuple(docstringParts, fc.constantFrom(4, 4, 8)), { maxLength: 6 }),
  )
  .map(([prefix, start, parts]) => {
    const lines = parts.flatMap(([part, width]) => indented(part.split("\n"), " ".repeat(width)));
    return `def g():\n    ${prefix}"""${start}${lines.join("\n")}\n    """\n`;
  });

test("the examples of a docstring are the code that doctest runs", async () => {
  const texts = fc.sample(docstring, SAMPLING).map(withNames);
  const answered = await askOwner("doctest", texts);
  const read = reader("a.py");
  const joined = (code) => code.replace(/\\\n|\s/g, "");
  expect(answered.length).toBeGreaterThan(texts.length / 2);
  for (const { text, theirs } of answered)
    expect(joined(`${read(text).flatMap(sentTexts).join("\n")}\n`), text).toBe(joined(theirs.join("")));
});
