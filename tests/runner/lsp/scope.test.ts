import { chmodSync, existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fence, folder, POSIX, py, section } from "../../harness.js";
import { editor } from "./editor.js";

/** Opens a suite whose `python` is a script, and makes every request. Returns what came of that. */
async function open(file, files, args = []) {
  const work = folder(files);
  work.write("tool", `#!/bin/sh\ntouch "${work.path("started")}"\nexit 1\n`);
  chmodSync(work.path("tool"), 0o755);
  work.write(file, section("A", fence("toml", `python = "${work.path("tool")}"`), py("size = len  # error: [")));
  const { type, ask, actions, client } = await editor(work, { args });
  type(file);
  const answers = [await actions(file, "size")];
  for (const method of ["hover", "completion", "signatureHelp", "definition", "documentSymbol"])
    answers.push(await ask(method, file, "l‸en"));
  await client.stop();
  const diagnostics = client.published.flatMap((one) => one.diagnostics);
  return { started: existsSync(work.path("started")), shown: [...answers.flat().filter(Boolean), ...diagnostics] };
}

describe.runIf(POSIX)("the files that the server acts on", () => {
  test.each([
    ["without a config file", "README.md", {}],
    ["with a pyproject.toml that does not configure mdtest", "README.md", { "pyproject.toml": "[project]" }],
    ["with only a preset", "README.md", {}, ["--preset", "ruff"]],
    ["that is not included", "README.md", { "mdtest.toml": 'include = ["tests/*.md"]' }],
    ["that is excluded", "README.md", { "mdtest.toml": 'exclude = ["README.md"]' }],
    ["that the arguments do not name", "README.md", { "mdtest.toml": "[", "a.md": "" }, ["a.md"]],
    ["of an installed package", "node_modules/p/a.md", { "mdtest.toml": "", "node_modules/p/mdtest.toml": "" }],
    ["of another project", "../other/a.md", { "mdtest.toml": "", "../other/mdtest.toml": "" }],
    ["of another project, while ours is broken", "../other/a.md", { "mdtest.toml": "[" }],
    ["elsewhere, with the name in the arguments", "../other/a.md", { "a.md": "" }, ["a.md"]],
    ["elsewhere, beside a --config", "../other/a.md", { "c.toml": "", "../other/c.toml": "" }, ["--config", "c.toml"]],
  ])("a file %s gets nothing", async (_, file, files, args) => {
    expect(await open(file, files, args)).toEqual({ started: false, shown: [] });
  });

  test.each([
    ["that mdtest.toml includes", "README.md", { "mdtest.toml": "" }],
    ["that pyproject.toml includes", "README.md", { "pyproject.toml": "[tool.mdtest]" }],
    ["with a config file in its own folder", "tests/a.md", { "tests/mdtest.toml": "" }],
    ["that --config includes", "README.md", { "c.toml": "" }, ["--config", "c.toml"]],
    ["in a folder that the arguments name", "tests/a.md", {}, ["tests"]],
    ["of the project, outside the open folder", "../other/a.md", { "../mdtest.toml": "" }],
  ])("a file %s is a test", async (_, file, files, args) => {
    expect((await open(file, files, args)).started).toBe(true);
  });
});

test("a file is checked as soon as a config file includes it", async () => {
  const { work, type, shows, actions } = await editor(folder());
  type("a.md", py("nope"));
  expect(await actions("a.md", "nope")).toEqual([]);
  work.write("mdtest.toml", "");
  await shows("a.md", [expect.stringContaining("`nope`")]);
});
