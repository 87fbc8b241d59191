import { chmodSync, existsSync, lstatSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  eventually,
  expectPassed,
  fakeTy,
  fence,
  folder,
  kinds,
  named,
  POSIX,
  py,
  section,
  statuses,
  TYPE_CHECKERS,
} from "../../harness.js";

const BAD = 'x: int = "a"';
const STALE = py("reveal_type(1)  # revealed: int");
const FRESH = py("reveal_type(1)  # revealed: Literal[1]");
const SNAPSHOT = `error[unresolved-reference]: Name \`nope\` used when not defined
 --> src/mdtest_snippet.py:1:1
  |
1 | nope  # snapshot
  | ^^^^`;
const ASKS = py("nope  # snapshot");

/** Updates a suite, and sees to it that a second update finds nothing to do. */
async function updated(markdown, options = {}, files = {}) {
  const work = folder({ "a.md": markdown, ...files });
  const report = await work.run({ update: "all", ...options });
  const again = await work.run({ update: "all", ...options });
  expect([again.updates, again.summary]).toEqual([[], report.summary]);
  return { text: work.read("a.md"), report, work };
}

test("without a flag nothing is written", async () => {
  const markdown =
    section("A", STALE) + section("B", ASKS) + section("C", "<!-- snapshot-diagnostics -->", py("nope  # error"));
  const work = folder({ "a.md": markdown });
  expect(kinds(await work.run())).toEqual(["wrong-reveal@4", "snapshot@9", "snapshot@15"]);
  expect([work.read("a.md"), work.list()]).toEqual([markdown, ["a.md"]]);
});

describe("-u", () => {
  test.each([
    ["rewrites a stale reveal", STALE, FRESH],
    [
      "fills in an empty one",
      py("#revealed:   # why\nreveal_type(1)"),
      py("# revealed: Literal[1]   # why\nreveal_type(1)"),
    ],
    ["writes a snapshot", `${ASKS}prose\n`, `${ASKS}\n${fence("snapshot", SNAPSHOT)}prose\n`],
    ["rewrites one", `${ASKS}prose\n~~~snapshot\nold\n~~~`, `${ASKS}prose\n~~~snapshot\n${SNAPSHOT}\n~~~`],
    ["removes one", `${FRESH}\n${fence("snapshot", "old")}\nprose`, `${FRESH}\nprose`],
  ])("%s", async (_, before, after) => {
    const { text, report } = await updated(before, { update: "reveals" });
    expect([text, report.updates]).toEqual([after, [{ file: "a.md", changes: 1 }]]);
    expectPassed(report, 1);
  });

  test.each([
    ["a test whose import is broken", py("from nope import x\nreveal_type(x)  # revealed: int")],
    ["error assertions", py(`${BAD}  # error: [wrong]`)],
    ["a pattern", py("reveal_type(1)  # revealed: /str/")],
    ["a reveal with no assertion", py("reveal_type(1)")],
  ])("leaves alone %s, which still fails", async (_, markdown) => {
    const { text, report } = await updated(markdown, { update: "reveals" });
    expect([text, statuses(report)]).toEqual([markdown, ["failed"]]);
  });

  test("mends three equal sections, and changes no other byte", async () => {
    const suite = (snapshot) =>
      ["😀 A", "B", "C"].map((title) => section(title, ASKS, fence("snapshot", snapshot))).join("");
    expect((await updated(suite("old"), { update: "reveals" })).text).toBe(suite(SNAPSHOT));
  });

  test("output with backticks or a control character reads back the same", async () => {
    const { text, report } = await updated('````py\n# snapshot\nx: int = """\x07\n```\n"""\n````\n', {
      update: "reveals",
    });
    expect(text).toContain("␇");
    expectPassed(report, 1);
  });
});

