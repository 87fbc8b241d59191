import { existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import manifest from "../../package.json" with { type: "json" };
import { needsPytest, PAGES, runExamples } from "../examples.js";
import { eventually, fakeTy, folder, isAlive, POSIX, py, QUIET, ROOT, repository, section, uv } from "../harness.js";

const top = realpathSync(mkdtempSync(path.join(os.tmpdir(), "wheel-")));
const environment = path.join(top, "environment");
const scripts = path.join(environment, POSIX ? "bin" : "Scripts");

beforeAll(async () => {
  const source = `git+${pathToFileURL(await repository(path.join(top, "source"))).href}`;
  const { executable } = await uv.python();
  await uv.run(["venv", "--python", executable, environment]);
  await uv.run(["pip", "install", "--python", environment, source, "pytest", "pytest-xdist", "pre-commit"]);
});
afterAll(() => rmSync(top, { recursive: true, force: true }));

/** Runs a script of the environment with nothing on PATH: no Node, no uv and no Python. */
const script = (name, work, args, { env, ...options } = {}) =>
  execa(path.join(scripts, name), args, {
    cwd: work.cwd,
    reject: false,
    all: true,
    env: { ...QUIET, PATH: top, MDTEST_CACHE_DIR: uv.cache, ...env },
    ...options,
  });

const GOOD = py("reveal_type([1])  # revealed: list[int]");
const STALE = GOOD.replace("list[int]", "str");

test.each(PAGES.filter(needsPytest))("the examples of %s work", async (page) => {
  const work = folder(page === "README.md" ? { "pyproject.toml": 'project.name = "shapes"', "shapes.py": "" } : {});
  await runExamples(page, work, (args) => script("pytest", work, args));
});

describe("the launcher", () => {
  test("has the package's version, under both names", async () => {
    for (const name of ["mdtest", "mdtest-runner"])
      expect((await script(name, folder(), ["--version"])).stdout).toBe(manifest.version);
    expect(await uv.run(["pip", "freeze", "--python", environment])).toContain("mdtest-runner");
    expect(await uv.run(["pip", "show", "--python", environment, "mdtest-runner"])).toContain(manifest.version);
  });

  test("runs each part that loads a library of its own, and passes the status on", async () => {
    const yaml = "- case: one\n  main: |\n    x = 1\n";
    const work = folder({ "a.md": `- a\n\n  ${STALE.replaceAll("\n", "\n  ")}`, "test_a.yml": yaml });
    const mdtest = (args, options) => script("mdtest", work, args, options);
    expect(await mdtest(["a.md"], { env: { FORCE_COLOR: "1" } })).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("\x1b["),
    });
    expect((await mdtest(["nothing"])).exitCode).toBe(2);
    expect((await mdtest(["a.md", "-u", "-c", "ty,mypy,pyright"])).all).toContain("3 passed, 0 failed");
    expect((await mdtest(["docs", "a.md", "--out", "site"])).all).toContain("Wrote 1 suite");
    expect((await mdtest(["a.md", "--watch"], { input: "q" })).exitCode).toBe(0);
    expect((await mdtest(["import", "test_a.yml", "--out", "out"])).exitCode).toBe(0);
  });

  test("comes with the licences of what it bundles, and a README whose links work", async () => {
    const location = /^Location: (.*)$/m.exec(
      await uv.run(["pip", "show", "--python", environment, "mdtest-runner"]),
    )[1];
    const read = (file) => readFileSync(path.join(location, file), "utf8");
    const information = `mdtest_runner-${manifest.version}.dist-info`;
    const links = (text) => [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, file]) => file);
    expect(read(`${information}/licenses/THIRD-PARTY-NOTICES.txt`)).toContain("\nexeca ");
    expect(links(read(`${information}/METADATA`))).toEqual([]);
    const linked = links(read("mdtest_runner/README.md"));
    expect(linked).not.toEqual([]);
    expect(linked.filter((file) => !existsSync(path.join(location, "mdtest_runner", file)))).toEqual([]);
  });

  test("installs a checker with the wheel's uv", async () => {
    const work = folder({ "a.md": GOOD });
    const { all } = await script("mdtest", work, [], { env: { MDTEST_CACHE_DIR: work.path("cache") } });
    expect([all, work.list("cache/tools").filter((name) => name.startsWith("uv"))]).toEqual([
      expect.stringContaining("1 passed"),
      [],
    ]);
  });

  test("is the pre-commit hook, which runs whatever a commit changes", async () => {
    const manifest = path.join(ROOT, ".pre-commit-hooks.yaml");
    const [hook] = parse(readFileSync(manifest, "utf8"));
    expect(hook.language).toBe("python");
    // The wheel is already built, so pre-commit does not have to build it again in an environment of its own.
    const config = { repos: [{ repo: "local", hooks: [{ ...hook, language: "system" }] }] };
    const work = folder({
      ".pre-commit-config.yaml": JSON.stringify(config),
      "mdtest.toml": 'paths = ["src"]',
      "src/shapes.py": "",
      "a.md": py("import shapes"),
    });
    const git = (...args) =>
      execa("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], { cwd: work.cwd });
    const env = { PATH: scripts + path.delimiter + process.env.PATH, PRE_COMMIT_HOME: path.join(top, "pre-commit") };
    const preCommit = async (...args) => (await script("pre-commit", work, args, { env })).all;
    expect(await preCommit("validate-manifest", manifest)).toBe("");
    work.write("src/other.py", "");
    for (const args of [["init"], ["add", "."], ["commit", "-m", "all"]]) await git(...args);

    for (const file of ["other.lock", "kept/a.snap"]) {
      work.write(file, "");
      await git("add", file);
      expect(await preCommit("run")).toMatch(/^mdtest\.+Passed/m);
      await git("commit", "-m", file);
    }
    expect(await preCommit("run", "--hook-stage", "post-commit")).toBe("");
    await git("rm", "src/shapes.py");
    expect(await preCommit("run")).toMatch(/^mdtest\.+Failed.*import shapes/ms);
  });
});

