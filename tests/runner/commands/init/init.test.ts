import { expect, test } from "vitest";
import { BUILT_IN_CHECKERS } from "../../../../checker/registry.js";
import { inspectProject } from "../../../../runner/provide/project/inspect.js";
import { layoutOf } from "../../../../runner/provide/project/layout.js";
import { displayPath } from "../../../../runner/text/paths.js";
import { expectPassed, folder } from "../../../harness.js";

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
  expect(work.read("tests/typing/api.md")).toContain(`# Module ${module}\n`);
  expect((await work.run()).summary).toEqual({ passed: 2, failed: 0, skipped: 0 });
  expect(await work.cli(["init"])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("never overwritten") });
});

test("settings that turn a checker off do not apply to the first suite", async () => {
  const work = folder({
    "shapes/__init__.py": "",
    "ty.toml": '[[overrides]]\ninclude = ["tests"]\nrules.all = "ignore"',
  });
  expect((await work.cli(["init", "-c", "ty"])).exitCode).toBe(0);
  work.write("tests/typing/more.md", "```py\nlen(1)\n```\n");
  expect((await work.cli()).exitCode).toBe(1);
});

test("init guards every typed package of a distribution", async () => {
  const packages = ["shapes", "shape", "_shapes"].flatMap((name) => [
    `src/${name}/__init__.py`,
    `src/${name}/py.typed`,
  ]);
  const work = folder({
    "pyproject.toml": '[project]\nname = "shapes"',
    ...Object.fromEntries(packages.map((file) => [file, ""])),
  });
  await work.cli(["init", "-c", "ty"]);
  expect(work.read("tests/typing/api.md").match(/(?<=api: )\w+/g)).toEqual(["shapes", "shape"]);
  expect(work.read("mdtest.toml")).toContain('typed-packages = ["src/shapes", "src/_shapes", "src/shape"]');
});

test("init needs a project", async () => {
  const work = folder();
  expect([(await work.cli(["init"])).stderr, work.list()]).toEqual([expect.stringContaining("no Python package"), []]);
});

const PACKAGE = { "shapes/__init__.py": "" };
const under = (root) => ({ [`${root}/shapes/__init__.py`]: "" });

test.each([
  [
    "Poetry",
    {
      ...under("lib"),
      "pyproject.toml":
        '[tool.poetry]\nname = "shapes"\ndependencies = { python = "^3.11", a = "^0.2.1", b = { version = "~1.2", extras = ["x"], python = "<3.12" }, c = { version = "*", optional = true } }',
    },
    {
      roots: ["lib"],
      pythonVersion: "3.11",
      dependencies: ["a>=0.2.1,<0.3", "b[x]>=1.2,<1.3; python_version < '3.12'"],
    },
  ],
  [
    "dynamic dependencies",
    {
      ...PACKAGE,
      "pyproject.toml": 'tool.setuptools.dynamic.dependencies.file = "a.txt"',
      "a.txt": "-r b.txt\n--pre\na>=1 \\\n  --hash=sha256:0  # why",
      "b.txt": "b",
    },
    { dependencies: ["b", "a>=1"] },
  ],
  [
    "setup.cfg",
    {
      ...under("code"),
      "setup.cfg":
        "[metadata]\nname = shapes\n[options]\npython_requires = >=3.12\npackage_dir =\n  =code\ninstall_requires =\n  a; os_name == 'nt'\n  b",
    },
    { roots: ["code"], pythonVersion: "3.12", dependencies: ["a; os_name == 'nt'", "b"] },
  ],
  [
    "setup.py",
    { ...PACKAGE, "setup.py": "NEEDS = [\n  'a>=1',  # why\n]\nsetup(name='shapes', install_requires=NEEDS)" },
    { dependencies: ["a>=1"], advice: [] },
  ],
  [
    "a build that alone knows",
    { ...PACKAGE, "setup.py": "setup(name='shapes', install_requires=read())" },
    { advice: [expect.stringContaining("project.dependencies")] },
  ],
  [
    "a workspace",
    {
      ...under("p/one/src"),
      "p/two/two.py": "",
      "scripts/a.py": "",
      "pyproject.toml": 'tool.uv.workspace.members = ["p/*"]',
      "p/one/pyproject.toml": '[project]\nname = "shapes"\ndependencies = ["two", "a"]',
      "p/two/pyproject.toml": 'project.name = "two"',
    },
    { roots: ["p/one/src", "p/two"], dependencies: ["a"] },
  ],
  [
    "a compiled extension",
    { ...under("py"), "pyproject.toml": '[tool.maturin]\npython-source = "py"\nmodule-name = "shapes._core"' },
    { roots: ["py"], advice: [] },
  ],
  [
    "stubs and settings",
    {
      "shapes-stubs/__init__.pyi": "",
      "pyproject.toml":
        'project.name = "shapes-stubs"\ndependency-groups.dev = ["pytest", "types-a", "b>1", "shapes"]\ntool.mypy.plugins = ["b.mypy"]\ntool.pyright = {}',
    },
    {
      dependencies: ["types-a", "b>1", "shapes"],
      configFiles: {
        mypy: "pyproject.toml",
        zuban: "pyproject.toml",
        pyright: "pyproject.toml",
        basedpyright: "pyproject.toml",
      },
    },
  ],
  [
    "a plugin",
    { ...PACKAGE, "shapes/contrib/mypy_plugin.py": "from mypy.plugin import Plugin\ndef plugin(version: str): ..." },
    { tables: { mypy: { plugins: ["shapes.contrib.mypy_plugin"] } } },
  ],
])("init reads %s", (_, files, found) => {
  const { cwd } = folder(files, "shapes");
  const project = inspectProject(layoutOf(cwd), BUILT_IN_CHECKERS);
  expect({
    ...project,
    roots: project.roots.map((root) => displayPath(root, cwd)),
    module: layoutOf(cwd).codes[0].module,
  }).toMatchObject({ ...found, module: "shapes" });
});

