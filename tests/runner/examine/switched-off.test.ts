import { expect, test } from "vitest";
import { check, expectPassed, fence, folder, kinds, py, section } from "../../harness.js";

function project(checker, settings, code = "len(1)") {
  return folder({
    "mdtest.toml": `include = ["checks/*.md", "checks/use.py"]\npaths = ["src"]\nconfig-files.${checker} = "pyproject.toml"`,
    "pyproject.toml": settings,
    "src/boxes/__init__.py": "def grow(step: int) -> None: ...\n",
    "checks/use.py": `${code}\n`,
    "checks/a.md": py(code),
  });
}

test.each([
  ["mypy", "[tool.mypy]\nignore_errors = true"],
  ["mypy", '[[tool.mypy.overrides]]\nmodule = ["use", "mdtest_snippet"]\nignore_errors = true'],
  ["mypy", '[tool.mypy]\nfollow_imports = "skip"'],
  ["zuban", "[tool.mypy]\nignore_errors = true"],
  ["ty", '[[tool.ty.overrides]]\ninclude = ["checks"]\nrules.all = "ignore"'],
  ["ty", '[tool.ty.analysis]\nreplace-imports-with-any = ["boxes.**"]'],
  ["pyright", '[tool.pyright]\ntypeCheckingMode = "off"\nignore = ["checks"]'],
  ["pyrefly", '[tool.pyrefly]\npreset = "off"\nreplace-imports-with-any = ["boxes.*"]'],
  ["ruff", '[tool.ruff.lint]\nselect = ["F"]\nexclude = ["checks/*"]\nper-file-ignores."checks/*" = ["ALL"]'],
])("a setting that turns %s off does not apply to tests (%#)", async (checker, settings) => {
  const code = checker === "ruff" ? "import boxes\nprint(boxes, undefined)" : 'import boxes\nboxes.grow("a")';
  const report = await project(checker, settings, code).run({ checkers: [checker] });
  expect(kinds(report)).toEqual(["unexpected@3", "unexpected@2"]);
});

test.each([
  [
    "mypy",
    '[tool.other]\n[tool.mypy]\nstrict = true\ndisable_error_code = ["attr-defined", "arg-type", "assignment"]',
    4,
  ],
  [
    "ty",
    `[tool.ty.analysis]\n\n[tool.ty.rules]\n${["missing-attribute", "invalid-argument-type", "invalid-assignment"].map((rule) => `${rule} = "ignore"\n`).join("")}`,
    3,
  ],
])("other settings that leave %s silent stop the run at their line", async (checker, settings, line) => {
  for (const file of ["checks/a.md", "checks/use.py"]) {
    const error = await project(checker, settings)
      .run({ checkers: [checker], filters: [file] })
      .catch((thrown) => thrown);
    expect([error.message, error.place.line]).toEqual([expect.stringContaining(`turn ${checker} off`), line]);
    expect(error.place.file).toMatch(/pyproject\.toml$/);
  }
});

test("mdtest.toml cannot turn a checker off, but it can choose rules, and a section can do both", async () => {
  const run = (settings, text = py("len(1)")) => folder({ "mdtest.toml": settings, "a.md": text }).run();
  await expect(run('timeout = 99\nrules.all = "ignore"')).rejects.toMatchObject({ place: { line: 2 } });
  expectPassed(await run('rules = { all = "ignore", division-by-zero = "error" }'), 1);
  expectPassed(await run("", section("Off", fence("toml", 'rules.all = "ignore"'), py("len(1)"))), 1);
});

test("a code block that no configured Python version reaches fails its test", async () => {
  const block = fence("py only=python>=3.12", "size = 1");
  expect(kinds(await check(section("Alone", block) + section("Beside", py("size = 1"), block)))).toEqual([
    "malformed@3",
    "malformed@13",
  ]);
  expectPassed(await check(`${fence("toml", 'environment.python-version = ["3.10", "3.12"]')}\n${block}`), 1);
});
