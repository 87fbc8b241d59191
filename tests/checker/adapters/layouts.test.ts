import { mkdirSync } from "node:fs";
import { stringify } from "smol-toml";
import { expect, test } from "vitest";
import { documentText } from "../../../checker/settings/documents.js";
import { layer } from "../../../checker/settings/tables.js";
import { seeded } from "../../../runner/collections/random.js";
import { toPosix } from "../../../runner/text/paths.js";
import { bareFindings } from "../../bare.js";
import { failures, folder, kinds, TYPE_CHECKERS } from "../../harness.js";

// Random workspaces with random config files. A Python test must fail on the lines on which the bare checker reports
// something. For a long run: MDTEST_GENERATED=40 npx vitest run layouts
const COUNT = Number(process.env.MDTEST_GENERATED ?? 3);
const SEED = process.env.MDTEST_SEED ?? "1";

const CODE = `import sys
import boxes
import shelves
import racks
size: int = "a"
def half(size): return size
def twice(): len(1)
sizes: list = [1 / 0]
boxes.grow("a")
if sys.platform == "win32":
    len(2)
`;
const BY_VERSION = [11, 12, 13].map((minor) => `if sys.version_info >= (3, ${minor}):\n    len(3)\n`).join("");

const MYPY = (version) => [
  { python_version: version },
  { disallow_untyped_defs: true },
  { check_untyped_defs: true, disallow_any_generics: true },
  { disable_error_code: ["assignment"] },
  { mypy_path: "stubs" },
  { platform: "win32" },
];
const PYRIGHT = (version) => [
  { pythonVersion: version },
  { typeCheckingMode: "strict" },
  { reportAssignmentType: false },
  { extraPaths: ["stubs"] },
  { pythonPlatform: "Windows" },
  { executionEnvironments: [{ root: "tests", reportArgumentType: false }, { root: "." }] },
];
const MYPY_FILES = ["mypy.ini", ".mypy.ini", "setup.cfg", "pyproject.toml"].map((file) => [file, "mypy", MYPY]);
const PYRIGHT_FILES = ["pyrightconfig.json", "pyproject.toml"].map((file) => [file, "pyright", PYRIGHT]);
const ownFiles = (name, settings, ...more) =>
  [`${name}.toml`, "pyproject.toml", ...more].map((file) => [file, name, settings]);

/** For each checker, the files that it reads, each with its table and some settings for that. */
const CHECKERS = {
  ty: ownFiles("ty", (version) => [
    { environment: { "python-version": version } },
    { rules: { "division-by-zero": "error" } },
    { environment: { "extra-paths": ["stubs"] } },
    { environment: { "python-platform": "win32" } },
    { overrides: [{ include: ["**/tests/**"], rules: { "invalid-assignment": "ignore" } }] },
  ]),
  mypy: MYPY_FILES,
  zuban: [...MYPY_FILES, ["pyproject.toml", "zuban", MYPY]],
  pyright: PYRIGHT_FILES,
  basedpyright: PYRIGHT_FILES,
  pyrefly: [
    ...ownFiles("pyrefly", (version) => [
      { "python-version": version },
      { errors: { "implicit-any": true } },
      { "search-path": ["stubs"] },
      { "python-platform": ["linux", "win32"] },
      { "sub-config": [{ matches: "**/tests/**", errors: { "bad-assignment": false } }] },
    ]),
    ["mypy.ini", "mypy", MYPY],
    ["pyproject.toml", "mypy", MYPY],
  ],
  ruff: ownFiles(
    "ruff",
    (version) => [
      { "target-version": `py${version.replace(".", "")}` },
      { lint: { "extend-select": ["UP036", "E701"] } },
      { lint: { "per-file-ignores": { "**/tests/*": ["F401"] } } },
      { lint: { ignore: ["I001"] } },
    ],
    ".ruff.toml",
  ),
};

function configFiles(random, kinds, count) {
  const documents = {};
  for (let made = 0; made < count; made++) {
    const [file, name, settings] = kinds[random(kinds.length)];
    const [version, ...others] = settings(["3.11", "3.12", "3.13"][random(3)]);
    const table = layer(version, ...others.filter(() => random(3) === 0));
    const isIni = !/\.(?:toml|json)$/.test(file);
    const document = file === "pyproject.toml" ? { tool: { [name]: table } } : isIni ? { [name]: table } : table;
    documents[file] = layer(documents[file] ?? {}, document);
  }
  return Object.entries(documents).map(([file, document]) => [file, documentText(file, document)]);
}

