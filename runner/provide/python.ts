import path from "node:path";
import { fileURLToPath } from "node:url";
import { compareVersions } from "../../checker/settings/versions.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { findExecutable, runProgram } from "../system/programs.js";
import { isFolder } from "../text/paths.js";

export interface Interpreter {
  readonly executable: string;
  readonly version: string;
  /** Compiled packages fit an interpreter with the same tag. */
  readonly tag: string;
  /** A virtual environment or one of conda's, and not the machine's own Python. */
  readonly isEnvironment: boolean;
  /** Where it finds installed packages, editable ones too. */
  readonly packages: readonly string[];
}

/** The Python that mdtest's own wheel is installed in, as its launcher says. It also has uv. */
export const WHEEL_PYTHON = process.env.MDTEST_WHEEL_PYTHON;

const PROBE = fileURLToPath(new URL("./probe.py", import.meta.url));

async function describe(python: string): Promise<Interpreter> {
  const output = await runProgram([python, "-I", "-B", PROBE]);
  return JSON.parse(output.trim().split("\n").at(-1) ?? "");
}

/** The programs on PATH that may be a Python: the usual names first, then those with a version, the newest first. */
function* pythonsOnPath(): Generator<string> {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  const versioned = Array.from({ length: 11 }, (_, older) => `python3.${20 - older}`);
  for (const name of ["python3", "python", "py", ...versioned]) {
    for (const folder of folders) {
      const found = findExecutable(path.resolve(folder, name));
      if (found !== undefined) yield found;
    }
  }
  if (WHEEL_PYTHON) yield WHEEL_PYTHON;
}

/** The first Python on PATH that works and is at least this version. */
export async function hostPython(oldest: string): Promise<Interpreter | undefined> {
  for (const candidate of pythonsOnPath()) {
    const interpreter = await describe(candidate).catch(() => undefined);
    if (interpreter && compareVersions(interpreter.version, oldest) >= 0) return interpreter;
  }
  return undefined;
}

/** The program of the environment that `--python` names: an interpreter, a folder that holds one, or `active`. */
export function pythonProgram(name: string): string {
  const place = name === "active" ? process.env.VIRTUAL_ENV : name;
  const candidates = !place
    ? ["python3", "python", ...(WHEEL_PYTHON ? [WHEEL_PYTHON] : [])]
    : isFolder(place)
      ? ["bin/python", "bin/python3", "Scripts/python", "python"].map((inside) => path.resolve(place, inside))
      : [place];
  const python = candidates.map(findExecutable).find((found) => found !== undefined);
  if (python === undefined)
    throw new SetupError(`there is no Python interpreter or environment at \`${place ?? name}\``);
  return python;
}

export async function namedPython(name: string): Promise<Interpreter> {
  const python = pythonProgram(name);
  try {
    return await describe(python);
  } catch (error) {
    throw new SetupError(
      `\`${name === "active" ? python : name}\` does not run as a Python interpreter: ${messageOf(error)}`,
    );
  }
}
