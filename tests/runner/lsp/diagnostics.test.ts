import { existsSync, rmSync, symlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { eventually, failures, fakeTy, fence, folder, POSIX, py, section } from "../../harness.js";
import { editor } from "./editor.js";

const reveal = (code, type) => `reveal_type(${code})  # revealed: ${type}`;
const containing = (...parts) => parts.map((part) => expect.stringContaining(part));

test("unsaved text gets its verdicts, each on the range that the command line marks", async () => {
  const { work, type, shows, client, uri } = await editor();
  const long = `x = "${"😀".repeat(200)}"; nope`;
  const text = section(
    "A",
    `- Item\n\n  \`\`\`py\n  ${reveal('"😀" and [1]', "str")}\n  ${long}\n  1  # error: [x]\n  \`\`\`\n`,
  );
  type("new/a.md", text);
  await shows("new/a.md", [
    '6:"😀" and [1]: revealed `list[int]`, expected `str` [ty]',
    ...containing("7:nope: unexpected error[unresolved-reference]", "8:# error: [x]: nothing matches"),
  ]);
  expect(work.list()).toEqual(["mdtest.toml"]);

  work.write("new/a.md", text);
  const ofCommandLine = failures(await work.run()).map(({ line, kind, message }) => [line, kind, message]);
  const { diagnostics } = client.shown(uri("new/a.md"));
  expect(
    diagnostics.map(({ range, code, message }) => [range.start.line + 1, code, message.replace(/ \[ty .*/, "")]),
  ).toEqual(ofCommandLine);

  type("new/a.md", "> ```py\n> x: int = [\n>     1]\n> ```\n");
  await shows("new/a.md", containing("2:[\n>     1]: unexpected"));
  type("new/a.md", section("A", py(reveal("[1]", "list[int]"))));
  await shows("new/a.md", []);
});

test("pages of documentation and Python tests are checked, and other files are not", async () => {
  const { type, shows, client, uri } = await editor({
    "mdtest.toml": 'include = ["tests/*.py", "*.md"]\nexclude = ["notes.md"]\n',
    "docs/mdtest.toml": 'preset = "docs"\n',
    "docs/part.py": "one = 1\nlacking\n",
    "tests/t.py": "x = 1\n",
  });
  type("lib.py", "nope\n");
  type("notes.md", py("nope"));
  type("tests/t.py", 'x: int = "a"\n');
  type("docs/a.rst", "Title\n=====\n\n>>> x = 1\n>>> x.nope\n\n.. literalinclude:: part.py\n");
  type("docs/b.md", py("def f(:"));
  await shows("tests/t.py", containing('1:"a": unexpected error[invalid-assignment]'));
  await shows("docs/a.rst", containing("5:x.nope: unexpected error"));
  await shows("docs/part.py", containing("2:lacking: unexpected error"));
  await shows("docs/b.md", expect.arrayContaining(containing("hint 1:```py: not checked: it is not valid Python")));
  expect(["lib.py", "notes.md"].map((file) => client.shown(uri(file)))).toEqual([undefined, undefined]);
});

test("a failure for which the checker gives only the first column marks its line", async () => {
  const { type, shows } = await editor({ "mdtest.toml": 'checkers = ["mypy"]\n' });
  type("a.md", py("import nowhere"));
  await shows("a.md", containing("2:import nowhere: unexpected error[import-not-found]"));
});

test("a failure that several checkers, versions and tests share is shown once", async () => {
  const { type, shows } = await editor({ "mdtest.toml": 'checkers = ["ty", "zuban"]\n' });
  const shared = py(`def f(x: None) -> None:\n    ${reveal("x", "str")}`);
  type("a.md", `# All\n\n<!-- shared -->\n\n${shared}\n${section("A", py("1"))}${section("B", py("2"))}`);
  await shows("a.md", ["7:x: revealed `None`, expected `str` [ty, zuban]"]);
  type(
    "a.md",
    section("A", fence("toml", '[environment]\npython-version = ["3.11", "3.12"]'), fence("py only=ty", "(a, a)")),
  );
  const twice = expect.stringMatching(/^9:a: .*\[ty on Python 3.11, ty on Python 3.12\]$/);
  await shows("a.md", [twice, twice]);
});

test("a known failure is a hint, and closing a file takes its diagnostics away", async () => {
  const work = folder({ "mdtest.toml": "", "a.md": section("A", py("old")) });
  await work.cli(["--update-baseline"]);
  const { type, shows, client, uri } = await editor(work);
  type("a.md", section("A", py("new\nold")));
  await shows("a.md", containing("4:new: unexpected", "hint 5:old: known failure: unexpected"));
  rmSync(work.path("mdtest-baseline.toml"));
  await shows("a.md", [expect.stringMatching(/^4:new/), expect.stringMatching(/^5:old: unexpected/)]);
  await client.rpc.sendNotification("textDocument/didClose", { textDocument: { uri: uri("a.md") } });
  await eventually(() => client.published.at(-1).diagnostics).toEqual([]);
});

test("a fast checker does not wait for a slow one, and an answer for older text is dropped", async () => {
  const slow = `const fs = require("node:fs");
    const file = process.argv.at(-1), text = fs.readFileSync(file, "utf8").trim();
    fs.writeFileSync(__dirname + "/started", "");
    const timer = setInterval(() => {
      if (!fs.existsSync(__dirname + "/go")) return;
      clearInterval(timer);
      console.log(file + ":1: saw " + text);
    }, 10);`;
  const { work, type, shows, client } = await editor({
    "slow.cjs": slow,
    "mdtest.toml": `checkers = ["slow", "ty"]\n[checker.slow]\ncommand = [${JSON.stringify(process.execPath)}, "{config-dir}/slow.cjs"]
format = "lines"\npattern = '^(?<file>.+?):(?<line>\\d+): (?<message>.*)$'\n`,
  });
  type("a.md", py("first"));
  await shows("a.md", containing("`first`"));
  await eventually(() => existsSync(work.path("started"))).toBe(true);
  type("a.md", py("second"));
  await shows("a.md", containing("`second`"));
  work.write("go", "");
  await shows("a.md", containing("saw second [slow]", "`second`"));
  expect(JSON.stringify(client.published)).not.toContain("saw first");
});

test("a change on disk to the library or the configuration refreshes open files", async () => {
  const { work, type, shows } = await editor({
    "mdtest.toml": 'paths = ["src"]\n',
    "src/lib.py": "def f() -> int: ...\n",
  });
  type("tests/a.md", py(`import lib\n${reveal("lib.f()", "int")}`));
  await shows("tests/a.md", []);
  work.write("src/lib.py", "def f() -> str: ...\n");
  await shows("tests/a.md", containing("revealed `str`"));
  work.write("tests/mdtest.toml", "");
  await shows("tests/a.md", expect.arrayContaining(containing("Cannot resolve imported module `lib`")));
});

describe.runIf(POSIX).each([0, 1500])("a folder that is removed and is back after %i ms", (pause) => {
  test.each([".", "src", "src/lib", "tests"])("is watched again: %s", async (removed) => {
    const library = (type) => `def f() -> ${type}: ...\n`;
    const files = {
      "mdtest.toml": 'paths = ["src"]\n',
      "src/lib/__init__.py": library("int"),
      "tests/a.md": py(`import lib\n${reveal("lib.f()", "int")}`),
    };
    const { work, type, shows } = await editor(files);
    type("tests/a.md");
    await shows("tests/a.md", []);
    rmSync(work.path(removed), { recursive: true });
    if (pause > 0) await sleep(pause);
    for (const [file, text] of Object.entries({ ...files, "src/lib/__init__.py": library("str") }))
      work.write(file, text);
    await shows("tests/a.md", containing("revealed `str`"));
    await sleep(1500);
    work.write("src/lib/__init__.py", library("bytes"));
    await shows("tests/a.md", containing("revealed `bytes`"));
    work.write("src/lib/__init__.pyi", library("list[str]"));
    await shows("tests/a.md", containing("revealed `list[str]`"));
    work.write("tests/mdtest.toml", "");
    await shows("tests/a.md", expect.arrayContaining(containing("Cannot resolve imported module `lib`")));
  });
});

test("a package that is installed refreshes open files", async () => {
  const work = folder({ "mdtest.toml": 'python = ".venv"\n' });
  await execa(POSIX ? "python3" : "python", ["-m", "venv", "--without-pip", work.path(".venv")]);
  const site = POSIX ? `.venv/lib/${work.list(".venv/lib")[0]}/site-packages` : ".venv/Lib/site-packages";
  work.write(`${site}/other-1.0.dist-info/METADATA`, "");
  const { type, shows } = await editor(work);
  type("a.md", py("import installed"));
  await shows("a.md", containing("`installed`"));
  work.write(`${site}/installed.py`, "");
  await shows("a.md", []);
});

test("a bad configuration is a diagnostic in its own file, until it is fixed", async () => {
  const { work, type, shows } = await editor({ "mdtest.toml": '# A comment\ncheckers = ["ty\n' });
  type("a.md", py("1"));
  await shows("mdtest.toml", containing('2:checkers = ["ty: invalid TOML'));
  await shows("a.md", containing("1:```py: this file was not checked: mdtest.toml:2: invalid TOML"));
  work.write("mdtest.toml", '\n\npython = "./nowhere"\n');
  await shows("mdtest.toml", containing('3:python = "./nowhere": '));
  work.write("mdtest.toml", "\n[ty]\nnonsense = 1\n");
  await shows("mdtest.toml", containing("2:[ty]: ty "));
  work.write("mdtest.toml", "");
  await shows("mdtest.toml", []);
  await shows("a.md", []);
});

test("a checker that cannot be run, or that crashes, leaves the others at work", async () => {
  const { type, shows } = await editor({
    "fake.cjs": await fakeTy('if (text.includes("boom")) crash("it broke");'),
    "mdtest.toml": 'checkers = ["mypy=./missing", "ty=./fake.cjs", "zuban"]\n',
  });
  type("a.md", py("boom"));
  await shows("a.md", containing("this file was not checked: cannot run mypy", "it broke", "[zuban]"));
  type("a.md", py("1"));
  await shows("a.md", containing("cannot run mypy"));
});

test("a test with dependencies is marked as not checked, and its lock is never written", async () => {
  const text = section("A", fence("toml", '[project]\ndependencies = ["attrs==26.1.0"]'), py("import attrs"));
  const plain = await editor();
  plain.type("a.md", text);
  await plain.shows("a.md", containing("hint 1:## A: not checked: the test has dependencies"));
  const external = await editor({}, { args: ["-e"] });
  external.type("a.md", text);
  await external.shows("a.md", containing("a.lock is missing. Run `mdtest -e`"));
  expect(external.work.list()).toEqual(["mdtest.toml"]);
});

test.runIf(POSIX)("a project behind a link keeps the editor's URIs", async () => {
  const work = folder({ "real/t.py": "", "real/mdtest.toml": 'include = ["*.py"]\n' });
  symlinkSync(work.path("real"), work.path("link"));
  const { type, shows } = await editor({ ...work, cwd: work.path("link") });
  type("link/t.py", "nope\n");
  await shows("link/t.py", containing("1:nope: unexpected"));
});
