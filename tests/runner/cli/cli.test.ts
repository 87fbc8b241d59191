import { expect, test } from "vitest";
import { folder, py, section } from "../../harness.js";
import { BAD, FILES, names } from "../samples.js";

test("a failure shows the user's lines, the difference and the next step", async () => {
  const { exitCode, stdout } = await folder(FILES).cli(["narrowing"]);
  expect(exitCode).toBe(1);
  expect(stdout.replace(/[\d.]+ s\)/, "TIME)")).toBe(`FAIL narrowing/assert.md - Narrowing - With a message  [ty 1.5.0]

  narrowing/assert.md:12:13
  12 │ reveal_type(1)  # revealed: int
     │             ^ revealed \`Literal[1]\`, expected \`int\`

  Rerun:  mdtest narrowing/assert.md:9 -c ty
  Update: mdtest narrowing/assert.md:9 -u

1 passed, 1 failed  (ty 1.5.0, 1 file, TIME)`);
});

test.each([
  [[], ["Import", "Plain", "With a message"]],
  [["narrow"], ["Plain", "With a message"]],
  [["run", "import"], ["Import"]],
  [["narrowing/assert.md:6"], ["Plain"]],
  [["assert.md:12:13"], ["With a message"]],
  [["narrowing/assert.md:1"], ["Plain", "With a message"]],
  [["-t", "a mess"], ["With a message"]],
  [
    ["--shuffle", "narrowing"],
    ["Plain", "With a message"],
  ],
  [["list", "narrow", "-t", "Plain"], ["Plain"]],
])("%j chooses its tests", async (args, expected) => {
  expect(names(await folder(FILES).cli([...args, "--reporter", "json"]))).toEqual(expected);
});

test.each([
  [["narowing"], "narrowing/assert.md"],
  [["-t", "Plane"], "assert.md - Narrowing - Plain"],
  [["import.md:99"], "no test was found"],
  [["--updat"], "--update"],
  [["-c", "pyrigt"], "Did you mean `pyright`"],
  [["-c", "ty==1.5.0"], "ty@VERSION"],
  [["-c", "ty@--help"], "expected a version"],
  [["-c", "ty=./missing"], "no executable"],
  [["-c", "ty@999.0"], "cannot install ty 999.0"],
  [["--reporter", "jsno"], "Did you mean `json`"],
  [["--shard", "3/2"], "Expected I/N"],
  [["--config", "missing.toml"], "cannot read missing.toml"],
  [["--python", "./missing"], "no Python interpreter"],
  [["--changed"], "cannot ask git"],
])("%j cannot start", async (args, words) => {
  const { exitCode, stderr } = await folder(FILES).cli(args);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(words)]);
  expect(stderr).not.toMatch(/\n\s+at |has a bug/);
});

test("a run of no tests passes only when told to", async () => {
  const work = folder({ "a.md": "# Only prose\n" });
  expect([(await work.cli()).exitCode, (await work.cli(["--pass-with-no-tests"])).exitCode]).toEqual([2, 0]);
});

test("colour follows FORCE_COLOR and NO_COLOR", async () => {
  const work = folder(FILES);
  const coloured = async (env) => (await work.cli([], { env })).stdout.includes("\x1b[");
  expect([
    await coloured({}),
    await coloured({ FORCE_COLOR: "1" }),
    await coloured({ FORCE_COLOR: "1", NO_COLOR: "1" }),
  ]).toEqual([false, true, false]);
});

test("ty's environment variables", async () => {
  const work = folder(FILES);
  expect(names(await work.cli(["--reporter", "json"], { env: { MDTEST_TEST_FILTER: "Plain" } }))).toEqual(["Plain"]);
  expect((await work.cli([], { env: { MDTEST_GITHUB_ANNOTATIONS_FORMAT: "1" } })).stdout).toMatch(
    /^::error file=narrowing\/assert.md,line=12/,
  );
  expect((await work.cli([], { env: { MDTEST_UPDATE_SNAPSHOTS: "0" } })).exitCode).toBe(1);
  expect((await work.cli([], { env: { MDTEST_UPDATE_SNAPSHOTS: "1" } })).stdout).toContain(
    "Updated 1 expectation in 1 file:\n  narrowing/assert.md (1)",
  );
});

test("several reporters at once, and annotations that spoil no JSON", async () => {
  const work = folder(FILES);
  const env = { GITHUB_ACTIONS: "true" };
  const { stdout } = await work.cli(
    ["--reporter", "junit=out/a.xml", "--reporter", "json", "--output-file", "b.json", "--reporter", "concise"],
    { env },
  );
  expect(stdout).toMatch(/^::error .*\nnarrowing\/assert.md:12:13: wrong-reveal/);
  expect([work.read("out/a.xml"), JSON.parse(work.read("b.json")).summary]).toEqual([
    expect.stringContaining("<testsuites"),
    { passed: 2, failed: 1, skipped: 0 },
  ]);
  expect(names(await work.cli(["--reporter", "json"], { env }))).toHaveLength(3);
});

test("a passing suite without assert_type does not load the Python parser", async () => {
  const work = folder({
    "a.md": py("reveal_type([1])  # revealed: list[int]"),
    "hook.cjs": "delete globalThis.WebAssembly;",
  });
  const options = { env: { NODE_OPTIONS: "--require ./hook.cjs" } };
  expect((await work.cli(["a.md"], options)).exitCode).toBe(0);
  work.write("a.md", py(`from typing_extensions import assert_type\nassert_type(${Date.now()} * len(""), int)`));
  expect((await work.cli(["a.md"], options)).exitCode).not.toBe(0);
});

test("a reporter of one's own", async () => {
  const work = folder({ ...FILES, "mine.mjs": "export default (report) => 'failed: ' + report.summary.failed" });
  expect(await work.cli(["--reporter", "./mine.mjs"])).toMatchObject({ exitCode: 1, stdout: "failed: 1" });
});

test("--bail stops at the first failure", async () => {
  const work = folder({ "a.md": Array.from({ length: 5 }, (_, n) => section(n, BAD)).join("") });
  const { exitCode, stdout } = await work.cli(["--bail", "--isolate", "--reporter", "json"]);
  expect([exitCode, JSON.parse(stdout)]).toMatchObject([1, { summary: { failed: 1 }, complete: false }]);
});

test("a flag that can be repeated counts before and after the command's name", async () => {
  const { stdout } = await folder({ "a.md": py("x = 1") }).cli(["-c", "ty", "run", "-c", "ruff"]);
  expect(stdout).toContain("2 passed");
});
