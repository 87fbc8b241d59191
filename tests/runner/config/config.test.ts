import { expect, test } from "vitest";
import { jsonSchema } from "../../../runner/config/json-schema.js";
import { expectPassed, fence, folder, py, statuses } from "../../harness.js";

const IS_313 = py("import sys\nreveal_type(sys.version_info.minor)  # revealed: Literal[13]");
const CLEAN = '# café\n[environment]\npython-version = "3.13"\n';

test.each([
  ["mdtest.toml", `\ufeff${CLEAN}`],
  ["mdtest.toml", CLEAN.replaceAll("\n", "\r\n")],
  ["mdtest.toml", CLEAN.replaceAll("\n", "\r")],
  ["mdtest.toml", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  ["mdtest.toml", CLEAN.replace("[", "[tool.mdtest.")],
  ["pyproject.toml", CLEAN.replace("[", "[tool.mdtest.")],
])("%s is read as people save it (%#)", async (name, content) => {
  expectPassed(
    await folder({ [name]: content, "deep/pyproject.toml": "not = toml = at all", "deep/a.md": IS_313 }).run(),
    1,
  );
});

test.each([
  ['\ncheker = ["ty"]', 2, "unknown key `cheker`. Did you mean"],
  ['checkers = ["mpyy"]', 1, "Did you mean `mypy`"],
  ['checkers = "ty"', 1, "expected a list"],
  ['python-version = "3.12"', 1, "belongs in the table [environment]"],
  ['[environment]\ncheckers = ["ty"]', 2, "above the first table"],
  ["module = “main”", 1, "straight quotes"],
  ['paths = ["src\\lib"]', 1, "Write a path with `/`"],
  ['paths = ["nowhere"]', 1, "no folder `nowhere`"],
  ['preset = "ruf"', 1, "Did you mean `ruff`"],
  ['[checker.mine]\ncommand = ["x"]\nformat = "lines"', 1, "needs a `pattern`"],
  [Buffer.from("\n# café", "latin1"), 2, "Windows-1252"],
])("the mistake in %j has its file and line", async (content, line, words) => {
  await expect(folder({ "mdtest.toml": content, "a.md": IS_313 }).run()).rejects.toMatchObject({
    message: expect.stringContaining(words),
    place: { file: expect.stringMatching(/mdtest\.toml$/), line },
  });
});

test("each suite has its nearest configuration, unless --config names one", async () => {
  const work = folder({ "mdtest.toml": "", "a.md": IS_313, "new/mdtest.toml": CLEAN, "new/b.md": IS_313 });
  expect(statuses(await work.run())).toEqual(["failed", "passed"]);
  expectPassed(await work.run({ config: "new/mdtest.toml", filters: ["."] }), 2);
  expectPassed(await work.run({ config: "new/mdtest.toml", filters: ["a.md"] }), 1);
});

test("include and exclude choose suites, and module names the unnamed file", async () => {
  const suite = py("import main");
  const files = {
    "mdtest.toml": 'include = ["t/*.md"]\nexclude = ["t/old.md"]\nmodule = "main"',
    "t/a.md": suite,
    "t/old.md": suite,
    "README.md": suite,
  };
  const report = await folder(files).run();
  expect(report.tests).toMatchObject([{ file: "t/a.md", status: "passed" }]);
});

test("extra-rules = false leaves ty's off-by-default rules off", async () => {
  const work = folder({ "a.md": py("1 / 0") });
  expect(statuses(await work.run())).toEqual(["failed"]);
  work.write("mdtest.toml", "extra-rules = false");
  expectPassed(await work.run(), 1);
});

test("the presets", async () => {
  const rule = `# Rule\n\n${py("def f(x: int): ...\nclass A:\n    def g(self): ...\nclass B(A):\n    def g(self): ...  # error")}`;
  const nested = `# A\n${py("a: str = 1  # error: [invalid-assignment] is not assignable to")}${fence("text", "prose")}## B\n${py("import test_snippet")}`;
  const work = folder({
    "missing-override-decorator.md": `${fence("toml", 'environment.python-version = "3.12"')}${rule}`,
    "test_typing_a.md": nested,
  });
  expectPassed(await work.run({ filters: ["missing"], preset: "ty-rules" }), 1);
  expect(statuses(await work.run({ filters: ["missing"] }))).toEqual(["failed"]);
  expectPassed(await work.run({ filters: ["test_typing"] }), 2);
});

test("the JSON schema is that of the validator", () => {
  expect(jsonSchema()).toMatchObject({
    additionalProperties: false,
    properties: {
      checkers: { type: "array", description: expect.any(String) },
      mypy: { type: "object" },
      environment: { additionalProperties: false },
    },
  });
});
