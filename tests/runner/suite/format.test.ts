import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { check, expectPassed, failures, fence, folder, kinds, named, py, section, statuses } from "../../harness.js";

const WRONG = "reveal_type(1)  # revealed: str";
const RIGHT = "reveal_type(1)  # revealed: Literal[1]";
const indented = (text, by) => text.replace(/^(?=.)/gm, by);

describe("a wrong assertion is checked, and fails", () => {
  test.each(["python", "Python", "py3", "python3", 'python title="a.py"', "{.python}", "{code-block} python", "pyi"])(
    "in a fence tagged %s",
    async (info) => expect(kinds(await check(fence(info, WRONG)))).toEqual(["wrong-reveal@2"]),
  );

  test.each([
    ["a list", `- item\n\n${indented(py(WRONG), "  ")}`, 4],
    ["a quote", indented(py(WRONG), "> "), 2],
    ["an admonition", `!!! note\n\n${indented(py(WRONG), "    ")}`, 4],
    ["an admonition with no empty line", `!!! note "Title"\n${indented(py(WRONG), "    ")}`, 3],
    ["tildes", `~~~py\n${WRONG}\n~~~\n`, 2],
    ["four backticks", `\`\`\`\`py\n${WRONG}\n\`\`\`\`\n`, 2],
    ["a details element", `<details>\n\n${py(WRONG)}\n</details>\n`, 4],
  ])("in %s", async (_, markdown, line) => expect(kinds(await check(markdown))).toEqual([`wrong-reveal@${line}`]));
});

test.each([
  ["a misspelt language", fence("pyhton", WRONG), 1, "Did you mean `python`"],
  ["no language", fence("", WRONG), 1, "no language"],
  ["an unclosed fence", `# A\n\n\`\`\`py\n${RIGHT}\n`, 3, "never closed"],
  ["a fence that its list item ends", `- a\n  \`\`\`py\n  ${RIGHT}\n\ntext\n`, 2, "never closed"],
  ["indented code", `text\n\n    ${WRONG}\n`, 3, "indented"],
  ["a fence hidden by HTML", `<details>\n${py(WRONG)}</details>\n`, 1, "as part of this HTML"],
  ["an unclosed comment", `<!-- note\n\n${py(WRONG)}`, 1, "never closed"],
  ["a test with a child", `# A\n${py("x = 1")}## B\n${py("x = 1")}`, 5, "cannot have this subsection"],
  ["one path twice", `${named("a.py", "")}\n${named("a.py", "")}`, 9, "already has a file"],
  ["the unnamed file's name", named("mdtest_snippet.py", ""), 3, "code blocks without a path"],
  ["a path of another language", named("a.pyi", "", "py"), 3, "does not match"],
  ["a text fence with no path", fence("text", "a"), 1, "needs a file name"],
  ["a path that leads out", named("../../x.py", ""), 3, "leads out"],
  ["two configurations", fence("toml", "") + fence("toml", ""), 4, "already has a `toml`"],
  ["an unknown key", fence("toml", '[environment]\npython-verison = "3.12"'), 3, "Did you mean `python-version`"],
  ["a version without quotes", fence("toml", "[environment]\npython-version = 3.10"), 3, "in quotes"],
  ["bad TOML", fence("toml", "\n[environment"), 3, "invalid TOML"],
  ["a requirement that is a flag", fence("toml", 'project.dependencies = ["--index-url=x"]'), 2, "from an index"],
  ["a misspelt directive", `<!-- snapshot-diagnostic -->\n${py("")}`, 1, "Did you mean `snapshot-diagnostics`"],
  ["a directive for a misspelt checker", `<!-- xfail mpyy: why -->\n${py("")}`, 1, "Did you mean `mypy`"],
  ["a directive after the code", `${py("")}<!-- skip -->\n`, 4, "must come before"],
  ["a misspelt checker in only=", fence("py only=pyrigth", ""), 1, "Did you mean `pyright`"],
  ["a snapshot with no code", fence("snapshot", "a"), 1, "needs a code block"],
  ["a gap in the stages", py("") + fence("py stage=3", ""), 4, "no stage 2"],
  ["an assertion in a file that is not checked", named("/lib/a.py", WRONG) + py(""), 4, "never be checked"],
  ["no file to check", named("/lib/a.py", "x = 1"), 1, "no file under /src"],
  ["a broken notebook", fence("ipynb", "{"), 1, "not a notebook"],
  ["lists nested too deep", `${"> ".repeat(40)}\`\`\`\n`, 1, "limit of 32"],
  ["too many files", Array.from({ length: 1001 }, (_, n) => named(`m${n}.py`, "")).join("\n"), 6003, "limit of 1000"],
  ["a suite that is too large", "x".repeat(17 * 2 ** 20), 1, "limit of 16 MB"],
])("%s is an error at its line", async (_, markdown, line, words) => {
  const report = await check(markdown);
  expect(statuses(report)).toEqual(["failed"]);
  expect(failures(report)[0]).toMatchObject({ kind: "malformed", line, message: expect.stringContaining(words) });
});

