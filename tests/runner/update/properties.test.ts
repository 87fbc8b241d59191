import fc from "fast-check";
import { expect, test } from "vitest";
import { expectPassed, folder } from "../../harness.js";

const CODE = [
  ...[
    "a = 1",
    'b: int = "😀"',
    "print(nope, nada)",
    "reveal_type(1)",
    'reveal_type("# x")',
    'c = "# error: [text]"',
    "1 / 0",
  ],
  ...[
    "print(\n    nope,\n)",
    'reveal_type([1]), reveal_type(b"")',
    '"".nope',
    "d = 1  # a remark",
    "e: str = 1  # type: ignore",
  ],
];
const COMMENTS = [
  ...[
    "# revealed: Stale",
    "# revealed:",
    "# error: [stale]",
    '# error: 1 [invalid-assignment] "stale"',
    "# error",
    "# snapshot",
  ],
  ...[
    "# error?: [maybe]",
    "# mypy-error: [stale]",
    "# ty-revealed: Stale",
    "# pyrefly-error: none",
    "# snapshot: stale",
    '# note: "stale"',
  ],
];
const comments = fc.array(fc.constantFrom(...COMMENTS), { maxLength: 2 });
const statement = fc
  .tuple(comments, fc.constantFrom(...CODE), comments)
  .map(([above, code, beside]) => [...above, [code, ...beside].join("  ")].join("\n"));
const block = fc
  .tuple(fc.array(statement, { minLength: 1, maxLength: 4 }), fc.boolean(), fc.constantFrom("", "", "> ", "  "))
  .map(([statements, stale, prefix]) =>
    `\`\`\`py\n${statements.join("\n")}\n\`\`\`${stale ? "\n\n```snapshot\nstale\n```" : ""}`
      .replace(/^(?=.)/gm, prefix)
      .replace("\n\n", `\n${prefix.trim()}\n`),
  );
const document = fc
  .tuple(
    fc.array(fc.array(block, { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 3 }),
    fc.constantFrom("\n", "\r\n"),
    fc.boolean(),
  )
  .map(([sections, ending, final]) =>
    (
      sections
        .map((blocks, index) => `## 😀 ${index}  \n\n${blocks.join("\n\nProse,\t# error: [prose]\n\n")}`)
        .join("\n\n") + (final ? "\n" : "")
    ).replaceAll("\n", ending),
  );

const ASSERTION = String.raw`# (?:\w+-)?(?:revealed|error|snapshot|note)\b(?!: \[(?:text|prose)\])[^\r\n]*`;
/** All that an update must not touch. */
const skeleton = (text) =>
  text
    .replace(/\r?\n>?\r?\n[> ]*```snapshot[^\r\n]*\r?\n.*?^[> ]*```(?=\r?$)/gms, "")
    .replace(new RegExp(String.raw`^[> ]*${ASSERTION}\r?\n`, "gm"), "")
    .replace(new RegExp(`  ${ASSERTION}`, "g"), "");

test.each([
  [["ty"], 150],
  [["ty", "mypy", "pyrefly"], 40],
])("on %j an update makes the run pass, settles at once, and changes nothing else", async (checkers, numRuns) => {
  const documents = fc.sample(document, { seed: 7, numRuns });
  const files = Object.fromEntries(documents.map((text, index) => [`${index}.md`, text]));
  const work = folder({ ...files, "mdtest.toml": `checkers = ${JSON.stringify(checkers)}` });
  const read = () => Object.keys(files).map(work.read);
  const first = await work.run({ update: "all" });
  const after = read();
  expect(first.notices.filter((notice) => !notice.includes("was updated"))).toEqual([]);
  expectPassed(await work.run(), first.tests.length);
  expect((await work.run({ update: "all" })).updates).toEqual([]);
  expect(read()).toEqual(after);
  expect(after.map(skeleton)).toEqual(documents.map(skeleton));
  expect(first.updates.length).toBeGreaterThan(numRuns * 0.9);
});
