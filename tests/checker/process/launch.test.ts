import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { launch, statusOf } from "../../../checker/process/launch.js";
import { runProgram } from "../../../runner/system/programs.js";
import { eventually, folder, isAlive, POSIX } from "../../harness.js";

const node = (code) => [process.execPath, "-e", code];

/** Starts a program that never ends, with a child that never ends and shares its output. */
async function startTree(options = {}, childOptions = {}) {
  const spawnOptions = JSON.stringify({ stdio: "inherit", ...childOptions });
  const child = JSON.stringify(["-e", "console.log(process.pid); setInterval(() => {}, 1000)"]);
  const code = `require("node:child_process").spawn(process.execPath, ${child}, ${spawnOptions})`;
  const program = launch(node(code), { buffer: false, ...options });
  const childId = Number(String(await once(program.stdout, "data")));
  onTestFinished(() => isAlive(childId) && process.kill(childId, "SIGKILL"));
  return { program, childId };
}

test("an abort ends the program and all that it started", async () => {
  const controller = new AbortController();
  const { program, childId } = await startTree({ cancelSignal: controller.signal });
  controller.abort();
  expect(statusOf(await program)).toBe("stopped by mdtest");
  await eventually(() => [program.pid, childId].filter(isAlive)).toEqual([]);
});

test("on Windows without taskkill, a program still ends, and its child is not waited for", async () => {
  const platform = Object.getOwnPropertyDescriptor(process, "platform");
  onTestFinished(() => {
    Object.defineProperty(process, "platform", platform);
    vi.unstubAllEnvs();
  });
  Object.defineProperty(process, "platform", { value: "win32" });
  const { program } = await startTree();
  vi.stubEnv("SystemRoot", folder().cwd);
  program.kill();
  expect(statusOf(await program)).toBe("SIGKILL");
});

test.runIf(POSIX)("a child that has left the process group is not waited for", async () => {
  const { program } = await startTree({}, { detached: true });
  program.kill();
  expect(statusOf(await program)).toBe("SIGKILL");
});

test("a helper program gets its input, and a failure is explained", async () => {
  expect(await runProgram(node("process.stdin.pipe(process.stdout)"), { input: "é\n" })).toBe("é");
  expect(await runProgram(node(""), { input: "unread".repeat(100_000) })).toBe("");
  await expect(runProgram(node("console.error('why'); process.exit(3)"))).rejects.toThrow(/^why$/);
  await expect(runProgram(node("process.exit(3)"))).rejects.toThrow("failed (exit status 3)");
  await expect(runProgram(["no-such-program"])).rejects.toThrow("no-such-program");
});
