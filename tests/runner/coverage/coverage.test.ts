import { chmodSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { describe, expect, onTestFinished, test } from "vitest";
import { pyright } from "../../../checker/adapters/pyright/pyright.js";
import { measureCoverage } from "../../../runner/coverage/measure.js";
import { onCheckStart } from "../../../runner/execute/trace.js";
import { provideTool } from "../../../runner/provide/tools.js";
import { eventually, fakeTy, folder, POSIX, py, section, uv } from "../../harness.js";

const BOXES = "def grow(step: int) -> int:\n    return step\n\ndef name() -> str:\n    return ''\n";
const REVEAL = py("from boxes import grow\n\nreveal_type(grow(1))  # revealed: int");
const ASSERT = "from typing_extensions import assert_type\nfrom boxes import grow\n\nassert_type(grow(1), int)\n";
const PATHS = 'paths = ["src"]\n';
const project = (more = {}) =>
  folder({ "mdtest.toml": PATHS, "src/boxes/__init__.py": BOXES, "a.md": REVEAL, ...more });

async function measure(work, checkers = ["ty"], options = {}) {
  const { report, coverage } = await measureCoverage({ config: { cwd: work.cwd, checkers }, ...options });
  expect(report.tests.flatMap(({ failures }) => failures)).toEqual([]);
  return coverage;
}

/** Each worker starts its own pyright, or fills its own mypy cache, which is most of the cost of a small project. */
const ONE_WORKER = { execute: { maxWorkers: 1 } };

const coveredIn = ({ annotations }) => annotations.flatMap((one) => (one.covered ? `${one.name} ${one.part}` : []));
const covered = async (...args) => coveredIn(await measure(...args));

describe("what is covered", () => {
  test.each(["ty", "mypy", "pyright", "pyrefly"])(
    "on %s: what a reveal or an expected error depends on",
    async (name) => {
      const library = `"""Boxes."""
from __future__ import annotations
from dataclasses import dataclass
from typing import ClassVar

Any = int

@dataclass
class Box:
    count: ClassVar[int]
    size: Any

def grow(step: int) -> int:
    return step
`;
      const code = `from boxes import Box, grow

reveal_type(Box(1).size)  # revealed: int
grow("a")  # error: [invalid-argument-type]`;
      const work = project({ "src/boxes/__init__.py": library, "a.md": py(code) });
      expect(await covered(work, [name], ONE_WORKER)).toEqual(["boxes.Box.size type", "boxes.grow step"]);
    },
  );

  test("what any one checker notices", async () => {
    const only = py("from boxes import name\n\nreveal_type(name())  # revealed: str");
    const work = project({
      "a.md":
        section("A", "<!-- skip pyrefly: not here -->\n", REVEAL) + section("B", "<!-- skip ty: nor here -->\n", only),
    });
    expect(await covered(work, ["ty", "pyrefly"])).toEqual(["boxes.grow return", "boxes.name return"]);
  });

  test("what documentation and docstrings notice", async () => {
    const docstring = '"""Use:\n\n>>> from boxes import name\n>>> reveal_type(name())  # revealed: str\n"""\n';
    const work = project({ "mdtest.toml": `${PATHS}preset = "docs"`, "src/boxes/__init__.py": docstring + BOXES });
    expect(await covered(work)).toEqual(["boxes.grow return", "boxes.name return"]);
  });

  test("what a snapshot that shows the library notices", async () => {
    const library = "def grow(step: int): ...\n";
    const work = project({
      "src/boxes/__init__.py": library,
      "a.md": py('from boxes import grow\n\ngrow("a")  # snapshot'),
    });
    await work.cli(["-u"]);
    expect(work.read("a.md")).toContain("src/boxes/__init__.py");
    expect(await covered(work)).toContain("boxes.grow step");
  });

  test("not an error inside the library, even if the library is checked too", async () => {
    const library = `from typing_extensions import assert_type\n${BOXES}assert_type(name(), str)\n`;
    const work = project({
      "mdtest.toml": `${PATHS}include = ["*.md", "src/**/*.py"]`,
      "src/boxes/__init__.py": library,
    });
    const coverage = await measure(work);
    expect(coveredIn(coverage)).toEqual(["boxes.grow return"]);
    expect(coverage.notices).toEqual([expect.stringContaining("errors in the library do not count")]);
  });

  test("not a known failure that changes or goes away, nor a test that is expected to fail", async () => {
    const known = py(`from boxes import grow, name

reveal_type(grow(1))  # revealed: int
reveal_type(name())  # revealed: bytes
grow("a")`);
    const expected = section("B", "<!-- xfail ty: not yet -->\n", py('from boxes import grow\n\ngrow("a")'));
    const work = project({ "a.md": section("A", known) + expected });
    await work.cli(["--update-baseline"]);
    expect(await covered(work)).toEqual(["boxes.grow return"]);
  });

  test.runIf(POSIX).each([
    ["crash", 'crash("boom")', /boom/],
    ["timeout", "wait(60_000)", /did not|timed|seconds| s\b/],
  ])("not a %s", async (_, misbehaviour, problem) => {
    const library = `const library = /extra-paths = \\[ ?"(.*?)"/.exec(fs.readFileSync("ty.toml", "utf8"))[1];`;
    const isChanged = `fs.readFileSync(library + "/boxes/__init__.py", "utf8").includes('step: "')`;
    const work = project({
      fake: `#!${process.execPath}\n${await fakeTy(`${library} if (${isChanged}) ${misbehaviour};`)}`,
    });
    chmodSync(work.path("fake"), 0o755);
    const coverage = await measure(work, [`ty=${work.path("fake")}`], { execute: { timeout: 8 } });
    expect(coveredIn(coverage)).toEqual(["boxes.grow return"]);
    expect(coverage.annotations[0].problem).toMatch(problem);
  });
});

describe("the library is found", () => {
  const IN_PLACE = 'include = ["**/check_*.py"]\n';

  test.each(["ty", "mypy", "pyright", "pyrefly"])(
    "beside tests in place, on %s, with no notice about errors in the copy",
    async (name) => {
      const work = folder({
        "mdtest.toml": IN_PLACE,
        "boxes/__init__.py": "def grow(step) -> int: ...\n",
        "noxfile.py": BOXES,
        // This is no test, and it has an error only in a trial.
        "tests/helper.py": ASSERT,
        "tests/__init__.py": "",
        "tests/check_boxes.py": `from . import helper\n${ASSERT}`,
      });
      const notices = [];
      const coverage = await measure(work, [name], { ...ONE_WORKER, provide: { notify: (one) => notices.push(one) } });
      expect([coverage.summary, notices]).toEqual([{ covered: 1, total: 1 }, []]);
    },
  );

  test("around tests in place, which are no part of it", async () => {
    const inside = `${ASSERT.replace("from boxes", "from ..")}\ndef helper() -> int:\n    return 1\n`;
    const files = { "src/boxes/tests/__init__.py": "", "src/boxes/tests/check_it.py": inside };
    const coverage = await measure(project({ "mdtest.toml": PATHS + IN_PLACE, ...files }));
    expect([coverage.summary.total, coveredIn(coverage)]).toEqual([3, ["boxes.grow return"]]);
  });

  test("through a checker's own search path", async () => {
    const work = project({ "mdtest.toml": '[ty.environment]\nextra-paths = ["src"]' });
    expect(await covered(work)).toEqual(["boxes.grow return"]);
  });

  test("as a stub package, and as a single module", async () => {
    for (const file of ["src/boxes-stubs/__init__.pyi", "src/boxes.py"])
      expect(await covered(folder({ "mdtest.toml": PATHS, [file]: BOXES, "a.md": REVEAL }))).toEqual([
        "boxes.grow return",
      ]);
  });

  test.each(["editable", "built"])("in an environment, as an %s install", async (kind) => {
    const work = project({
      "mdtest.toml": 'python = ".venv"\ninclude = ["*.md", "tests/*.py"]',
      "src/boxes/py.typed": "",
      "tests/check_boxes.py": "import boxes\n",
    });
    await execa(POSIX ? "python3" : "python", ["-m", "venv", "--without-pip", ".venv"], { cwd: work.cwd });
    const site = POSIX ? `.venv/lib/${work.list(".venv/lib")[0]}/site-packages` : ".venv/Lib/site-packages";
    const built = { "boxes/__init__.py": BOXES, "boxes/py.typed": "" };
    const files = {
      "boxes-1.dist-info/METADATA": "",
      ...(kind === "built" ? built : { "boxes.pth": work.path("src") }),
    };
    for (const [file, text] of Object.entries(files)) work.write(`${site}/${file}`, text);
    for (const name of ["ty", "pyrefly"]) {
      const coverage = await measure(work, [name]);
      expect([coverage.summary.total, coveredIn(coverage)]).toEqual([3, ["boxes.grow return"]]);
    }
  });

  test("with the private package that it re-exports from", async () => {
    const files = { "src/boxes/py.typed": "", "src/boxes/__init__.py": "from _boxes import *", "src/_boxes.py": BOXES };
    expect(await covered(project(files))).toEqual(["boxes.grow return"]);
  });

  test("by its py.typed, and the other packages are named", async () => {
    const { summary, notices } = await measure(project({ "src/boxes/py.typed": "", "src/helper.py": BOXES }));
    expect([summary.total, notices]).toEqual([3, [expect.stringContaining("Not measured: `helper`")]]);
  });

  test("or the run says what to set", async () => {
    const { exitCode, all } = await folder({ "a.md": py("x = 1") }).cli(["--coverage"]);
    expect([exitCode, all]).toEqual([2, expect.stringContaining('paths = ["src"]')]);
  });

  test("or the run stops, if a checker does not read the copy", async () => {
    const work = project({ "mdtest.toml": 'paths = ["tests", "src"]', "tests/boxes/__init__.py": BOXES });
    await expect(measure(work)).rejects.toThrow(/does not import `boxes` from mdtest's copy/);
  });
});

test("one pyright serves every trial, and sees each edit to the modules behind an import", async () => {
  const work = folder({
    "mdtest.toml": `${PATHS}include = ["tests/*.py"]`,
    "src/boxes/__init__.py": "from ._a import grow as grow\nfrom ._b import name as name, size as size\n",
    "src/boxes/_a.py": "def grow(step: int) -> int:\n    return step\n",
    "src/boxes/_b.py": "def name() -> str:\n    return ''\n\ndef size(scale: int) -> int:\n    return 1\n",
    "tests/check_grow.py": ASSERT,
    "tests/check_size.py": 'from boxes import name, size\n\nname()\nsize("a")  # pyright: ignore[reportArgumentType]\n',
  });
  const isRunning = [];
  const onProgress = () => onCheckStart((check) => isRunning.push(check.isRunning));
  onTestFinished(() => onCheckStart(() => {}));
  expect(await covered(work, ["pyright"], { ...ONE_WORKER, onProgress })).toEqual([
    "boxes.grow return",
    "boxes.size scale",
  ]);
  expect(isRunning.lastIndexOf(false)).toBe(0);
});

test.runIf(POSIX)("a pyright that has no language server starts again for each trial", async () => {
  const { command } = await provideTool({ checker: pyright, spec: "pyright" }, uv);
  const work = project({
    "src/boxes/__init__.py": "def grow(step) -> int: ...\n",
    wrapper: `#!/bin/sh\nexec "${command.join('" "')}" "$@"\n`,
  });
  chmodSync(work.path("wrapper"), 0o755);
  expect(await covered(work, [`pyright=${work.path("wrapper")}`])).toEqual(["boxes.grow return"]);
});

describe("the command", () => {
  test("prints a table and suggestions, writes JSON and lcov, and fails under a limit", async () => {
    const work = project({ "a.md": REVEAL + py("from boxes import name\n\nreveal_type(name())  # revealed: str") });
    const reporters = ["--reporter", "json=c.json", "--reporter", "lcov=c.lcov"];
    const { exitCode, stdout, stderr } = await work.cli(["--coverage", ...reporters, "--fail-under", "67"]);
    expect(stdout).toMatch(/^src\/boxes\/__init__.py +3 +1 +66%$/m);
    expect(stdout).toContain("src/boxes/__init__.py:1  boxes.grow, step: expect an error from a call");
    expect([exitCode, stderr]).toEqual([1, "error: coverage is 66.66%, and --fail-under requires 67%"]);
    const { summary, annotations } = JSON.parse(work.read("c.json"));
    expect(summary).toEqual({ covered: 2, total: 3 });
    expect(annotations[2]).toEqual({
      file: "src/boxes/__init__.py",
      line: 4,
      name: "boxes.name",
      part: "return",
      covered: true,
    });
    expect(work.read("c.lcov")).toBe("TN:\nSF:src/boxes/__init__.py\nDA:1,0\nDA:4,1\nLF:2\nLH:1\nend_of_record\n");
    expect((await work.cli(["--fail-under", "66.6"])).exitCode).toBe(0);
  });

  test("stops at tests that fail, and shows them", async () => {
    const { exitCode, all } = await project({ "a.md": REVEAL.replace(": int", ": bytes") }).cli(["--coverage"]);
    expect([exitCode, all]).toEqual([2, expect.stringMatching(/a\.md:4.*coverage was not measured/s)]);
  });

  test.each([["-u"], ["--shard", "1/2"], ["--reporter", "junit"], ["--fail-under", "101"]])(
    "refuses %s",
    async (...flags) => {
      const { exitCode, stderr } = await project().cli(["--coverage", ...flags]);
      expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/cannot be used|no reporter|0 to 100/)]);
    },
  );

  test("marks each module's source on the site", async () => {
    const work = project({ "src/boxes/__init__.py": `# <b>\n${BOXES}` });
    expect((await work.cli(["docs", "--coverage", "--out", "site"])).exitCode).toBe(0);
    const page = work.read("site/coverage/boxes.html").replace(/.*<pre|<\/?span[^>]*>| title="[^"]*"/gs, "");
    expect(page).toContain('(step: <mark class="uncovered">int</mark>) -&#62; <mark class="covered">int</mark>:');
    expect(page).toContain("# &#60;b&#62;");
    expect(work.read("site/index.html")).toContain('href="coverage.html"');
    expect(work.read("site/coverage.html")).toContain('href="coverage/boxes.html"');
  });

  test.runIf(POSIX).each(["SIGKILL", "SIGINT"])(
    "leaves the user's files alone when it gets %s in a trial",
    async (signal) => {
      const stall = `const library = /extra-paths = \\[ ?"(.*?)"/.exec(fs.readFileSync("ty.toml", "utf8"))[1];
      if (fs.readFileSync(library + "/boxes/__init__.py", "utf8").includes('step: "')) {
        fs.writeFileSync(__dirname + "/stalled", "");
        const parent = process.ppid;
        while (process.ppid === parent) wait(50);
        process.exit(1);
      }`;
      const work = folder({ "mdtest.toml": PATHS, "real/__init__.py": BOXES, "a.md": REVEAL });
      work.write("bin/fake", `#!${process.execPath}\n${await fakeTy(stall)}`);
      chmodSync(work.path("bin/fake"), 0o755);
      for (const name of ["src", "tmp"]) mkdirSync(work.path(name));
      symlinkSync(work.path("real"), work.path("src/boxes"));
      const running = work.cli(["--coverage", "-c", "ty=bin/fake"], { env: { TMPDIR: work.path("tmp") } });
      await eventually(() => work.list("bin")).toContain("stalled");
      running.kill(signal);
      expect((await running).stdout).toBe("");
      expect([work.read("real/__init__.py"), work.list("real")]).toEqual([BOXES, ["__init__.py"]]);
      if (signal === "SIGINT") expect(readdirSync(path.join(work.cwd, "tmp"))).toEqual([]);
    },
  );
});