describe("the pytest plugin", () => {
  const SUITE =
    section("Good", GOOD) +
    section("A :: b [c]", STALE) +
    section("Later", "<!-- skip: why -->", GOOD) +
    section("Known", "<!-- xfail: a bug -->", STALE);
  const project = async (misbehave) =>
    folder({
      "pytest.ini": "[pytest]\ntestpaths = tests",
      "mdtest.toml": 'checkers = ["ty=./fake.cjs"]\ninclude = ["types/*.md"]',
      "fake.cjs": await fakeTy(misbehave),
      "tests/test_a.py": "def test_a(): ...",
      "tests/other.md": STALE,
      "types/a.md": SUITE,
    });
  const pytest = (work, ...args) => script("pytest", work, ["-rA", ...args]);
  const calls = (work) => work.read("calls.log").trim().split("\n");
  const STALE_ID = "types/a.md::A : b [c][ty]";

  test("runs a Python file both as a type test and as Python", async () => {
    const work = folder({
      "mdtest.toml": 'include = ["tests/test_*.py"]',
      "tests/test_a.py": "def test_a() -> None:\n    size: int = ''\n",
    });
    for (const args of [[], ["tests/test_a.py"], ["-n", "2"]]) {
      const { all } = await pytest(work, ...args);
      expect(all).toMatch(/PASSED tests\/test_a.py::test_a\n.*FAILED tests\/test_a.py::.*\[ty\].*1 failed, 1 passed/s);
    }
    expect((await pytest(work, "tests/test_a.py::test_a")).all).toMatch(/= 1 passed in/);
  });

  const TYPE_TEST = 'open("ran.txt", "w").close()\nlen(1)  # error: [invalid-argument-type]\n';

  test("does not import a Python type test that is named", async () => {
    const work = folder({
      "mdtest.toml": 'include = ["checks/*.py"]',
      "checks/use.py": `""">>> 1\n1"""\n${TYPE_TEST}nope\n`,
      "checks/plain.py": TYPE_TEST,
    });
    const id = "checks/use.py::use.py[ty]";
    for (const args of [["checks/use.py"], [id], [id, "--doctest-modules"], [id, "--lf"], [id, "-n", "1"], ["--lf"]])
      expect((await pytest(work, ...args)).all).toMatch(
        /FAILED checks\/use.py::use.py\[ty\].*= 1 failed(, 1 des\w+)? in/s,
      );
    expect((await pytest(work, "--doctest-modules", "--ignore=checks/use.py")).all).toContain("= 1 passed in");
    work.write("mdtest.toml", "chekers = []");
    expect((await pytest(work, "checks/use.py")).all).toMatch(/mdtest\.toml:1: .*= 1 error in/s);
    expect(work.list()).not.toContain("ran.txt");
  });

  test("leaves the doctests of a page to pytest", async () => {
    const work = folder({ "mdtest.toml": 'preset = "docs"\ninclude = ["*.py"]', "a.py": '""">>> 1\n1\n"""\n' });
    expect((await pytest(work, "a.py", "--doctest-modules")).all).toContain("= 2 passed in");
  });

  test.each([
    ['collect_ignore = ["checks"]', "mdtest.toml"],
    ['collect_ignore_glob = ["checks/*.py"]', "mdtest.toml"],
    ['collect_ignore = ["checks"]', "checks/deep/mdtest.toml"],
    ['collect_ignore_glob = ["checks/deep/*.*"]', "checks/deep/mdtest.toml"],
  ])("runs the type tests behind %s, with %s", async (conftest, config) => {
    const work = folder({
      "conftest.py": conftest,
      [config]: 'include = ["**/use.py"]',
      "checks/deep/use.py": TYPE_TEST,
    });
    for (const args of [[], [".", "--doctest-modules", "-n", "1"]])
      expect((await pytest(work, ...args)).all).toContain("PASSED checks/deep/use.py::use.py[ty]");
    for (const flag of ["--ignore=checks", "--ignore-glob=*/use.py"])
      expect((await pytest(work, flag)).exitCode).toBe(5);
    work.write("conftest.py", "def pytest_ignore_collect(collection_path): return collection_path.name == 'checks'");
    expect([(await pytest(work)).exitCode, work.list().includes("ran.txt")]).toEqual([5, false]);
  });

  test.each([[[]], [["-n", "1"]]])("runs and updates an API snapshot (%j)", async (args) => {
    const work = folder({
      "mdtest.toml": 'paths = ["src"]',
      "src/shapes/__init__.py": "def area() -> int: ...\n",
      "api.md": "# API\n\n<!-- api: shapes -->\n",
    });
    expect((await pytest(work, ...args)).all).toMatch(/the API snapshot is missing.*= 1 failed in/s);
    expect((await pytest(work, "--mdtest-update", ...args)).all).toContain("= 1 passed in");
    expect(work.read("api.md")).toContain("def area() -> int: ...");
    work.write("src/shapes/__init__.py", "def area() -> str: ...\n");
    expect((await pytest(work, ...args)).all).toMatch(/`shapes.area` has changed.*= 1 failed in/s);
    await pytest(work, "--mdtest-update", ...args);
    expect((await pytest(work, ...args)).all).toContain("= 1 passed in");
  });

  test.each([[[]], [["-n", "2"]]])("runs what `include` names, in one batch (%j)", async (args) => {
    const work = await project();
    const { all, exitCode } = await pytest(work, "--junitxml=r.xml", ...args);
    expect([exitCode, calls(work).length], all).toEqual([1, 1]);
    expect(all).toContain("1 failed, 2 passed, 1 skipped, 1 xfailed");
    expect(all).toContain(`FAILED ${STALE_ID}`);
    expect(all).toMatch(/types\/a\.md:10:\d+.*revealed `list\[int\]`, expected `str`/s);
    expect(work.read("r.xml")).toContain('name="Good[ty]"');
    expect((await pytest(work, "--mdtest-update", ...args)).all).toMatch(/Updated 1 expectation.*3 passed/s);
    expect(work.read("types/a.md")).toBe(SUITE.replace("revealed: str", "revealed: list[int]"));
  });

  test("selects as pytest does, and updates only what is selected", async () => {
    const work = await project();
    expect((await pytest(work, "-x")).all).toContain("stopping after 1 failures");
    expect((await pytest(work, "--lf")).all).toMatch(/= 1 failed(?:, \d deselected)? in/);
    expect((await pytest(work, STALE_ID)).all).toContain("= 1 failed in");
    expect((await pytest(work, "-k", "Good", "--mdtest-update")).all).toContain("= 1 passed, 4 deselected");
    expect((await pytest(work, "--ignore", "types")).all).toContain("= 1 passed in");
    expect(work.read("types/a.md")).toBe(SUITE);
  });

  const TWO = { "mdtest.toml": "", "a.md": section("Kept", STALE) + section("Mended", STALE) };
  const HALF = section("Kept", STALE) + section("Mended", GOOD);
  const MARKS = `def pytest_collection_modifyitems(items):
    for item in items:
        if "Kept" in item.name: item.add_marker(pytest.mark.skipif("1 + 1 == 2", reason="no"))`;
  const skipsIn = (hook) => `def ${hook}(item):\n    if "Kept" in item.name: pytest.skip("no")`;

  test.each([
    [MARKS, []],
    [skipsIn("pytest_runtest_setup"), []],
    [skipsIn("pytest_runtest_setup"), ["-n", "2"]],
    [skipsIn("pytest_runtest_call"), []],
  ])("does not update a test that a conftest skips (%#)", async (conftest, args) => {
    const work = folder({ ...TWO, "conftest.py": `import pytest\n${conftest}` });
    const { all, exitCode } = await pytest(work, "--mdtest-update", ...args);
    expect([exitCode, work.read("a.md")], all).toEqual([0, HALF]);
    expect(all).toMatch(/Updated 1 expectation.*1 passed, 1 skipped/s);
  });

  test("records the failures of the tests that ran in a baseline", async () => {
    const work = folder({ ...TWO, "conftest.py": `import pytest\n${skipsIn("pytest_runtest_setup")}` });
    expect((await pytest(work, "--mdtest-update-baseline")).all).toContain("1 passed, 1 skipped");
    expect(work.read("mdtest-baseline.toml").match(/^test = .*/gm)).toEqual(['test = "a.md - Mended"']);
    expect((await pytest(work)).all).toMatch(/1 known failure.*1 passed/s);
    expect((await pytest(work, "--mdtest-no-baseline")).all).toContain("1 failed");
  });

  test.each([[[]], [["-n", "2"]]])("notices the baseline entries of tests that are gone (%j)", async (args) => {
    const work = folder({
      "mdtest.toml": "",
      "a.md": section("Gone", STALE) + TWO["a.md"],
      "b.md": STALE,
      "c.md": STALE,
    });
    await pytest(work, "--mdtest-update-baseline");
    work.write("a.md", TWO["a.md"]);
    work.write("b.md", "No test is left.");
    rmSync(work.path("c.md"));
    const orphans = async (...more) => {
      const { exitCode, all } = await pytest(work, ...args, ...more);
      return [exitCode, ...(all.match(/\w\.md(?=, but that test no longer exists)/g) ?? []).sort()];
    };
    expect(await orphans()).toEqual([1, "a.md", "b.md", "c.md"]);
    expect(await orphans("a.md")).toEqual([1, "a.md"]);
    expect(await orphans("a.md", "-k", "Kept")).toEqual([0]);
    expect(await orphans("--mdtest-update")).toEqual([0]);
    expect(work.read("mdtest-baseline.toml").match(/^test = .*/gm)).toHaveLength(2);
  });

  test("migrates a baseline of version 1", async () => {
    const entry =
      'file = "a.md"\ntest = "a.md"\nchecker = "ty"\ntext = "nope"\nkind = "unexpected"\ncode = "unresolved-reference"';
    const work = folder({
      "mdtest.toml": "",
      "a.md": py("nope"),
      "mdtest-baseline.toml": `version = 1\n[[failure]]\n${entry}`,
    });
    expect((await pytest(work, "--mdtest-update")).exitCode).toBe(0);
    expect(work.read("mdtest-baseline.toml")).toMatch(/version = 2.*statement = "nope"/s);
  });

  test("writes nothing when no test is called", async () => {
    const work = folder(TWO);
    for (const args of [["--setup-plan"], ["--setup-only"], ["--setup-only", "-n", "1"], ["--collect-only"]]) {
      const { all, exitCode } = await pytest(work, "--mdtest-update", ...args);
      expect([exitCode, work.read("a.md")], all).toEqual([0, TWO["a.md"]]);
    }
  });

  test.each([[[]], [["-n", "1"]]])("updates the tests that ran before -x stopped it (%j)", async (args) => {
    const broken = section("Broken", py('size: int = "a"'));
    const work = folder({ "mdtest.toml": "", "a.md": section("Mended", STALE) + broken });
    await pytest(work, "--mdtest-update", "-x", ...args);
    expect(work.read("a.md")).toBe(section("Mended", GOOD) + broken);
  });

  test("fails if a test was shown as updated and its file could not be", async () => {
    const conftest = 'def pytest_runtest_teardown():\n    open("a.md", "a").write("More.\\n")';
    const work = folder({ ...TWO, "conftest.py": conftest });
    const { all, exitCode } = await pytest(work, "--mdtest-update");
    expect([exitCode, all]).toEqual([1, expect.stringMatching(/saved during the run.*Kept \[ty\] was not updated/s)]);
  });

  test("fails if the suites hold no test, but not for a page beside other tests", async () => {
    const work = folder({ "mdtest.toml": "", "tests/README.md": "# Prose", "tests/test_a.py": "def test_a(): ..." });
    for (const args of [[], ["-n", "1"]]) {
      const { all, exitCode } = await pytest(work, ...args);
      expect([exitCode, all]).toEqual([1, expect.stringMatching(/no test was found in tests.README.*1 passed/s)]);
    }
    work.write("types/a.md", GOOD);
    expect((await pytest(work, "tests")).exitCode).toBe(0);
    expect((await pytest(work, "tests/README.md", "tests/test_a.py")).exitCode).toBe(1);
  });

  test("lets other tests run under a bad configuration", async () => {
    const work = await project();
    work.write("mdtest.toml", "chekers = []");
    work.write("unit/test_b.py", "def test_b(): ...");
    for (const args of [["tests/test_a.py"], ["unit"], ["tests/test_a.py", "-n", "1"]]) {
      const { all, exitCode } = await pytest(work, ...args);
      expect([exitCode, all]).toEqual([0, expect.stringContaining("= 1 passed in")]);
    }
    for (const args of [[], ["types", "unit"], ["types/a.md", "unit"]]) {
      const { all, exitCode } = await pytest(work, ...args);
      expect([exitCode, all]).toEqual([1, expect.stringMatching(/mdtest\.toml:1: .*= 1 passed, 1 error in/s)]);
    }
    const { all, exitCode } = await pytest(work, "types/a.md");
    expect([exitCode, all]).toEqual([2, expect.stringContaining("mdtest.toml:1: ")]);
  });

  test("has an item for each checker and Python version", async () => {
    const work = folder({
      "pyproject.toml": '[tool.mdtest]\ncheckers = ["ty", "mypy"]\nenvironment.python-version = ["3.11", "3.12"]',
      "a.md": section("A", GOOD),
    });
    expect((await pytest(work, "--collect-only", "-q")).stdout.match(/(?<=::).*/g).sort()).toEqual([
      "A[mypy-3.11]",
      "A[mypy-3.12]",
      "A[ty-3.11]",
      "A[ty-3.12]",
    ]);
  });

  test("finds suites in folders that pytest does not search", async () => {
    const work = folder({ "mdtest.toml": "", "types/build/a.md": STALE, "types/b.md": GOOD });
    for (const args of [[], ["types"]]) expect((await pytest(work, ...args)).all).toContain("= 1 failed, 1 passed in");
    expect((await pytest(work, "--ignore", "types/build")).all).toContain("= 1 passed in");
  });

  // These releases use parts of `ast` that Python 3.14 removed, but only to rewrite assertions.
  test.each(["6.2.5", "7.0.1", "7.1.3"])("works with pytest %s", async (version) => {
    const work = await project();
    const old = path.join(top, `pytest-${version}`);
    await uv.run(["pip", "install", "--python", environment, "--target", old, `pytest==${version}`]);
    const options = ["-m", "pytest", "-rA", "--assert=plain", "-p", "no:xdist", "-p", "no:xdist.looponfail"];
    const run = async (...args) =>
      (await script("python", work, [...options, ...args], { env: { PYTHONPATH: old } })).all;
    const all = await run();
    for (const text of [`pytest-${version}`, `FAILED ${STALE_ID}`, "= 1 failed, 2 passed, 1 skipped, 1 xfailed in"])
      expect(all).toContain(text);
    expect(await run("--ignore", "types")).toContain("= 1 passed in");
    expect(await run("types/a.md", "--mdtest-update")).toMatch(/Updated 1 expectation.*2 passed/s);
    work.write("checks/mdtest.toml", 'include = ["*.py"]');
    work.write("checks/use.py", TYPE_TEST);
    work.write("conftest.py", 'collect_ignore = ["checks"]');
    for (const args of [["."], ["checks/use.py::use.py[ty]", "--doctest-modules"]])
      expect(await run(...args)).toContain("PASSED checks/use.py::use.py[ty]");
    expect(work.list()).not.toContain("ran.txt");
    work.write("mdtest.toml", "chekers = []");
    expect(await run(".", "--ignore=checks")).toMatch(/mdtest\.toml:1: .*= 1 passed, 1 error in/s);
  });

  test("does nothing without a configuration", async () => {
    const work = folder({ "a.md": STALE, "pyproject.toml": 'dependency-groups.dev = ["mdtest-runner"]' });
    expect((await pytest(work)).exitCode).toBe(5);
  });

  test.each([
    ["a malformed suite", { "types/a.md": "```py\n" }, "", /types\/a\.md:1: /],
    ["a bad configuration", { "mdtest.toml": "chekers = []" }, "", /mdtest\.toml:1: /],
    ["an `include` that names nothing", { "mdtest.toml": 'include = ["typo/*.md"]' }, "", /matches no file/],
    ["a checker that is not there", { "mdtest.toml": 'checkers = ["ty=./none"]' }, "", /there is no executable/],
    ["a checker's crash", {}, 'crash("it broke")', /it broke/],
    ["the runner's death", {}, 'process.kill(process.ppid, "SIGKILL"); process.exit(1)', /exited unexpectedly/],
  ])("%s is an error in our words", async (_, files, misbehave, words) => {
    const work = await project(misbehave);
    for (const [file, content] of Object.entries(files)) work.write(file, content);
    for (const args of [[], ["-n", "1"]]) {
      const { all, exitCode } = await script("pytest", work, args, { env: { TMPDIR: work.cwd } });
      expect(all).toMatch(words);
      expect([exitCode > 0, / errors? in /.test(all), /Traceback|mdtest_runner/.test(all)], all).toEqual([
        true,
        true,
        false,
      ]);
    }
  });

  test.runIf(POSIX).each([
    ["mdtest", 130],
    ["pytest", 2],
  ])("Ctrl-C ends %s and its checker", async (name, status) => {
    const work = await project("wait(600000)");
    const running = script(name, work, [], { env: { TMPDIR: work.path("tests") } });
    await eventually(() => existsSync(work.path("calls.log"))).toBe(true);
    running.kill("SIGINT");
    expect((await running).exitCode).toBe(status);
    await eventually(() => calls(work).some(isAlive)).toBe(false);
    expect(readdirSync(work.path("tests")).filter((file) => file.startsWith("mdtest-"))).toEqual([]);
  });
});
