import { mkdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readReport } from "../../../checker/adapters/mypy/output.js";
import { readConcise } from "../../../checker/adapters/ty/output.js";
import { CheckerBlocked, CheckerFailure } from "../../../checker/process/failure.js";
import { BUILT_IN_CHECKERS } from "../../../checker/registry.js";
import {
  check,
  expectPassed,
  failures,
  fence,
  folder,
  named,
  POSIX,
  py,
  section,
  statuses,
  TYPE_CHECKERS,
} from "../../harness.js";

const ALL_TYPE_CHECKERS = [...TYPE_CHECKERS, "basedpyright"];
const withLib = (type) =>
  section(
    type,
    named("lib.py", `def f() -> ${type}: raise SystemExit`),
    py(`import lib\nreveal_type(lib.f())  # revealed: ${type}`),
  );

/** What every type checker must get right, alone and in company. */
const COMMON = [
  section("Syntax error", py("x = 1 +  # error\ny = 2")),
  section(
    "Reveal over lines",
    py('reveal_type(\n    "x.py:3: error: # y"  # revealed: Literal["x.py:3: error: # y"]\n)'),
  ),
  section("Columns", py('s = "😀é";\tprint(nope)  # error: 17 [unresolved-reference]')),
  section("Unannotated", py('def f():\n    x: int = "a"  # error: [invalid-assignment]')),
  section("Imports itself", py("import mdtest_snippet")),
  section("Missing twice", py("import nope  # error: [import-not-found]")),
  section("Missing twice", py("import nope  # error: [import-not-found]")),
  section("Imports a submodule", py("import xml.dom\nprint(xml.dom)")),
  section("Stub", fence("pyi", "x: int")),
  withLib("int"),
  withLib("str"),
  section("No lib", named("other.py", ""), py("import lib  # error: [import-not-found]")),
  // pyright looks in the standard library first.
  section(
    "Shadows",
    named("colorsys.py", "own = 1"),
    py("from colorsys import own  # pyright-error  # basedpyright-error"),
  ),
  section("Not shadowed", named("other.py", ""), py("from colorsys import own  # error")),
  section(
    "Environment",
    fence("toml", '[environment]\npython-version = "3.13"\npython-platform = "win32"\nextra-paths = ["/more"]'),
    named("/more/extra.py", ""),
    py("import extra\nfrom os import startfile\nfrom typing import TypeIs"),
  ),
];

describe.each(ALL_TYPE_CHECKERS)("%s", (checker) => {
  const checkers = [checker];

  test("gives each test its own result, in a shared process and alone", async () => {
    const work = folder(
      { "a.md": COMMON.join("") + section("Does not", py("import xml\nprint(xml.dom)")) },
      POSIX ? "a b: é" : "a b é",
    );
    const shared = await work.runSteps({ config: { checkers }, order: { shuffle: "1" } });
    expect(failures({ tests: shared.tests.slice(0, -1) })).toEqual([]);
    expect(shared.summary.skipped).toBe(0);
    expect((await work.run({ checkers, isolate: true })).tests).toEqual(shared.tests);
  });

  test("is not swayed by configuration files or variables around it", async () => {
    const hostile = {
      "ty.toml": '[rules]\nall = "ignore"',
      "mypy.ini": "[mypy]\nignore_errors = true",
      ".mypy.ini": "[mypy]\nignore_errors = true",
      "pyrefly.toml": 'preset = "off"',
      "pyrightconfig.json": '{"typeCheckingMode": "off"}',
      "pyproject.toml": "[tool.zuban]\nignore_errors = true",
      ".gitignore": "*",
      ".git/HEAD": "",
      ".config/ty/ty.toml": '[rules]\nall = "ignore"',
      "leak/leaked.py": "",
    };
    const work = folder({ ...hostile });
    work.write(
      "a.md",
      section("A", py('import leaked  # error\nimport mypy  # error\nimport pip  # error\nx: int = "a"  # error')) +
        withLib("int") +
        withLib("str"),
    );
    const tmp = work.path(".hidden tmp é");
    mkdirSync(tmp);
    const leak = work.path("leak");
    const env = {
      HOME: work.cwd,
      XDG_CONFIG_HOME: work.path(".config"),
      TMPDIR: tmp,
      TY_CONFIG_FILE: work.path("ty.toml"),
      TY_OUTPUT_FORMAT: "junit",
      MYPYPATH: leak,
      PYTHONPATH: leak,
      VIRTUAL_ENV: leak,
      FORCE_COLOR: "1",
    };
    expectPassed(JSON.parse((await work.cli(["a.md", "-c", checker, "--reporter", "json"], { env })).stdout), 3);
  });

  test("sees a change of the user's own package, of the same size and in the same second", async () => {
    const suite = (type) => py(`import own\nreveal_type(own.x)  # revealed: ${type}`);
    const work = folder({
      "mdtest.toml": 'paths = ["src"]',
      "src/own.py": "x: int\ny: int = ''",
      "a.md": suite("int"),
    });
    expectPassed(await work.run({ checkers }), 1);
    work.write("src/own.py", "x: str\ny: int = ''");
    work.write("a.md", suite("str"));
    expectPassed(await work.run({ checkers }), 1);
  });
});

