import { chmodSync, existsSync, rmSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { describe, expect, onTestFinished, test } from "vitest";
import { ty } from "../../../checker/adapters/ty/ty.js";
import { installPackages } from "../../../runner/provide/packages.js";
import { pythonCandidates } from "../../../runner/provide/python.js";
import { provideTool } from "../../../runner/provide/tools.js";
import { fakeTy, folder, POSIX, py, uv } from "../../harness.js";

const SUITE = { "a.md": py("size: int = 1") };
const first = (...folders) => [...folders, process.env.PATH].join(path.delimiter);

describe.runIf(POSIX)("the Python that runs mypy", () => {
  /** A `python3` that logs each question and then answers like the real one, but with `sed` applied. */
  async function withShim(script = "") {
    const { executable } = await uv.python();
    const work = folder(SUITE);
    const writeShim = (edit) => {
      work.write(
        "shims/python3",
        `#!/bin/sh\necho >> "${work.path("asked.log")}"\n"${executable}" "$@" | sed "${edit}"`,
      );
      chmodSync(work.path("shims/python3"), 0o755);
    };
    writeShim(script);
    const run = (env = {}) => work.cli(["-c", "mypy"], { env: { PATH: first(work.path("shims")), ...env } });
    return { ...work, writeShim, run, asked: () => work.read("asked.log").length };
  }

  test("is not asked again until something could have changed it", async () => {
    const work = await withShim();
    const askedAfter = async (env) => {
      expect(await work.run(env)).toMatchObject({ exitCode: 0 });
      return work.asked();
    };
    expect([await askedAfter(), await askedAfter()]).toEqual([1, 1]);
    work.write(".python-version", "3.12");
    expect(await askedAfter()).toBe(2);
    expect(await askedAfter({ PYENV_VERSION: "other" })).toBe(3);
    work.writeShim("s/unused//");
    expect(await askedAfter()).toBe(4);
  });

  test("does not get the install of another ABI", async () => {
    const work = await withShim('s/\\"abi\\": \\"/&other-/');
    const { exitCode, stderr } = await work.run({
      UV_OFFLINE: "1",
      UV_NO_CACHE: "1",
      UV_DEFAULT_INDEX: work.path("empty"),
    });
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/^Installing mypy \S+ for Python 3\.\d+…/)]);
  });

  test("may be a copy in an environment that is then made again", async ({ skip }) => {
    const { executable, version } = await uv.python();
    const other = await anotherPython(version);
    if (other === undefined) skip("there is only one Python");
    const work = folder({ ...SUITE, "version.py": VERSION_PLUGIN, "mdtest.toml": 'mypy.plugins = ["version.py"]' });
    const seen = [];
    for (const python of [executable, other]) {
      rmSync(work.path("env"), { recursive: true, force: true });
      await execa(python, ["-m", "venv", "--copies", "--without-pip", work.path("env")]);
      const { all } = await work.cli(["-c", "mypy"], { env: { PATH: first(work.path("env/bin")) } });
      seen.push(/runs on (\d+\.\d+)/.exec(all)?.[1] ?? all);
    }
    expect(seen).toEqual([version, expect.stringMatching(/^3\.\d+$/)]);
    expect(seen[1]).not.toBe(version);
  });
});

test("a plugin's packages are installed once for each ABI, even if the Python's path stays the same", async () => {
  const python = await uv.python();
  const set = { requirements: [], pythonVersion: "3.10", pythonPlatform: "linux", allowBuilds: false };
  const locked = { identity: folder().cwd, requirements: async () => "" };
  const folders = new Set();
  onTestFinished(() => {
    for (const installed of folders) rmSync(installed, { recursive: true });
  });
  for (const abi of ["one", "two", "one"]) folders.add(await installPackages(set, locked, uv, { ...python, abi }));
  expect(folders.size).toBe(2);
});

const VERSION_PLUGIN = 'import sys\nraise ImportError("runs on %d.%d" % sys.version_info[:2])';

/** A working Python 3.10 or later of another version, from PATH or from pyenv. */
async function anotherPython(version) {
  const { stdout } = await execa("pyenv", ["whence", "--path", "python3"], { reject: false });
  const script = "import sys; assert sys.version_info >= (3, 10); print('%d.%d' % sys.version_info[:2])";
  for (const python of [...(stdout ?? "").split("\n").filter(existsSync).toReversed(), ...pythonCandidates()]) {
    const answer = await execa(python, ["-c", script], { reject: false });
    if (answer.exitCode === 0 && answer.stdout !== version) return python;
  }
  return undefined;
}

describe("a release below the oldest supported one", () => {
  const warning = (version) =>
    expect.stringMatching(new RegExp(`^Warning: ty ${version} .*too old.*supports is ${ty.distribution.oldest}`));

  test("gets a warning when it is pinned, and still runs", async () => {
    const report = await folder(SUITE).run({ checkers: ["ty@0.0.73"] });
    expect([report.notices, report.summary.passed]).toEqual([[warning("0.0.73")], 1]);
  });

  test("gets a warning when it is the user's own executable, by its path or on PATH", async () => {
    const [program] = (await provideTool({ checker: ty, spec: "ty", version: "0.0.73" }, uv)).command;
    for (const spec of [`ty=${program}`, "ty=ty"]) {
      const env = { PATH: first(path.dirname(program)) };
      const { stdout } = await folder(SUITE).cli(["-c", spec, "--reporter", "json"], { env });
      expect(JSON.parse(stdout).notices).toEqual([warning("0.0.73")]);
    }
  });

  test("gets a warning from a command that writes no report", async () => {
    const { stderr } = await folder(SUITE).cli(["diff", "-c", "ty@0.0.73,ty"]);
    expect(stderr.split("\n")).toContainEqual(warning("0.0.73"));
  });

  test("is told apart from a supported one", async () => {
    const work = folder({ ...SUITE, "fake.cjs": await fakeTy() });
    expect((await work.run({ checkers: ["ty=./fake.cjs"] })).notices).toEqual([]);
  });
});
