import { expect, test } from "vitest";
import { readSkip } from "../../../../runner/commands/import/yaml/skip.js";
import { folder } from "../../../harness.js";

const YAML = `- case: reveals
  parametrized:
    - { value: 1.0, type: float }
    - { value: [yes], type: "list[bool]" }
  main: |
    x = {{ value }}
    reveal_type(x)  # N: Revealed type is "{{ type }}"
- case: files_and_out
  mypy_config: disallow_untyped_defs = True
  env: [MYPYPATH=../more]
  files:
    - { path: lib.py, content: "def f(): ..." }
    - { path: never_imported.py, content: "x: int = ''" }
    - { path: ../more/extra.py }
  main: |
    import extra, lib
    a: int = ""; b: str = 1  # E:10: Incompatible types in assignment (expression has type "str", variable has type "int")  [assignment] # ER: Incompatible .*\\[assignment\\]
  out: |
    lib:1: error: Function is missing a return type annotation  [no-untyped-def]
    lib:1: N: Use "-> None" if function does not return a value
- case: patterns
  regex: yes
  main: |
    reveal_type([1])  # N: Revealed type is "[Ll]ist\\[int\\]"
    reveal_type([""])  # N: Revealed type is "list\\[str\\]"
- case: known_bug
  expect_fail: yes
  main: "reveal_type(1)  # N: Revealed type is \\"str\\""
- case: part_of_a_message
  main: "nope  # E: Name  [name-defined]"
- case: unexpected_note
  mypy_config: disallow_untyped_defs = True
  main: "def f(): ...  # E: Function is missing a return type annotation  [no-untyped-def]"
- case: hook
  settings: {}
  main: "x = 1"
- case: condition
  skip: __import__("os").remove("test_a.yml")
  main: "x = 1"
`;

test("cases keep their verdicts, and what cannot be carried over is skipped and counted", async () => {
  const work = folder({ "test_a.yml": YAML });
  const { stdout } = await work.cli(["import", ".", "--out", "out"]);
  expect(stdout).toMatch(/Imported 7 cases into 1 suite.*\n2 cases could not be carried over/);
  const { tests } = await work.run({ filters: ["out"] });
  expect(tests.map(({ name, status }) => `${name.split(" - ")[2]}: ${status}`)).toEqual([
    "reveals (value=1.0, type=float): passed",
    "reveals (value=[True], type=list[bool]): passed",
    "files_and_out: passed",
    "patterns: passed",
    "known_bug: passed",
    "part_of_a_message: failed",
    "unexpected_note: failed",
    "hook: skipped",
    "condition: skipped",
  ]);
  expect(work.read("out/test_a.md")).toContain(
    'reveal_type([1])  # revealed: /[Ll]ist\\[int\\]/\nreveal_type([""])  # revealed: list[str]\n',
  );
  expect(work.list()).toContain("test_a.yml");
});

test("the base configuration is carried over with its paths", async () => {
  const yaml = "- case: a\n  main: |\n    import stubbed\n    def f(): ...  # type: ignore";
  const work = folder({
    "test_a.yml": yaml,
    "conf/mypy.ini": "[mypy]\nstrict = true\nmypy_path = $MYPY_CONFIG_FILE_DIR/stubs",
    "conf/stubs/stubbed.pyi": "",
  });
  await work.cli(["import", "test_a.yml", "--out", "deep/out", "--mypy-config", "conf/mypy.ini"]);
  expect((await work.run({ filters: ["deep"] })).summary).toEqual({ passed: 1, failed: 0, skipped: 0 });
});

test.each([
  [{ "test_a.yml": YAML, "out/mdtest.toml": "mine" }, "mdtest.toml exists"],
  [{ "test_a.yml": "- case: a\n  main: x\n- case: b\n" }, "test_a.yml:3: this case's `main` is missing"],
  [{ "test_a.yml": "- case: a\n\tmain: x\n" }, "test_a.yml:2: invalid YAML"],
  [{ "test_a.yml": "case: a\n" }, "test_a.yml:1: expected a list"],
])("nothing is written if something is wrong (%#)", async (files, words) => {
  const work = folder({ "out/.keep": "", ...files });
  expect(await work.cli(["import", "test_a.yml", "--out", "out"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(words),
  });
  expect(work.list("out")).not.toContain("test_a.md");
});

test.each([
  ["sys.version_info[:2] < (3, 10)", { skipped: false }],
  ["sys.version_info[:2] < (3, 12)", { pythonVersion: "3.12" }],
  ["sys.version_info > (3, 12)", { pythonVersion: "3.11" }],
  ["sys.version_info[:2] > (3, 12)", { pythonVersion: "3.12" }],
  ["sys.version_info >= (3, 0)", { skipped: true }],
])("skip: %s", (condition, meaning) => expect(readSkip(condition)).toEqual(meaning));
