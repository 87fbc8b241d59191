// Small projects, and what a user would do in them. Each must go the same way on Linux and on Windows.
import { readFileSync } from "node:fs";

/**
 * @typedef {object} Scenario
 * @property {string} name
 * @property {Record<string, string>} files
 * @property {[status: number, ...args: string[]][]} steps mdtest's arguments, after the exit status that they must give
 * @property {"C" | "D"} [drive] Default: D, which is not the drive of mdtest's temporary files
 * @property {string[]} [afterwards] arguments that must then pass on each system, in the folder that the other has written
 */

const JSON_REPORT = ["--reporter", "json"];

/**
 * @param {string} language
 * @param {string} code
 * @param {string} [file]
 * @returns {string}
 */
export function fence(language, code, file) {
  return `${file ? `\`${file}\`:\n\n` : ""}\`\`\`${language}\n${code}\n\`\`\`\n\n`;
}

const TAKES_INT = "def take(x: int) -> None: ...";

/** Its diagnostics name files in each kind of place, and quote strings that look like Windows paths. */
const PATHS = [
  "# Paths\n\n<!-- snapshot-diagnostics -->\n\n",
  fence("toml", '[environment]\nextra-paths = ["/vendor"]\npython = "/.venv"'),
  fence("py", TAKES_INT, "/vendor/pkg/m.py"),
  fence("py", TAKES_INT, "/.venv/<path-to-site-packages>/dep/__init__.py"),
  fence("text", "", "/.venv/<path-to-site-packages>/dep/py.typed"),
  fence(
    "py",
    String.raw`import os
import missing  # error
import dep
from pkg import m
m.take(r"src\n")  # error
dep.take("src\n")  # error
os.getenv()  # error`,
    "größe/é.py",
  ),
].join("");

const INLINE = [
  "# Strings\n\n",
  fence(
    "py",
    String.raw`from typing import Final
text: Final = "src\n"
reveal_type(text)  # revealed:
size: int = r"stdlib\os\path.py"  # snapshot`,
  ),
  "# Two classes of one name\n\n",
  fence("py", "class A: ...\nfirst = A()\nclass A: ...\nsecond: A = first"),
].join("");

const ATTRS_LOCK = new URL("../../resources/mdtest/external/attrs.lock", import.meta.url);
const WITH_PACKAGE = [
  "# A package\n\n<!-- snapshot-diagnostics -->\n\n",
  fence("toml", '[environment]\npython-version = "3.12"\n\n[project]\ndependencies = ["attrs==26.1.0"]'),
  fence("py", "import attr\nimport missing  # error\nattr.has()  # error"),
].join("");

const LIBRARY = {
  "pyproject.toml": '[project]\nname = "boxes"\nversion = "1"\n\n[tool.mypy]\nstrict = true\n\n[tool.pyright]\n',
  ".python-version": "3.12\n",
  "src/boxes/__init__.py":
    'def grow(step: int) -> int:\n    """\n    >>> grow(1)\n    2\n    """\n    return step + 1\n',
};
const IMPORTS = "from typing_extensions import assert_type\n\nfrom boxes import grow\n\n";
const TYPE_TEST = `${IMPORTS}assert_type(grow(1), int)\n`;
const IGNORED = 'grow("a")  # type: ignore[arg-type]  # pyright: ignore[reportArgumentType]\n';

/** Only the settings for its path make the checkers reject this code in `strict/a.py`. */
const UNTYPED = "def f(x):\n    return x\n";
const PER_PATH = {
  "mdtest.toml": `include = ["**/*.py"]

[config-files]
ty = "pyproject.toml"
mypy = "pyproject.toml"
pyright = "pyproject.toml"
pyrefly = "pyproject.toml"
`,
  "pyproject.toml": `[tool.pyright]
strict = ["strict"]

[[tool.mypy.overrides]]
module = "strict.*"
disallow_untyped_defs = true

[[tool.ty.overrides]]
include = ["strict/**"]
rules = { division-by-zero = "error" }

[[tool.pyrefly.sub-config]]
matches = "strict/**"
errors = { implicit-any = "error" }
`,
  "loose.py": UNTYPED,
  "strict/__init__.py": "",
  "strict/a.py": `${UNTYPED}1 / 0\n`,
};

/**
 * @param {string} checkers the type checkers to use, with commas
 * @returns {Scenario[]}
 */
