import { execa } from "execa";
import { expect, test } from "vitest";
import { drawExcerpt } from "../../../runner/report/frame.js";
import { reporters } from "../../../runner/report/reporters.js";
import { colorsFor } from "../../../runner/report/style.js";
import { drawDiff } from "../../../runner/report/text-diff.js";
import { blocksByRemark } from "../../../runner/suite/markdown/remark.js";
import { shellWords } from "../../../runner/text/shell.js";
import { check, folder, POSIX, py, section, uv } from "../../harness.js";

const TITLE = '`a` $(b) %0A :: <script> ]]> & "c", d; {e} [f](g)';
const OPTIONS = { color: false, command: "mdtest" };
const plain = colorsFor(false);

async function hostile(name) {
  const markdown =
    section(TITLE, py('s = "é"; reveal_type("```\\n<&>")  # revealed: int')) +
    section("Skipped", "<!-- skip: <why> -->", py("")) +
    section("Fine", py(""));
  return reporters[name](await folder({ "odd dir,/a.md": markdown }).run(), OPTIONS);
}

test.each([
  ["a tab", "\tx = y", 6, 7, "        ^"],
  ["wide characters", '"漢😀" + 漢', 8, 9, "         ^^"],
  ["a combining mark", "e\u0301 + y", 6, 7, "    ^"],
  ["a control character", '"\x1b" + y', 7, 8, "      ^"],
  ["an empty span", "def f(", 7, 7, "      ^"],
])("the caret stands under its character after %s", (_, text, from, to, marks) => {
  const [source, carets] = drawExcerpt([{ line: 1, text, from, to }], "here", plain).split("\n");
  expect(carets).toBe(`  │ ${marks} here`);
  expect(source).not.toMatch(/[\t\x1b]/);
});

test("a diff shows invisible characters", () => {
  expect(drawDiff("a b", "a\u00a0b\t\x07 ", plain)).toBe("- a b\n+ a<U+00A0>b→␇·");
});

test("a failure that checkers share is shown once, above the table by checker", async () => {
  const text = reporters.full(
    await check(py("def f(x: int) -> None:\n    reveal_type(x)  # revealed: str"), { checkers: ["ty", "pyrefly"] }),
    OPTIONS,
  );
  expect(text.match(/revealed `int`, expected `str`/g)).toHaveLength(1);
  expect(text).toMatch(
    /\[pyrefly [\d.]+, ty [\d.]+\].*-c ty,pyrefly -u.*passed +failed +skipped\npyrefly \S+ +0 +1 +0\nty /s,
  );
});

test("a heading has the file's folder", async () => {
  const report = await folder({ "one/a.md": section("A", py("len(1)")), "two/a.md": py("len(1)") }).run();
  expect(reporters.full(report, OPTIONS).match(/^FAIL .*?(?= {2})/gm)).toEqual(["FAIL one/a.md - A", "FAIL two/a.md"]);
  expect(reporters.markdown(report, OPTIONS)).toContain("### two/a.md");
});

test.each([
  ["assert_type(input(), int)", "change the type that this call asserts", false],
  ["assert_type(input(), int)\nlen(1)", "change the type that this call asserts", false],
  ["raise ValueError\nassert_type(input(), int)", "assert_type", false],
  ["assert_type(len(1), int)", "invalid-argument-type", true],
])("--update-all is suggested only where no `assert_type` has failed: %j", async (code, words, isSuggested) => {
  const text = reporters.full(await check(py(`from typing_extensions import assert_type\n${code}`)), OPTIONS);
  expect(text).toContain("Rerun:");
  expect(text).toContain(words);
  expect(text.includes("--update-all")).toBe(isSuggested);
});

test("baseline entries are not counted as updated expectations", async () => {
  const work = folder({ "a.md": py("len(1)\nlen(2)") });
  const recorded = reporters.full(await work.run({ baseline: "update" }), OPTIONS);
  expect(recorded).toMatch(/^Updated mdtest-baseline.toml: 2 entries added or removed\n\n/);
  work.write("a.md", py("len(1)\nreveal_type(input())  # revealed:"));
  expect(reporters.full(await work.run({ update: "reveals" }), OPTIONS)).toContain(
    "Updated 1 expectation in 1 file:\n  a.md (1)\nUpdated mdtest-baseline.toml: 1 entry added or removed\n",
  );
});

test.runIf(POSIX)("a shell reads the rerun command back as the same words", async () => {
  const words = [TITLE, "it's", "a.md:3"];
  expect((await execa("sh", ["-c", `printf '%s\\n' ${shellWords(words)}`])).stdout.split("\n")).toEqual(words);
});

