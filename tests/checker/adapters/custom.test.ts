import { expect, test } from "vitest";
import { pyrefly } from "../../../checker/adapters/pyrefly/pyrefly.js";
import { ruff } from "../../../checker/adapters/ruff/ruff.js";
import { ty } from "../../../checker/adapters/ty/ty.js";
import { provideTool } from "../../../runner/provide/tools.js";
import { expectPassed, failures, fence, folder, named, py, section, statuses, uv } from "../../harness.js";

const installed = async (checker) => (await provideTool({ checker, spec: checker.name }, uv)).command[0];
const defined = (command, settings, markdown) =>
  folder({
    "mdtest.toml": `checkers = ["own"]\n[checker.own]\ncommand = ${JSON.stringify(command)}\n${settings}`,
    "a.md": markdown,
  }).run();
const LINES = String.raw`format = "lines"
pattern = '^(?<file>.+?):(?<line>\d+):(?<column>\d+): (?<severity>\w+)\[(?<code>.+?)\] (?<message>.*)'`;

test.each([
  [["server"], 'format = "lsp"'],
  [["check", "--output-format", "gitlab"], 'format = "gitlab"'],
  [["check", "--output-format", "sarif", "{files}"], 'format = "sarif"\nbatch = true'],
  [
    ["check", "--output-format", "concise", "--python-version", "{python-version}"],
    `${LINES}\nsummary = "^(Found|All)"`,
  ],
])("ty %j as a checker that mdtest.toml defines", async (args, settings) => {
  const suite = (type) =>
    section(type, py(`x: int = "a"  # own-error: 10 [invalid-assignment]\nreveal_type(1)  # revealed: ${type}`));
  const report = await defined(
    [await installed(ty), ...args],
    `${settings}\nreveal = 'Revealed type.*\`(?<type>.*)\`'`,
    suite("Literal[1]") + suite("str"),
  );
  expect(statuses(report)).toEqual(["passed", "failed"]);
  expect(failures(report)).toMatchObject([{ kind: "wrong-reveal" }]);
});

test("a language server that publishes its diagnostics", async () => {
  const report = await defined(
    [await installed(pyrefly), "lsp"],
    'format = "lsp"\ndiagnostics = "publish"',
    py("print(nope)  # error: [unknown-name]"),
  );
  expectPassed(report, 1);
});

test("{environment} shows a checker the test's import roots", async () => {
  const command = [await installed(ty), "check", "--output-format", "gitlab", "--python", "{environment}"];
  const markdown = `${fence("toml", 'environment.extra-paths = ["/lib"]')}\n${named("/lib/own.py", "")}\n${py("import own")}`;
  expectPassed(await defined(command, 'format = "gitlab"', markdown), 1);
});

test("a linter's SARIF", async () => {
  expectPassed(
    await defined(
      [await installed(ruff), "check", "--output-format", "sarif"],
      'format = "sarif"',
      py('import os  # error: "imported but unused"'),
    ),
    1,
  );
});

test.each([
  ["exits with 1 and says nothing", "process.exit(1)", LINES],
  ["prints a traceback", 'console.log("Traceback (most recent call last):")', LINES],
  ["leaves out its summary", "", `${LINES}\nsummary = "done"`],
  ["prints no report", "", 'format = "sarif"'],
  ["is no language server", 'console.log("hello")', 'format = "lsp"'],
])("a checker that %s fails the test", async (_, script, settings) => {
  expect(failures(await defined([process.execPath, "-e", `${script};`], settings, py("x = 1")))).toMatchObject([
    { kind: "crash" },
  ]);
});

/** A linter in `lint.cjs`, which gets `fs`, `file` and `text`, and prints what the script returns. */
const scripted = (script, settings, markdown, args = "") =>
  folder({
    "lint.cjs": `const fs = require("fs"), file = process.argv.at(-1), text = fs.readFileSync(file, "utf8");
const found = (() => { ${script} })();
console.log(typeof found === "string" ? found : JSON.stringify(found));`,
    "mdtest.toml": `checkers = ["own"]\n[checker.own]\ncommand = [${JSON.stringify(process.execPath)}, "{config-dir}/lint.cjs"${args}]\n${settings}`,
    "a.md": markdown,
  });
const saying = (text) => `return file + ":1:1: error[X] " + JSON.stringify(${text})`;
const said = async (work) => JSON.parse(failures(await work.run())[0].message.replace(/^.*?\]: /, ""));

test.each([
  ["", ', "{config}"', "process.argv[2]", 'names = [ "a", "b" ]\n'],
  ['config-file = ".own"', "", '".own"', "[own]\nnames = a, b\n"],
  ['config-file = "o.json"\nconfig-section = "a.b"', "", '"o.json"', '"b": {'],
])("a section's table reaches the checker with %j", async (settings, args, place, expected) => {
  const markdown = fence("toml", 'own.names = ["a", "b"]') + py("x = 1");
  const work = scripted(saying(`fs.readFileSync(${place}, "utf8")`), `${LINES}\n${settings}`, markdown, args);
  expect(await said(work)).toContain(expected);
});

test("a table that cannot reach the checker fails the test", async () => {
  const report = await scripted('return ""', LINES, fence("toml", "own.strict = true") + py("x = 1")).run();
  expect(failures(report)).toMatchObject([{ kind: "configuration", message: expect.stringContaining("{config}") }]);
});

