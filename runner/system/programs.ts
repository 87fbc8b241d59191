import { accessSync, constants, statSync } from "node:fs";
import path from "node:path";
import { excerpt } from "../../checker/process/failure.js";
import { adopt, killTree } from "../../checker/process/process.js";

export interface CommandOptions {
  readonly cwd?: string;
  readonly input?: string;
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly signal?: AbortSignal;
}

/** Runs a helper program and returns its output. A failure is thrown in the program's own words. */
export async function runCommand(command: readonly string[], options: CommandOptions = {}): Promise<string> {
  const { execa } = await import("execa");
  const [file = "", ...args] = command;
  const { signal, input = "", ...rest } = options;
  signal?.throwIfAborted();
  const child = execa(file, args, { ...rest, input, reject: false, detached: process.platform !== "win32" });
  adopt(child);
  const stop = (): void => killTree(child);
  signal?.addEventListener("abort", stop);
  const result = await child;
  signal?.removeEventListener("abort", stop);
  if (result.failed) throw new Error(excerpt(result.stderr || result.stdout || result.shortMessage || ""));
  return result.stdout;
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