describe("--update-all", () => {
  test.each([
    ["adds a trailing assertion", BAD, `${BAD}  # error: [invalid-assignment]`],
    [
      "stacks several",
      "if 1:\n    print(a, b)",
      "if 1:\n    # error: [unresolved-reference]\n    # error: [unresolved-reference]\n    print(a, b)",
    ],
    ["removes them", "# error: [a]\nx = 1  # error: [b]\ny = 1  # error: [c]  # why", "x = 1\ny = 1  # why"],
    ["keeps a stacked one stacked", `# error: [old]\n${BAD}`, `# error: [invalid-assignment]\n${BAD}`],
    ["keeps a column", `${BAD}  # error: 1 [old]`, `${BAD}  # error: 10 [invalid-assignment]`],
    [
      "keeps a text that still fits",
      `${BAD}  # error: [old] "not assignable"`,
      `${BAD}  # error: [invalid-assignment] "not assignable"`,
    ],
    ["renews a text, and adds no code", 'nope  # error: "old"', 'nope  # error: "Name `nope` used when not defined"'],
    ["stays out of a string", 'x: int = """\na"""', '# error: [invalid-assignment]\nx: int = """\na"""'],
    [
      "stays away from a backslash",
      "x = nope + \\\n    nope",
      "# error: [unresolved-reference]\nx = nope + \\\n    nope  # error: [unresolved-reference]",
    ],
    [
      "leaves a suppression as it is",
      "nope / 0  # ty: ignore[unresolved-reference]\n1 / 0  # why",
      "nope / 0  # ty: ignore[unresolved-reference]\n# error: [division-by-zero]\n1 / 0  # why",
    ],
    ["asserts a bare reveal", "reveal_type(1)", "reveal_type(1)  # revealed: Literal[1]"],
  ])("%s", async (_, before, after) => {
    const { text, report } = await updated(py(before));
    expect(text).toBe(py(after));
    expectPassed(report, 1);
  });

  test("reports a line that has no place for a comment", async () => {
    const markdown = py("x = 1 + \\\n    nope + \\\n    1");
    const { text, report } = await updated(markdown);
    expect([text, statuses(report), report.notices]).toEqual([
      markdown,
      ["failed"],
      [expect.stringContaining("a.md:3 was not updated")],
    ]);
  });

  test("settles a snapshot whose lines a new comment moves", async () => {
    const { text, report } = await updated(py("print(a, b)\nnope  # snapshot"));
    expect(text).toContain("4 | nope  # snapshot");
    expectPassed(report, 1);
  });

  test("mends a notebook", async () => {
    const notebook = (...source) =>
      fence(
        "ipynb",
        JSON.stringify({
          cells: [{ cell_type: "code", execution_count: null, metadata: {}, outputs: [], source }],
          metadata: {},
          nbformat: 4,
          nbformat_minor: 4,
        }),
      );
    const { text } = await updated(notebook('reveal_type("a")  # revealed: int\n', "nope"));
    expect(text).toBe(
      notebook('reveal_type("a")  # revealed: Literal["a"]\n', "nope  # error: [unresolved-reference]"),
    );
  });
});