test("prose, ignored fences and ordinary comments are no tests", async () => {
  const prose = [
    fence("ignore", WRONG),
    fence("pycon", WRONG),
    fence('py {data-mdtest="ignore"}', WRONG),
    fence("sh", "ls"),
  ];
  expectPassed(await check([...prose, "<!-- shared by both teams -->\n<!-- fmt:off -->\n", py(RIGHT)].join("\n")), 1);
});

test("unnamed fences are joined, and prose cancels a path", async () => {
  const report = await check(`${py("x = 1")}\n\`x.py\`:\n\nprose\n\n${py("reveal_type(x)  # revealed: str")}`);
  expect(failures(report)).toMatchObject([{ line: 10, column: 13, actual: "Literal[1]" }]);
});

test("names keep their source text, and equal titles can be told apart", async () => {
  const report = await check(`# Top\n\n${section("A `b` ##", py(""))}${section("A `b`", py(""))}`);
  expect(report.tests.map(({ name }) => name)).toEqual(["a.md - Top - A `b`", "a.md - Top - A `b` (2)"]);
});

test("a section's configuration replaces its parent's, over the file's", async () => {
  const version = (minor) => py(`import sys\nreveal_type(sys.version_info.minor)  # revealed: Literal[${minor}]`);
  const markdown = `# A\n${fence("toml", 'environment.python-version = "3.13"')}${section("Inherits", version(13))}${section("Replaces", fence("toml", "[rules]"), version(11))}`;
  expectPassed(await folder({ "a.md": markdown, "mdtest.toml": 'environment.python-version = "3.11"' }).run(), 2);
});

test("an absolute path stays on the test's own disk", async () => {
  const work = folder();
  const outside = work.path("written.py").replace(/^\w:/, "").replaceAll("\\", "/");
  const roots = fence("toml", `environment.extra-paths = ["${outside.slice(0, -11)}"]`);
  work.write("a.md", `${roots}\n${named(outside, "x = 1")}\n${py("import written")}`);
  expectPassed(await work.run(), 1);
  expect(existsSync(work.path("written.py"))).toBe(false);
});

test("a custom typeshed gets its VERSIONS", async () => {
  const stubs = [
    named("/ts/stdlib/builtins.pyi", "class object: ...\nclass tuple: ...\nclass Own: ...\nown: Own"),
    named("/ts/stdlib/mod.pyi", ""),
  ];
  expectPassed(
    await check(
      [
        fence("toml", 'environment.typeshed = "/ts"'),
        ...stubs,
        py("import mod\nimport os  # error\nx: Own = own"),
      ].join("\n"),
    ),
    1,
  );
});

