import fc from "fast-check";
import { expect, test } from "vitest";
import { Configs } from "../../../../runner/config/config.js";
import { frontMatterLength } from "../../../../runner/suite/markdown/blocks.js";
import { blocksByRemark } from "../../../../runner/suite/markdown/remark.js";
import { scanBlocks } from "../../../../runner/suite/markdown/scan.js";
import { parseSuite } from "../../../../runner/suite/parse.js";
import { folder } from "../../../harness.js";

const PIECES = [
  ...[
    "# A",
    "## B `c` ##",
    "###",
    "####### no",
    "#no",
    "text",
    "",
    "",
    "",
    "`a.py`:",
    "x = 1  # error: [a]",
    "\tx # y",
  ],
  ...["```py", "```", "```", "````", "~~~", "~~~py", "``` `a`", "```toml", "```snapshot", "```py stage=2", "``` "],
  ...["===", "---", "-", "***", "- item", "1. item", "> quote", "[^1]: note", "[a]: b", "| a |", "| - |", "!!! note"],
  ...[
    "<!-- skip -->",
    "<!-- shared --> x",
    "<!--",
    "-->",
    "<div>",
    "</div>",
    "<pre>",
    "</pre>",
    "<https://a.b>",
    "<a>",
  ],
];
const PREFIXES = ["", "", "", "", "", "", "", "", " ", "  ", "   ", "    ", "> ", "- ", "\t"];
const line = fc.tuple(fc.constantFrom(...PREFIXES), fc.constantFrom(...PIECES)).map((parts) => parts.join(""));
const fenced = fc.array(line, { maxLength: 4 }).map((inside) => ["```py", ...inside, "```"]);
const document = fc
  .array(fc.oneof({ weight: 5, arbitrary: line.map((one) => [one]) }, fenced), { maxLength: 14, size: "max" })
  .map((parts) => parts.flat());

test("the short cut finds the blocks that a plain parse by remark finds", async () => {
  await fc.assert(
    fc.asyncProperty(document, async (lines) => {
      fc.pre(frontMatterLength(lines) === 0);
      expect(await scanBlocks(lines)).toEqual(blocksByRemark(lines, 0, true));
    }),
    { seed: 1, numRuns: Number(process.env.RUNS ?? 3000) },
  );
});

test("any document gives tests or located problems", async () => {
  const work = folder();
  const config = new Configs({ cwd: work.cwd }).forFolder(work.cwd);
  const noisy = fc
    .tuple(document, fc.string({ unit: "binary" }), fc.nat())
    .map(([lines, noise, at]) => lines.toSpliced(at % 9, 0, `\`\`\`${noise}`));
  await fc.assert(
    fc.asyncProperty(fc.oneof(document, noisy), async (lines) => {
      const suite = await parseSuite("a.md", { text: lines.join("\n"), encoding: "utf-8", bom: false }, config);
      for (const { line: at } of [...suite.problems, ...suite.tests])
        expect(at >= 1 && at <= suite.lines.length).toBe(true);
      expect(suite.problems.length === 0 || suite.tests.length === 0).toBe(true);
    }),
    { seed: 2, numRuns: 1500 },
  );
});
