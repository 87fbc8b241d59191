// Every program is started here. execa ends only the program itself, so this module adds the end of all that it started.

import path from "node:path";
import { execa, execaSync, type Options, type Result, type ResultPromise } from "execa";

/** The options that callers choose. The output is always text. */
export type LaunchOptions = Pick<Options, "cancelSignal" | "cwd" | "env" | "extendEnv" | "input"> & {
  readonly buffer?: boolean;
};
export type Launched<Chosen extends LaunchOptions> = ResultPromise<Chosen & { reject: false }>;

const running = new Set<() => void>();
process.on("exit", () => {
  for (const kill of running) kill();
});

function killProcessGroup(pid: number): void {
  try {
    process.kill(-pid, "SIGKILL");
  } catch {
    // Every process in the group has already ended.
  }
}

/** Windows has no process groups. The full path finds `taskkill` even if PATH does not. */
function killWindowsTree(pid: number): void {
  const taskkill = path.join(process.env.SystemRoot ?? "C:\\Windows", "System32", "taskkill.exe");
  execaSync(taskkill, ["/pid", String(pid), "/t", "/f"], { stdio: "ignore", reject: false, timeout: 10_000 });
}

/**
 * Starts a program. The promise never rejects: see `statusOf`. Calling `kill()`, aborting `cancelSignal` and the end of
 * this process all end the program together with the programs that it started.
 */
export function launch<const Chosen extends LaunchOptions>(
  [file = "", ...args]: readonly string[],
  options: Chosen,
): Launched<Chosen> {
  const hasGroup = process.platform !== "win32";
  const subprocess = execa(file, args, {
    ...(options as LaunchOptions),
    detached: hasGroup,
    cleanup: false,
    reject: false,
  });
  const { pid, stdout, stderr, kill: killProgram } = subprocess;
  if (pid !== undefined) {
    const kill = (): boolean => {
      if (!running.delete(kill)) return false;
      if (hasGroup) killProcessGroup(pid);
      // After the program has ended, Windows may have given its id to another.
      else if (subprocess.exitCode === null) killWindowsTree(pid);
      // `taskkill` may be missing or forbidden. What survives then must not keep us waiting for the end of its output.
      for (const output of [stdout, stderr]) output.push(null);
      return killProgram("SIGKILL");
    };
    running.add(kill);
    subprocess.kill = kill;
    subprocess.once("close", () => running.delete(kill));
    // Anything that the program left running would hold its pipes open.
    if (hasGroup) subprocess.once("exit", () => killProcessGroup(pid));
  }
  return subprocess as unknown as Launched<Chosen>;
}

/** The exit status, or else the signal that ended the program, or else why it could not be started. */
export function statusOf(
  result: Pick<Result, "exitCode" | "signal" | "originalMessage" | "isCanceled">,
): number | string {
  // The output may be cut off, even if the program had just ended by itself.
  if (result.isCanceled) return "stopped by mdtest";
  return result.exitCode ?? result.signal ?? result.originalMessage ?? "unknown";
}
