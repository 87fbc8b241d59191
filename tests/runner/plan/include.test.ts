import { expect, test } from "vitest";
import { Configs } from "../../../runner/config/config.js";
import { findSuites } from "../../../runner/plan/find.js";
import { Catalogue } from "../../../runner/pytest/catalogue.js";
import { folder, py } from "../../harness.js";

const FILES = { "a.md": py("size = 1"), "checks/use.py": "size = 1", "checks/more/b.md": py("size = 1") };

function find(include, filters = [], { lenient = false, more = "" } = {}) {
  const { cwd } = folder({ ...FILES, "mdtest.toml": `include = ${JSON.stringify(include)}\n${more}` });
  return () => findSuites(filters, cwd, new Configs({ cwd }), lenient);
}

test("a pattern whose folder is gone stops the run at its line", async () => {
  const config = '[project]\nname = "a"\n\n[tool.mdtest]\ninclude = [\n  "*.md",\n  "gone/*.py",\n]';
  const { exitCode, stderr } = await folder({ ...FILES, "pyproject.toml": config }).cli();
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/pyproject\.toml:7: .*"gone\/\*\.py" matches no file/)]);
});

test.each([
  [["a.md", "gone/**/*.md"], [], '"gone/**/*.md" matches no file'],
  [["a.md", "{checks,gone}/*.py"], [], '"gone/*.py" matches no file'],
  [["a.md", "checks/*.pyi"], [], "matches no file"],
  [["checks/*.py", "checks/u*"], [], "end the pattern in `.py`"],
  [["a.md", "*.toml"], [], "matches no test file"],
  [["a.md", "tests/typing/**/*.md"], [], "matches no file"],
  [["a.md", "gone/*.py"], ["."], "matches no file"],
  [["checks/*.py", "checks/gone/*.py"], ["checks"], "matches no file"],
])("%j with the filters %j is refused", (include, filters, words) => {
  expect(find(include, filters)).toThrow(words);
});

test.each([
  [["checks/*.py", "tests/typing/**/*.md"], []],
  [["checks/*.{py,pyi}", "checks/more", "!gone/**"], []],
  [["checks/*.py", "gone/*.py"], ["checks"]],
  [["a.md", "gone/*.py"], ["a.md"]],
])("%j with the filters %j is accepted", (include, filters) => {
  expect(find(include, filters)().suites.size).toBeGreaterThan(0);
});

test("exclusions may empty a pattern, or name what is gone", () => {
  const more = 'exclude = ["checks/**", "gone/**"]\nexclude-for.ty = ["gone/**"]';
  expect(find(["a.md", "checks/*.py"], [], { more })().suites.size).toBe(1);
});

test("a run that may find no tests still refuses to find only some", () => {
  expect(find(["gone/*.md"], [], { lenient: true })().suites.size).toBe(0);
  expect(find(["a.md", "gone/*.md"], [], { lenient: true })).toThrow("matches no file");
});

test.each(["paths", "environment.extra-paths"])("a folder in %s that is gone is refused", (key) => {
  expect(find(["a.md"], [], { more: `${key} = ["gone"]` })).toThrow(`\`${key}\`: there is no folder`);
});

test("pytest's search refuses a pattern whose folder is gone", () => {
  const { cwd } = folder({ ...FILES, "mdtest.toml": 'include = ["a.md", "gone/*.py"]' });
  expect(() => new Catalogue(new Configs({ cwd }), {}).suitesIn(cwd)).toThrow('"gone/*.py" matches no file');
});
