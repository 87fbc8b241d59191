import type { Readable, Writable } from "node:stream";
import type { Project, Tool } from "../checker.js";
import { workingFolder } from "../project/disk.js";
import { CheckerFailure, CheckerNotStarted, excerpt, timedOut } from "./failure.js";
import { launch, statusOf } from "./launch.js";
import { traceProgram } from "./trace.js";

export const MAX_OUTPUT_BYTES = 128 * 1024 * 1024;

export interface Output {
  readonly stdout: string;
  readonly stderr: string;
  /** The exit status, or the name of the signal that ended the process. */
  readonly status: number | string;
}

export interface Child {
  readonly process: { readonly stdin: Writable; readonly stdout: Readable };
  /** Settles when the process has ended and its output is read. It never rejects. */
  readonly ended: Promise<number | string>;
  stderr(): string;
  kill(): void;
}

// Only these variables are passed on, because any other might change a checker's results.
const INHERITED = /^(PATH|PATHEXT|HOME|USERPROFILE|SYSTEMROOT|WINDIR|COMSPEC|(DY)?LD_LIBRARY_PATH)$/i;

function environment(project: Project): NodeJS.ProcessEnv {
  const inherited = Object.keys(process.env).filter((name) => INHERITED.test(name));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, process.env[name]])),
    // Checkers look here for a user's own configuration.
    XDG_CONFIG_HOME: project.root,
    APPDATA: project.root,
    // The checker's temporary files are then removed with the project.
    ...Object.fromEntries(["TMPDIR", "TEMP", "TMP"].map((name) => [name, project.root])),
    NO_COLOR: "1",
    PYTHONUTF8: "1",
    PYTHONDONTWRITEBYTECODE: "1",
    ...project.setup.env,
  };
}

/** Whether Windows would reject or truncate this command line. Batch files run in `cmd`, which has a lower limit. */
export function isTooLongForWindows(command: readonly string[]): boolean {
  const limit = /\.(?:cmd|bat)$/i.test(command[0] ?? "") ? 8191 : 32_767;
  return command.reduce((length, word) => length + JSON.stringify(word).length + 1, 0) >= limit;
}

export function start(
  command: readonly string[],
  project: Project,
  tool: Tool,
  cwd: string = workingFolder(project),
): Child {
  tool.signal.throwIfAborted();
  // This counts as a crash, so the runner splits the batch and tries again.
  if (process.platform === "win32" && isTooLongForWindows(command))
    throw new CheckerNotStarted(
      "could not be started: the command line is too long for Windows. Use fewer files in this test, or shorter paths",
    );
  const env = environment(project);
  traceProgram({ command, cwd, project });
  // Output is not left to execa, which would copy all of it into an error message whenever a checker finds an error.
  const child = launch(command, { cwd, env, extendEnv: false, buffer: false, cancelSignal: tool.signal });
  let stderr = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    stderr = (stderr + text).slice(-65_536);
  });
  // A write to a checker that has died fails. Its exit status reports that better.
  child.stdin.on("error", () => {});
  return { process: child, ended: child.then(statusOf), stderr: () => stderr, kill: () => void child.kill() };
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

/** Runs a checker and waits for it to exit. */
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

/** A failure that quotes the checker's output. */
export function crashed(output: Output, what: string = "crashed"): CheckerFailure {
  const words = excerpt(`${output.stderr}\n${output.stdout}`) || "It printed nothing.";
  const status = typeof output.status === "number" ? `exit status ${output.status}` : output.status;
  return new CheckerFailure("crash", `${what} (${status})\n${words}`);
}

/** Reads a JSON report. An unexpected structure, or an exit status other than 0 and 1, counts as a crash. */
export function readJson<Report, Result>(output: Output, read: (report: Report) => Result): Result {
  if (output.status !== 0 && output.status !== 1) throw crashed(output);
  try {
    return read(JSON.parse(output.stdout));
  } catch (error) {
    throw error instanceof CheckerFailure ? error : crashed(output, "gave no readable report");
  }
}
