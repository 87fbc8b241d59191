import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { namedPython } from "../../../runner/provide/python.js";
import { toPosix } from "../../../runner/text/paths.js";
import { expectPassed, failures, fence, folder, named, py, section, TYPE_CHECKERS } from "../../harness.js";

const CONFIG = 'paths = ["src"]\n';

/** For each package: its modules, and the line of `__init__.py` or the place of the fault. */
const LIBRARIES = {
  gone_name: [{ __init__: "from ._core import grow as grow", _core: "" }, "__init__.py:1"],
  gone_module: [{ __init__: "from ._core import grow as grow" }, "__init__.py:1"],
  lost_dependency: [{ __init__: "from . import a", a: "from . import b", b: "size = 1\nimport absent" }, "b.py:2"],
  annotation: [{ __init__: 'def grow(\n    step: "Step",\n) -> None: ...' }, "__init__.py:2"],
  dotted: [{ __init__: "from . import a\nsize: a.Size", a: "" }, "__init__.py:2"],
  alias: [{ __init__: "from . import a\ngrow = a.grow", a: "" }, "__init__.py:2"],
  value: [{ __init__: "from . import a\ngrow = staticmethod(a.grow)", a: "" }, "__init__.py:2"],
  method: [{ __init__: "class Box: ...\ngrow = Box.grow" }, "__init__.py:2"],
  climbing: [{ __init__: "from . import a", a: "from ....up import grow" }, "a.py:1"],
  optional: [{ __init__: "import re\nfound = re.match('a', 'a')\ngroup = found.group\ngrow = lambda: undefined" }],
  lazy: [{ __init__: "def grow() -> None:\n    from . import a", a: "import absent" }],
  base: [{ __init__: "class Box(Base): ..." }, "__init__.py:1"],
  member: [{ __init__: "class Box:\n    def __init__(self) -> None:\n        self.size: Size = 1" }, "__init__.py:3"],
  syntax: [{ __init__: "from . import a", a: "def grow() -> None:\n    size = = 1" }, "a.py:2"],
  sound: [{ __init__: "size: int = 'large'" }],
  body: [{ __init__: "def grow() -> None:\n    import absent\n    size: Size = len(undefined, 1)" }],
  silenced: [{ __init__: "import absent  # type: ignore" }],
  not_imported: [{ __init__: "", a: "import absent" }],
  stubbed: [{ __init__: "import absent", "__init__.pyi": "" }],
  guarded: [{ __init__: 'import sys\nif sys.platform == "win32":\n    from . import a', a: "import absent\n= 1" }],
};

function libraryFiles() {
  const entries = Object.entries(LIBRARIES).flatMap(([name, [modules]]) =>
    Object.entries(modules).map(([file, code]) => [`src/${name}/${file.replace(/^\w+$/, "$&.py")}`, `${code}\n`]),
  );
  return Object.fromEntries(entries);
}

const placesOf = (result) => [...new Set(result.failures.map(({ kind, file, line }) => `${kind} ${file}:${line}`))];

test.each(TYPE_CHECKERS)("on %s, a test fails at the line that breaks the types of its library", async (checker) => {
  const names = Object.keys(LIBRARIES);
  const report = await folder({
    "mdtest.toml": `${CONFIG}include = ["*.md", "checks/*.py"]`,
    "a.md": names.map((name) => section(name, py(`import ${name}`))).join(""),
    ...Object.fromEntries(names.map((name) => [`checks/use_${name}.py`, `import ${name}\n`])),
    ...libraryFiles(),
  }).run({ checkers: [checker] });
  const expected = Object.entries(LIBRARIES).flatMap(([name, [, place]]) =>
    [`a.md - ${name}`, `use_${name}.py`].map((title) => [title, place ? [`library src/${name}/${place}`] : []]),
  );
  expect(Object.fromEntries(report.tests.map((one) => [one.name, placesOf(one)]))).toEqual(
    Object.fromEntries(expected),
  );
});

