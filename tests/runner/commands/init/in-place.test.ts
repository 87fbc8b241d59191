import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { BUILT_IN_CHECKERS } from "../../../../checker/registry.js";
import { adopt } from "../../../../runner/commands/init/adopt.js";
import { layoutOf } from "../../../../runner/provide/project/layout.js";
import { folder, kinds } from "../../../harness.js";

const ASSERTS = "from typing_extensions import assert_type\nassert_type(len(''), int)\n";
const PROJECT = 'project.name = "boxes"\n';

async function adopted(files) {
  const { cwd } = folder({ "pyproject.toml": PROJECT, "src/boxes/__init__.py": "", ...files });
  return adopt(layoutOf(cwd), BUILT_IN_CHECKERS);
}

test("init takes tests in place, tells its own findings from the checker's, and still notices a break", async () => {
  const use = [
    "from typing_extensions import assert_type",
    "from boxes import size",
    "assert_type(size(), int)",
    "size()  # type: ignore[call-arg]",
    "size(1)",
    "def never() -> None:",
    "    raise ValueError",
    "    assert_type(size(), str)",
  ].join("\n");
  const work = folder({
    "pyproject.toml": `${PROJECT}[tool.mypy]\npython_version = "3.11"`,
    "src/boxes/__init__.py": "def size() -> int:\n    return 1",
    "checks/use.py": use,
  });
  const { exitCode, stdout } = await work.cli(["init"]);
  expect(stdout).toMatch(
    /mdtest finds 2 failures.*\n.*use.py:4 .*\n.*use.py:8 .*\n\nThe checkers report 1 failure.*\n.*use.py:5 /,
  );
  expect([exitCode, work.read("checks/use.py")]).toEqual([0, use]);
  expect(work.list()).toEqual(["checks", "mdtest-baseline.toml", "mdtest.toml", "pyproject.toml", "src"]);
  work.write("src/boxes/__init__.py", "def size() -> str:\n    return ''");
  expect(kinds(await work.run())).toEqual(["unexpected@3"]);
});

test("a package that loses its py.typed file fails the run", async () => {
  const work = folder({
    "pyproject.toml": PROJECT,
    "src/boxes/__init__.py": "",
    "src/boxes/py.typed": "",
    "checks/use.py": ASSERTS,
  });
  expect((await work.cli(["init", "-c", "ty"])).exitCode).toBe(0);
  rmSync(work.path("src/boxes/py.typed"));
  expect(await work.cli([])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("`src/boxes/py.typed` is missing"),
  });
});

const NOX = `import nox
@nox.parametrize("tool", ["pyright", "ty"])
def types(session, tool):
    session.run(*COMMANDS[tool], "checks")
def lint(session, tool):
    session.install("pyrefly")
    session.run(tool, "-m", "pytest", "checks")`;
const workflow = (matrix, run) =>
  `jobs:\n  types:\n    strategy:\n      matrix: ${matrix}\n    steps:\n      - run: ${run.replaceAll("<", "${{ matrix.").replaceAll(">", " }}")}`;

test.each([
  ["a parametrized function of nox", { "noxfile.py": NOX }, { checkers: ["ty", "pyright"] }],
  [
    "a matrix of GitHub Actions",
    {
      ".github/workflows/ci.yml": workflow(
        "{tool: [mypy], include: [{tool: pyrefly check}], v: [3.10, 3.13]}",
        "<tool> --python-version <v> checks",
      ),
    },
    { checkers: ["mypy", "pyrefly"], pythonVersion: ["3.10", "3.13"] },
  ],
])("init follows the commands in %s", async (_, files, draft) => {
  expect((await adopted({ "checks/use.py": ASSERTS, ...files })).draft).toMatchObject(draft);
});

test("files of one name in two folders are both checked, and `exclude-for` skips a file for one checker", async () => {
  const work = folder({
    "mdtest.toml": 'include = ["checks/**/*.py"]\ncheckers = ["mypy", "ty"]\nexclude-for.ty = ["checks/b/**"]',
    "checks/a/use.py": "len('')",
    "checks/b/use.py": "len(1)",
    "checks/c/helper.py": "",
    "checks/d/other.py": "import helper",
  });
  const { tests } = await work.run();
  expect(
    tests
      .filter(({ status }) => status !== "passed")
      .map(({ file, checker, status }) => `${file} ${checker} ${status}`)
      .sort(),
  ).toEqual([
    "checks/b/use.py mypy failed",
    "checks/b/use.py ty skipped",
    "checks/d/other.py mypy failed",
    "checks/d/other.py ty failed",
  ]);
});

test.each([
  [
    "one file among ordinary tests",
    { "tests/test_a.py": "", "tests/test_b.py": "", "tests/test_c.py": ASSERTS },
    ["tests/test_c.py"],
  ],
  [
    "the folders beside one with assertions, without their harness",
    { "tests/typing/test_all.py": "", "tests/typing/data/good/a.pyi": ASSERTS, "tests/typing/data/bad/a.py": "" },
    ["tests/typing/data/**/*.py", "tests/typing/data/**/*.pyi"],
  ],
  [
    "a folder that a command names",
    { "checks/a.py": "", Makefile: "types:\n\tuv run mypy src checks" },
    ["checks/**/*.py"],
  ],
  [
    "tests inside the package",
    { "src/boxes/a.py": ASSERTS, "src/boxes/_tests/types/a.py": ASSERTS },
    ["src/boxes/_tests/types/**/*.py"],
  ],
  [
    "no ordinary tests or examples",
    { "tests/test_types.py": "", "examples/a.py": ASSERTS, "mypy.ini": "[mypy]\nfiles = tests" },
    undefined,
  ],
])("init finds %s", async (_, files, include) => {
  expect((await adopted(files))?.draft.include).toEqual(include);
});

