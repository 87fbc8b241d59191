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