test("a language server gets the table as its settings, and can be kept running", async () => {
  const off = fence("toml", 'own.configuration.rules.invalid-argument-type = "ignore"');
  const on = (title) => section(title, py("len(1)  # error: [invalid-argument-type]"));
  const markdown = section("Off", off, py("len(1)")) + on("A") + on("B") + section("Clean", py("x = 1"));
  expectPassed(await defined([await installed(ty), "server"], 'format = "lsp"\nkeep-running = true', markdown), 4);
});

test("a checker gets its own languages, final newlines and the config file's folder", async () => {
  const settings = `${LINES}\nlanguages = { cython = "pyx" }\nenv.PLACE = "{config-dir}/x"`;
  const work = scripted(saying("[file, text, process.env.PLACE]"), settings, fence("cython", "cdef int a"));
  expect(await said(work)).toEqual(["src/mdtest_snippet.pyx", "cdef int a\n", `${work.cwd}/x`]);
  expect(statuses(await work.run({ checkers: ["own", "ty"] }))).toEqual(["failed", "skipped"]);
});

const sarif = (result) => `const at = (region) => ({ physicalLocation: { artifactLocation: { uri: file }, region } });
const fix = (deletedRegion, text) => [{ description: { text: "Rename it" }, artifactChanges: [
  { artifactLocation: { uri: file }, replacements: [{ deletedRegion, insertedContent: { text } }] }] }];
return { runs: [{ results: [{ ruleId: "N1", message: { text: "short" }, locations: [at({ startLine: 2, startColumn: 5 })], ${result} }] }] }`;

test.each([
  ['{ startLine: 2, startColumn: 5, endColumn: 6 }, "width"', "w = 1", []],
  ['{ startLine: 2, startColumn: 5, endColumn: 6 }, "wi dth("', "w = 1", ["fix"]],
  ['{ startLine: 2 }, ""', "w = 1", ["fix"]],
  ['{ byteOffset: 13, byteLength: 1 }, "class"', "w = 1", ["fix"]],
  ['{ charOffset: 13, charLength: 1 }, "class"', "w = 1", ["fix"]],
  ['{ startLine: 2, startColumn: 5, endColumn: 6 }, "width"', "w = = 1", []],
])("the fix %s of %j gives %j", async (fix, code, expected) => {
  const markdown = py(`def f():\n    ${code}  # error: [N1]`);
  const report = await scripted(sarif(`fixes: fix(${fix})`), 'format = "sarif"', markdown).run();
  expect(failures(report).map(({ kind }) => kind)).toEqual(expected);
});

test("a snapshot has the labels, related places and fixes of a SARIF result", async () => {
  const result = `locations: [{ ...at({ startLine: 2, startColumn: 5 }), message: { text: "here" } }],
relatedLocations: [{ ...at({ startLine: 1, startColumn: 5 }), message: { text: "in this function" } }],
fixes: fix({ startLine: 2, startColumn: 5, endColumn: 6 }, "width")`;
  const work = scripted(sarif(result), 'format = "sarif"', py("def f():\n    w = 1  # snapshot"));
  expectPassed(await work.run({ update: "reveals" }), 1);
  expect(work.read("a.md")).toMatch(
    /\^ here\ninfo: in this function\n[\s\S]*help: Rename it\n[\s\S]*2 \+ {5}width = 1/,
  );
});

test("a snapshot has a server's quick fixes, and the help lines below a diagnostic", async () => {
  const command = JSON.stringify([await installed(ruff), "server"]);
  const served = folder({
    "mdtest.toml": `checkers = ["own"]\n[checker.own]\ncommand = ${command}\nformat = "lsp"`,
    "a.md": py("import os  # snapshot"),
  });
  await served.run({ update: "reveals" });
  expect(served.read("a.md")).toContain("- import os");
  const lines = scripted('return file + ":1:1: error[X] a\\n  help: b\\nDone"', LINES, py("x = 1  # snapshot"));
  await lines.run({ update: "reveals" });
  expect(lines.read("a.md")).toContain("| ^\n  help: b\n```");
});

test.each(['locations: [at({ startLine: "two" })]', "locations: []", "fixes: [{}]"])(
  "SARIF with %s is quoted",
  async (result) => {
    const report = await scripted(sarif(result), 'format = "sarif"', py("x = 1")).run();
    expect(failures(report)).toMatchObject([{ kind: "crash", message: expect.stringContaining('"ruleId":"N1"') }]);
  },
);

test("a diagnostic that the pattern misses fails the test", async () => {
  const work = scripted('return file + ":1:1: error[X] a\\n" + file + ":1: odd"', LINES, py("x = 1  # error: [X]"));
  expect(failures(await work.run())).toMatchObject([{ kind: "crash", message: expect.stringContaining(":1: odd") }]);
});

test("a test's own config file is kept", async () => {
  const markdown = named("/o.cfg", "mine", "cfg") + py("x = 1");
  const work = scripted(saying('fs.readFileSync("o.cfg", "utf8")'), `${LINES}\nconfig-file = "o.cfg"`, markdown);
  expect(await said(work)).toBe("mine\n");
});

test("an update keeps the spaces that a linter reports", async () => {
  const work = folder({ "a.md": fence("toml", 'lint.select = ["W291"]') + py("x = 1  ") });
  expectPassed(await work.run({ preset: "ruff", update: "all" }), 1);
  expect(work.read("a.md")).toContain("# error: [trailing-whitespace]\nx = 1  \n");
});
