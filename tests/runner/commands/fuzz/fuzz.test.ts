import { expect, test } from "vitest";
import { fakeTy, folder, py, section, statuses } from "../../../harness.js";

const SUITE =
  section("A", py('open("executed", "w")\nx = 1\nprint(x)')) + section("B", py("def f(y: int) -> int:\n    return y"));

test("a crash on one construct is found, shrunk, and found again from the seed", async () => {
  const work = folder({
    "a.md": SUITE,
    "fake.cjs": await fakeTy(
      'if (/while True/.test(text)) crash("no loops"); console.log(JSON.stringify({ runs: [{ results: [] }] })); process.exit(0)',
    ),
  });
  const fuzz = (out) => work.cli(["fuzz", "a.md", "-c", "ty=./fake.cjs", "--seed", "1", "--runs", "60", "--out", out]);
  const [first, second] = [await fuzz("one"), await fuzz("two")];
  expect([first.exitCode, first.stdout]).toEqual([1, second.stdout.replace("two", "one")]);
  const [name, ...others] = work.list("one");
  expect([others, work.read(`two/${name}`)]).toEqual([[], work.read(`one/${name}`)]);
  expect(work.read(`one/${name}`)).toMatch(/```py\n *while True:\n```\n$/);
  expect(statuses(await work.run({ filters: ["one"], checkers: ["ty=./fake.cjs"] }))).toEqual(["passed"]);
  expect(work.list()).not.toContain("executed");
});

test("two answers to the same input are a finding", async () => {
  const answer =
    '{ runs: [{ results: [{ ruleId: "moody", message: { text: String(process.pid) }, locations: [{ physicalLocation: { artifactLocation: { uri: args.at(-1) } } }] }] }] }';
  const work = folder({
    "a.md": SUITE,
    "fake.cjs": await fakeTy(`console.log(JSON.stringify(${answer})); process.exit(1)`),
  });
  expect(
    (await work.cli(["fuzz", "-c", "ty=./fake.cjs", "--seed", "1", "--runs", "1", "--time-limit", "1"])).stdout,
  ).toContain("unstable answer at run 1");
});

test("a sound checker gives no finding", async () => {
  const work = folder({ "a.md": SUITE });
  expect(await work.cli(["fuzz", "--seed", "1", "--runs", "100"])).toMatchObject({
    exitCode: 0,
    stdout: "0 findings in 100 runs (--seed 1)",
  });
  expect(work.list()).toEqual(["a.md"]);
});
