import { expect, test } from "vitest";
import { expectPassed, fakeTy, folder, named, py, statuses } from "../../harness.js";

const filler = (from) =>
  Array.from(
    { length: 25 },
    (_, n) =>
      `class C${from + n}:\n    def m(self, x: int) -> int:\n        y = (x +\n             ${n})\n        return y\n`,
  ).join("\n");
const LONG = `import os\n${filler(0)}\ndef area(side: int) -> int:\n    return side * side\n\n${filler(25)}\ndef main() -> None:\n    if os.sep:\n        print(C1().m(1))\n        area("2")\n`;

test.each(["ty", "mypy"])("300 lines with one wrong call become a passing test of a few, on %s", async (checker) => {
  const work = folder({ "long.py": LONG });
  await work.cli(["shrink", "long.py", "--keep", "invalid-argument-type", "-c", checker, "--out", "small.md"]);
  expect(work.read("small.md")).toMatch(
    /```py\ndef area\(side: int\) -> int:\n.*\narea\("2"\) {2}# error: \[[\w-]+\]\n```\n$/,
  );
  expectPassed(await work.run({ checkers: [checker] }), 1);
});

test("a test of several files shrinks to a difference between two checkers", async () => {
  const work = folder({
    "a.md": `${named("lib.py", "x = 1")}\n${py("import lib\nprint(lib.x)  # error: [stale]\n1 / 0")}`,
  });
  const { stdout } = await work.cli(["shrink", "a.md:8", "--keep", "diff", "-c", "ty,mypy"]);
  expect(stdout).not.toContain("lib");
  work.write("a.md", stdout);
  expectPassed(await work.run({ checkers: ["ty", "mypy"] }), 2);
});

test("a crash shrinks to a test that expects it", async () => {
  const work = folder({
    "a.py": "a = 1\nif a:\n    b = 2\n    del a\nc = 3",
    "fake.cjs": await fakeTy('if (/del /.test(text)) crash("no del")'),
  });
  await work.cli(["shrink", "a.py", "--keep", "crash", "-c", "ty=./fake.cjs", "--out", "crash.md"]);
  expect(work.read("crash.md")).toContain(py("del a"));
  expect([statuses(await work.run({ checkers: ["ty=./fake.cjs"] })), statuses(await work.run())]).toEqual([
    ["passed"],
    ["failed"],
  ]);
});

test("what is to be kept must be there, and the time limit holds", async () => {
  const work = folder({ "long.py": LONG });
  expect(await work.cli(["shrink", "long.py", "--keep", "crash"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("that --keep can take for it: invalid-argument-type"),
  });
  const hurried = await work.cli(["shrink", "long.py", "--keep", "invalid-argument-type", "--time-limit", "0.000001"]);
  expect([hurried.stderr, hurried.stdout]).toEqual([
    expect.stringContaining("may shrink further"),
    expect.stringContaining("class C49"),
  ]);
});
