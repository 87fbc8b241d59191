import path from "node:path";
import { fileURLToPath } from "node:url";
import { compareVersions } from "../../checker/settings/versions.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { findExecutable, runProgram } from "../system/programs.js";
import { isFolder } from "../text/paths.js";

export interface Interpreter {
  /** The real path of the executable, which is often outside a virtual environment. */
  readonly executable: string;
  /** `sys.executable`, which starts Python with the packages of its environment. */
  readonly launcher: string;
  /** `sys.prefix` */
  readonly prefix: string;
  /** The major and minor version, such as `3.12`. */
  readonly version: string;
  /** Interpreters with the same ABI can import the same compiled packages. */
  readonly abi: string;
  /** True for a virtual environment or a conda environment. */
  readonly isEnvironment: boolean;
  /** The folders in which it finds installed packages, including editable installs. */
  readonly packages: readonly string[];
}

/** The Python in which mdtest's wheel is installed, and uv with it. The wheel's launcher sets the variable. */
export const WHEEL_PYTHON = process.env.MDTEST_WHEEL_PYTHON;

/** Every supported checker runs on this version. */
export const OLDEST_PYTHON = "3.10";

const PROBE = fileURLToPath(new URL("./probe.py", import.meta.url));

async function describe(python: string): Promise<Interpreter> {
  const output = await runProgram([python, "-I", "-B", PROBE]);
  // A `sitecustomize` module or a `.pth` file may print lines of its own first.
  return JSON.parse(output.trim().split("\n").at(-1) ?? "");
}

export function pathFolders(): string[] {
  return (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
}

/** The programs that may be a Python: the usual names on PATH, then `python3.N` from the newest, then the wheel's. */
export function* pythonCandidates(): Generator<string> {
  const versioned = Array.from({ length: 11 }, (_, older) => `python3.${20 - older}`);
  for (const name of ["python3", "python", "py", ...versioned]) {
    for (const folder of pathFolders()) {
      const found = findExecutable(path.resolve(folder, name));
      if (found !== undefined) yield found;
    }
  }
  if (WHEEL_PYTHON) yield WHEEL_PYTHON;
}

/** The first Python on PATH that works and is at least this version. */
export async function hostPython(oldest: string): Promise<Interpreter | undefined> {
  for (const candidate of pythonCandidates()) {
    const interpreter = await describe(candidate).catch(() => undefined);
    if (interpreter && compareVersions(interpreter.version, oldest) >= 0) return interpreter;
  }
  return undefined;
}

function programsAt(place: string | undefined): string[] {
  if (!place) return ["python3", "python", ...(WHEEL_PYTHON ? [WHEEL_PYTHON] : [])];
  if (!isFolder(place)) return [place];
  return ["bin/python", "bin/python3", "Scripts/python", "python"].map((inside) => path.resolve(place, inside));
}

/** The executable for a value of `--python`, which is an interpreter, the folder of an environment, or `active`. */
export function pythonProgram(name: string): string {
  const place = name === "active" ? process.env.VIRTUAL_ENV : name;
  const python = programsAt(place)
    .map(findExecutable)
    .find((found) => found !== undefined);
  if (python !== undefined) return python;
  const version = path.basename(name);
  throw new SetupError(
    `there is no Python interpreter or environment ${place ? `at \`${place}\`` : "on PATH"}. ` +
      (/^3\.\d+$/.test(version)
        ? `To check the tests for Python ${version}, set \`environment.python-version = "${version}"\` in mdtest.toml`
        : "Create the environment, or name another one with --python or the `python` setting"),
  );
}

export async function namedPython(name: string): Promise<Interpreter> {
  const python = pythonProgram(name);
  try {
    return await describe(python);
  } catch (error) {
    throw new SetupError(
      `\`${python}\` does not run as a Python interpreter: ${messageOf(error)}\n` +
        "Create its environment again, or name another one with --python or the `python` setting",
    );
  }
}
