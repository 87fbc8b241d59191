import { chmodSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { isTooLongForWindows } from "../checker/process/process.js";
import { testPaths } from "../checker/project/disk.js";
import { twinsAmong } from "../runner/plan/letter-case.js";
import { findExecutable } from "../runner/system/programs.js";
import { folder, kinds, py, section } from "./harness.js";

test("on Windows a program is found by the endings in PATHEXT", () => {
  const work = folder({ lint: "", "lint.cmd": "", "lint.exe": "" });
  for (const name of work.list()) chmodSync(work.path(name), 0o755);
  const platform = Object.getOwnPropertyDescriptor(process, "platform");
  onTestFinished(() => {
    Object.defineProperty(process, "platform", platform);
    vi.unstubAllEnvs();
  });
  Object.defineProperty(process, "platform", { value: "win32" });
  vi.stubEnv("PATH", work.cwd).stubEnv("PATHEXT", ".CMD;.EXE");
  expect(["lint", "lint.exe"].map((name) => path.basename(findExecutable(name)))).toEqual(["lint.cmd", "lint.exe"]);
});

test("on Windows a file is in the project even if a checker prints its drive in lower case", () => {
  const toTestPath = testPaths({ root: "C:\\temp", setup: { inPlace: { folder: "D:\\Project" } } });
  const own = { ...path };
  try {
    Object.assign(path, path.win32);
    expect(["d:\\Project\\tests\\a.py", "c:\\temp\\ty.toml"].map(toTestPath)).toEqual(["/src/tests/a.py", "/ty.toml"]);
  } finally {
    Object.assign(path, own);
  }
});

test("ty applies its settings for a path in a project whose folder has special characters", async () => {
  const files = {
    "mdtest.toml": 'config-files.ty = "ty.toml"',
    "ty.toml": '[[overrides]]\ninclude = ["strict/**"]\nrules = { division-by-zero = "error" }',
    "loose.py": "1 / 0\n",
    "strict/a.py": "\n1 / 0\n",
  };
  const report = await folder(files, "Zoë's [new] tests (1)").run({ filters: ["loose.py", "strict/a.py"] });
  expect(kinds(report)).toEqual(["unexpected@2"]);
});

test("a command line has Windows' limits", () => {
  const files = (count) => new Array(count).fill("a".repeat(97));
  const commands = [
    ["a.exe", ...files(320)],
    ["a.exe", ...files(330)],
    ["a.cmd", ...files(90)],
  ];
  expect(commands.map(isTooLongForWindows)).toEqual([false, true, true]);
});

test("paths are twins if a file or a folder differs only in case", () => {
  expect(twinsAmong(["/src/a.py", "/src/A.py"])).toEqual(["/src/a.py", "/src/A.py"]);
  expect(twinsAmong(["/src/p/a.py", "/src/P/b.py"])).toEqual(["/src/p", "/src/P"]);
  expect(twinsAmong(["/src/a.py", "/lib/A.py", "/src/a.py"])).toBeUndefined();
});

test("no checker leaves anything in the temporary folder", async () => {
  const named = (name) => section(name, "`b.py`:\n", py(`${name} = 1`), py("import b"));
  const [work, temporary] = [folder({ "a.md": ["a", "b", "c", "d", "e"].map(named).join("") }), folder()];
  const env = { TMPDIR: temporary.cwd, TEMP: temporary.cwd };
  const { exitCode } = await work.cli(["-c", "ty,mypy,pyright,pyrefly,zuban"], { env });
  expect([exitCode, temporary.list()]).toEqual([0, []]);
});

test("reports for a service have paths from the root of the repository", async () => {
  const work = folder({ ".git/HEAD": "", "packages/p/a.md": py("nope") });
  for (const reporter of ["sarif", "gitlab", "github"]) {
    const { stdout } = await work.cli(["--reporter", reporter], { cwd: work.path("packages/p") });
    expect(stdout).toMatch(/["=]packages\/p\/a\.md/);
  }
});

test.each(["null", '{"cells": 3}', '{"cells": [null]}', '{"cells": [{"cell_type": "code", "source": 1}]}'])(
  "%s is no notebook",
  async (json) => {
    const { tests } = await folder({ "a.md": `\`\`\`ipynb\n${json}\n\`\`\`\n` }).run();
    expect(tests[0].failures).toMatchObject([{ line: 1, message: expect.stringMatching(/not a notebook: .*cell/) }]);
  },
);