describe.each(BUILT_IN_CHECKERS)("$name", ({ name, distribution }) => {
  test("works in its oldest supported release", async () => {
    const markdown = name === "ruff" ? section("A", py("import os  # error: [unused-import]")) : COMMON.join("");
    const report = await check(markdown, { checkers: [`${name}@${distribution.oldest}`] });
    expectPassed(report, name === "ruff" ? 1 : COMMON.length);
  });

  test.runIf(POSIX)("never passes a test when its executable says nothing", async () => {
    expect(failures(await check(py("x = 1"), { checkers: [`${name}=true`] }))).toMatchObject([{ kind: "crash" }]);
  });

  test("fails on a table that it does not understand", async () => {
    const report = await check(fence("toml", `[${name}]\nno_such_setting = 1`) + py("x = 1"), { checkers: [name] });
    expect(failures(report)).toMatchObject([{ message: expect.stringMatching(/no.such.setting/) }]);
  });
});

test("a table named after a checker reaches it whole", async () => {
  const tables = `[ty.rules]\ninvalid-assignment = "ignore"\n[pyright]\nreportAssignmentType = false\n[pyrefly.errors]\nbad-assignment = false
[[mypy.overrides]]\nmodule = "mdtest_snippet"\ndisable_error_code = ["assignment"]\n[zuban]\ndisable_error_code = ["assignment"]`;
  const markdown = section("A", py('x: int = "a"')) + section("B", py('y: int = "a"'));
  expectPassed(await folder({ "mdtest.toml": tables, "a.md": markdown }).run({ checkers: TYPE_CHECKERS }), 10);
});

test("a project's own checker configuration is used on request", async () => {
  const files = {
    "mypy.ini": "[mypy]\nfiles = src\n[mypy-mdtest_snippet]\ndisable_error_code = assignment,\n  misc",
    "pyrightconfig.json": '{\n// why\n"include": ["src"], "reportAssignmentType": false,\n}',
    "pyproject.toml": '[tool.ty.rules]\ninvalid-assignment = "ignore"',
    "a.md": py('x: int = "a"'),
  };
  const work = folder(files);
  const checkers = ["ty", "mypy", "pyright"];
  expect((await work.run({ checkers })).summary.failed).toBe(3);
  work.write("mdtest.toml", '[config-files]\nmypy = "mypy.ini"\npyright = "pyrightconfig.json"\nty = "pyproject.toml"');
  expectPassed(await work.run({ checkers }), 3);
});

test("a setting that a checker cannot honour skips the test, with the reason", async () => {
  const report = await check(fence("toml", 'environment.python-platform = "all"') + py("x = 1"), {
    checkers: ["mypy", "ty"],
  });
  expect(report.tests).toMatchObject([
    { status: "skipped", reason: expect.stringContaining("it checks for one platform at a time") },
    { status: "passed" },
  ]);
});

test("a linter skips a test of nothing but reveals, and runs one with its own assertions", async () => {
  const markdown =
    section("A", py("reveal_type(1)  # revealed: str")) +
    section("B", py("import os  # ruff-error: [F401]\n\nreveal_type(1)  # revealed: int"));
  expect(statuses(await check(markdown, { checkers: ["ruff"] }))).toEqual(["skipped", "passed"]);
});

