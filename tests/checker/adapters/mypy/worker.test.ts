import { chmodSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { mypy } from "../../../../checker/adapters/mypy/mypy.js";
import { provideTool } from "../../../../runner/provide/tools.js";
import { check, expectPassed, fence, folder, named, POSIX, py, section, uv } from "../../../harness.js";

const plugin = (head, type) => `from mypy.plugin import Plugin
${head}
class Own(Plugin):
    def get_function_hook(self, name):
        if name == "builtins.len":
            return lambda context: context.api.named_generic_type("builtins." + ${type}, [])
def plugin(version): return Own`;
const SETTINGS = 'checkers = ["mypy"]\npaths = ["src"]\nmypy.plugins = ["own"]';
const reveals = (type, value = 'len("")') => py(`import shapes\nreveal_type(${value})  # revealed: ${type}`);

test.each([
  ["a list", plugin("seen = []", '(seen.append(1) or ("str" if len(seen) == 1 else "bytes"))')],
  ["its instance", plugin("", '("bytes" if hasattr(self, "seen") else setattr(self, "seen", 1) or "str")')],
  ["an iterator", plugin("seen = iter(range(9))", '("bytes" if next(seen) else "str")')],
  ["a weak set", plugin("import weakref; seen = weakref.WeakSet()", '("bytes" if seen else seen.add(self) or "str")')],
  [
    "a context variable",
    plugin(
      'import contextvars; seen = contextvars.ContextVar("")',
      '("bytes" if seen.get(0) else seen.set(1) and "str")',
    ),
  ],
  ["a module that it imports late", plugin("", '(__import__("shapes").types.pop())')],
])("what a plugin keeps in %s does not reach the next test", async (_, source) => {
  const suite = [1, 2, 3].map((n) => section(n, reveals("str"))).join("");
  expectPassed(
    await folder({
      "mdtest.toml": SETTINGS,
      "src/own.py": source,
      "src/shapes.py": 'types = ["bytes", "bytes", "str"]',
      "a.md": suite,
    }).run(),
    3,
  );
});

test("tests share one run of mypy under a plugin that keeps nothing", async () => {
  const source = plugin(
    "import os",
    '(os.write(os.open(__file__ + f".{os.getpid()}", os.O_CREAT | os.O_WRONLY | os.O_APPEND), b"x") and "str")',
  );
  const suite = [1, 2, 3].map((n) => section(n, reveals("str", `len("${n}")`))).join("");
  const work = folder({ "mdtest.toml": SETTINGS, "src/own.py": source, "src/shapes.py": "", "a.md": suite });
  expectPassed(await work.run(), 3);
  const runs = work.list("src").filter((name) => name.startsWith("own.py."));
  expect(runs.map((name) => work.read(`src/${name}`))).toContain("xxx");
});

test("a plugin imports each test's own modules", async () => {
  const suite = ["str", "bytes", "float"]
    .map((type) => section(type, named("choice.py", `TYPE = "${type}"`), reveals(type)))
    .join("");
  const source = plugin("import choice", "choice.TYPE");
  expectPassed(
    await folder({ "mdtest.toml": SETTINGS, "src/own.py": source, "src/shapes.py": "", "a.md": suite }).run(),
    3,
  );
});

test("the cache does not outlive what a plugin reads, nor a library that keeps its size and time", async () => {
  const source = plugin("import pathlib", 'pathlib.Path(__file__).with_name("type.txt").read_text()');
  const work = folder({ "mdtest.toml": SETTINGS, "src/own.py": source });
  for (const [library, type, revealed] of [
    ["len('')", "str", "str"],
    ["len('')", "str", "str"],
    ["len('')", "bool", "bool"],
    ["bytes()", "bool", "bytes"],
  ]) {
    work.write("src/type.txt", type);
    work.write("src/shapes.py", `SIZE = ${library}`);
    utimesSync(work.path("src/shapes.py"), 1e9, 1e9);
    work.write("a.md", reveals(revealed, "shapes.SIZE"));
    expectPassed(await work.run(), 1);
  }
});

test("one test's missing submodule does not hide another's missing name", async () => {
  const suite =
    section("A", py("import json.nope  # type: ignore")) +
    section("B", py("from json import nope  # error: [attr-defined]"));
  expectPassed(await check(suite, { checkers: ["mypy"] }), 2);
});

test("what a plugin makes of a library for one test is not cached for another", async () => {
  const suite = ["str", "bytes", "float"]
    .map((type) => section(type, named("choice.py", `TYPE = "${type}"`), reveals(type, "shapes.SIZE")))
    .join("");
  const files = { "src/own.py": plugin("import choice", "choice.TYPE"), "src/shapes.py": 'SIZE = len("")' };
  const work = folder({ ...files, "mdtest.toml": SETTINGS, "a.md": suite });
  expectPassed(await work.run({ maxWorkers: 1 }), 3);
});

test("what a plugin keeps from a library is there on every run", async () => {
  const source = plugin("seen = []", '(seen.append(1) or ("str" if len(seen) == 1 else "bytes"))');
  const suite = section("A", reveals("bytes")) + section("B", reveals("bytes"));
  const work = folder({
    "mdtest.toml": SETTINGS,
    "src/own.py": source,
    "src/shapes.py": 'SIZE = len("")',
    "a.md": suite,
  });
  for (const _ of ["cold", "warm"]) expectPassed(await work.run(), 2);
});

test.each([
  ["a file that it misses", 'os.path.exists(HERE + "/data/new")', ""],
  ["a pattern without wildcards", 'glob.glob(HERE + "/data/new/file")', ""],
  ["a function that a class holds", 'type("Files", (), { "list": os.listdir })().list(HERE + "/data") != ["old"]', ""],
  ["a folder that it lists", 'glob.glob(HERE + "/data/n*")', ""],
  ["another program, without `incremental`", 'not os.system(f"cd {HERE}/data/new")', "mypy.incremental = false"],
])("the cache does not outlive what a plugin learns from %s", async (_, condition, settings) => {
  const source = plugin("import glob, os; HERE = os.path.dirname(__file__)", `("bytes" if ${condition} else "str")`);
  const files = { "src/own.py": source, "src/shapes.py": 'SIZE = len("")', "src/data/old": "" };
  const work = folder({ ...files, "mdtest.toml": `${SETTINGS}\n${settings}`, "a.md": reveals("str", "shapes.SIZE") });
  // The first run finds out what the plugin reads, and the second fills the cache.
  for (const _ of [1, 2]) expectPassed(await work.run(), 1);
  work.write("src/data/new/file", "");
  work.write("a.md", reveals("bytes", "shapes.SIZE"));
  expectPassed(await work.run(), 1);
});

const SHOP = `import dataclasses, enum, typing
class Order(typing.TypedDict):
    size: int
    name: str
class Colour(enum.Enum):
    RED = 1
    GREEN = 2
    BLUE = 3
@dataclasses.dataclass
class Box:
    size: int`;
const USES = `from shop import Box, Colour, Order
def f(order: Order, colour: Colour) -> None:
    order = {}
    reveal_type(order)
    if colour is not Colour.RED:
        reveal_type(colour)
    Box(1, nope=1)  # note: "no such note"`;
const textsOf = ({ failures }) => failures.map(({ message, hint }) => `${message} ${hint}`);

test("mypy says the same of a library from an empty cache and a warm one", async () => {
  const work = folder({ "mdtest.toml": 'checkers = ["mypy"]\npaths = ["src"]', "src/shop.py": SHOP, "a.md": py(USES) });
  const [cold, warm] = [await work.run(), await work.run()].map(({ tests }) => textsOf(tests[0]));
  expect(cold).toHaveLength(5);
  expect(cold).toEqual(warm);
});

test("so it does for a test in place, whose errors are cached, and after an edit to it or its helper", async () => {
  const work = folder({
    "mdtest.toml": 'checkers = ["mypy"]\npaths = ["src"]\ninclude = ["test_*.py"]',
    "src/shop.py": SHOP,
    "test_helper.py": `import shop\n${SHOP}\n`,
    "test_a.py": `${USES}\n${"size = 1  # Enough text for a run to be cut short.\n".repeat(200)}`,
    "test_b.py": `${USES.replace("shop", "test_helper")}\n`,
  });
  const texts = async () => (await work.run()).tests.map(textsOf);
  const cold = await texts();
  expect(cold.flat().join()).toContain("nope");
  expect(await texts()).toEqual(cold);
  for (const file of ["test_a.py", "test_b.py", "test_helper.py", "src/shop.py"]) {
    work.write(file, `${work.read(file)}\nedited = 1\n`);
    expect(await texts()).toEqual(cold);
  }
});

test.runIf(POSIX)("so does the user's own executable, at each stage", async () => {
  const { installed } = await provideTool({ checker: mypy, spec: "mypy" }, uv);
  const work = folder({
    "mdtest.toml": 'paths = ["src"]',
    "src/shop.py": SHOP,
    "a.md": `${py(USES)}\n${fence("py stage=2", `${USES}\nsize = 1`)}`,
    "own-mypy": `#!/bin/sh\nPYTHONPATH='${installed.folder}' exec '${installed.python}' -m mypy "$@"\n`,
  });
  chmodSync(work.path("own-mypy"), 0o755);
  const texts = textsOf((await work.run({ checkers: [`mypy=${work.path("own-mypy")}`] })).tests[0]);
  expect(texts).toHaveLength(10);
  expect(texts.slice(0, 5).map((text) => text.replace("stage 1", "stage 2"))).toEqual(texts.slice(5));
});

const LARGE = "size = 1  # Enough text for a run that fills the cache to be cut short.\n".repeat(200);

test.each(["mypy@1.15.0", "mypy"])("%s checks a large test once, though it first fills the cache", async (checker) => {
  const counts = plugin(
    "import os",
    '(os.write(os.open(__file__ + ".calls", os.O_CREAT | os.O_WRONLY | os.O_APPEND), b"x") and "str")',
  );
  const work = folder({
    "mdtest.toml": SETTINGS,
    "src/own.py": counts,
    "src/shapes.py": "",
    "src/shop.py": SHOP,
    "a.md": py(`${USES}\nlen("")\n${LARGE}`),
  });
  const texts = async () => textsOf((await work.run({ checkers: [checker] })).tests[0]);
  const cold = await texts();
  const calls = work.read("src/own.py.calls");
  expect(await texts()).toEqual(cold);
  expect(work.read("src/own.py.calls")).toBe(calls + calls);
});

test("a large module of the test is whole for a library that imports it", async () => {
  const work = folder({
    "mdtest.toml": 'checkers = ["mypy"]\npaths = ["src"]',
    "src/shapes.py": "from settings import size\nSIZE = size",
    "a.md": `${named("settings.py", LARGE)}\n${py("import shapes\nreveal_type(shapes.SIZE)  # revealed: int")}`,
  });
  expectPassed(await work.run(), 1);
  expectPassed(await work.run(), 1);
});

test("a large test is checked where its library cannot be cached", async () => {
  const work = folder({
    "mdtest.toml": SETTINGS,
    "src/own.py": plugin("seen = []", '(seen.append(1) or "str")'),
    "src/shapes.py": 'len("")',
    "a.md": py(`import shapes\n${LARGE}\nreveal_type(size)  # revealed: bytes`),
  });
  expect(textsOf((await work.run()).tests[0])).toEqual([expect.stringContaining("revealed `int`")]);
});

test("a plugin sees the true time of a Python file, on import and during the check", async () => {
  const time = "os.stat(__file__).st_mtime";
  const source = plugin(`import os; early = ${time}`, `("str" if early == ${time} == 1e9 else "bytes")`);
  const work = folder({ "mdtest.toml": SETTINGS, "src/own.py": source, "src/shapes.py": "", "a.md": reveals("str") });
  utimesSync(work.path("src/own.py"), 1e9, 1e9);
  expectPassed(await work.run(), 1);
});

test("a syntax error for a Python that is newer than mypy 1's own comes with a notice", async () => {
  const markdown = `${fence("toml", 'environment.python-version = "3.15"')}\n${py("size = (")}`;
  const { notices } = await check(markdown, { checkers: ["mypy@1.15.0"] });
  expect(notices).toEqual([expect.stringContaining("put a newer Python first on PATH")]);
});

test("a library that imports a test's module does not make a warm run check the test twice", async () => {
  const counts = '(os.write(os.open(__file__ + ".log", os.O_CREAT | os.O_WRONLY | os.O_APPEND), b"x") and "str")';
  const work = folder({
    "mdtest.toml": SETTINGS,
    "src/own.py": plugin("import os", counts),
    "src/shapes.py": "import choice",
    "a.md": `${named("choice.py", "")}\n${reveals("str")}\n${py("shapes.nothing  # error")}`,
  });
  expectPassed(await work.run(), 1);
  work.write("src/own.py.log", "");
  expectPassed(await work.run(), 1);
  expect(work.read("src/own.py.log")).toBe("x");
});
