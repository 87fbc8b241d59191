import { expect, test } from "vitest";
import { folder } from "../../../harness.js";

test.each([
  ["a flat package", { "shapes/__init__.py": "class Circle: ...", "tests/__init__.py": "" }, "shapes"],
  ["a single module", { "setup.py": "", "shapes.py": "" }, "shapes"],
  [
    "a package with another name",
    {
      "pyproject.toml": '[project]\nname = "py-shapes"\nrequires-python = ">=3.8"',
      "src/shapes/__init__.py": "def area(r: int) -> int:\n    return r",
    },
    "shapes",
  ],
])("init writes a suite that passes for %s, and overwrites nothing", async (_, files, module) => {
  const work = folder(files);
  expect((await work.cli(["init", "-c", "ty,mypy"])).exitCode).toBe(0);
  expect(work.read(`tests/typing/${module}.md`)).toContain(`import ${module}\n`);
  expect((await work.run()).summary).toEqual({ passed: 4, failed: 0, skipped: 0 });
  expect(await work.cli(["init"])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("never overwritten") });
});

test("init needs a project", async () => {
  const work = folder();
  expect([(await work.cli(["init"])).stderr, work.list()]).toEqual([expect.stringContaining("no Python package"), []]);
});
