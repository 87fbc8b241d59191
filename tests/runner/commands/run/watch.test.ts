import { existsSync, renameSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { execa } from "execa";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLI, eventually, fakeTy, folder, POSIX, py, QUIET, section, TYPE_CHECKERS, uv } from "../../../harness.js";

const reveals = (value, type = `Literal[${value}]`) => py(`reveal_type(${value})  # revealed: ${type}`);
const TWO = section("One", reveals(1)) + section("Two", reveals(2));
const PTY = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";

/** Starts watch mode in a pseudo-terminal. */
async function watching(files, ...args) {
  const work = folder(files);
  const command = ["-c", PTY, process.execPath, CLI, "--watch", ...args];
  const child = execa((await uv.python()).executable, command, {
    cwd: work.cwd,
    reject: false,
    env: { ...QUIET, TERM: "xterm" },
  });
  onTestFinished(async () => {
    if (child.exitCode === null) child.stdin.write("\x03");
    await child;
  });
  let screen = "";
  child.stdout.on("data", (chunk) => {
    screen += chunk;
  });
  const runs = () =>
    stripVTControlCharacters(screen)
      .split(/Watching for changes.*/)
      .slice(0, -1);
  let seen = 0;
  /** Does something, and returns what the next run prints. */
  const after = async (action = () => {}) => {
    action();
    await eventually(() => runs().length).toBeGreaterThan(seen);
    return runs()[seen++];
  };
  const isAtRest = async () => {
    await sleep(1500);
    return runs().length === seen && !/────[^─]*$/.test(screen.split("Watching for changes").at(-1));
  };
  return {
    ...work,
    child,
    after,
    isAtRest,
    press: (keys) => () => child.stdin.write(keys),
    save: (file, text) => () => work.write(file, text),
  };
}

describe.runIf(POSIX)("watch mode", () => {
  test("reruns only what a save changed, and follows renames, new, malformed and deleted suites", async () => {
    const { after, save, path, write, child, press } = await watching({ "a.md": TWO });
    expect(await after()).toContain("2 passed, 0 failed");
    expect(await after(save("a.md", section("One", reveals(1)) + section("Two", reveals(2, "str"))))).toMatch(
      /1 unchanged test.*0 passed, 1 failed/s,
    );
    const byRename = () => {
      write("a.md~", TWO);
      renameSync(path("a.md~"), path("a.md"));
    };
    expect(await after(byRename)).toContain("1 passed, 0 failed");
    expect(await after(save("a.md", "```py\n"))).toContain("never closed");
    expect(await after(save("a.md", TWO))).toContain("0 failed");
    expect(await after(save("new/b.md", reveals(3, "str")))).toContain("FAIL");
    expect(await after(() => rmSync(path("new/b.md")))).toContain("2 passed, 0 failed");
    press("q")();
    expect((await child).exitCode).toBe(0);
  });

  test("follows the configuration and the user's code", async () => {
    const { after, save } = await watching(
      { "a.md": py("import own\nreveal_type(own.x)  # revealed: int"), "src/own.py": "x: int" },
      "a.md",
    );
    expect(await after()).toContain("1 failed");
    expect(await after(save("mdtest.toml", "path = 1"))).toContain("mdtest.toml:1: unknown key");
    expect(await after(save("mdtest.toml", 'paths = ["src"]'))).toContain("1 passed");
    expect(await after(save("src/own.py", "x: str"))).toContain("revealed `str`");
  });

  test("reruns all when the checker is rebuilt, and survives its crash", async () => {
    const { after, save } = await watching({ "a.md": TWO, "fake.cjs": await fakeTy() }, "-c", "ty=./fake.cjs");
    await after();
    expect(await after(save("fake.cjs", await fakeTy('crash("broken build")')))).toMatch(
      /broken build.*0 passed, 2 failed/s,
    );
    expect(await after(save("fake.cjs", await fakeTy()))).toContain("2 passed, 0 failed");
  });

  test("has vitest's keys", async () => {
    const { after, press, read, child } = await watching({ "a.md": TWO, "b.md": section("Three", reveals(3, "str")) });
    expect(await after()).toContain("2 passed, 1 failed");
    expect(await after(press("f"))).toContain("0 passed, 1 failed");
    expect(await after(press("pa.md\r"))).toContain("2 passed, 0 failed");
    expect(await after(press("tTwx\x7fo\r"))).toContain("1 passed, 0 failed");
    expect(await after(press("a"))).toContain("2 passed, 1 failed");
    expect(await after(press("u"))).toContain("3 passed, 0 failed");
    expect(read("b.md")).toBe(section("Three", reveals(3)));
    press("\x03")();
    expect((await child).exitCode).toBe(130);
  });

  test("with --update comes to rest", async () => {
    const { after, save, read, isAtRest } = await watching({ "a.md": reveals(1, "str") }, "--update");
    expect(await after()).toContain("Updated 1 expectation");
    expect(await after(save("a.md", reveals(2, "str")))).toContain("Updated 1 expectation");
    expect([await isAtRest(), read("a.md")]).toEqual([true, reveals(2)]);
  });

  test("gives exactly one more run for saves during a run", async () => {
    const hold =
      'if (text.includes("(7)")) { fs.writeFileSync(__dirname + "/held", ""); while (!fs.existsSync(__dirname + "/go")) wait(20) }';
    const { after, write, path, isAtRest } = await watching(
      { "a.md": reveals(1), "fake.cjs": await fakeTy(hold) },
      "-c",
      "ty=./fake.cjs",
    );
    await after();
    write("a.md", reveals(7));
    await eventually(() => existsSync(path("held"))).toBe(true);
    write("a.md", reveals(8));
    await sleep(200);
    write("a.md", reveals(9, "str"));
    await sleep(200);
    expect(await after(() => write("go", ""))).toContain("1 passed");
    expect(await after()).toContain("revealed `Literal[9]`");
    expect(await isAtRest()).toBe(true);
  });

  test("gets fresh answers from every warm checker", async () => {
    const { after, save } = await watching({ "a.md": TWO }, "-c", TYPE_CHECKERS.join());
    expect(await after()).toContain("10 passed, 0 failed");
    expect(await after(save("a.md", reveals(3, "Literal[2]")))).toMatch(/revealed `Literal\[3\]`.*0 passed, 5 failed/s);
    expect(await after(save("a.md", reveals(4)))).toContain("5 passed, 0 failed");
  });
});