test("ty's snapshots show the unsafe fix that its command line hides", async () => {
  const code =
    'from typing import TypedDict\nclass A(TypedDict):\n    name: str\ndef f(a: A):\n    a["nane"]  # snapshot';
  expect(failures(await check(py(code), { checkers: ["ty@0.0.74"] }))[0].actual).toMatch(
    /5 \+ {5}a\["name"\].*unsafe fix/s,
  );
});

test.each(["ty", "ty@0.0.74"])("on %s a script has its own rules, and the test's environment", async (checker) => {
  const script =
    '# /// script\n# [tool.ty.rules]\n# unresolved-reference = "ignore"\n# ///\nimport lib, os\nprint(nope, os.startfile)';
  const blocks = [
    fence("toml", 'environment.python-platform = "win32"\nrules.invalid-assignment = "ignore"'),
    named("lib.py", 'x: int = nope or ""  # error: [unresolved-reference]'),
    py(`${script}\nx: int = ""  # error: [invalid-assignment]\n1 / 0  # error: [division-by-zero]`),
  ];
  expectPassed(await check(blocks.join("\n"), { checkers: [checker] }), 1);
});

test("any output gives diagnostics or a failure of the checker", () => {
  const parts = [
    "src/a.py",
    ":1",
    ":2:3:4",
    ": error: ",
    ": note: ",
    "error[a] ",
    "  [code]",
    "\n",
    "\nFound 1 diagnostic",
    "\nAll checks passed!",
    " --> ",
    "  | --",
  ];
  const closings = [
    "",
    "\nSuccess: no issues found in 1 source file",
    "\nFound 1 error in 1 file (errors prevented further checking)",
  ];
  const text = fc
    .tuple(fc.array(fc.oneof(fc.constantFrom(...parts), fc.string())), fc.constantFrom(...closings))
    .map(([pieces, end]) => pieces.join("") + end);
  const readers = [
    (output) => readReport(output, 1, { root: "/", files: [] }),
    (output) => readConcise(output, String),
  ];
  fc.assert(
    fc.property(text, fc.constantFrom(0, 1, 2), fc.constantFrom(...readers), (stdout, status, read) => {
      try {
        return read({ stdout, stderr: "", status }).every(({ start }) => !start || Number.isInteger(start.line));
      } catch (error) {
        return error instanceof CheckerFailure || error instanceof CheckerBlocked;
      }
    }),
    { seed: 8, numRuns: 5000 },
  );
});

describe("characters in a folder's name that a checker could take for a pattern or a variable", () => {
  const NAME = "build [1] [ {a,b} $name é";
  const WRONG = 'size: int = "a"  # error: [invalid-assignment]';
  const runIn = async (work, tmp, args) => {
    mkdirSync(tmp, { recursive: true });
    const env = { TMPDIR: tmp, TEMP: tmp, TMP: tmp };
    return JSON.parse((await work.cli([...args, "--reporter", "json"], { env })).stdout);
  };

  test("in the temporary folder", async () => {
    const stages = [named("lib.py", ""), py(`import lib\n${WRONG}`), fence("py stage=2", `import lib\n\n${WRONG}`)];
    const work = folder({ "a.md": stages.join("\n"), "lint.md": py("import os  # error: [F401]") });
    expectPassed(await runIn(work, work.path(NAME), ["a.md", "-c", TYPE_CHECKERS.join(",")]), 5);
    expectPassed(await runIn(work, work.path(NAME), ["lint.md", "-c", "ruff"]), 1);
  });

  test("in the project's folder", async () => {
    const files = {
      "mdtest.toml": 'paths = ["src"]',
      "src/lib.py": "",
      "a.md": py(`import lib\n${WRONG}`),
      "test_a.py": `import lib\n${WRONG}\n`,
    };
    const work = folder(files, NAME);
    expectPassed(await runIn(work, work.path("../tmp"), ["a.md", "test_a.py", "-c", TYPE_CHECKERS.join(",")]), 10);
  });

  test.runIf(POSIX)("pyright cannot escape a wildcard, so the user is told what to do", async () => {
    const work = folder({ "a.md": py(WRONG) });
    const report = await runIn(work, work.path("what?*"), ["a.md", "-c", "pyright,zuban"]);
    expect(failures(report)).toMatchObject([{ message: expect.stringMatching(/^pyright .* Set TMPDIR/) }]);
  });
});
