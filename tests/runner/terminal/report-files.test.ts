import { statSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";
import { CLI, folder, POSIX, py, QUIET } from "../../harness.js";

const SUITE = py("x = 1");

test.each([
  ["a.md", SUITE],
  ["a.md", `- ${SUITE.replaceAll("\n", "\n  ")}`],
  ["README.md", "# Shapes\n"],
  ["page.rst", "Title\n=====\n\n.. code-block:: python\n"],
  ["pyproject.toml", 'project.name = "shapes"'],
  ["shapes.py", "x = 1"],
  ["uv.lock", "version = 1"],
])("a report never replaces %s", async (file, content) => {
  const work = folder({ "a.md": SUITE, [file]: content });
  const { exitCode, stderr } = await work.cli(["a.md", "--output-file", file]);
  expect([exitCode, stderr, work.read(file)]).toEqual([2, expect.stringContaining(`${file} is `), content]);
});

test("a report replaces the last one, and one's own reporter spares the suites", async () => {
  const work = folder({ "a.md": py('x: int = ""'), "own.mjs": 'export default () => "# Mine\\n"' });
  for (const round of [1, 2]) {
    const { exitCode } = await work.cli(["a.md", "--reporter", "markdown=r.md", "--reporter", "./own.mjs=own.md"]);
    expect([round, exitCode, work.read("r.md").match(/## mdtest/g).length]).toEqual([round, 1, 1]);
  }
  expect((await work.cli(["a.md", "--reporter", "./own.mjs=a.md"])).exitCode).toBe(2);
  expect(work.read("a.md")).toBe(py('x: int = ""'));
});

test("a step summary is added to, in place", async () => {
  const work = folder({ "a.md": SUITE, summary: "# Earlier\n" });
  const { ino } = statSync(work.path("summary"));
  await work.cli(["--reporter", "markdown=summary"], { env: { GITHUB_STEP_SUMMARY: work.path("summary") } });
  expect(work.read("summary")).toMatch(/^# Earlier\n## mdtest: 1 passed/);
  expect(statSync(work.path("summary")).ino).toBe(ino);
});

test
  .runIf(POSIX)
  .each([
    '"$@" --reporter json=/dev/stdout --reporter full=/dev/null | cat > out',
    '"$@" --reporter json=/dev/stdout --reporter full=/dev/null > out',
    '"$@" --reporter json=/dev/fd/3 3> out',
    'mkfifo pipe; cat pipe > out & "$@" --reporter json=pipe; wait; test -p pipe',
  ])("a report goes to a device or a pipe: %s", async (script) => {
  const work = folder({ "a.md": SUITE });
  await execa("sh", ["-ec", script, "sh", process.execPath, CLI], { cwd: work.cwd, env: QUIET });
  expect([work.read("out"), statSync("/dev/null").isCharacterDevice()]).toEqual([
    expect.stringContaining('"passed": 1'),
    true,
  ]);
});