test.each([
  [
    "a lock file, and only the packages that the tests need",
    {
      "pyproject.toml": `${PROJECT}dependency-groups.types = ["mypy", "types-a", "PyYAML>=5", "unused"]`,
      "uv.lock": '[[package]]\nname = "mypy"\nversion = "1.20.0"\n[[package]]\nname = "pyyaml"\nversion = "6.0.2"',
      "checks/b.py": "import yaml",
    },
    { checkers: ["mypy@project"], dependencies: ["types-a", "PyYAML>=5"] },
  ],
  [
    "flags that win over a config file",
    {
      "types.ini": "[mypy]\nwarn_return_any = False",
      "tox.ini":
        "[testenv]\ndeps = mypy<2,>=1.16\ncommands = python -m mypy --strict --config-file=types.ini \\\n  --python-version 3.12 {posargs:checks}",
    },
    {
      checkers: ["mypy@1.16"],
      configFiles: { mypy: "types.ini" },
      pythonVersion: "3.12",
      tables: { mypy: { strict: true, warn_return_any: true } },
    },
  ],
  [
    "a workflow, a hook that is too old, and files that are left out",
    {
      ".github/workflows/ci.yml":
        "jobs:\n  a:\n    steps:\n      - uses: someone/pyright-action@v3\n        with: { project: other.json }",
      ".pre-commit-config.yaml":
        "repos:\n  - repo: https://example.com/mirrors-mypy\n    rev: v0.900\n    hooks: [{ id: mypy }]",
      "other.json": '{ "ignore": ["checks/b.py"] }',
      "checks/b.py": ASSERTS,
    },
    {
      checkers: ["mypy@1.15.0", "pyright"],
      configFiles: { pyright: "other.json" },
      excludeFor: { pyright: ["checks/b.py"] },
    },
  ],
  [
    "no checker that is only run on the library",
    {
      "noxfile.py":
        'import nox\ndef types(session):\n    session.run("ty", "check", "src")\n    session.run("pyright", "checks")',
    },
    { checkers: ["pyright"] },
  ],
  [
    "a package beside its tests",
    { "parts/lids/src/lids.py": "", "parts/lids/tests/a.py": `import lids\n${ASSERTS}` },
    { roots: [expect.stringMatching(/work.src$/), expect.stringMatching(/lids.src$/)] },
  ],
  [
    "the flags of the hooks that see the tests",
    {
      ".pre-commit-config.yaml":
        "repos:\n  - hooks:\n      - { id: mypy, exclude: ^docs/, args: [--strict] }\n      - { id: mypy, files: ^src/, args: [--warn-unreachable] }",
    },
    { tables: { mypy: expect.toSatisfy((table) => Object.keys(table).join() === "strict") } },
  ],
  [
    "a typeshed",
    { "stdlib/VERSIONS": "", "requirements-dev.txt": "mypy", ".python-version": "3.13.1" },
    { pythonVersion: "3.13", tables: { mypy: { custom_typeshed_dir: "." } } },
  ],
])("init takes over %s", async (_, files, draft) => {
  expect((await adopted({ "checks/a.py": ASSERTS, ...files })).draft).toMatchObject(draft);
});

test("init names a harness, and a malformed file that it can do without", async () => {
  const { plans, advice } = await adopted({
    "checks/a.py": ASSERTS,
    "tests/test_types.py": 'from mypy import api\napi.run(["--strict", path])',
    ".github/workflows/ci.yml": "a: 1\nb: [",
  });
  expect(plans).toMatchObject([{ calls: [{ isHarness: true }], table: { strict: true } }]);
  expect(advice).toEqual([expect.stringMatching(/ci\.yml:2 could not be read, so it was ignored: invalid YAML/)]);
});

test.each([
  ["ty check --ignore invalid-assignment", { ty: { rules: { "invalid-assignment": "ignore" } } }],
  ["zuban mypy --strict", { zuban: { mode: "mypy", strict: true } }],
  ["pyrefly check --error implicit-any,unused-ignore", { pyrefly: { errors: { "implicit-any": "error" } } }],
])("init hands on the flags of `%s`", async (command, tables) => {
  const { draft, advice } = await adopted({ justfile: `types:\n    ${command} checks`, "checks/a.py": ASSERTS });
  expect([draft.tables, advice]).toMatchObject([tables, []]);
});

test("init names the flags that it does not hand on", async () => {
  const justfile = "types:\n    mypy --strict --pretty --follow-imports silent checks";
  const { advice } = await adopted({ justfile, "checks/a.py": ASSERTS });
  expect(advice).toEqual([expect.stringContaining("runs mypy with --follow-imports, which mdtest does not pass on")]);
});

test("init leaves ty to take its version from requires-python", async () => {
  const { draft } = await adopted({
    "pyproject.toml": `${PROJECT}project.requires-python = ">=3.10"\n[tool.ty]\n[tool.mypy]`,
    ".python-version": "3.12",
    "checks/a.py": ASSERTS,
  });
  expect([draft.pythonVersion, draft.tables]).toEqual([undefined, { mypy: { python_version: "3.12" } }]);
});