describe("a library that lacks a dependency", () => {
  const project = (files = {}) =>
    folder({
      "mdtest.toml": CONFIG,
      "src/boxes/__init__.py": "from absent import Label\n\ndef label() -> Label: ...\ndef size() -> int: ...\n",
      "a.md": ["One", "Two"].map((title) => section(title, py("import boxes\nboxes.label().nothing"))).join(""),
      ...files,
    });

  test("is shown once, and fails each test in every report", async () => {
    const work = project();
    const formats = ["concise", "github", "sarif", "gitlab", "junit"];
    const { stdout, exitCode } = await work.cli([
      "--reporter",
      "full",
      ...formats.flatMap((one) => ["--reporter", `${one}=out/${one}`]),
    ]);
    expect([exitCode, stdout.match(/__init__.py:1/g).length]).toEqual([1, 1]);
    expect(stdout).toContain("Code that 2 tests import");
    const counts = formats.map((one) => work.read(`out/${one}`).match(/src\/boxes\/__init__.py/g).length);
    expect(counts).toEqual([1, 1, 1, 1, 2]);
  });

  test("fails a page, and a test that is expected to fail", async () => {
    const work = project({ "a.md": `<!-- xfail -->\n\n${py("import boxes\nlen(1)")}` });
    for (const preset of [undefined, "docs"])
      expect(failures(await work.run({ preset })).map(({ kind }) => kind)).toContain("library");
  });

  test("gets no update", async () => {
    const text = py("import boxes\nreveal_type(boxes.label())  # revealed:\nlen(boxes.label())  # error");
    const work = project({ "a.md": text });
    expect((await work.run({ update: "all" })).summary.failed).toBe(1);
    expect(work.read("a.md")).toBe(text);
  });

  test("can be a known failure, once, until it is fixed", async () => {
    const work = project();
    const source = work.read("src/boxes/__init__.py");
    await work.run({ baseline: "update" });
    expect(work.read("mdtest-baseline.toml").match(/^\[\[.*/gm)).toEqual(["[[library]]"]);
    work.write("src/boxes/__init__.py", `# Moved.\n${source}`);
    expect(await work.run()).toMatchObject({ summary: { passed: 2, known: 1 }, errors: [] });
    for (const more of ["import other", "from absent import Tag", "from absent import Label"]) {
      work.write("src/boxes/__init__.py", `${source}${more}\n`);
      expect(failures(await work.run({ testName: "One" }))).toMatchObject([{ kind: "library", line: 5 }]);
    }
    work.write("src/boxes/__init__.py", source.replace("from absent import Label", "from typing import Any as Label"));
    expect((await work.run({ testName: "One" })).errors).toEqual([
      expect.stringContaining("`absent` as missing in `boxes`"),
    ]);
    expect((await work.run({ update: "reveals" })).errors).toEqual([]);
    expect(work.list()).not.toContain("mdtest-baseline.toml");
  });

  test("has a stale entry once no test imports it, and none for a syntax error", async () => {
    const work = project();
    await work.run({ baseline: "update" });
    work.write("a.md", py("size = 1"));
    expect([(await work.run({ filters: ["a.md"] })).errors.length, (await work.run()).errors.length]).toEqual([0, 1]);
    const broken = project({ "src/boxes/__init__.py": "size = = 1\n" });
    expect((await broken.run({ baseline: "update" })).summary.failed).toBe(2);
    expect(broken.list()).not.toContain("mdtest-baseline.toml");
  });

  test.each(["ty", "mypy"])("once known, gets only the updates on %s that do not rest on it", async (checker) => {
    const work = project();
    await work.run({ checkers: [checker], baseline: "update" });
    const text = (type) =>
      py(`import boxes\nreveal_type(boxes.label())  # revealed:\nreveal_type(boxes.size())  # revealed:${type}`);
    work.write("a.md", text(""));
    await work.run({ checkers: [checker], update: "all" });
    expect(work.read("a.md")).toBe(text(" int"));
  });

  test("is recorded by init", async () => {
    const work = folder({
      "pyproject.toml": '[project]\nname = "boxes"',
      "src/boxes/__init__.py": "from absent import Label\n\ndef label() -> Label: ...\n",
    });
    const { exitCode, stdout } = await work.cli(["init", "-c", "ty"]);
    expect([exitCode, stdout]).toEqual([0, expect.stringContaining("src/boxes/__init__.py:1  [ty]")]);
    expect((await work.run()).summary).toEqual({ passed: 1, failed: 0, skipped: 0, known: 1 });
  });

  test("is sound for a test that brings the module, or that does not reach its import", async () => {
    const sections = [
      section("Brings", named("absent.py", "class Label: ..."), py("import boxes")),
      section("Hides", named("boxes.py", ""), py("import boxes")),
      section("Guards", py("import sys\nif sys.version_info >= (3, 13):\n    import boxes")),
    ];
    expectPassed(await project({ "a.md": sections.join("") }).run(), 3);
  });

  test.each([
    ["mypy", '[[tool.mypy.overrides]]\nmodule = "absent"\nignore_missing_imports = true'],
    ["ty", '[[tool.ty.overrides]]\ninclude = ["src/boxes"]\nrules.import-not-found = "ignore"'],
  ])("may silence it in %s's config file, which the suite does not use", async (checker, settings) => {
    expectPassed(await project({ "pyproject.toml": settings }).run({ checkers: [checker] }), 2);
  });

  test("is not excused by the settings of a test, nor by a search path that the test does not have", async () => {
    const work = project({
      "a.md": section("Off", fence("toml", 'rules.import-not-found = "ignore"'), py("import boxes")),
      "ty.toml": 'environment.extra-paths = ["stubs"]',
      "stubs/absent.pyi": "class Label: ...",
    });
    expect((await work.run()).summary.failed).toBe(1);
  });
});

test("the code is found through a checker's search path, beside a test, and in an installed build", async () => {
  const work = folder({
    "mdtest.toml": 'include = ["checks/*.py"]\npython = "env"\nty.environment.extra-paths = ["lib"]',
    "pyproject.toml": '[project]\nname = "boxes"',
    "lib/acme/shelves/__init__.py": "import absent",
    "checks/helper.pyi": "import absent",
    "checks/a.py": "import acme.shelves",
    "checks/b.py": "import helper",
    "checks/c.py": "import boxes, other",
  });
  await execa("python3", ["-m", "venv", "--without-pip", work.path("env")]);
  const site = toPosix(path.relative(work.cwd, (await namedPython(work.path("env"))).packages[0]));
  for (const name of ["boxes", "other"]) {
    work.write(`${site}/${name}-1.dist-info/METADATA`, "");
    work.write(`${site}/${name}/__init__.py`, "import absent");
  }
  expect(failures(await work.run()).map(({ file }) => file)).toEqual([
    "lib/acme/shelves/__init__.py",
    "checks/helper.pyi",
    `${site}/boxes/__init__.py`,
  ]);
});

test.each([
  ["mypy", "[tool.mypy]\nignore_missing_imports = true"],
  ["pyright", "[tool.pyright]\nreportMissingImports = false"],
  ["pyrefly", '[tool.pyrefly]\nignore-missing-imports = ["*"]'],
])(
  "%s's setting for missing imports does not hide the project's own modules, or those that it requires",
  async (checker, settings) => {
    const report = await folder({
      "mdtest.toml": 'include = ["checks/*.py"]\npaths = ["lib"]',
      "pyproject.toml": `[project]\nname = "boxes"\ndependencies = ["Label-Maker>=1"]\n${settings}`,
      "lib/racks.py": "import label_maker",
      "checks/c.py": "import racks",
      "lib/shelves/__init__.py": "import absent\nfrom ._core import grow",
      "checks/a.py": "import absent\nimport boxes",
      "checks/b.py": "import shelves",
    }).run({ checkers: [checker] });
    expect(report.tests.map(placesOf)).toEqual([
      ["unexpected undefined:2"],
      ["library lib/shelves/__init__.py:2"],
      ["library lib/racks.py:1"],
    ]);
  },
);

test("an unchanged library is not checked again, and any change to it is noticed", async () => {
  const files = { "src/boxes/__init__.py": "from .core import grow as grow", "src/boxes/core.py": "grow = 1" };
  const changes = [
    ["src/boxes/core.py", "shrink = 1"],
    ["src/boxes/core.pyi", ""],
  ];
  const projects = changes.map(() => folder({ "mdtest.toml": CONFIG, "a.md": py("import boxes"), ...files }));
  // A file that has only just been written is not trusted to stay as it is.
  await sleep(2100);
  for (const [index, work] of projects.entries()) {
    const checks = async () => (await work.cli(["--verbose"])).all.match(/^ty .* checks /gm).length;
    expect([await checks(), await checks()]).toEqual([2, 1]);
    work.write(...changes[index]);
    expect((await work.cli()).exitCode).toBe(1);
  }
});

test("a page is checked against the working copy", async () => {
  const work = folder({ "src/boxes/__init__.py": "size = 1", "a.md": py("from boxes import size") });
  expectPassed(await work.run({ preset: "docs", filters: ["a.md"] }), 1);
});

test("an xfail is not satisfied by a package that is not found", async () => {
  const xfail = (title, code) => section(title, "<!-- xfail -->\n", py(code));
  const report = await folder({ "a.md": xfail("Lost", "import boxes") + xfail("Known", "import os.nothing") }).run();
  expect(report.tests.map(({ status }) => status)).toEqual(["failed", "passed"]);
});

test("a run of pages fails if comments turn the checker off for every example", async () => {
  const report = await folder({ "a.md": py("# type: ignore\nlen(1)") }).run({ preset: "docs" });
  expect(report.errors).toEqual([expect.stringContaining("no example was checked")]);
});

test("a shared block fails its tests unless one of them reaches it", async () => {
  const shared = `# All\n\n<!-- shared -->\n\n${fence("py only=python>=3.12", "size = 1")}\n${section("Old", py("pass"))}`;
  const newer = section("New", fence("toml", 'environment.python-version = "3.12"'), py("pass"));
  const report = await folder({ "a.md": shared, "b.md": shared + newer }).run();
  expect(report.tests.map(({ status }) => status)).toEqual(["failed", "passed", "passed"]);
});

test.each([
  ["mypy", "[tool.mypy]\nignore_errors = true\nimplicit_reexport = false"],
  ["ty", '[[tool.ty.overrides]]\ninclude = ["src"]\nrules.all = "ignore"'],
  ["pyright", '[tool.pyright]\nignore = ["src"]'],
  ["pyrefly", '[tool.pyrefly]\npreset = "off"'],
])("turning %s off for the library silences only its imports of other packages", async (checker, settings) => {
  const report = await folder({
    "mdtest.toml": `${CONFIG}include = ["*.md", "*.py"]`,
    "pyproject.toml": settings,
    "src/boxes/__init__.py": "import absent\nfrom .racks import Path\nfrom .racks import grow",
    "src/boxes/racks.py": "from pathlib import Path",
    "a.md": py("import boxes"),
    "b.py": "import boxes",
  }).run({ checkers: [checker] });
  expect(report.tests.map(placesOf)).toEqual(Array(2).fill(["library src/boxes/__init__.py:3"]));
});

test("an update keeps the library's known failures while a new one hides them", async () => {
  const files = { "src/boxes/__init__.py": "from . import core", "src/boxes/core.py": "import absent" };
  const work = folder({ "mdtest.toml": CONFIG, "a.md": py("import boxes"), ...files });
  await work.run({ baseline: "update" });
  const before = work.read("mdtest-baseline.toml");
  work.write("src/boxes/__init__.py", "from . import cor");
  await work.run({ update: "reveals" });
  expect(work.read("mdtest-baseline.toml")).toBe(before);
});
