import path from "node:path";
import { expect, test } from "vitest";
import { patternsBelow } from "../../../checker/settings/files.js";
import {
  expectPassed,
  failures,
  fence,
  folder,
  kinds,
  named,
  py,
  section,
  statuses,
  TYPE_CHECKERS,
} from "../../harness.js";

const UNTYPED = py("def area(side): ...  # error");
const PLUGIN = `import configparser
from mypy.plugin import Plugin
class Own(Plugin):
    def get_function_hook(self, name):
        settings = configparser.ConfigParser()
        settings.read(self.options.config_file)
        kind = settings["own"]["kind"] if settings.has_section("own") else settings["tool.own"]["kind"].strip('"')
        if name == "builtins.len":
            return lambda context: context.api.named_generic_type("builtins." + kind, [])
def plugin(version): return Own`;

async function run(checker, file, files, more = "") {
  return folder({
    "mdtest.toml": `checkers = ["${checker}"]\nconfig-files.${checker} = "${file}"\n${more}`,
    ...files,
  }).run();
}

test("a plugin's section reaches it, from the project's file and from a fence", async () => {
  const reveals = (kind) => py(`reveal_type(len(""))  # revealed: ${kind}`);
  const suite =
    section("File", reveals("str")) + section("Fence", fence("toml", 'tool.own.kind = "bytes"'), reveals("bytes"));
  const files = { "conf/own.py": PLUGIN, "a.md": suite };
  expectPassed(
    await run("mypy", "conf/mypy.ini", { ...files, "conf/mypy.ini": "[mypy]\nplugins = own.py\n[own]\nkind = str" }),
    2,
  );
  expectPassed(
    await run("mypy", "conf/pyproject.toml", {
      ...files,
      "conf/pyproject.toml": '[tool.mypy]\nplugins = "own.py"\n[tool.own]\nkind = "str"',
    }),
    2,
  );
});

test.each([
  [
    "mypy",
    "setup.cfg",
    "[DEFAULT]\ndisallow_untyped_defs = yes\n[mypy]\nnope = 1\nno_error_summary = 1\n[mypy-a,b]\nignore_errors = 0\n[mypy-b]\nignore_errors = 1",
  ],
  ["zuban", "pyproject.toml", "[tool.mypy]\ndisallow_untyped_defs = true\nnope = 1"],
  ["zuban", "mypy.ini", "[mypy]\ndisallow_untyped_defs = True"],
  ["basedpyright", "pyproject.toml", '[tool.pyright]\nreportMissingParameterType = "error"\nnope = 1'],
  ["pyright", "pyrightconfig.json", '{ "extends": "base/b.json", /* why */ "nope": 1, }'],
  [
    "pyright",
    "pyrightconfig.json",
    '{ "executionEnvironments": [{ "root": "src" }, { "root": "tests", "reportMissingParameterType": true }] }',
  ],
  ["pyright", "pyrightconfig.json", '{ "strict": ["tests"] }'],
  ["pyrefly", "pyrefly.toml", 'nope = 1\n[[sub-config]]\nmatches = "tests/**"\nerrors.implicit-any = true'],
  ["ruff", "ruff.toml", 'extend = "base/r.toml"\nlint.per-file-ignores."src/*" = ["ANN"]'],
])("%s reads %s as it does by itself (%#)", async (checker, file, content) => {
  const bases = {
    "base/b.json": '{ "reportMissingParameterType": "error" }',
    "base/r.toml": 'lint.select = ["ANN001"]',
  };
  expectPassed(await run(checker, file, { ...bases, [file]: content, "tests/a.md": UNTYPED }), 1);
});

test("settings that go by path hold for the suites in that folder, and for no others", async () => {
  const rules = '[rules]\nnope = "error"\n[[overrides]]\ninclude = ["src/**"]\nrules.invalid-assignment = "ignore"';
  const report = await run("ty", "ty.toml", {
    "ty.toml": rules,
    "src/a.md": py('x: int = ""'),
    "tests/a.md": py('x: int = ""'),
  });
  expect(statuses(report)).toEqual(["passed", "failed"]);
});

