import { expect, test } from "vitest";
import { compareVersions } from "../../../checker/settings/versions.js";

test("versions are ordered as in PEP 440, and a build without a version is the newest", () => {
  const ordered = ["0.0.1-alpha.20", "1.9", "1.10rc1", "1.10", "1.10+dev.3f2a", "2.0 (compiled: yes)", "unknown"];
  expect([...ordered].reverse().sort(compareVersions)).toEqual(ordered);
  expect(compareVersions("3.12", "3.12.0")).toBe(0);
});
