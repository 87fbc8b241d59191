import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { linkOrCopy } from "../../../checker/project/links.js";
import { Workspace } from "../../../runner/site/workspace.js";
import { replaceInFs } from "../../file-system.js";
import { expectPassed, folder, kinds, ROOT } from "../../harness.js";

function forbidLinks() {
  replaceInFs("symlinkSync", () => () => {
    throw Object.assign(new Error("this drive has no links"), { code: "ENOTSUP" });
  });
}

test("a copy has what a checker reads, and stops at a circle and at itself", () => {
  const work = folder({ "p/a.py": "a", "p/fast.pyd": "large", "p/__pycache__/a.pyc": "", "p/temp/root/x": "" });
  symlinkSync(work.path("p"), work.path("p/again"), "junction");
  forbidLinks();
  linkOrCopy(work.path("p"), work.path("p/temp/root/p"));
  expect([work.list("p/temp/root/p"), work.list("p/temp/root/p/temp")]).toEqual([["a.py", "fast.pyd", "temp"], []]);
  expect(["a.py", "fast.pyd"].map((name) => work.read(`p/temp/root/p/${name}`))).toEqual(["a", ""]);
});

test("a test cannot change the copy of a package that later tests use", () => {
  const work = folder({ "installed/shapes/a.py": "real" });
  const workspace = new Workspace(work.path("root"), { extraPaths: [] });
  workspace.hold([]);
  forbidLinks();
  linkOrCopy(work.path("installed/shapes"), work.path("root/shapes"));
  expect(() => workspace.hold([{ path: "/shapes/a.py", content: "" }])).toThrow("would change an installed package");
});

test("without links, ty sees a test's packages", async () => {
  forbidLinks();
  const report = await folder().run({ cwd: ROOT, filters: ["resources/mdtest/external/attrs.md"], external: true });
  expect(report.summary.passed).toBeGreaterThan(0);
  expectPassed(report, report.tests.length);
});

test("without links, a Python file in place is still checked for unreachable code", async () => {
  forbidLinks();
  const start = "from typing_extensions import assert_type\nfrom shapes import size, stop\n";
  const work = folder({
    "shapes/__init__.py": "from typing import NoReturn\nsize: int\ndef stop() -> NoReturn:\n    raise SystemExit\n",
    "good.py": `${start}assert_type(size, int)\n`,
    "unreached.py": `${start}stop()\nassert_type(size, str)\n`,
  });
  expectPassed(await work.run({ filters: ["good.py"] }), 1);
  expect(kinds(await work.run({ filters: ["unreached.py"] }))).toEqual([expect.stringMatching(/@4$/)]);
});
