import { once } from "node:events";
import { accessSync, constants, existsSync, statSync } from "node:fs";
import path from "node:path";
import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import spawn from "cross-spawn";
import { excerpt } from "../../checker/process/failure.js";
import { adopt, killTree } from "../../checker/process/process.js";
import { traceProgram } from "../../checker/process/trace.js";
import { messageOf } from "../errors/errors.js";

export interface CommandOptions {
  readonly cwd?: string;
  readonly input?: string;
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly signal?: AbortSignal;
}

/** Runs a helper program and returns its output. A failure is thrown in the program's own words. */
export async function runProgram(command: readonly string[], options: CommandOptions = {}): Promise<string> {
  const [file = "", ...args] = command;
  const { signal, input = "", cwd, env } = options;
  signal?.throwIfAborted();
  const detached = process.platform !== "win32";
  traceProgram({ command, cwd: cwd ?? process.cwd(), env: env ?? {} });
  const child = spawn(file, args, { cwd, env: { ...process.env, ...env }, detached, windowsHide: true });
  adopt(child);
  const stop = (): void => killTree(child);
  signal?.addEventListener("abort", stop);
  // A program that does not read its input shows that in its status.
  child.stdin?.on("error", () => {}).end(input);
  const read = async (stream: Readable | null): Promise<string> =>
    stream ? (await text(stream).catch(() => "")).replace(/\r?\n$/, "") : "";
  const ended = once(child, "close").then(
    ([code, killer]) => (code === 0 ? "" : `${file} ended with ${code ?? killer}`),
    messageOf,
  );
  const [stdout, stderr, fault] = await Promise.all([read(child.stdout), read(child.stderr), ended]);
  signal?.removeEventListener("abort", stop);
  if (fault !== "") throw new Error(excerpt(stderr || stdout || fault));
  return stdout;
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Windows runs a file by its ending, and the file without one is often a script for another system. */
function endingsFor(name: string): string[] {
  if (process.platform !== "win32") return [""];
  const endings = (process.env.PATHEXT || ".COM;.EXE;.BAT;.CMD").toLowerCase().split(";").filter(Boolean);
  return endings.includes(path.extname(name).toLowerCase()) ? [""] : endings;
}

/** Finds a program by its path, or by its bare name on PATH. */
export function findExecutable(name: string): string | undefined {
  const endings = endingsFor(name);
  const folders = /[\\/]/.test(name) ? [""] : (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  return folders.flatMap((folder) => endings.map((ending) => path.resolve(folder, name + ending))).find(isExecutable);
}

/** The command that starts an executable or a Node script. Nothing if there is no such program. */
export function commandFor(program: string): string[] | undefined {
  if (/\.[cm]?js$/.test(program) && existsSync(program)) return [process.execPath, program];
  const found = findExecutable(program);
  return found === undefined ? undefined : [found];
}

/** What a program prints for `--version`. Empty if it prints no version. */
export async function printedVersion(command: readonly string[]): Promise<string> {
  const printed = await runProgram([...command, "--version"], { signal: AbortSignal.timeout(5000) }).catch(() => "");
  return /\d+\.\d+\S*/.exec(printed)?.[0] ?? "";
}
