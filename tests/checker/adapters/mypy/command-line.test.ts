import { describe, expect, test } from "vitest";
import { expectPassed, failures, fence, folder, named, POSIX, py, section } from "../../../harness.js";
import { alteredMypy } from "./altered.js";

const SHOP = "import typing\nclass Order(typing.TypedDict):\n    size: int\n    name: str\n";
const USES = "from shop import Order\ndef f(order: Order) -> None:\n    order = {}\n    reveal_type(order)\n";

/** Runs a project on the worker and on an altered mypy, and expects the same results and one notice. */
async function compare(files, alteration = "renames a function") {
  const work = folder(files);
  const expected = await work.run({ checkers: ["mypy"] });
  const adapters = [alteredMypy(work.path("../mypy"), alteration)];
  const report = await work.run({ adapters, checkers: ["mypy"], maxWorkers: 1 });
  expect(report.tests).toEqual(expected.tests);
  expect(expected.notices).toEqual([]);
  expect(report.notices).toEqual([expect.stringMatching(/internals have changed .* mypy's command line instead/)]);
  return report;
}

describe.runIf(POSIX)("when mypy's internals have changed, its command line gives the worker's results", () => {
  test.each([
    ["renames a parameter", "mypy.main.process_options has no parameter fscache"],
    ["ignores a patched function", "it finds installed packages in another way"],
    ["returns more from a function", "a call into mypy raised ValueError"],
  ])("with a mypy that %s", async (alteration, reason) => {
    // A syntax error ends the check early, which keeps this test quick.
    const files = { "mdtest.toml": "mypy.incremental = false", "a.md": py("size = (  # error: [syntax]") };
    const report = await compare(files, alteration);
    expectPassed(report, 1);
    expect(report.notices[0]).toContain(reason);
  });

  test("for a batch, and for messages that depend on the cache", async () => {
    const report = await compare({
      "mdtest.toml": 'paths = ["src"]',
      "src/shop.py": SHOP,
      "a.md": section("A", py(USES)) + section("B", named("contextlib2.py", "size = 1"), py("size: str = 1")),
    });
    expect(failures(report)).toHaveLength(3);
  });

  test("for stages of equal size, under a plugin that reads an INI file and keeps state from a library", async () => {
    const plugin = `import configparser
from mypy.plugin import Plugin
seen = []
class Own(Plugin):
    def get_function_hook(self, name):
        if name == "builtins.len":
            settings = configparser.ConfigParser()
            settings.read(self.options.config_file)
            seen.append(name)
            print("chatter")
            type = settings["own"]["later" if len(seen) > 1 else "first"]
            return lambda context: context.api.named_generic_type("builtins." + type, [])
def plugin(version): return Own`;
    const code = (type) => `import shapes\nreveal_type(len(""))  # revealed: bytes\nsize: ${type} = 1\nnope()`;
    const report = await compare({
      "mdtest.toml": 'paths = ["src"]\nconfig-files.mypy = "mypy.ini"',
      "mypy.ini":
        "[mypy]\nplugins = own\n[mypy-mdtest_snippet]\ndisable_error_code = name-defined\n[own]\nfirst = str\nlater = bytes",
      "src/own.py": plugin,
      "src/shapes.py": 'SIZE = len("")',
      "a.md": `${py(code("int"))}\n${fence("py stage=2", code("str"))}`,
    });
    expect(failures(report)).toMatchObject([{ message: expect.stringMatching(/stage 2.*assignment/) }]);
  });

  test("for tests in place that import one another", async () => {
    const report = await compare({
      "mdtest.toml": 'paths = ["src"]\ninclude = ["test_*.py"]',
      "src/shop.py": SHOP,
      "test_helper.py": `import shop\n${SHOP}`,
      "test_a.py": USES,
      "test_b.py": USES.replace("shop", "test_helper"),
    });
    expect(report.summary).toMatchObject({ passed: 1, failed: 2 });
  });

  test("for a plugin that cannot be imported", async () => {
    const report = await compare({ "mdtest.toml": 'mypy.plugins = ["nope"]', "a.md": py("size = 1") });
    expect(failures(report)).toMatchObject([{ message: expect.stringContaining("cannot load a plugin") }]);
  });
});

test("a plugin that raises is a crash, and is not blamed on mypy's internals", async () => {
  const work = folder({
    "mdtest.toml": 'checkers = ["mypy"]\nmypy.plugins = ["own.py"]',
    "own.py": 'def plugin(version): raise KeyError("broken")',
    "a.md": py("size = 1"),
  });
  const report = await work.run();
  expect(failures(report)).toMatchObject([{ kind: "crash", message: expect.stringContaining("KeyError: 'broken'") }]);
  expect(report.notices).toEqual([]);
});
