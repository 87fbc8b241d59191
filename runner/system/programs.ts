import { accessSync, constants, existsSync, statSync } from "node:fs";
import path from "node:path";
import { excerpt } from "../../checker/process/failure.js";
import { launch, statusOf } from "../../checker/process/launch.js";
import { traceProgram } from "../../checker/process/trace.js";

export interface CommandOptions {
  readonly cwd?: string;
  readonly input?: string;
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly signal?: AbortSignal;
}

/** Runs a helper program and returns its output. If it fails, the error quotes what it printed. */
export async function runProgram(command: readonly string[], options: CommandOptions = {}): Promise<string> {
  const { signal, input = "", cwd = process.cwd(), env = {} } = options;
  signal?.throwIfAborted();
  traceProgram({ command, cwd });
  const result = await launch(command, { cwd, env, input, cancelSignal: signal });
  if (!result.failed) return result.stdout;
  const status = statusOf(result);
  const ending = typeof status === "number" ? `exit status ${status}` : status;
  throw new Error(excerpt(result.stderr || result.stdout || `${command[0]} failed (${ending})`));
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Windows needs an extension from PATHEXT. A file without one is often a shell script for another system. */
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

/** The command that starts an executable or a Node script. Missing if the program does not exist. */
export function commandFor(program: string): string[] | undefined {
  if (/\.[cm]?js$/.test(program) && existsSync(program)) return [process.execPath, program];
  const found = findExecutable(program);
  return found === undefined ? undefined : [found];
}

/** What a program prints for `--version`. Empty if it prints no version. */
export async function printedVersion(command: readonly string[]): Promise<string> {
  const printed = await runProgram([...command, "--version"], { signal: AbortSignal.timeout(5000) }).catch(() => "");
  return /(?<!\d)\d+\.\d+\S*/.exec(printed)?.[0] ?? "";
}