describe("across checkers", () => {
  const TWO = { "mdtest.toml": 'checkers = ["ty", "mypy"]' };
  const untyped = (comments) => py(`def f(x):\n${comments}`);

  test("one plain assertion where they agree", async () => {
    const { text } = await updated(py(`def f(x: list[int] | None):\n    reveal_type(x)  # revealed:\n${BAD}`), {
      checkers: TYPE_CHECKERS,
    });
    expect(text).toBe(
      py(
        `def f(x: list[int] | None):\n    reveal_type(x)  # revealed: list[int] | None\n${BAD}  # error: [invalid-assignment]`,
      ),
    );
  });

  test("a prefixed one only for those that differ", async () => {
    const { text, report } = await updated(untyped("    reveal_type(x)  # revealed:\n    1 / 0"), {
      checkers: ["ty", "mypy", "pyrefly"],
    });
    expect(text).toMatch(/# mypy-revealed: Any\n {4}reveal_type\(x\) {2}# revealed: Unknown\n/);
    expect(text.match(/-revealed/g)).toHaveLength(1);
    expectPassed(report, 3);
  });

  test("updating with one never breaks another", async () => {
    const markdown = untyped("    reveal_type(x)  # revealed: Unknown\n    1 / 0  # error: [division-by-zero]");
    const { text, work } = await updated(markdown, { checkers: ["mypy"] }, TWO);
    expect(text).toContain("# mypy-error: none");
    expectPassed(await work.run(), 2);
  });

  test("nor does it move the line numbers that another's snapshot shows", async () => {
    const { work } = await updated(
      py("def f(x):\n    reveal_type(x)  # revealed: Unknown\nnope  # snapshot"),
      { checkers: ["ty"] },
      TWO,
    );
    await work.run({ checkers: ["mypy"], update: "reveals" });
    expectPassed(await work.run(), 2);
  });

  test("a prefixed assertion goes once the plain one fits", async () => {
    expect((await updated(py("reveal_type(1)  # revealed: Literal[1]  # mypy-revealed: str"), {}, TWO)).text).toBe(
      FRESH,
    );
  });

  test("each gets its own snapshot", async () => {
    const { text, report } = await updated(ASKS, { update: "reveals" }, TWO);
    const mypy = SNAPSHOT.replace(/.*/, 'error[name-defined]: Name "nope" is not defined');
    expect(text).toBe(`${ASKS}\n${fence("snapshot", SNAPSHOT)}\n${fence("snapshot only=mypy", mypy)}`);
    expectPassed(report, 2);
  });

  test("versions that disagree are a conflict, not the last writer's win", async () => {
    const markdown =
      fence("toml", 'environment.python-version = ["3.11", "3.12"]') +
      py("import sys\nreveal_type(sys.version_info.minor)  # revealed: int");
    const { text, report } = await updated(markdown, { update: "reveals" });
    expect([text, report.summary.failed, report.notices]).toEqual([
      markdown,
      2,
      [expect.stringContaining("a.md:6 was not updated: conflict")],
    ]);
  });
});

describe("snapshot files", () => {
  const keeping = (title) => section(title, "<!-- snapshot-diagnostics -->", named("b.py", "nope  # error"));

  test("are written, compared, and free of temporary paths", async () => {
    const { work, report } = await updated(
      section("A: b/c", "<!-- snapshot-diagnostics -->", py("import nope  # error")),
      { update: "reveals" },
    );
    const [name] = work.list("snapshots");
    expect(name).toMatch(/^a\.md_-_A___b_c_\(\w{16}\)\.snap$/);
    expect(work.read(`snapshots/${name}`)).toMatch(/mdtest name: a\.md - A: b\/c\n.*1\. \/src \(first-party code\)/s);
    expectPassed(report, 1);
    work.write(`snapshots/${name}`, work.read(`snapshots/${name}`).replace("Cannot", "Can"));
    expect(kinds(await work.run())).toEqual(["snapshot@3"]);
  });

  test("need a diagnostic", async () => {
    expect(kinds((await updated(`<!-- snapshot-diagnostics -->\n${FRESH}`)).report)).toEqual(["unmatched@1"]);
  });

  test("of tests that are gone are reported, and removed after a full run only", async () => {
    const { work } = await updated(
      keeping("A") + keeping("B"),
      {},
      { "gone.md": keeping("C"), "broken.md": keeping("D"), "snapshots/other.snap": "not ours" },
    );
    work.write("a.md", keeping("A"));
    work.write("broken.md", "```py\n");
    rmSync(work.path("gone.md"));
    expect((await work.run()).notices).toHaveLength(2);
    for (const partial of [["-t", "A"], ["a.md"], ["--shard", "1/2"]]) await work.cli(["-u", ...partial]);
    expect(work.list("snapshots")).toHaveLength(5);
    await work.run({ update: "reveals" });
    expect(work.list("snapshots").map((name) => name.split("_(")[0])).toEqual([
      "a.md_-_A",
      "broken.md_-_D",
      "other.snap",
    ]);
  });
});

describe("writing", () => {
  test.each([
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["a byte-order mark", (text) => `\ufeff${text}`],
    ["no final newline", (text) => text.trimEnd()],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["a quote", (text) => text.trimEnd().replace(/^/gm, "> ").replaceAll("> \n", ">\n")],
    ["a list item", (text) => `- ${text.replace(/\n(?=.)/g, "\n  ")}`],
  ])("keeps %s", async (_, save) => {
    const { work } = await updated(save(ASKS));
    expect(readFileSync(work.path("a.md"))).toEqual(Buffer.from(save(`${ASKS}\n${fence("snapshot", SNAPSHOT)}`)));
  });

  test.runIf(POSIX)("keeps a link and a mode", async () => {
    const work = folder({ "real.txt": STALE });
    chmodSync(work.path("real.txt"), 0o640);
    symlinkSync("real.txt", work.path("a.md"));
    await work.run({ filters: ["a.md"], update: "reveals" });
    expect([
      work.read("real.txt"),
      statSync(work.path("real.txt")).mode & 0o777,
      lstatSync(work.path("a.md")).isSymbolicLink(),
    ]).toEqual([FRESH, 0o640, true]);
  });

  test("a save during the run survives", async () => {
    const work = folder({ "a.md": STALE });
    const report = await work.runSteps({
      update: { mode: "reveals" },
      onVerdict: () => work.write("a.md", `${STALE}new`),
    });
    expect([work.read("a.md"), statuses(report), report.notices]).toEqual([
      `${STALE}new`,
      ["failed"],
      [expect.stringContaining("saved during the run")],
    ]);
  });

  test("a failed write is an error", async () => {
    const work = folder({
      "a.md": `<!-- snapshot-diagnostics -->\n${py("nope  # error")}`,
      snapshots: "a file in the way",
    });
    expect(await work.cli(["-u"])).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining("error: cannot update snapshots/"),
    });
  });

  test.runIf(POSIX)("an interrupted run writes nothing", async () => {
    const work = folder({
      "a.md": STALE,
      "fake.cjs": await fakeTy(
        'if (text.includes("Literal")) { fs.writeFileSync(__dirname + "/second", ""); wait(1e9) }',
      ),
    });
    const running = work.cli(["-u", "-c", "ty=./fake.cjs"]);
    await eventually(() => existsSync(work.path("second"))).toBe(true);
    running.kill("SIGINT");
    expect([(await running).exitCode, work.read("a.md")]).toEqual([130, STALE]);
  });

  test.runIf(POSIX)("a kill in the middle of a write leaves each file wholly old or wholly new", async () => {
    // Lets the third write get half of its bytes out.
    const saboteur = `const fs = require("node:fs"), write = fs.writeSync; let count = 0;
      fs.writeSync = (fd, data, ...rest) => {
        if (!String(data).includes("Literal") || ++count < 3) return write(fd, data, ...rest);
        write(fd, data.subarray(0, 9)); process.kill(process.pid, "SIGKILL");
      };`;
    const names = ["a.md", "b.md", "c.md", "d.md"];
    const work = folder({
      ...Object.fromEntries(names.map((name) => [name, STALE])),
      "kill.cjs": saboteur,
      "tmp/.keep": "",
    });
    const { signal } = await work.cli(["-u"], {
      env: { NODE_OPTIONS: "--require ./kill.cjs", TMPDIR: work.path("tmp") },
    });
    expect([signal, names.map(work.read)]).toEqual(["SIGKILL", [FRESH, FRESH, STALE, STALE]]);
  });
});