test("junit is XML that gives the text back", async () => {
  const read =
    "import sys, json, xml.etree.ElementTree as E; r = E.parse(sys.stdin.buffer).getroot(); print(json.dumps([r.attrib, [[c.get('name'), [[x.tag, x.get('message')] for x in c]] for c in r.iter('testcase')]]))";
  const { stdout } = await execa((await uv.python()).executable, ["-c", read], { input: await hostile("junit") });
  expect(JSON.parse(stdout)).toEqual([
    { name: "mdtest", tests: "3", failures: "1", errors: "0" },
    [
      [`a.md - ${TITLE} [ty 1.5.0]`, [["failure", expect.stringContaining("<&>")]]],
      ["a.md - Skipped [ty 1.5.0]", [["skipped", "<why>"]]],
      ["a.md - Fine [ty 1.5.0]", []],
    ],
  ]);
});

test("no reporter passes a control character on", async () => {
  const odd = "\x1b[31m \x07 \x9b \u202e";
  const ran = await check(
    section(`A ${odd} title`, py('size: int = "a"')) + section("B", `<!-- skip: ${odd} -->`, py("")),
  );
  const report = { ...ran, notices: [odd], errors: [odd] };
  for (const [name, draw] of Object.entries(reporters)) {
    expect(draw(report, OPTIONS), name).not.toMatch(/[\x1b\x07\x9b\u202e]/);
    // These are shown after their JSON is read.
    if (!name.startsWith("json")) expect(draw(report, OPTIONS), name).not.toContain("\\u001b");
  }
  expect(JSON.parse(reporters.json(report, OPTIONS)).notices).toEqual([odd]);
});

test("github escapes its properties and its data", async () => {
  const [, properties, data] = /^::error ([^:]*)::(.*)\n$/.exec(await hostile("github"));
  const fields = Object.fromEntries(properties.split(",").map((field) => field.split("=").map(decodeURIComponent)));
  expect(fields).toMatchObject({
    file: expect.stringContaining("odd dir,/a.md"),
    line: "4",
    col: "22",
    title: `a.md - ${TITLE} [ty 1.5.0]`,
  });
  expect(data).toContain("expected `int`");
});

test("azure escapes its properties and its data", async () => {
  const text = await hostile("azure");
  expect(text).toMatch(
    /^##vso\[task\.logissue type=error;sourcepath=odd dir,\/a\.md;linenumber=4;columnnumber=22;code=wrong-reveal;\].*\n$/,
  );
  expect(text).toContain("%AZP250A");
});

test("gitlab has the required fields", async () => {
  expect(JSON.parse(await hostile("gitlab"))).toEqual([
    {
      description: expect.stringContaining(TITLE),
      check_name: "wrong-reveal",
      fingerprint: expect.stringMatching(/^\w{16}$/),
      severity: "major",
      location: { path: "odd dir,/a.md", lines: { begin: 4 } },
    },
  ]);
});

test("sarif has a URI, and a message with no placeholder or link", async () => {
  const { version, runs } = JSON.parse(await hostile("sarif"));
  expect([version, runs[0].tool.driver.rules, runs[0].results]).toMatchObject([
    "2.1.0",
    [{ id: "wrong-reveal" }],
    [
      {
        message: { text: expect.stringContaining("{{e}} \\[f\\](g)") },
        locations: [
          {
            physicalLocation: {
              artifactLocation: { uri: "odd%20dir%2C/a.md" },
              region: { startLine: 4, startColumn: 22 },
            },
          },
        ],
      },
    ],
  ]);
});

test("rdjson counts columns in bytes", async () => {
  expect(JSON.parse(await hostile("rdjson")).diagnostics).toMatchObject([
    { severity: "ERROR", location: { range: { start: { line: 4, column: 23 } } } },
  ]);
});

test("markdown keeps a test's text out of its structure", async () => {
  const text = await hostile("markdown");
  expect(blocksByRemark(text.split("\n")).map(({ kind }) => kind)).toEqual(["heading", "heading", "fence"]);
  expect(text).toContain("| ty 1.5.0 | 1 | 1 | 1 |");
  expect(text).toContain("\\<script\\>");
});

test.each([
  ["pylint", /^odd dir,\/a\.md:4: \[wrong-reveal\] revealed .*\n$/],
  ["concise", /^odd dir,\/a\.md:4:22: wrong-reveal: revealed .*\n\n/],
  ["grouped", /^odd dir,\/a\.md:\n {2}4:22 +wrong-reveal revealed /],
  ["json-lines", /^(\{"file".*\}\n){3}$/],
])("%s has a line for each", async (name, shape) => expect(await hostile(name)).toMatch(shape));

test.each(["junit", "azure", "github"])("%s shows a run that failed outside its tests", async (name) => {
  const report = await check(py(""));
  expect(reporters[name]({ ...report, errors: ["cannot update a.md"] }, OPTIONS)).toContain("cannot update a.md");
  expect(reporters[name]({ ...report, complete: false }, OPTIONS)).toContain("stopped early");
});
