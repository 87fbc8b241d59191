import { expect, test } from "vitest";
import { areMet } from "../../../runner/provide/requirements.js";

test.each([
  ["a-b==2.1.0", "2.0.0", false],
  ["a-b==2", "2.0.0", true],
  ["A_B[extra] (>=1, <2)", "1.10", true],
  ["a-b>=1,<2", "2.0", false],
  ["a-b~=1.4", "2.0", false],
  ["a-b==1.*", "1.9", true],
  ["a-b!=1.9", "1.9", false],
  ["a-b>=1", "2.0rc1", true],
  ["a-b==1.0", "1.0+cpu", true],
  ["a-b===1.0", "1.0", true],
  ["a-b", "1.0", true],
  ["other", "1.0", false],
  ['other==2; python_version < "3"', "1.0", true],
  ["other @ https://index.invalid/other.whl", "1.0", true],
])("%s against a-b %s", (requirement, version, expected) => {
  expect(areMet([requirement], [{ name: "a-b", version }])).toBe(expected);
});
