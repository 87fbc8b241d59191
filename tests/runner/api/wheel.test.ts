import { expect, test } from "vitest";
import { folder, py, TYPE_CHECKERS } from "../../harness.js";
import { buildWheel } from "../../wheels.js";

const FILES = { "boxes/py.typed": "", "boxes/__init__.py": "size: int = 1\n", "boxes/extra.py": "more: int = 1\n" };
const CODE = "import boxes.extra\nfrom typing_extensions import assert_type\nassert_type(boxes.size, int)";

function project(root, settings) {
  return folder({
    "pyproject.toml": '[project]\nname = "boxes"\nversion = "1"',
    "mdtest.toml": `checkers = ${JSON.stringify(TYPE_CHECKERS)}\ninclude = ["tests/*.md", "tests/*.py"]\npaths = ["${root}"]\n${settings}`,
    ...Object.fromEntries(Object.entries(FILES).map(([file, text]) => [`${root}/${file}`, text])),
    "tests/a.md": py(CODE),
    "tests/b.py": `${CODE}\n`,
  });
}

async function summaryWith(work, files) {
  const wheel = await buildWheel(folder().cwd, "boxes", "1", files);
  const { stdout, stderr } = await work.cli(["--install", wheel, "--reporter", "json"]);
  return stdout === "" ? stderr : JSON.parse(stdout).summary;
}

test.each([
  ["src", ""],
  [".", "mypy.ignore_missing_imports = true"],
])("with the source in %s, every checker reads only the wheel", async (root, settings) => {
  const work = project(root, settings);
  const { "boxes/extra.py": _, ...withoutModule } = FILES;
  expect(await summaryWith(work, FILES)).toMatchObject({ passed: 10, failed: 0 });
  expect(await summaryWith(work, { ...FILES, "boxes/__init__.py": 'size: str = ""\n' })).toMatchObject({
    passed: 0,
    failed: 10,
  });
  expect(await summaryWith(work, withoutModule)).toMatchObject({ passed: 0, failed: 10 });
});

test("a wheel that lacks py.typed, a stub or any package is refused", async () => {
  const work = project("src", "");
  work.write("src/boxes/_fast.pyi", "");
  const { "boxes/py.typed": _, ...untyped } = FILES;
  expect(await summaryWith(work, untyped)).toContain("the wheel lacks src/boxes/_fast.pyi, src/boxes/py.typed");
  expect(await summaryWith(work, {})).toContain("has no Python package");
  expect((await work.cli(["--install", "nothing.whl"])).stderr).toContain("there is no file or folder `nothing.whl`");
});

test("pyright sees a typed package as its users do", async () => {
  const work = folder({
    "mdtest.toml": 'paths = ["src"]',
    "src/shop/py.typed": "",
    "src/shop/__init__.py": "from shop.till import pay",
    "src/shop/till.py": "def pay() -> None: ...",
    "a.md": py("from shop import pay"),
  });
  expect((await work.cli(["-c", "pyright"])).stdout).toContain("not exported");
});
