// Asking a Python for its version takes a process, which is too slow for every run. So the answer is cached, under a
// key made of everything that can put another Python behind the names on PATH.

import { statSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { memoized } from "../system/memo.js";
import { ancestors } from "../text/paths.js";
import { type Interpreter, pathFolders, pythonCandidates, WHEEL_PYTHON } from "./python.js";

/** The facts about an interpreter that stay true when packages are installed into it. */
export type Runtime = Pick<Interpreter, "executable" | "version" | "abi">;

// With pyenv, asdf, mise, uv or the Windows launcher, `python` is a shim that reads these to choose an interpreter.
const SHIM_VARIABLES =
  /^(?:PYENV_(?:VERSION|DIR|ROOT)|(?:ASDF|MISE)_PYTHON_VERSION|MISE_ENV|PY_PYTHON3?|VIRTUAL_ENV|UV_PYTHON_INSTALL_DIR)$/i;
const SHIM_FILES = [".python-version", ".tool-versions", "mise.toml", ".mise.toml", "mise.local.toml"];

/** Changes when a file is rewritten or replaced, or when a folder gains or loses an entry. Undefined if it is missing. */
function stampOf(file: string): string | undefined {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats && `${file} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  } catch {
    return undefined;
  }
}

/** The files that decide which interpreter this program starts, if it is a shim or belongs to an environment. */
function filesBehind(program: string): string[] {
  const home = os.homedir();
  const folders = [...ancestors(process.cwd()), home];
  const top = path.dirname(path.dirname(program));
  return [
    path.join(top, "pyvenv.cfg"),
    // `pyenv global` writes this file beside the folder of shims.
    path.join(top, "version"),
    path.join(home, ".config/mise/config.toml"),
    ...folders.flatMap((folder) => SHIM_FILES.map((name) => path.join(folder, name))),
  ];
}

function searchKey(): unknown {
  const [first] = pythonCandidates();
  const files = [...pathFolders(), ...(first === undefined ? [] : [first, ...filesBehind(first)])];
  const variables = Object.keys(process.env).filter((name) => SHIM_VARIABLES.test(name));
  return {
    stamps: files.flatMap((file) => stampOf(path.resolve(file)) ?? []),
    variables: variables.sort().map((name) => [name, process.env[name]]),
    wheel: WHEEL_PYTHON,
  };
}

/** The result of `search`, which is only called if the Pythons on this machine may have changed since the last call. */
export async function cachedPython(cache: string, search: () => Promise<Runtime>): Promise<Runtime> {
  let key = searchKey();
  for (;;) {
    let isFresh = false;
    const { runtime, stamp } = await memoized(cache, key, async () => {
      isFresh = true;
      const { executable, version, abi } = await search();
      return { runtime: { executable, version, abi }, stamp: stampOf(executable) };
    });
    const current = stampOf(runtime.executable);
    if (isFresh || current === stamp) return runtime;
    // The interpreter behind a shim was replaced or removed, so its new state becomes part of the key.
    key = [key, current];
  }
}
