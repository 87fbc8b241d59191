import { expect, test } from "vitest";
import { fence, folder, py } from "../../harness.js";

const TWO = 'checkers = ["ty", "mypy"]\npaths = ["src"]';

/** The commands that a failed run suggests, by their labels. */
async function hintsOf(work, args) {
  const { exitCode, stdout } = await work.cli(args);
  expect(exitCode, stdout).toBe(1);
  return Object.fromEntries(
    [...stdout.matchAll(/^ *(Rerun|Update): +mdtest (.*)/gm)].map(([, label, words]) => [label, words.split(" ")]),
  );
}

function project(suite) {
  return folder({ "mdtest.toml": TWO, "src/lib.py": "def grow(step) -> None: ...", "a.md": suite });
}

const RUNS = [[], ["-c", "mypy"], ["-c", "pyrefly"]];

test.each(
  [
    ["a wrong type", py("reveal_type(input())  # revealed: int")],
    ["an empty assertion", py("reveal_type(input())  # revealed:")],
    ["a pattern that no longer fits", py("reveal_type(input())  # revealed: /int/")],
    ["an unexpected error", py("len(1)")],
    ["an error that is gone", py('len("")  # error: [invalid-argument-type]')],
    ["a wrong type beside an error", py("len(1)\nreveal_type(input())  # revealed: int")],
    ["a missing snapshot", py("len(1)  # snapshot")],
    ["a missing API snapshot", "<!-- api: lib -->\n"],
  ].flatMap((row) => RUNS.map((args) => [...row, args])),
)("the commands for %s do what they say (%#)", async (_, suite, args) => {
  const work = project(suite);
  const { Rerun, Update } = await hintsOf(work, args);
  expect((await work.cli(Rerun)).exitCode).toBe(1);
  expect((await work.cli(Update)).exitCode).toBe(0);
  expect([(await work.cli(args)).exitCode, (await work.cli()).exitCode]).toEqual([0, 0]);
});

test.each([
  ["a type that became unknown", py("def f(x):\n    reveal_type(x)  # revealed: int")],
  ["a missing module", py("import nowhere")],
  ["a failed assert_type", py("from typing_extensions import assert_type\nassert_type(input(), int)")],
  ["code that is skipped", py("raise SystemExit\nlen(1)  # error: [invalid-argument-type]")],
  ["an xfail that passes", `<!-- xfail -->\n${py("x = 1")}`],
  [
    "an API with a lost type",
    `<!-- api: lib -->\n\n${fence("pyi", "# Module lib\n\ndef grow(step: int) -> None: ...")}`,
  ],
])("no update is suggested for %s", async (_, suite) => {
  const work = project(suite);
  const { Rerun, Update } = await hintsOf(work, []);
  expect([Update, (await work.cli(Rerun)).exitCode]).toEqual([undefined, 1]);
});

test("a misspelt command is suggested", async () => {
  expect((await folder({ "a.md": py("") }).cli(["inti"])).stderr).toContain("Did you mean `mdtest init`?");
});

test("a dotted key that clashes with a table names the other line", async () => {
  const work = folder({
    "mdtest.toml": 'environment.python-version = "3.12"\n\n[environment]\npython-platform = "linux"',
  });
  expect((await work.cli()).stderr).toContain("Line 1 already sets `environment.python-version`");
});

test("a first run on a large manual shows each message once, on two screens", async () => {
  const page = (index) =>
    ["len(1)", `"".name${index}`, `undefined${index}`, `import missing${index}`, "def (:", "chr(...)"]
      .map((code) => fence("python", code))
      .join("\n");
  const work = folder(Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`docs/p${index}.md`, page(index)])));
  const { stdout } = await work.cli(["run", "docs", "--preset", "docs"]);
  expect(stdout.match(/Expected `Sized`/g)).toHaveLength(1);
  expect(stdout).toContain("In 40 places, also at ");
  expect(stdout.split("\n").length).toBeLessThan(120);
  expect(
    (await work.cli(["run", "docs", "--preset", "docs", "--verbose"])).stdout.match(/Expected `Sized`/g),
  ).toHaveLength(40);
});

test("the suggested prelude goes into a config file for the manual, and not into that of the type tests", async () => {
  const work = folder({ "mdtest.toml": 'checkers = ["ty"]\n', "docs/a.md": "```python\nmath.sqrt(4)\n```\n" });
  const { stdout } = await work.cli(["run", "docs", "--preset", "docs"]);
  const [, file, text] = /in a new file, (\S+):\n\n([\s\S]+?)\n\n/.exec(stdout);
  work.write(file, text);
  expect([file, (await work.cli(["run", "docs"])).exitCode]).toEqual(["docs/mdtest.toml", 0]);
});
