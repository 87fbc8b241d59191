import { type ChildProcess, type ChildProcessWithoutNullStreams, spawnSync } from "node:child_process";
import spawn from "cross-spawn";
import type { Project, Tool } from "../checker.js";
import { CheckerFailure, CheckerNotStarted, excerpt, timedOut } from "./failure.js";
import { traceProgram } from "./trace.js";

export const MAX_OUTPUT_BYTES = 128 * 1024 * 1024;

export interface Output {
  readonly stdout: string;
  readonly stderr: string;
  /** The exit status, or the name of the signal that ended the process. */
  readonly status: number | string;
}

export interface Child {
  readonly process: ChildProcessWithoutNullStreams;
  /** Settles when the process has ended and its output is read. It never rejects. */
  readonly ended: Promise<number | string>;
  stderr(): string;
  kill(): void;
}

const WINDOWS = process.platform === "win32";

// An allow list, since any other variable might be one that some checker reads.
const INHERITED = /^(PATH|PATHEXT|HOME|USERPROFILE|SYSTEMROOT|WINDIR|COMSPEC|(DY)?LD_LIBRARY_PATH)$/i;

const running = new Set<ChildProcess>();
process.on("exit", () => {
  for (const child of running) killTree(child);
});

/** Ends a process that was started in a group of its own, with all that it started. */
export function killTree({ pid }: { readonly pid?: number }): void {
  if (pid === undefined) return;
  try {
    if (WINDOWS) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { stdio: "ignore" });
    else process.kill(-pid, "SIGKILL");
  } catch {
    // It has ended by itself.
  }
}

/** Keeps a detached process from outliving this one. */
export function adopt(child: ChildProcess): void {
  running.add(child);
  child.once("close", () => running.delete(child));
}

function environment(project: Project): NodeJS.ProcessEnv {
  const inherited = Object.keys(process.env).filter((name) => INHERITED.test(name));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, process.env[name]])),
    // Checkers look here for a user's own configuration.
    XDG_CONFIG_HOME: project.root,
    APPDATA: project.root,
    // What a checker leaves behind goes with its project.
    ...Object.fromEntries(["TMPDIR", "TEMP", "TMP"].map((name) => [name, project.root])),
    NO_COLOR: "1",
    PYTHONUTF8: "1",
    PYTHONDONTWRITEBYTECODE: "1",
    ...project.setup.env,
  };
}

/** Whether Windows would refuse or cut this command line. A batch file goes through `cmd`, which takes less. */
export function isTooLongForWindows(command: readonly string[]): boolean {
  const limit = /\.(?:cmd|bat)$/i.test(command[0] ?? "") ? 8191 : 32_767;
  return command.reduce((length, word) => length + JSON.stringify(word).length + 1, 0) >= limit;
}

export function start(command: readonly string[], project: Project, tool: Tool, cwd: string = project.root): Child {
  tool.signal.throwIfAborted();
  const [file = "", ...args] = command;
  // A batch that crashes is run again in parts.
  if (WINDOWS && isTooLongForWindows(command))
    throw new CheckerNotStarted("cannot be started: these files make a command line that is too long for Windows");
  const options = { cwd, env: environment(project), detached: !WINDOWS, windowsHide: true };
  traceProgram({ command, cwd, env: options.env, project });
  const child = spawn(file, args, options) as ChildProcessWithoutNullStreams;
  adopt(child);
  const kill = (): void => {
    if (running.has(child)) killTree(child);
  };
  tool.signal.addEventListener("abort", kill);
  let stderr = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-65_536);
  });
  // A write to a checker that has died shows up as its exit.
  child.stdin.on("error", () => {});
  // What it left running would hold the pipes open.
  if (!WINDOWS) child.once("exit", kill);
  const ended = new Promise<number | string>((resolve) => {
    child.on("error", (error) => resolve(error.message));
    child.once("close", (code, signal) => resolve(code ?? signal ?? "unknown"));
  }).finally(() => tool.signal.removeEventListener("abort", kill));
  return { process: child, ended, stderr: () => stderr, kill };
}

/** Waits for an answer from a running checker, and ends the checker if none comes in time. */
export async function withinTime<T>(child: Child, timeoutMs: number, answer: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(timedOut(timeoutMs)), Math.min(timeoutMs, 2 ** 31 - 1));
  });
  try {
    return await Promise.race([answer, late]);
  } catch (error) {
    child.kill();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

export function tooMuchOutput(): CheckerFailure {
  return new CheckerFailure("crash", `printed more than the limit of ${MAX_OUTPUT_BYTES / 1024 / 1024} MB`);
}

/** Runs a checker to its end. */
export function execute(command: readonly string[], project: Project, tool: Tool, cwd?: string): Promise<Output> {
  const child = start(command, project, tool, cwd);
  child.process.stdin.end();
  const output = new Promise<Output>((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    child.process.stdout.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_OUTPUT_BYTES) reject(tooMuchOutput());
      else chunks.push(chunk);
    });
    void child.ended.then((status) =>
      resolve({ stdout: Buffer.concat(chunks).toString("utf8"), stderr: child.stderr(), status }),
    );
  });
  return withinTime(child, project.timeoutMs, output);
}

/** A failure in the checker's own words. */
export function crashed(output: Output, what: string = "crashed"): CheckerFailure {
  const words = excerpt(`${output.stderr}\n${output.stdout}`) || "It printed nothing.";
  const status = typeof output.status === "number" ? `exit status ${output.status}` : output.status;
  return new CheckerFailure("crash", `${what} (${status})\n${words}`);
}

/** Reads a JSON report. A report of another shape, or an exit status other than 0 and 1, is a crash. */
export function readJson<Report, Result>(output: Output, read: (report: Report) => Result): Result {
  if (output.status !== 0 && output.status !== 1) throw crashed(output);
  try {
    return read(JSON.parse(output.stdout));
  } catch (error) {
    throw error instanceof CheckerFailure ? error : crashed(output, "gave no readable report");
  }
}
