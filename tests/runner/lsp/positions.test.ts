import fc from "fast-check";
import { expect, test } from "vitest";
import { Configs } from "../../../runner/config/config.js";
import { fromFile, toFile } from "../../../runner/lsp/positions.js";
import { fenceAt, filesByStage } from "../../../runner/suite/files.js";
import { parseSuite } from "../../../runner/suite/parse.js";
import { folder } from "../../harness.js";

const word = fc.array(fc.constantFrom("a", "é", "😀", "𝒳", " ", "中"), { maxLength: 5 }).map((parts) => parts.join(""));
const statement = fc
  .tuple(fc.constantFrom("x = ", "y = x, ", "", "_, ", "return "), word)
  .map(([start, text]) => `${start}'${text}', 1`);
const statements = fc.array(statement, { minLength: 1, maxLength: 4 });

const behind = (prefix, lines) => lines.map((line) => prefix + line);
const fenced = (lines) => ["```py", ...lines, "```"];
const FENCES = [
  fenced,
  (lines) => behind("  ", fenced(lines)),
  (lines) => behind("> ", fenced(lines)),
  (lines) => ["1. Item", "", ...behind("   ", fenced(lines))],
  (lines) => ["> - Item", ">", ...behind(">   ", fenced(lines))],
];
const SESSIONS = [(lines) => fenced(behind(">>> ", lines)), (lines) => behind("> ", fenced(behind("  >>> ", lines)))];
const RST = [(lines) => behind("   >>> ", lines), (lines) => [".. code-block:: python", "", ...behind("    ", lines)]];
const DOCSTRINGS = [
  (lines) => [
    "def f():",
    '    """',
    ...behind(
      "    >>> ",
      lines.map((line) => `${line}, \\"q\\"`),
    ),
    '    """',
  ],
];

test.each([
  ["a suite", "a.md", undefined, FENCES],
  ["a Markdown page", "a.md", "docs", [...FENCES, ...SESSIONS]],
  ["a reStructuredText page", "a.rst", "docs", RST],
  ["docstrings", "a.py", "docs", DOCSTRINGS],
])("every position in the code of %s maps to the same character and back", async (_, name, preset, wrappers) => {
  const work = folder({ "mdtest.toml": 'prelude = "import os"\n' });
  const config = new Configs({ cwd: work.cwd, preset }).forFolder(work.cwd);
  const blocks = fc.array(fc.tuple(fc.constantFrom(...wrappers), statements), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(blocks, fc.constantFrom("\n", "\r\n"), async (parts, ending) => {
    const lines = parts.flatMap(([wrap, code]) => ["Text", "", ...wrap(code), ""]);
    const suite = await parseSuite(
      work.path(name),
      { text: lines.join(ending), encoding: "utf-8", bom: false },
      config,
    );
    const [files] = filesByStage(suite.tests[0].fences, "main", config.settings.prelude);
    let seen = 0;
    for (const [line, text] of lines.entries()) {
      const start = text.search(/(?:x = |y = x, |_, |return )?'/);
      for (let character = start; start >= 0 && character <= text.length; character++) {
        // The checker gets one character for an escape, and that stands at the backslash.
        if (text[character - 1] === "\\") continue;
        const [[file, there], ...others] = files
          .map((one) => [one, toFile(suite, one, { line, character })])
          .filter(([, found]) => found);
        expect(others).toEqual([]);
        const sent = file.content.split("\n")[there.line][there.character];
        expect(fenceAt(file, there.line + 1).example?.aliases.get(sent) ?? sent).toBe(
          text[text[character] === "\\" ? character + 1 : character],
        );
        expect(fromFile(suite, file, there)).toEqual({ line, character });
      }
      if (start >= 0) seen++;
      else
        expect(files.flatMap((one) => (/\w/.test(text) && toFile(suite, one, { line, character: 0 })) || [])).toEqual(
          [],
        );
    }
    expect(seen).toBe(parts.flatMap(([, code]) => code).length);
  });
  await fc.assert(property, { seed: 27, numRuns: 25 });
});
