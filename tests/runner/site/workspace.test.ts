import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { Workspace } from "../../../runner/site/workspace.js";
import { folder } from "../../harness.js";

test("a later stage is never written, nor removed, through a link to a real package", async () => {
  const work = folder({ "installed/shapes/a.py": "real" });
  const workspace = new Workspace(work.path("root"), { extraPaths: [] });
  workspace.hold([]);
  symlinkSync(work.path("installed/shapes"), work.path("root/shapes"), "junction");
  expect(() => workspace.hold([{ path: "/shapes/a.py", content: "" }])).toThrow("would change an installed package");
  await workspace.remove();
  expect(work.read("installed/shapes/a.py")).toBe("real");
});
