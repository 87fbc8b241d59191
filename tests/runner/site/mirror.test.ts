import { existsSync, lstatSync, readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { Mirror } from "../../../runner/site/mirror.js";
import { folder } from "../../harness.js";

test("a mirror takes new texts at any depth and through links, and the real files stay as they are", () => {
  const files = { "a/b/c.py": "real", "a/b/d.py": "real", "a/ty.toml": "real", "other/e.py": "real", ".hidden/f": "" };
  const work = folder(files);
  symlinkSync(work.path("other"), work.path("a/link"), "junction");
  const mirror = new Mirror(work.cwd, folder().path("image"));
  const shown = (file) => readFileSync(mirror.moved(work.path(file)), "utf8");
  mirror.open(work.cwd);
  const changed = ["a/b/c.py", "a/ty.toml", "a/link/e.py"];
  for (const file of changed) mirror.write(work.path(file), "new");
  expect([...changed, "a/b/d.py", "other/e.py"].map(shown)).toEqual(["new", "new", "new", "real", "real"]);
  expect(Object.keys(files).map((file) => work.read(file))).toEqual(Object.values(files));
  expect(lstatSync(mirror.moved(work.path("a/b/d.py"))).isFile()).toBe(true);
  expect(existsSync(mirror.moved(work.path(".hidden")))).toBe(false);
  mirror.reset(work.path("a/b/c.py"));
  expect([shown("a/b/c.py"), mirror.restore(mirror.moved(work.path("a")))]).toEqual(["real", work.path("a")]);
});

test("a mirror refuses a file that it cannot hold, and passes over an entry that cannot be read", () => {
  const [work, outside] = [folder({ "pkg/a.py": "" }), folder({ "a.py": "real" })];
  symlinkSync(work.path("pkg/loop"), work.path("pkg/loop"), "junction");
  symlinkSync(work.path("pkg"), work.path("pkg/up"), "junction");
  const mirror = new Mirror(work.cwd, folder().path("image"));
  mirror.openPackage(work.path("pkg"));
  expect(() => mirror.write(outside.path("a.py"), "new")).toThrow("not on the same drive");
  mirror.reset(outside.path("a.py"));
  expect([outside.read("a.py"), existsSync(mirror.moved(work.path("pkg/a.py")))]).toEqual(["real", true]);
});
