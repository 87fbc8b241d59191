import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fence, folder, py, section } from "../../harness.js";

// These two files are as the first release wrote them.
const OLD_LOCK = `# Written by mdtest. Commit it, and refresh it with --upgrade-locks.
mdtest-lock = 1

[[set]]
dependencies = [ "iniconfig<2.1" ]
python-version = "3.10"
python-platform = "linux"

[[set.package]]
name = "iniconfig"
version = "2.0.0"
hashes = [
  "sha256:2d91e135bf72d31a410b17c16da610a82cb55f6b0477d1a902134b24a455b8b3",
  "sha256:b6a85871a79d2e3b22d2d1b94ac2824226a63c6b741c88f7ae975f18b6778374",
]
`;
const OLD_BASELINE = `# Known failures. mdtest passes while these occur and no others do.
# \`mdtest -u\` removes those that are fixed. \`mdtest --update-baseline\` records new ones.
version = 1

[[failure]]
file = "a.md"
test = "a.md"
checker = "ty"
text = "print(missing)"
kind = "unexpected"
code = "unresolved-reference"
`;

const needs = (requirement) => `project.dependencies = ["${requirement}"]\n`;
const OLD = needs("iniconfig<2.1");
const OTHER = needs("iniconfig==2.1.0");
const IMPORT = py("import iniconfig");
const suite = (settings) => fence("toml", settings) + IMPORT;
const inPyproject = (settings) => `[tool.mdtest]\n${settings}`;
const stored = (work) => work.list().filter((name) => /\.lock$|baseline/.test(name));

async function passes(work, args, env = {}) {
  const { exitCode, all } = await work.cli(args, { env });
  expect(exitCode, all).toBe(0);
  return all;
}

describe("two config files in one folder", () => {
  const PAIRS = [
    ["mdtest.toml", "b.toml", ["b.toml.lock", "mdtest.lock"]],
    ["mdtest.toml", "pyproject.toml", ["mdtest.lock", "pyproject.toml.lock"]],
    ["pyproject.toml", "b.toml", ["b.toml.lock", "mdtest.lock"]],
    ["b.toml", "c.toml", ["b.toml.lock", "c.toml.lock"]],
  ];
  const configs = (entries) =>
    Object.fromEntries(entries.map(([name, text]) => [name, name === "pyproject.toml" ? inPyproject(text) : text]));

  test.each(PAIRS)("%s and %s have a lock each", async (first, second, locks) => {
    const files = configs([
      [first, OLD],
      [second, OTHER],
    ]);
    const work = folder({ ...files, "a.md": IMPORT });
    for (const CI of ["", "1"]) for (const config of [first, second]) await passes(work, ["--config", config], { CI });
    expect(stored(work)).toEqual(locks);
  });

  test.each(PAIRS)("%s and %s have a baseline each", async (first, second) => {
    const files = configs([
      [first, 'environment.python-version = "3.12"'],
      [second, 'environment.python-version = "3.11"'],
    ]);
    const work = folder({ ...files, "a.md": py("import asynchat") });
    await work.run({ config: first, baseline: "update" });
    expect((await work.run({ config: second, update: "reveals" })).updates).toEqual([]);
    expect((await work.run({ config: first })).summary).toMatchObject({ passed: 1, failed: 0 });
    expect(stored(work)).toEqual([first === "b.toml" ? "mdtest-baseline.b.toml" : "mdtest-baseline.toml"]);
  });
});

test("suites that differ only in their extension, or are named like a config file, have a lock each", async () => {
  const work = folder({
    "mdtest.toml": `include = ["*.md", "*.markdown"]\n${needs("iniconfig")}`,
    "plain.md": IMPORT,
    "mdtest.md": suite(OLD),
    "a.md": suite(OLD),
    "a.markdown": suite(OTHER),
    "a.markdown.md": suite(OLD),
  });
  for (const CI of ["", "1"]) await passes(work, ["-e"], { CI });
  expect(stored(work)).toEqual(["a.lock", "a.markdown.lock", "a.markdown.md.lock", "mdtest.lock", "mdtest.md.lock"]);
});

