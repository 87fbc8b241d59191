import { execa } from "execa";
import { expect, test } from "vitest";
import { folder, section } from "../../harness.js";
import { FILES, GOOD, names } from "../samples.js";

test("--changed follows suites and the user's code", async () => {
  const work = folder({ ...FILES, "mdtest.toml": 'paths = ["src"]', "src/lib.py": "" });
  const git = (...args) =>
    execa("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], { cwd: work.cwd });
  const changed = async (...ref) => names(await work.cli(["--reporter", "json", "--changed", ...ref]));
  await git("init");
  await git("add", ".");
  await git("commit", "-m", "first");
  expect(await changed()).toEqual([]);
  work.write("new.md", section("New", GOOD));
  expect(await changed()).toEqual(["New"]);
  await git("add", ".");
  await git("commit", "-m", "second");
  expect([await changed(), await changed("HEAD~1")]).toEqual([[], ["New"]]);
  work.write("src/lib.py", "x = 1");
  expect(await changed()).toHaveLength(4);
});
