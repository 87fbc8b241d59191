import { existsSync, mkdirSync, openSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  check,
  eventually,
  expectPassed,
  failures,
  fakeTy,
  folder,
  isAlive,
  named,
  POSIX,
  py,
  section,
  statuses,
} from "../../harness.js";

const sections = (count, special) =>
  Array.from({ length: count }, (_, n) =>
    section(n, py(`${special[n] ?? ""}\nreveal_type(${n})  # revealed: Literal[${n}]`)),
  ).join("");
const FAKE = { checkers: ["ty=./fake.cjs"] };

describe("a checker that misbehaves fails the test that caused it, and no other", () => {
  test.each([
    ["a traceback", 'crash("Traceback (most recent call last):\\nKeyError: boom")', "crash", "KeyError: boom"],
    ["silence", "process.exit(0)", "crash", "printed nothing"],
    ["garbage", 'console.log("{]"); process.exit(0)', "crash", "{]"],
    ["JSON of another shape", 'console.log("[{}]"); process.exit(0)', "crash", "no readable report"],
    ["a kill", 'process.kill(process.pid, "SIGKILL")', "crash", "crashed"],
    [
      "endless output",
      'for (const chunk = Buffer.alloc(65536, "x"); ; ) try { fs.writeSync(1, chunk) } catch {}',
      "crash",
      "limit of 128 MB",
    ],
    ["a hang", "wait(1e9)", "timeout", "no answer"],
  ])("%s", async (_, misbehave, kind, words) => {
    const work = folder({
      "a.md": sections(6, { 3: "# BOOM" }),
      "fake.cjs": await fakeTy(`if (text.includes("BOOM")) { ${misbehave} }`),
    });
    const report = await work.run({ ...FAKE, timeout: kind === "timeout" ? 4 : undefined });
    expect(statuses(report)).toEqual(["passed", "passed", "passed", "failed", "passed", "passed"]);
    expect(failures(report)).toMatchObject([{ kind, message: expect.stringContaining(words) }]);
    // A killed process takes a moment to end.
    await eventually(() => work.read("calls.log").trim().split("\n").filter(isAlive)).toEqual([]);
  });

  test("in a large batch, and among tests with several files", async () => {
    const several = [0, 1, 2]
      .map((n) => section(`M${n}`, named("lib.py", n === 1 ? "# BOOM" : ""), py("import lib")))
      .join("");
    const work = folder({
      "a.md": sections(50, { 30: "# BOOM" }) + several,
      "fake.cjs": await fakeTy('if (text.includes("BOOM")) crash("boom")'),
    });
    const { tests } = await work.run(FAKE);
    expect(tests.filter(({ status }) => status !== "passed").map(({ name }) => name)).toEqual([
      "a.md - 30",
      "a.md - M1",
    ]);
  });
});

test("a crash passes only where it is expected, and never as an xfail", async () => {
  const cases = ["expect-panic: boom", "expect-panic: other", "xfail"].map((directive) =>
    section(directive, `<!-- ${directive} -->`, py("# BOOM")),
  );
  const work = folder({
    "a.md": cases.join("") + section("Calm", "<!-- expect-panic -->", py("x = 1")),
    "fake.cjs": await fakeTy('if (text.includes("BOOM")) crash("boom")'),
  });
  expect(statuses(await work.run(FAKE))).toEqual(["passed", "failed", "failed", "failed"]);
});

test("tests of one configuration share a process, and --isolate gives each its own", async () => {
  const work = folder({ "a.md": sections(8, {}), "fake.cjs": await fakeTy() });
  const calls = () => work.read("calls.log").trim().split("\n").length;
  expectPassed(await work.run(FAKE), 8);
  expect(calls()).toBe(1);
  expectPassed(await work.run({ ...FAKE, isolate: true }), 8);
  expect(calls()).toBe(9);
});

test("ten thousand sections", async () => {
  expectPassed(await folder({ "a.md": sections(10_000, {}) }).run(), 10_000);
});

test.runIf(POSIX).each(["SIGINT", "SIGTERM"])("%s leaves no process and no temporary folder", async (signal) => {
  const work = folder({ "a.md": sections(2, {}), "fake.cjs": await fakeTy("wait(1e9)") });
  mkdirSync(work.path("tmp"));
  const running = work.cli(["-c", "ty=./fake.cjs"], { env: { TMPDIR: work.path("tmp") } });
  await eventually(() => existsSync(work.path("calls.log"))).toBe(true);
  expect(work.list("tmp")).toHaveLength(1);
  running.kill(signal);
  const { exitCode, stdout } = await running;
  expect([exitCode, stdout]).toEqual([signal === "SIGINT" ? 130 : 143, expect.stringContaining("stopped early")]);
  expect(work.list("tmp")).toEqual([]);
  expect(work.read("calls.log").trim().split("\n").filter(isAlive)).toEqual([]);
});

test("a closed output pipe changes no verdict", async () => {
  const running = folder({ "a.md": py("nope") }).cli([], { buffer: { stdout: false }, all: false });
  running.stdout.destroy();
  expect(await running).toMatchObject({ exitCode: 1, stderr: "" });
});

test.runIf(existsSync("/dev/full"))("a report that cannot be written is an error", async () => {
  const work = folder({ "a.md": py("x = 1") });
  expect(await work.cli(["--reporter", "json", "--output-file", "/dev/full"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("ENOSPC"),
  });
  expect((await work.cli([], { stdout: openSync("/dev/full", "w"), all: false })).exitCode).toBe(2);
});

test.runIf(POSIX)("no room for a temporary folder is an error", async () => {
  const work = folder({ "a.md": py("x = 1") });
  expect(await work.cli([], { env: { TMPDIR: work.path("a.md/no") } })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("temporary folder"),
  });
});

test("files that cannot be written are no crash that a test could expect", async () => {
  const report = await check(section("A", "<!-- expect-panic -->", named("a.py", ""), named("a.py/b.py", "")));
  expect(failures(report)).toMatchObject([{ message: expect.stringContaining("was not run") }]);
});
