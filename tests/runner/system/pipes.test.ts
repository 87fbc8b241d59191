import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { fence, folder, POSIX, py, section } from "../../harness.js";

const SUITE = { "mdtest.toml": "", "a.md": py("size = 1") };
const NEEDS_LOCK = fence("toml", 'project.dependencies = ["attrs"]') + py("import attrs");

describe.runIf(POSIX).each(["a pipe", "a device"])("%s is refused in place of", (kind) => {
  test.each([
    ["b.md", SUITE],
    ["b.py", SUITE, ["b.py"]],
    ["mdtest.toml", SUITE],
    ["pyproject.toml", { "a.md": SUITE["a.md"] }],
    ["ty.toml", { ...SUITE, "mdtest.toml": 'config-files.ty = "ty.toml"' }],
    ["mdtest-baseline.toml", SUITE],
    ["mdtest.lock", { ...SUITE, "mdtest.toml": 'project.dependencies = ["attrs"]' }],
    ["a.lock", { "a.md": NEEDS_LOCK }, ["-e"]],
    ["report.json", {}, ["merge", "report.json"]],
    ["src/lib.py", { "mdtest.toml": 'paths = ["src"]', "a.md": py("import lib") }],
  ])("%s", async (name, files, args = []) => {
    const work = folder(files);
    await replace(work.path(name));
    const { all, exitCode } = await work.cli(args);
    expect([exitCode > 0, all]).toEqual([true, expect.stringContaining(`it is ${kind}, not a regular file`)]);
  });

  test("a snapshot", async () => {
    const work = folder({ "a.md": section("A", "<!-- snapshot-diagnostics -->\n", py("nope  # error")) });
    await work.cli(["-u"]);
    await replace(work.path(`snapshots/${work.list("snapshots")[0]}`));
    for (const args of [[], ["-u"]]) expect((await work.cli(args)).all).toContain(`it is ${kind}`);
  });

  test("an included file", async () => {
    const work = folder({ "mdtest.toml": 'preset = "docs"', "a.rst": ".. literalinclude:: b.py\n" });
    await replace(work.path("b.py"));
    expect((await work.cli(["a.rst"])).all).toMatch(/it is a pipe|is outside the page's repository/);
  });

  async function replace(file) {
    mkdirSync(path.dirname(file), { recursive: true });
    rmSync(file, { force: true });
    if (kind === "a pipe") await execa("mkfifo", [file]);
    else symlinkSync("/dev/null", file);
  }
});