test("a hand-made environment may name its base by an absolute path", async () => {
  const blocks = [
    fence("toml", 'environment.python = "/.venv"'),
    named("/.venv/pyvenv.cfg", "home = /base/bin\nversion = 3.10.0"),
    named("/base/bin/python", "", "text"),
    named("/.venv/<path-to-site-packages>/a.pth", "vendor"),
    named("vendor/lib.py", "x: int = 1"),
    py("from lib import x\nreveal_type(x)  # revealed: int"),
  ];
  expectPassed(await check(blocks.join("\n")), 1);
});

test("a failure in a notebook points at the cell's line in the Markdown", async () => {
  const cell = (...source) => ({ cell_type: "code", execution_count: null, metadata: {}, outputs: [], source });
  const cells = [
    cell('s = "a"'),
    { cell_type: "markdown", metadata: {}, source: ["# error: [x]"] },
    cell("\n", 'print("a", nope)'),
  ];
  const markdown = fence(
    "ipynb",
    JSON.stringify({ cells, metadata: {}, nbformat: 4, nbformat_minor: 4 }, undefined, 1),
  );
  const [failure, ...others] = failures(await check(markdown));
  expect(others).toEqual([]);
  expect(markdown.split("\n")[failure.line - 1].slice(failure.column - 1)).toBe('nope)"');
});

test("skip, xfail, shared and a list of versions", async () => {
  const markdown = [
    `# Top\n\n<!-- shared -->\n\n${py("x = 1")}`,
    section("Uses it", fence("toml", 'environment.python-version = ["3.11", "3.12"]'), py("print(x)")),
    section("Skipped", "<!-- skip: not yet -->", py(WRONG)),
    section("Skipped elsewhere", "<!-- skip mypy: not yet -->", py(WRONG)),
    section("Known", "<!-- xfail ty: a bug -->", py(WRONG)),
    section("Fixed", "<!-- xfail -->", py(RIGHT)),
    section("Not for ty", fence("py skip=ty", WRONG)),
  ].join("\n");
  const report = await check(markdown);
  expect(statuses(report)).toEqual(["passed", "passed", "skipped", "failed", "passed", "failed"]);
  expect(report.tests[2].reason).toBe("not yet");
  expect(report.tests[5].failures[0].kind).toBe("unexpected-pass");
});

describe("a suite gives the same result when saved", () => {
  const clean = `# Top\n\n## Café\n\n${py(`s = "é"\n${WRONG}`)}`;
  const utf16 = Buffer.from(`\ufeff${clean}`, "utf16le");
  test.each([
    ["with CRLF", clean.replaceAll("\n", "\r\n")],
    ["with CR", clean.replaceAll("\n", "\r")],
    ["with a byte-order mark", `\ufeff${clean}`],
    ["as UTF-16", utf16],
    ["as big-endian UTF-16", Buffer.from(utf16).swap16()],
    ["with underlined headings", clean.replace("# Top\n\n## Café\n\n", "Top\n===\nCafé\n---\n")],
    ["with front matter", clean.replace("# Top\n\n## Café\n\n", "---\ntitle: x\n---\n# Top\n## Café\n"), 8],
  ])("%s", async (_, content, line = 7) => {
    const report = await check(content);
    expect([report.tests[0].name, ...kinds(report)]).toEqual(["a.md - Top - Café", `wrong-reveal@${line}`]);
  });

  test.each([
    ["in a legacy code page", Buffer.from(clean, "latin1"), 3, "Windows-1252"],
    ["as UTF-16 with no mark", Buffer.from("# Top", "utf16le"), 1, "without a byte-order mark"],
    ["as UTF-16, and cut short", utf16.subarray(0, 5), 1, "not valid UTF-16"],
  ])("%s, or else names the encoding", async (_, content, line, cause) => {
    expect(failures(await check(content))).toMatchObject([{ line, message: expect.stringContaining(cause) }]);
  });
});
