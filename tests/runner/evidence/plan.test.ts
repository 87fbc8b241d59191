import { expect, test } from "vitest";
import { folder } from "../../harness.js";

const CALL = "assert_type(len(''), int)";
const run = (body) =>
  folder({ "a.py": `from typing_extensions import assert_type\n\n${body}\n` }).cli(["a.py", "-c", "mypy", "--verbose"]);

test("a probe inside the first statement of a test function shows that its body is checked, without a survey", async () => {
  const { exitCode, stderr } = await run(`def test_a() -> None:\n    for _ in "ab":\n        ${CALL}`);
  expect([exitCode, stderr.match(/ checks a\.py/g).length]).toEqual([0, 1]);
});

test("one in a nested function does not, since mypy checks that even if it skips the outer one", async () => {
  const { exitCode, stdout } = await run(`def test_a():\n    def inner() -> None:\n        ${CALL}`);
  expect([exitCode, stdout]).toEqual([1, expect.stringContaining("skips the body")]);
});