test.each([[["init", "import"]], [["import", "init"]]])("%j make one set-up", async (order) => {
  const work = folder({
    "src/shapes/__init__.py": "size: int",
    "README.md": "```python\nimport shapes\n```",
    "cases/test_a.yml":
      '- case: a\n  main: |\n    import shapes\n    reveal_type(shapes.size)  # N: Revealed type is "int"',
  });
  const commands = { init: ["init", "-c", "ty"], import: ["import", "cases", "--out", "tests/typing"] };
  const printed = [(await work.cli(commands[order[0]])).stdout, (await work.cli(commands[order[1]])).stdout];
  expect(printed[0].includes("mdtest import cases --out tests/typing/imported")).toBe(order[0] === "init");
  expect(printed.join()).toContain("mdtest run README.md --preset docs");
  const report = await work.run();
  expectPassed(report, 2);
  expect(report.tests.map(({ checker }) => checker).sort()).toEqual(["mypy", "ty"]);
});

test("init in a subfolder of a project that is set up writes nothing, unless that is a project without tests", async () => {
  const work = folder({
    "mdtest.toml": 'include = ["tests/**/*.md"]',
    "tests/a.md": "",
    "tests/helpers.py": "",
    "part/pyproject.toml": 'project.name = "part"',
    "part/part.py": "",
  });
  expect(await work.cli(["init", "tests"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("already applies to this folder"),
  });
  expect(work.list("tests")).toEqual(["a.md", "helpers.py"]);
  expect((await work.cli(["init", "part", "-c", "ty"])).exitCode).toBe(0);
});

test("init writes settings only for its checkers, without headers, and names what it does not read", async () => {
  const work = folder({
    "pyproject.toml":
      'project.name = "shapes"\ntool.mypy.strict = true\ntool.ty.rules = {}\ntool.pixi.dependencies.attrs = "*"',
    "shapes.py": "",
  });
  expect((await work.cli(["init", "-c", "ty"])).stdout).toContain("does not read dependencies from [tool.pixi]");
  expect(work.read("mdtest.toml")).not.toMatch(/mypy|^\[/m);
});

test("each checker gets only the type tests that the project runs it on, and a private package is none", async () => {
  const test = "from typing_extensions import assert_type\nassert_type(input(), str)\n";
  const work = folder({
    "pyproject.toml": 'project.name = "shapes"',
    Makefile: "check:\n\tmypy tests/typing/a.py tests/typing/b.py\n\tty check tests/typing/a.py\n",
    "src/shapes/__init__.py": "",
    "src/_contest/a.py": test,
    ...Object.fromEntries(["a", "b", "c"].map((name) => [`tests/typing/${name}.py`, test])),
  });
  expect((await work.cli(["init"])).stdout).toContain("The project runs no checker on tests/typing/c.py");
  const ran = (await work.run()).tests.filter(({ status }) => status === "passed");
  expect(ran.map(({ file, checker }) => `${file.at(-4)} ${checker}`)).toEqual(["a mypy", "a ty", "b mypy"]);
});

test("a member of a workspace gets the checkers, pins and settings of the root", async () => {
  const work = folder({
    "pyproject.toml":
      'project = { name = "root", requires-python = ">=3.11" }\ndependency-groups.dev = ["ty==1.5.0"]\ntool.uv.workspace.members = ["a"]\ntool.ty.rules.division-by-zero = "error"',
    Makefile: "check:\n\tty check a\n",
    "a/pyproject.toml": 'project.name = "a"',
    "a/src/a/__init__.py": "",
    "a/tests/typing/t.py":
      "from typing import assert_type\nassert_type(input(), str)\n1 / 0  # ty: ignore[division-by-zero]\n",
  });
  const { exitCode, stdout } = await work.cli(["init"], { cwd: work.path("a") });
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining("1 passed, 0 failed  (ty 1.5.0, 1 file)")]);
  expect(work.read("a/mdtest.toml")).toContain('checkers = ["ty@project"]');
});