describe("files that an earlier release stored", () => {
  const FILES = {
    "a.md": py("import iniconfig\nprint(missing)"),
    "mdtest.lock": OLD_LOCK,
    "mdtest-baseline.toml": OLD_BASELINE,
  };

  test("stay with the only config file, whatever its name", async () => {
    const others = { "pyproject.toml": '[project]\nname = "a"', "ty.toml": "[rules]", "data.toml": "size = 1" };
    const work = folder({ ...FILES, ...others, "custom.toml": OLD });
    for (const CI of ["1", ""])
      expect(await passes(work, ["--config", "custom.toml"], { CI })).toContain("1 known failure");
    expect([stored(work), work.read("mdtest.lock")]).toEqual([["mdtest-baseline.toml", "mdtest.lock"], OLD_LOCK]);
    work.write("a.md", IMPORT);
    await passes(work, ["--config", "custom.toml", "-u"]);
    expect(stored(work)).toEqual(["mdtest.lock"]);
  });

  test("stay with the only suite of that name", async () => {
    const work = folder({ "a.markdown": suite(OLD), "a.lock": OLD_LOCK });
    await passes(work, ["a.markdown", "-e"]);
    expect([stored(work), work.read("a.lock")]).toEqual([["a.lock"], OLD_LOCK]);
  });

  test.each([
    ["b.toml.lock", { "mdtest.toml": OLD, "b.toml": OLD, "a.md": IMPORT }, ["--config", "b.toml"]],
    ["mdtest.md.lock", { "mdtest.md": suite(OLD) }, ["-e"]],
  ])("a shared lock is read in CI, and is otherwise copied to %s", async (own, files, args) => {
    const work = folder({ ...files, "mdtest.lock": OLD_LOCK });
    await passes(work, args, { CI: "1" });
    expect(stored(work)).toEqual(["mdtest.lock"]);
    expect(await passes(work, args)).not.toContain("Resolving");
    expect([work.read(own), work.read("mdtest.lock")]).toEqual([OLD_LOCK, OLD_LOCK]);
  });

  test("a baseline that two config files could own is left for the user to rename", async () => {
    const work = folder({ ...FILES, "b.toml": OLD, "c.toml": OLD });
    const { exitCode, all } = await work.cli(["--config", "c.toml", "-u"]);
    expect([exitCode, work.read("mdtest-baseline.toml")]).toEqual([2, OLD_BASELINE]);
    expect(all).toContain("Rename it after its config file: mdtest-baseline.b.toml or mdtest-baseline.c.toml");
    rmSync(work.path("mdtest-baseline.toml"));
    work.write("mdtest-baseline.b.toml", OLD_BASELINE);
    await passes(work, ["--config", "b.toml"]);
  });
});

describe("the snapshot file of a deleted suite", () => {
  const SUITE = section("T", "<!-- snapshot-diagnostics -->", py("nope  # error"));

  /** Two suites of one name, whose snapshot files are in one folder. `byTy` says which look as if ty wrote them. */
  async function withSnapshots(byTy) {
    const work = folder({ "t.md": SUITE });
    await work.run({ update: "reveals" });
    work.write("old/t.md", SUITE);
    await work.run({ update: "reveals" });
    const files = {};
    for (const name of work.list("snapshots")) {
      const file = `snapshots/${name}`;
      const [, recorded] = /^mdtest path: (.*)$/m.exec(work.read(file));
      files[recorded] = file;
      if (!byTy.includes(recorded)) continue;
      const text = work.read(file).replace("source: mdtest", "source: crates/mdtest/src/lib.rs");
      work.write(file, text.replace("mdtest path: ", "mdtest path: crates/semantic/resources/mdtest/"));
    }
    expect((await work.run()).summary).toMatchObject({ passed: 2, failed: 0 });
    rmSync(work.path("old"), { recursive: true });
    return { work, files };
  }

  test.each([[[]], [["old/t.md"]], [["t.md", "old/t.md"]]])("is removed, with ty's paths for %j", async (byTy) => {
    const { work, files } = await withSnapshots(byTy);
    expect((await work.run({ update: "reveals" })).summary).toMatchObject({ passed: 1, failed: 0 });
    expect(work.list("snapshots").map((name) => `snapshots/${name}`)).toEqual([files["t.md"]]);
  });

  test("does not stand in for another suite's missing file", async () => {
    const { work, files } = await withSnapshots([]);
    rmSync(work.path(files["t.md"]));
    expect((await work.run()).summary).toMatchObject({ passed: 0, failed: 1 });
  });
});
