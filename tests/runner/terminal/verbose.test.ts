import { existsSync, utimesSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";
import { folder, POSIX, py, section } from "../../harness.js";

const SUITE = section("One", py("len(1)  # error")) + section("Two", py("size = 1"));

test("names the tests, the config files and the Python of each program, and leaves the report alone", async () => {
  const work = folder({
    "a.md": SUITE,
    "ty.toml": "",
    "mdtest.toml": 'config-files.ty = "ty.toml"\nenvironment.python-version = "3.12"',
  });
  const { stdout, stderr } = await work.cli(["--verbose", "--reporter", "json"], { env: { TMPDIR: work.cwd } });
  expect(JSON.parse(stdout).summary.passed).toBe(2);
  expect(stderr).toMatch(
    /^ty \S+ checks a.md:1, a.md:7\n +Config files: +mdtest.toml, ty.toml\n +Target: +Python 3.12 on linux/m,
  );
});

test.runIf(POSIX).each(["ty", "mypy", "pyright", "pyrefly", "zuban"])(
  "the command that is shown for %s can be repeated by hand, for an hour",
  async (checker) => {
    const work = folder({ "a.md": SUITE, "tmp/.keep": "" }, "with blank");
    const env = { TMPDIR: work.path("tmp") };
    const { stderr } = await work.cli(["a.md:1", "-c", checker, "--verbose"], { env });
    const [, command, place] = [...stderr.matchAll(/^ +\$ (\(cd '(.*?)' .*)/gm)].at(-1);
    const again = await execa("sh", ["-c", command], { reject: false, input: "" });
    expect([again.exitCode, again.stdout]).toEqual([1, expect.stringContaining("Sized")]);
    await work.cli(["a.md:1"], { env });
    expect(existsSync(place)).toBe(true);
    for (const name of work.list("tmp")) utimesSync(work.path(`tmp/${name}`), 0, 0);
    await work.cli(["a.md:1"], { env });
    expect(existsSync(place)).toBe(false);
  },
);

test("hides the password in a URL", async () => {
  const work = folder({ "a.md": SUITE, "mdtest.toml": 'env.INDEX = "https://me:secret@index.invalid/simple"' });
  const { stderr } = await work.cli(["--verbose"], { env: { TMPDIR: work.cwd } });
  expect([stderr.includes("secret"), stderr.includes("https://index.invalid")]).toEqual([false, true]);
});