export const scenariosFor = (checkers) => [
  {
    name: "snapshot files",
    files: { "sub folder/Größe.md": PATHS },
    steps: [[0, "-u", "-c", checkers, ...JSON_REPORT]],
    afterwards: ["-c", checkers],
  },
  {
    name: "updates and inline snapshots",
    files: { "a.md": INLINE },
    steps: [
      [1, "-c", checkers, ...JSON_REPORT],
      [0, "--update-all", "-c", checkers],
    ],
    afterwards: ["-c", checkers],
  },
  {
    name: "snapshots with a package",
    files: { "a.md": WITH_PACKAGE, "a.lock": readFileSync(ATTRS_LOCK, "utf8") },
    steps: [[0, "-u", "-e", "-c", checkers]],
    afterwards: ["-e", "-c", checkers],
  },
  {
    name: "lint snapshots",
    files: { "a.md": `# Unused\n\n${fence("py", "import os  # snapshot", "pkg/é.py")}` },
    steps: [[0, "-u", "-c", "ruff"]],
    afterwards: ["-c", "ruff"],
  },
  {
    name: "Python tests in place",
    files: {
      ...LIBRARY,
      "mdtest.toml": 'include = ["type tests/**/*.py"]\npaths = ["src"]\nbasedpyright.typeCheckingMode = "standard"\n',
      "type tests/größe/good.py": `${TYPE_TEST}reveal_type(grow(1))  # revealed:\n`,
      "unreached.py": `${IMPORTS}raise SystemExit\nassert_type(grow(1), str)\n`,
    },
    steps: [
      [0, "-u", "-c", checkers],
      [1, "unreached.py", "-c", checkers, ...JSON_REPORT],
    ],
    afterwards: ["-c", checkers],
  },
  .../** @type {const} */ (["C", "D"]).map(
    (drive) =>
      /** @type {Scenario} */ ({
        name: `settings for a path, on drive ${drive}`,
        drive,
        files: PER_PATH,
        steps: [[1, "-c", checkers, ...JSON_REPORT]],
      }),
  ),
  {
    name: "a baseline",
    files: {
      ...LIBRARY,
      "mdtest.toml": 'include = ["**/*.md", "tests/*.py"]\npaths = ["src"]\n',
      "sub folder/Größe.md": PATHS + INLINE,
      "tests/wrong.py": `${TYPE_TEST}grow("src\\n")\n`,
    },
    steps: [
      [1, "-c", checkers, ...JSON_REPORT],
      [0, "--update-baseline", "-c", checkers],
    ],
    afterwards: ["-c", checkers],
  },
  { name: "init with an API snapshot", files: LIBRARY, steps: [[0, "init"]], afterwards: [] },
  {
    name: "init with existing tests",
    files: { ...LIBRARY, "tests/typing/use.py": `${TYPE_TEST}${IGNORED}grow(None)\n` },
    steps: [[0, "init"]],
    afterwards: [],
  },
  {
    name: "import",
    files: {
      ...LIBRARY,
      "mdtest.toml": 'paths = ["src"]\n',
      "type tests/sub/größe.py": TYPE_TEST + IGNORED,
      "yaml/test_a.yml": '- case: one\n  main: |\n    reveal_type([1])  # N: Revealed type is "list[int]"\n',
    },
    steps: [
      [0, "import", "type tests", "--out", "from python"],
      [0, "import", "yaml", "--out", "from yaml"],
    ],
    afterwards: ["from python", "from yaml"],
  },
  {
    name: "documentation pages",
    files: {
      ...LIBRARY,
      "mdtest.toml": 'paths = ["src"]\n',
      "docs/größe.md": fence("python", "from boxes import grow") + fence("python", '--8<-- "docs/more code/a.py"'),
      "docs/more code/a.py": "grow(1)\n",
      "docs/b.rst":
        "B\n=\n\n.. code-block:: python\n\n   from boxes import grow\n\n.. literalinclude:: more code/a.py\n",
      "wrong.md": fence("python", 'from boxes import grow\ngrow("a")'),
    },
    steps: [
      [0, "docs/größe.md", "docs/b.rst", "src", "--preset", "docs", "-c", checkers, ...JSON_REPORT],
      [1, "wrong.md", "--preset", "docs", "-c", checkers, ...JSON_REPORT],
    ],
  },
  {
    name: "the site and reports",
    files: { "sub folder/Größe.md": `${PATHS}[Next](../b.md)\n`, "b.md": fence("py", "len(1)") },
    steps: [
      [1, "docs", "-c", checkers, "--out", "the site"],
      [1, "--reporter", "sarif=reports/a.sarif", "--reporter", "gitlab=reports/a.json", "--reporter", "github"],
      [0, "list", ...JSON_REPORT],
    ],
  },
];
