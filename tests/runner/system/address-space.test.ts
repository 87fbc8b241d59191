import { existsSync } from "node:fs";
import { execa } from "execa";
import { describe, expect, onTestFinished, test } from "vitest";
import { Client } from "../../../scripts/editors/client.js";
import { CLI, eventually, fakeTy, folder, isAlive, py, QUIET, TYPE_CHECKERS } from "../../harness.js";

const LIMITED = ["sh", "-c", 'ulimit -v 8000000 && exec "$@"', "sh", process.execPath, CLI];
const limited = ({ cwd }, args) => execa("sh", [...LIMITED.slice(1), ...args], { cwd, env: QUIET, reject: false });
// A page is always read with the WebAssembly parser.
const PAGE = { "mdtest.toml": 'preset = "docs"', "a.md": py("nope") };

describe.runIf(process.platform === "linux")("with 8 GB of address space", () => {
  test("every checker gives its verdict", async () => {
    const { exitCode, stdout } = await limited(folder(PAGE), ["-c", TYPE_CHECKERS.join(), "--reporter", "json"]);
    const kinds = JSON.parse(stdout).tests.map(({ failures }) => failures.map(({ kind }) => kind));
    expect([exitCode, kinds]).toEqual([1, TYPE_CHECKERS.map(() => ["unexpected"])]);
  });

  test("the site is built", async () => {
    const work = folder({ ...PAGE, "a.md": py("size = 1") });
    expect(await limited(work, ["docs", "--out", "site"])).toMatchObject({ exitCode: 0 });
  });

  test("the language server checks a page", async () => {
    const { cwd } = folder(PAGE);
    const client = new Client([...LIMITED, "--lsp"], cwd, { ...process.env, ...QUIET });
    onTestFinished(() => void client.process.stdin.end());
    await client.initialize();
    client.setText(`file://${cwd}/a.md`, py("nope"));
    await eventually(() => client.shown(`file://${cwd}/a.md`)?.diagnostics[0]?.code).toBe("unexpected");
    expect(await client.stop()).toBe(0);
  });

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("%s stops the run and its checker", async (signal, status) => {
    const work = folder({ "a.md": py("size = 1"), "fake.cjs": await fakeTy("wait(600_000);") });
    const running = limited(work, ["-c", "ty=./fake.cjs"]);
    await eventually(() => existsSync(work.path("calls.log")) && work.read("calls.log")).toMatch(/\n/);
    running.kill(signal);
    expect((await running).exitCode).toBe(status);
    await eventually(() => isAlive(work.read("calls.log").trim())).toBe(false);
  });
});
