import {
  chmodSync,
  chownSync,
  existsSync,
  linkSync,
  lstatSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { globSync } from "tinyglobby";
import { describe, expect, onTestFinished, test } from "vitest";
import { createFiles, saveFile } from "../../../runner/system/write.js";
import { CLI, eventually, fakeTy, folder, POSIX, py, QUIET, ROOT, section } from "../../harness.js";

const ANY = { replaces: () => true };
const PROSE = "A line of a long explanation.\n".repeat(1500);
const STALE = `${py("reveal_type([1])  # revealed: dict[str, str]")}\n${PROSE}`;
const FRESH = STALE.replace("dict[str, str]", "list[int]");
const leftovers = (work) => globSync("**/.mdtest-*.{new,old}", { cwd: work.cwd, dot: true });

/** Runs mdtest under a limit on the size of a file, in blocks of 512 or 1024 bytes as the shell counts them. */
const limited = (work, blocks, args, { env = {}, redirect = "" } = {}) =>
  execa("sh", ["-c", `ulimit -f ${blocks}; exec "$@" ${redirect}`, "sh", process.execPath, CLI, ...args], {
    cwd: work.cwd,
    reject: false,
    all: true,
    env: { ...QUIET, ...env },
  });

test("only write.ts writes outside the cache and the temporary folders", () => {
  const WRITING =
    /\b(?:writeFile|appendFile|copyFile|cp|rename|rm|rmdir|unlink|truncate|link|symlink|open|write|writev)Sync\b|createWriteStream|fs\/promises|\b(?:\w+|\* as \w+|promises[^;]*) from "node:fs"/;
  const writers = globSync("runner/**/*.ts", { cwd: ROOT }).filter((file) =>
    WRITING.test(readFileSync(path.join(ROOT, file), "utf8")),
  );
  const OWN_FOLDERS = [
    "commands/cache",
    "commands/diff/against/revision",
    "site/mirror",
    "site/workspace",
    "provide/cache",
    "provide/resolve",
    "provide/tools",
    "provide/uv-lock",
    "provide/uv",
    "provide/wheels",
    "system/code-cache",
    "system/memo",
    "system/scratch",
  ];
  const PARTS = ["system/bytes", "system/leftovers", "system/write"];
  expect(writers.sort()).toEqual([...OWN_FOLDERS, ...PARTS].map((name) => `runner/${name}.ts`).sort());
});

describe("a write", () => {
  test("replaces a file only if its caller knows it", () => {
    const work = folder({ a: "old" });
    for (const options of [{}, { replaces: (old) => old.toString() === "other" }])
      expect(() => saveFile(work.path("a"), "new", options)).toThrow(/a: a file of that name exists/);
    expect([work.read("a"), work.list()]).toEqual(["old", ["a"]]);
  });

  test("spares what was saved while the draft was written", () => {
    const work = folder({ a: "old" });
    const replaces = (old) => {
      work.write("a", "saved");
      return old.toString() === "old";
    };
    expect(() => saveFile(work.path("a"), "new", { replaces })).toThrow("never overwritten");
    expect([work.read("a"), work.list()]).toEqual(["saved", ["a"]]);
  });

  test.each([
    ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ])("keeps %s", (_, saved) => {
    const work = folder({ a: saved("old\n") });
    saveFile(work.path("a"), "né\nw\n", ANY);
    expect(readFileSync(work.path("a"))).toEqual(saved("né\nw\n"));
  });

  test.runIf(POSIX)("keeps the mode, and the owner where it may", () => {
    const work = folder({ a: "old" });
    chmodSync(work.path("a"), 0o764);
    if (process.getuid() === 0) chownSync(work.path("a"), 1234, 4321);
    const { mode, uid, gid } = statSync(work.path("a"));
    saveFile(work.path("a"), "new", ANY);
    expect(statSync(work.path("a"))).toMatchObject({ mode, uid, gid, size: 3 });
  });

  test.runIf(POSIX)("goes through links, also where they lead to no file yet", () => {
    const work = folder({ "deep/er/keep": "" });
    symlinkSync("deep/er", work.path("short"));
    symlinkSync("short/../target", work.path("second"));
    symlinkSync("second", work.path("first"));
    for (const text of ["one", "two"]) {
      saveFile(work.path("first"), text, ANY);
      expect([work.read("deep/target"), lstatSync(work.path("first")).isSymbolicLink()]).toEqual([text, true]);
    }
    symlinkSync("loop", work.path("loop"));
    expect(() => saveFile(work.path("loop"), "", ANY)).toThrow("ELOOP");
  });

  test("keeps hard links", () => {
    const work = folder({ a: "the old text" });
    linkSync(work.path("a"), work.path("b"));
    for (const text of ["the new text", "short", "much longer than it was"]) {
      saveFile(work.path("a"), text, ANY);
      expect([work.read("b"), work.list()]).toEqual([text, ["a", "b"]]);
    }
  });

  test("of several new files leaves none if one fails", () => {
    const work = folder({ blocked: "a file" });
    const files = ["first", "blocked/second"].map((name) => ({ file: work.path(name), text: "" }));
    expect(() => createFiles(files)).toThrow("second");
    expect(work.list()).toEqual(["blocked"]);
  });
});

describe.runIf(POSIX)("under a limit on file size", () => {
  test.each([false, true])("an update leaves the suite whole (hard link: %s)", async (isLinked) => {
    const work = folder({ "a.md": STALE });
    if (isLinked) linkSync(work.path("a.md"), work.path("copy"));
    const { all, exitCode } = await limited(work, 16, ["-u"]);
    expect([exitCode, all]).toEqual([1, expect.stringContaining("cannot update a.md: file too large")]);
    expect([work.read("a.md"), leftovers(work)]).toEqual([STALE, []]);
  });

  const MANY = Array.from({ length: 200 }, (_, index) => section(`Test ${index}`, py("x = 1"))).join("");

  test("a report stays as it was, and the others are delivered", async () => {
    const work = folder({ "a.md": MANY, "r.json": "{}" });
    const { all, exitCode } = await limited(work, 16, ["--reporter", "json=r.json"]);
    expect([exitCode, all]).toEqual([2, expect.stringContaining("r.json: file too large")]);
    expect([work.read("r.json"), all]).toEqual(["{}", expect.stringContaining("200 passed")]);
  });

  test("output that the shell sends to a file is not cut short in silence", async () => {
    const { all, exitCode } = await limited(folder({ "a.md": MANY }), 16, ["--reporter", "json"], { redirect: "> r" });
    expect([exitCode, all]).toEqual([2, expect.stringContaining("cannot write the output: EFBIG")]);
  });

  test("the last site stays whole, and the next build replaces it", async () => {
    const work = folder({ "a.md": FRESH });
    const args = ["docs", "a.md", "--out", "site"];
    await work.cli(args);
    const site = () =>
      globSync("site/**", { cwd: work.cwd, dot: true })
        .sort()
        .map((name) => [name, work.read(name)]);
    const before = site();
    const { all, exitCode } = await limited(work, 16, args);
    expect([exitCode, all, site()]).toEqual([2, expect.stringMatching(/site\/\S+: file too large/), before]);
    expect((await work.cli(args)).exitCode).toBe(0);
  });

  test("import and init leave nothing", async () => {
    const work = folder({ "pyproject.toml": 'project.name = "shapes"', "shapes.py": "", "t.py": "x: int = 1\n" });
    const before = work.list();
    for (const args of [["init"], ["import", "t.py", "--out", "."]]) {
      const { all, exitCode } = await limited(work, 0, args);
      expect([exitCode, all, work.list()]).toEqual([2, expect.stringContaining(": file too large"), before]);
    }
  });

  test("a cache without room gets a message", async () => {
    const work = folder({ "a.md": FRESH });
    const env = { MDTEST_CACHE_DIR: work.path(".cache"), UV_CACHE_DIR: work.path(".uv") };
    const { all, exitCode } = await limited(work, 64, [], { env });
    expect([exitCode, all]).toEqual([2, expect.stringMatching(/^error: .*file too large.*MDTEST_CACHE_DIR.*$/m)]);
    expect([all.includes("Traceback"), work.list(".cache/tools")]).toEqual([false, []]);
  });
});

test("a checker that dies of a full disk stops the run, without its traceback", async () => {
  const words = "Traceback (most recent call last):\\nOSError: [Errno 28] No space left on device";
  const work = folder({ "a.md": FRESH, "fake.cjs": await fakeTy(`crash("${words}")`) });
  const { all, exitCode } = await work.cli(["-c", "ty=./fake.cjs"]);
  expect([exitCode, all]).toEqual([2, expect.stringMatching(/^error: ty cannot write its files: no space.*TMPDIR.*$/)]);
});

describe.runIf(POSIX)("a run that is killed", () => {
  const interrupted = (work, at, env = {}) =>
    work.cli(["a.md", "-u"], {
      env: {
        NODE_OPTIONS: `--require ${JSON.stringify(path.join(import.meta.dirname, "interrupt.cjs"))}`,
        STOP_AT: String(at),
        TMPDIR: work.path("tmp"),
        ...env,
      },
    });
  const start = () => folder({ "a.md": STALE, "tmp/keep": "" });
  const nameOf = (text) => (text === STALE ? "old" : text === FRESH ? "new" : "torn");

  test.each([
    [false, ["old", "new"]],
    [true, ["old", "torn", "new"]],
  ])("at any step loses nothing, and the next run tidies up (hard link: %s)", async (isLinked, states) => {
    const seen = new Set();
    for (let at = 1; ; at++) {
      const work = start();
      if (isLinked) linkSync(work.path("a.md"), work.path("copy"));
      const { signal } = await interrupted(work, at);
      const killed = nameOf(work.read("a.md"));
      seen.add(killed);
      await work.run({ filters: ["a.md"] });
      expect([nameOf(work.read("a.md")), leftovers(work)]).toEqual([killed === "new" ? "new" : "old", []]);
      expect(statSync(work.path("a.md")).nlink).toBe(isLinked ? 2 : 1);
      if (signal === undefined) break;
    }
    expect([...seen]).toEqual(states);
  });

  test("leaves no temporary folder beyond the next run", async () => {
    const work = start();
    const script = 'if (process.argv.includes("check")) process.kill(process.ppid, "SIGKILL")';
    work.write("kills.cjs", script);
    const env = { TMPDIR: work.path("tmp") };
    await work.cli(["a.md", "-c", "ty=./kills.cjs"], { env });
    expect(work.list("tmp").length).toBeGreaterThan(1);
    await work.cli(["a.md"], { env });
    expect(work.list("tmp")).toEqual(["keep"]);
  });

  test("is told from one that is only slow", async () => {
    const work = start();
    const slow = interrupted(work, 3, { STOP_WITH: "SIGSTOP" });
    onTestFinished(() => void slow.kill("SIGKILL"));
    await eventually(() => leftovers(work).length).toBe(1);
    await work.cli([], { env: { TMPDIR: work.path("tmp") } });
    expect(leftovers(work).length).toBe(1);
    slow.kill("SIGCONT");
    expect([(await slow).exitCode, work.read("a.md")]).toEqual([0, FRESH]);
  });

  test("on another machine is waited for an hour, in any folder that the search reads", async () => {
    const [recent, old] = ["a", "b"].map((name) => `reports/.mdtest-000000_1_1-${name}.new`);
    const work = folder({ "a.md": FRESH, [recent]: "", [old]: "", ".mdtest-mine.new": "" });
    utimesSync(work.path(old), 0, 0);
    await work.run();
    expect([recent, old, ".mdtest-mine.new"].map((file) => existsSync(work.path(file)))).toEqual([true, false, true]);
  });
});
