import { utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { check, expectPassed, folder, named, py, section } from "../../../harness.js";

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
])("what a plugin keeps in %s does not reach the next test", async (_, source) => {
  const suite = [1, 2, 3].map((n) => section(n, reveals("str"))).join("");
  expectPassed(
    await folder({ "mdtest.toml": SETTINGS, "src/own.py": source, "src/shapes.py": "", "a.md": suite }).run(),
    3,
  );
});

test("tests share one run of mypy under a plugin that keeps nothing", async () => {
  const source = plugin("import os", '(open(__file__ + f".{os.getpid()}", "w").close() or "str")');
  const suite = [1, 2, 3].map((n) => section(n, reveals("str"))).join("");
  const work = folder({ "mdtest.toml": SETTINGS, "src/own.py": source, "src/shapes.py": "", "a.md": suite });
  expectPassed(await work.run(), 3);
  expect(work.list("src").filter((name) => name.startsWith("own.py."))).toHaveLength(1);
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
