import { expect, test } from "vitest";
import { folder, section } from "../../harness.js";
import { BAD, FILES, GOOD } from "../samples.js";

test("shards are even, and merge into one run's report", async () => {
  const many = Array.from({ length: 8 }, (_, n) => section(n, n % 3 ? GOOD : BAD)).join("");
  const work = folder({ ...FILES, "many.md": many, "broken.md": "```py\n" });
  for (const index of [1, 2, 3]) await work.cli(["--shard", `${index}/3`, "--reporter", `json=shards/${index}.json`]);
  expect([1, 2, 3].map((index) => JSON.parse(work.read(`shards/${index}.json`)).tests.length)).toEqual([5, 4, 3]);
  const [merged, whole] = [
    await work.cli(["merge", "shards", "--reporter", "json"]),
    await work.cli(["--reporter", "json"]),
  ];
  expect([merged.exitCode, merged.stdout]).toEqual([1, whole.stdout]);
  expect(await work.cli(["merge", "shards/1.json", "shards/3.json"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("shard 2/3 is missing"),
  });
  expect((await work.cli(["merge", "shards", "shards/1.json"])).exitCode).toBe(2);
  expect((await work.cli(["merge", "import.md"])).stderr).toContain("import.md:1: this file is not valid JSON");
});

test("shards of two checkers do not make up for each other, in reports of any age", async () => {
  const work = folder({ "a.md": section("A", GOOD) + section("B", GOOD) });
  for (const [checker, index] of [
    ["ty", 1],
    ["ty", 2],
    ["zuban", 2],
  ]) {
    await work.cli(["-c", checker, "--shard", `${index}/2`, "--reporter", `json=${checker}${index}.json`]);
    work.write(
      `old/${checker}${index}.json`,
      JSON.stringify({ ...JSON.parse(work.read(`${checker}${index}.json`)), shardSet: undefined }),
    );
  }
  const exitOf = async (...files) => (await work.cli(["merge", ...files])).exitCode;
  expect([
    await exitOf("ty1.json", "zuban2.json"),
    await exitOf("old"),
    await exitOf("old/ty1.json", "old/ty2.json"),
  ]).toEqual([2, 2, 0]);
});
