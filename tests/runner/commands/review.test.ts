import { expect, test } from "vitest";
import { folder, py, section } from "../../harness.js";
import { BAD, GOOD } from "../samples.js";

test("review accepts, rejects and skips by key", async () => {
  const work = folder({
    "a.md": ["A", "B", "C"].map((title) => section(title, BAD)).join("") + section("D", py("nope")),
  });
  const { exitCode, stdout } = await work.cli(["review"], { input: "raxsa" });
  expect(stdout).toContain("+ reveal_type(1)  # revealed: Literal[1]");
  expect([exitCode, stdout]).toEqual([1, expect.stringContaining("Reviewed: 2 accepted, 1 rejected, 1 skipped")]);
  expect(work.read("a.md")).toBe(
    section("A", BAD) +
      section("B", GOOD) +
      section("C", BAD) +
      section("D", py("nope  # error: [unresolved-reference]")),
  );
});
