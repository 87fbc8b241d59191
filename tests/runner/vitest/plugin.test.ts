import { symlinkSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { expect, test } from "vitest";
import { fakeTy, folder, py, ROOT, section } from "../../harness.js";

const GOOD = py("reveal_type(1)  # revealed: Literal[1]");

test("sections are vitest's tests, with its filters and -u, and share a checker", async () => {
  const plugin = JSON.stringify(pathToFileURL(path.join(ROOT, "dist/vitest.js")).href);
  const suite = (type) =>
    section("Good", GOOD) +
    section("Stale", GOOD.replace("Literal[1]", type)) +
    section("Later", "<!-- skip: why -->", GOOD);
  const work = folder({
    "vitest.config.mjs": `import { mdtest } from ${plugin};
      export default { cacheDir: ".vite", plugins: [mdtest({ checkers: ["ty=./fake.cjs"] })], test: { include: ["*.md"] } };`,
    "a.md": suite("int"),
    "broken.md": "```py\n",
    "fake.cjs": await fakeTy(),
  });
  symlinkSync(path.join(ROOT, "node_modules"), work.path("node_modules"), "junction");
  const vitest = async (...args) => {
    const command = [
      path.join(ROOT, "node_modules/vitest/vitest.mjs"),
      "run",
      ...args,
      "--reporter=json",
      "--outputFile=out.json",
    ];
    await execa(process.execPath, command, { cwd: work.cwd, reject: false });
    return JSON.parse(work.read("out.json")).testResults.flatMap(({ assertionResults }) => assertionResults);
  };
  const verdicts = async (...args) => (await vitest(...args)).map(({ title, status }) => `${title} ${status}`);

  const all = await vitest("a.md");
  expect(all.map(({ status }) => status)).toEqual(["passed", "failed", "skipped"]);
  expect(all[1].failureMessages[0]).toMatch(/revealed `Literal\[1\]`, expected `int`.*a\.md:10:1/s);
  expect(work.read("calls.log").trim().split("\n")).toHaveLength(1);
  expect(await verdicts("broken.md")).toEqual(["is well-formed failed"]);
  expect(await verdicts("a.md:7")).toEqual(["Good skipped", "Stale failed", "Later skipped"]);
  await vitest("a.md", "-t", "Good", "-u");
  expect(work.read("a.md")).toBe(suite("int"));
  expect(await verdicts("a.md", "-u")).toEqual(["Good passed", "Stale passed", "Later skipped"]);
  expect(work.read("a.md")).toBe(suite("Literal[1]"));
});

test("a warning is shown even if every test passes", async () => {
  const plugin = JSON.stringify(pathToFileURL(path.join(ROOT, "dist/vitest.js")).href);
  const work = folder({
    "vitest.config.mjs": `import { mdtest } from ${plugin};
      export default { cacheDir: ".vite", plugins: [mdtest({ checkers: ["ty@0.0.73"] })], test: { include: ["*.md"] } };`,
    "a.md": GOOD,
  });
  symlinkSync(path.join(ROOT, "node_modules"), work.path("node_modules"), "junction");
  const command = [path.join(ROOT, "node_modules/vitest/vitest.mjs"), "run", "--reporter=default"];
  expect((await execa(process.execPath, command, { cwd: work.cwd, all: true })).all).toContain("ty 0.0.73 is too old");
});
