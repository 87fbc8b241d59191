import { expect, test } from "vitest";
import { folder, py, section } from "../../../harness.js";

const FILES = { "a.md": section("A", py('"a".nope  # eror: [whatever]\nx: int = "a"\nreveal_type([1])')) };
const VERSIONS = ["-c", "ty@0.0.74", "-c", "ty@1.5.0"];

test("two versions differ by a renamed rule, whatever the assertions say", async () => {
  const work = folder(FILES);
  const { exitCode, stdout } = await work.cli(["diff", ...VERSIONS]);
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(
    /^ty 0\.0\.74 → ty 1\.5\.0: 0 added, 0 removed, 1 changed.*unresolved-attribute → missing-attribute +1\n\na\.md:4\n {2}"a"\.nope/s,
  );
  expect((await work.cli(["diff", ...VERSIONS, "--reporter", "markdown"])).stdout).toContain(
    "| unresolved-attribute → missing-attribute | 1 |",
  );
});

test.each([["ty,ty"], ["ty,mypy"]])("%s do not differ where only the wording does", async (specs) => {
  expect(await folder(FILES).cli(["diff", "-c", specs])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("no differences in 1 test"),
  });
});

test("two configurations, on two projects", async () => {
  const work = folder({
    "on.toml": "",
    "off.toml": 'rules.invalid-assignment = "ignore"',
    "one/src/pkg/__init__.py": "",
    "one/src/pkg/a.py": 'import pkg\nx: int = "a"',
    "two/b.py": 'y: int = ""',
  });
  const { stdout } = await work.cli([
    "diff",
    "--config",
    "on.toml",
    "--config",
    "off.toml",
    "--project",
    "one",
    "--project",
    "two",
    "--reporter",
    "json",
  ]);
  expect(JSON.parse(stdout)).toMatchObject({
    rules: [{ rule: "invalid-assignment", added: 0, removed: 2, changed: 0 }],
    differences: [
      { file: "one/src/pkg/a.py", line: 2, source: 'x: int = "a"' },
      { file: "two/b.py", line: 1 },
    ],
  });
});

test("one side is not enough", async () => {
  expect(await folder(FILES).cli(["diff", "-c", "ty"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("two things"),
  });
});

test("two configurations are compared checker by checker, in whatever order they name them", async () => {
  const work = folder({
    "a.md": py("1 / 0"),
    "one.toml": 'checkers = ["ty", "ruff"]',
    "two.toml": 'checkers = ["ruff", "ty"]',
  });
  expect((await work.cli(["diff", "--config", "one.toml", "--config", "two.toml"])).exitCode).toBe(0);
});

test("each side has its own paths, and a library's errors are no differences", async () => {
  const work = folder({
    "old.toml": 'paths = ["old"]',
    "new.toml": 'paths = ["new"]',
    "old/shop.py": 'def pay(amount: float) -> None: ...\nsize: int = "a"',
    "new/shop.py": 'def pay(amount: int) -> None: ...\nsize: int = "a"',
    "app/main.py": "from shop import pay\npay(1.5)",
  });
  const { stdout } = await work.cli("diff --config old.toml --config new.toml -c mypy --project app".split(" "));
  expect(stdout).toContain("1 added, 0 removed, 0 changed");
});