test.each([
  ["tests/**", "tests/typing", ["**"]],
  ["tests", "tests/typing", ["**"]],
  ["**/test_*.py", "a/b", ["**/test_*.py"]],
  ["{src,tests}/*.pyi", "tests", ["*.pyi"]],
  ["src/**", "tests", []],
  ["!tests/a/**", "tests", ["!a/**"]],
])("%s is, from %s, %j", (pattern, place, below) => {
  expect(patternsBelow([pattern], path.resolve("ty.toml"), path.resolve(place), "")).toEqual(below);
});

test("the file's version counts where mdtest.toml has none, and a variable must be in env", async () => {
  const files = {
    "mypy.ini": "[mypy]\npython_version = 3.12\nmypy_path = $MYPY_CONFIG_FILE_DIR/$STUBS:other",
    "stubs/a.pyi": "",
    "a.md": py("import a"),
  };
  expect((await run("mypy", "mypy.ini", files, 'env.STUBS = "stubs"')).tests).toMatchObject([
    { status: "passed", pythonVersion: "3.12" },
  ]);
  await expect(run("mypy", "mypy.ini", files)).rejects.toMatchObject({
    message: expect.stringContaining("STUBS"),
    place: { line: 3 },
  });
});

test("a platform that does not exist is refused", async () => {
  await expect(run("mypy", "a.ini", { "a.md": UNTYPED }, 'environment.python-platform = "macos"')).rejects.toThrow(
    "darwin",
  );
});

test("a stub package in paths wins over an installed one, and a partial one leaves the rest to it", async () => {
  const site = "/env/<path-to-site-packages>";
  const installed = {
    "whole-stubs/__init__.pyi": "x: str",
    "part/__init__.py": "",
    "part/py.typed": "",
    "part/a.py": "x: str",
    "part/b.py": "x: bytes",
  };
  const code =
    "import whole, part.a, part.b\nreveal_type((whole.x, part.a.x, part.b.x))  # revealed: tuple[int, int, bytes]";
  const work = folder({
    "mdtest.toml": 'paths = ["own"]',
    "own/whole-stubs/__init__.pyi": "x: int",
    "own/part-stubs/__init__.pyi": "",
    "own/part-stubs/py.typed": "partial\n",
    "own/part-stubs/a.pyi": "x: int",
    "a.md": [
      fence("toml", 'environment.python = "/env"'),
      ...Object.entries(installed).map(([name, text]) =>
        named(`${site}/${name}`, text, name.endsWith("typed") ? "text" : undefined),
      ),
      py(code),
    ].join("\n"),
  });
  expectPassed(await work.run({ checkers: TYPE_CHECKERS }), 5);
});

test("a prelude begins each unnamed file, and its own errors are not lost", async () => {
  const work = folder({ "mdtest.toml": 'prelude = "import math"', "a.md": py('math.sqrt("")') });
  expect(kinds(await work.run())).toEqual(["unexpected@2"]);
  work.write("mdtest.toml", 'prelude = "import nope as math"');
  expect(failures(await work.run())).toMatchObject([
    { message: expect.stringMatching(/^in the `prelude` setting.*nope/) },
  ]);
});

test("a project's ty.toml does not excuse an unknown rule of a test", async () => {
  const work = folder({
    "ty.toml": "",
    "mdtest.toml": 'config-files.ty = "ty.toml"',
    "a.md": section("A", fence("toml", 'rules.no-such-rule = "error"'), py("")),
  });
  expect(failures(await work.run())).toMatchObject([{ kind: "configuration" }]);
});

test("a test's rules lie over the overrides of a project's ty.toml", async () => {
  const raised = (table) => section(table, fence("toml", `${table}.division-by-zero = "error"`), py("1 / 0  # error"));
  const work = folder({
    "ty.toml": '[[overrides]]\ninclude = ["**"]\nrules.division-by-zero = "ignore"',
    "mdtest.toml": 'config-files.ty = "ty.toml"',
    "a.md": raised("rules") + raised("ty.rules") + section("As in the project", py("1 / 0")),
  });
  expectPassed(await work.run(), 3);
});
