import { rmSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Untranslatable } from "../../../../runner/commands/import/untranslatable.js";
import { readSkip } from "../../../../runner/commands/import/yaml/skip.js";
import { expectPassed, folder } from "../../../harness.js";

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
  expect(stdout).toMatch(/Imported 7 cases into 1 suite.*\n2 cases could not be imported/);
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
  [{ "test_a.yml": YAML, "out/mdtest.toml": "mine" }, "mdtest.toml already exists"],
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
  ['sys.implementation.name == "pypy" or sys.platform.startswith("win")', { skipped: false }],
  ["not (os.name == 'nt' and sys.version_info.minor >= 12)", { pythonPlatform: "win32", pythonVersion: "3.12" }],
  ['platform.system() not in ("Darwin",)', { pythonPlatform: "darwin" }],
])("skip: %s", (condition, meaning) => expect(readSkip(condition)).toEqual(meaning));

test("any condition is worked out or refused", () => {
  const parts = fc.constantFrom(
    "sys.version_info",
    "sys.platform",
    "constructor",
    ".startswith",
    "[",
    "]",
    "(",
    ")",
    ":",
    ",",
    "2",
    "'a'",
    "'",
    " not ",
    " in ",
    " and ",
    "<",
    "==",
  );
  const outcome = (text) => {
    try {
      return readSkip(text) !== undefined;
    } catch (error) {
      return error instanceof Untranslatable;
    }
  };
  fc.assert(
    fc.property(fc.array(parts, { maxLength: 9 }), (pieces) => outcome(pieces.join(""))),
    { seed: 1, numRuns: 5000 },
  );
});

test("remarks stay remarks", async () => {
  const yaml =
    '- case: a\n  main: |\n    # error\n    reveal_type(1.0)  # N: Revealed type is "float"  # revealed: why';
  const work = folder({ "test_a.yml": yaml });
  await work.cli(["import", ".", "--out", "out"]);
  expect(work.read("out/test_a.md")).toContain(
    "# remark: error\nreveal_type(1.0)  # remark: revealed: why  # revealed: float",
  );
});

test("a hook runs once, at import and only on request, and its work is written down", async () => {
  const hook = `from pytest_mypy_plugins.collect import File
def hook(item):
    print("noise")
    kind = item.parsed_test_data["kind"]
    item.files.append(File(path="extra.py", content=f"x: {kind}"))
    item.environment_variables["KIND"] = kind
    item.additional_mypy_config += "\\ndisallow_untyped_defs = True"`;
  const yaml =
    '- case: first\n  kind: bytes\n  main: |\n    import extra\n    reveal_type(extra.x)  # N: Revealed type is "bytes"\n';
  const work = folder({
    "hooks/own.py": hook,
    "test_a.yml": yaml,
    "bad/test_b.yml": `${yaml}- case: second\n  main: ""`,
  });
  const hooked = (place, out) => work.cli(["import", place, "--out", out, "--extension-hook", "hooks.own.hook"]);
  expect((await work.cli(["import", "test_a.yml", "--out", "plain"])).stdout).toContain("--extension-hook");
  expect(await hooked("bad", "none")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/`second`: KeyError.*own\.py:4/),
  });
  await hooked("test_a.yml", "out");
  rmSync(work.path("hooks"), { recursive: true });
  expect(work.read("out/test_a.md")).toMatch(/KIND = "bytes".*disallow_untyped_defs = true/s);
  expectPassed(await work.run({ filters: ["out"] }), 1);
});
