import { expect, test } from "vitest";
import { tidier } from "../../../runner/site/tidy.js";
import { folder } from "../../harness.js";

const FILES = {
  "root/src/my pkg/é.py": "",
  "root/src/new.py": String.raw`x = "src\new.py"`,
  "root/vendor/pkg/m.py": "",
  "root/.venv/Lib/site-packages/dep.py": "",
  "project/.venv/Lib/site-packages/attr/a b.pyi": "",
  "project/tests/a.py": "",
};

/** Tidies a text as on Windows. `ROOT` and `PROJECT` in it stand for real folders, written with backslashes. */
function tidied(text, { file = "/src/a.py", spell = (real) => real, inPlace = false } = {}) {
  const work = folder(FILES, "Zoë's (files)");
  const setup = {
    pythonVersion: "3.12",
    packages: [work.path("project/.venv/Lib/site-packages")],
    userPaths: [],
    tableBase: work.cwd,
    inPlace: inPlace ? { folder: work.path("project") } : undefined,
  };
  const printed = text.replace(/ROOT|PROJECT/g, (name) => spell(work.path(name.toLowerCase()).replaceAll("/", "\\")));
  return tidier(work.path("root"), setup, "win32")(printed, file);
}

test.each([
  [String.raw`1. ROOT\src (first-party code)`, "1. /src (first-party code)"],
  [String.raw`"ROOT\src\my pkg\é.py" and ROOT\no\such.py`, '"/src/my pkg/é.py" and /no/such.py'],
  [
    String.raw`4. ROOT\.venv\Lib\site-packages (site-packages)`,
    "4. /.venv/lib/python3.12/site-packages (site-packages)",
  ],
  [String.raw`see \\?\ROOT\vendor`, "see /vendor"],
  [String.raw`see PROJECT\.venv\Lib\site-packages\attr\a b.pyi`, "see /.venv/<path-to-site-packages>/attr/a b.pyi"],
  [String.raw` --> vendor\pkg\m.py:1:5`, " --> vendor/pkg/m.py:1:5"],
  [String.raw`  ::: stdlib\os\__init__.pyi:1:5`, "  ::: stdlib/os/__init__.pyi:1:5"],
  [String.raw` --> .venv\Lib\site-packages\dep.py:1:5`, " --> .venv/<path-to-site-packages>/dep.py:1:5"],
  [String.raw`<class 'B @ src\my pkg\é.py:3:7'>`, "<class 'B @ src/my pkg/é.py:3:7'>"],
  [String.raw`also at "my pkg\é.py"`, 'also at "my pkg/é.py"'],
])("a path from Windows reads as on Linux: %s", (printed, shown) => {
  expect(tidied(printed)).toBe(shown);
});

test("a folder is known in another letter case, and with doubled backslashes", () => {
  expect(tidied(String.raw`ROOT\src`, { spell: (real) => real.toUpperCase() })).toBe("/src");
  expect(tidied(String.raw`'ROOT\\src'`, { spell: (real) => real.replaceAll("\\", "\\\\") })).toBe("'/src'");
});

test("the paths of a test in place start at its project", () => {
  const text = String.raw`PROJECT\tests\a.py, tests\a.py, PROJECT\.venv\Lib\site-packages\attr`;
  expect(tidied(text, { inPlace: true })).toBe("tests/a.py, tests/a.py, /.venv/<path-to-site-packages>/attr");
});

test.each([
  String.raw`Literal["src\n"]`,
  String.raw`Literal["stdlib\t", ".venv\r", "src\\new.py", ".venv/Lib/site-packages"]`,
  String.raw`12 | f(r"vendor\pkg\m.py")`,
  String.raw`12 + f(r"vendor\pkg\m.py")`,
])("a Python string is not taken for a path: %s", (text) => {
  expect(tidied(text)).toBe(text);
});

test("a string from the checked file stays, even if it spells the path of a file", () => {
  const text = String.raw`Literal["src\new.py"]`;
  expect(tidied(text, { file: "/src/new.py" })).toBe(text);
});
