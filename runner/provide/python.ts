import { statSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, SetupError } from "../errors/errors.js";
import { findExecutable, runCommand } from "../system/programs.js";

export interface Interpreter {
  readonly executable: string;
  readonly version: string;
  /** Compiled packages fit an interpreter with the same tag. */
  readonly tag: string;
  /** Where it finds installed packages, editable ones too. */
  readonly packages: readonly string[];
}

const PROBE = fileURLToPath(new URL("./probe.py", import.meta.url));

async function describe(python: string): Promise<Interpreter> {
  const output = await runCommand([python, "-I", "-B", PROBE]);
  return JSON.parse(output.trim().split("\n").at(-1) ?? "");
}

/** The Python on PATH, if there is one that works. */
export async function hostPython(): Promise<Interpreter | undefined> {
  for (const name of ["python3", "python", "py"]) {
    const found = findExecutable(name);
    const interpreter = found && (await describe(found).catch(() => undefined));
    if (interpreter) return interpreter;
  }
  return undefined;
}

/** The environment that `--python` names: an interpreter, a folder that holds one, or `active`. */
export async function namedPython(name: string): Promise<Interpreter> {
  const place = name === "active" ? process.env.VIRTUAL_ENV : name;
  const candidates = !place
    ? ["python3", "python"]
    : statSync(place, { throwIfNoEntry: false })?.isDirectory()
      ? ["bin/python", "bin/python3", "Scripts/python", "python"].map((inside) => path.resolve(place, inside))
      : [place];
  const python = candidates.map(findExecutable).find((found) => found !== undefined);
  if (python === undefined)
    throw new SetupError(`there is no Python interpreter or environment at \`${place ?? name}\``);
  try {
    return await describe(python);
  } catch (error) {
    throw new SetupError(`\`${place ?? name}\` does not run as a Python interpreter: ${messageOf(error)}`);
  }
}
