import { existsSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CODE_CACHE, compile } from "../../../runner/system/code-cache.js";
import { folder, py } from "../../harness.js";

function compiled() {
  const work = folder({ "script.js": "1 + 1" });
  const again = () => compile(work.path("script.js"), work.path("code"));
  again().save();
  return { work, again, entry: work.path(`code/${work.list("code")[0]}`) };
}

test("saved code is used, and not saved again", () => {
  const { script, save } = compiled().again();
  expect([script.runInThisContext(), save]).toEqual([2, undefined]);
});

test("another script of the same length does not get the saved code", () => {
  const { work, again } = compiled();
  work.write("script.js", "1 + 2");
  utimesSync(work.path("script.js"), 1, 1);
  expect(again().script.runInThisContext()).toBe(3);
});

test.each([
  ["cut short", (entry) => truncateSync(entry, 40)],
  ["overwritten", (entry) => writeFileSync(entry, readFileSync(entry).fill(0, statSync(entry).size - 64))],
])("an entry that is %s is replaced", (_, damage) => {
  const { again, entry } = compiled();
  damage(entry);
  const { script, save } = again();
  expect(script.runInThisContext()).toBe(2);
  save();
  expect(again().save).toBeUndefined();
});

test.each(["missing/code", "script.js/code"])("a cache at %s is done without", (place) => {
  const work = folder({ "script.js": "1 + 1" });
  compile(work.path("script.js"), work.path(place)).save();
  expect(work.list(".")).toEqual(["script.js"]);
});

test("a long run saves code that the next run accepts, and `cache clean` removes it", async () => {
  const slow = JSON.stringify([process.execPath, "-e", "setTimeout(() => console.log('[]'), 600)"]);
  const work = folder({
    "mdtest.toml": `checkers = ["slow"]\n[checker.slow]\ncommand = ${slow}\nformat = "gitlab"`,
    "a.md": py("x = 1"),
    "cache/other": "",
  });
  const options = { env: { MDTEST_CACHE_DIR: work.path("cache") } };
  const entries = async () => {
    await work.cli(["a.md"], options);
    return work.list(`cache/${CODE_CACHE}`).map((name) => statSync(work.path(`cache/${CODE_CACHE}/${name}`)).mtimeMs);
  };
  const first = await entries();
  expect(first).toHaveLength(1);
  expect(await entries()).toEqual(first);
  await work.cli(["cache", "clean"], options);
  expect(existsSync(work.path(`cache/${CODE_CACHE}`))).toBe(false);
});