function workspace(random, checker) {
  const kinds = CHECKERS[checker];
  // Without any settings, mdtest gives pyrefly its default rules on purpose.
  const outer = configFiles(random, kinds, random(checker === "pyrefly" ? 2 : 3) + Number(checker === "pyrefly"));
  const inner = configFiles(random, kinds, random(3));
  const files = Object.fromEntries([...outer, ...inner.map(([file, text]) => [`member/${file}`, text])]);
  const project = stringify({ project: { name: "boxes", "requires-python": ">=3.12" } });
  const hasProject = random(2) === 0;
  if (hasProject) files["member/pyproject.toml"] = `${project}\n${files["member/pyproject.toml"] ?? ""}`;
  // Where no file gives a version, a bare checker takes this machine's.
  const hasVersion = inner.length > 0 || (hasProject ? checker === "ty" : outer.length > 0);
  for (const top of ["", "member/"]) {
    files[`${top}stubs/shelves.pyi`] = "";
    if (random(2) === 0) files[`${top}typings/racks/__init__.pyi`] = "";
  }
  files[`member/${["", "src/"][random(2)]}boxes/__init__.py`] = "def grow(step: int) -> None: ...\n";
  return { ...files, "member/mdtest.toml": "", "member/tests/use.py": CODE + (hasVersion ? BY_VERSION : "") };
}

const sorted = (lines) => lines.toSorted((a, b) => a - b);

test.each(Object.keys(CHECKERS).flatMap((name) => Array.from({ length: COUNT }, (_, index) => [name, index])))(
  "%s reports on a test in place what it reports by itself, in layout %i",
  async (name, index) => {
    const files = workspace(seeded(`${SEED}:${name}:${index}`), name);
    const work = folder(files);
    mkdirSync(work.path(".git"));
    const cwd = work.path("member");
    const report = await work.run({ cwd, filters: ["tests/use.py"], checkers: [name] });
    const ours = failures(report).map(({ kind, line, message }) => (kind === "unexpected" ? line : message));
    // mdtest builds the environment itself, so a stub without its source is no fault.
    const all = await bareFindings(name, cwd, ["tests/use.py"]);
    const bare = all.filter(({ file, text }) => file === "use.py" && !/reportMissingModuleSource/.test(text));
    expect(sorted(ours), JSON.stringify(files, undefined, 2)).toEqual(sorted(bare.map(({ line }) => line)));
  },
);

test.each([
  [
    "pyrefly finds the stubs that mypy's settings name outside the project",
    () => ({ "a/mypy.ini": "[mypy]\nmypy_path = ../stubs\nignore_missing_imports = True", "stubs/os2.pyi": "n: int" }),
    "import os2\nsize: str = os2.n",
  ],
  [
    "ty applies a pattern with an absolute path",
    (cwd) => ({
      "a/ty.toml": stringify({
        rules: { "invalid-assignment": "ignore" },
        overrides: [{ include: [`${toPosix(cwd)}/*.py`], rules: { "invalid-assignment": "error" } }],
      }),
    }),
    "\nsize: str = 1",
  ],
  [
    "ruff is not turned off by a file that its settings extend",
    () => ({ "a/ruff.toml": 'extend = "../base.toml"', "base.toml": 'lint.per-file-ignores = { "use.py" = ["ALL"] }' }),
    "size = 1\nprint(undefined)",
  ],
])("%s", async (title, filesFor, code) => {
  const work = folder({ "a/mdtest.toml": "", "a/use.py": `${code}\n` });
  for (const [file, text] of Object.entries(filesFor(work.path("a")))) work.write(file, text);
  const report = await work.run({ cwd: work.path("a"), filters: ["use.py"], checkers: [title.split(" ")[0]] });
  expect(failures(report).map(({ kind, line }) => [kind, line])).toEqual([["unexpected", 2]]);
});

test("the project's own search path comes before `paths`", async () => {
  const work = folder({
    "mdtest.toml": 'paths = ["src"]\ninclude = ["*.py"]',
    "pyproject.toml": stringify({
      tool: {
        mypy: { mypy_path: "stubs:src" },
        pyrefly: { "search-path": ["stubs"] },
        ty: { environment: { root: ["stubs"] } },
        pyright: { extraPaths: ["stubs"] },
      },
    }),
    "src/boxes/__init__.py": "def grow(step: int) -> None: ...",
    "src/racks.py": "",
    "stubs/boxes/__init__.pyi": "def grow(step: str) -> None: ...",
    "use.py": "import boxes, racks\nboxes.grow(1)\n",
  });
  expect(kinds(await work.run({ checkers: TYPE_CHECKERS }))).toEqual(TYPE_CHECKERS.map(() => "unexpected@2"));
});

test("without a version of its own, a Python test is checked for one that the project supports", async () => {
  const work = folder({
    "mdtest.toml": 'include = ["*.py"]',
    "pyproject.toml": 'project = { name = "boxes", requires-python = ">=3.11" }',
    "use.py": "import sys\nif sys.version_info >= (3, 11):\n    len(1)\n",
  });
  expect(kinds(await work.run({ checkers: ["mypy", "zuban"] }))).toEqual(["unexpected@3", "unexpected@3"]);
});

test.each([
  ['lint.per-file-ignores = { "use.py" = ["RUF100"] }', "# a remark"],
  ["", "# ruff: noqa"],
])("an unused noqa fails under the settings %j and the comment %j", async (settings, comment) => {
  const code = `${comment}\nsize = 1  # noqa: F821\nprint(undefined)  # noqa: F821\nsize = 2  # noqa: X1\n`;
  const work = folder({ "ruff.toml": `lint.external = ["X"]\n${settings}`, "use.py": code });
  expect(kinds(await work.run({ filters: ["use.py"], checkers: ["ruff"] }))).toEqual(["unexpected@2"]);
});
