import { existsSync } from "node:fs";
import path from "node:path";

/** How to start mdtest. */
export interface Launch {
  readonly command: readonly string[];
  /** The variables that activating the project's environment would set. */
  readonly env: Readonly<Record<string, string>>;
}

const IS_WINDOWS = process.platform === "win32";
const PROGRAM = IS_WINDOWS ? "mdtest.exe" : "mdtest";
const SCRIPTS = IS_WINDOWS ? "Scripts" : "bin";

/** The environment of an interpreter. Conda on Windows keeps the interpreter at the top. */
function environmentOf(python: string): string {
  if (existsSync(path.join(python, SCRIPTS))) return python;
  const folder = path.dirname(python);
  return path.basename(folder) === SCRIPTS ? path.dirname(folder) : folder;
}

/** `python = "active"` in mdtest's configuration then means the same environment as in a terminal. */
function activation(environment: string | undefined, env: NodeJS.ProcessEnv): Launch["env"] {
  if (environment === undefined) return {};
  const isVirtual = existsSync(path.join(environment, "pyvenv.cfg"));
  const name = Object.keys(env).find((key) => key.toUpperCase() === "PATH") ?? "PATH";
  return {
    [name]: [path.join(environment, SCRIPTS), env[name] ?? []].flat().join(path.delimiter),
    ...(isVirtual && { VIRTUAL_ENV: environment }),
  };
}

/**
 * Looks in the project's Python environments, in its npm packages and on PATH, in that order.
 * `python` is the interpreter that is selected in the editor, and `configured` is the user's own command.
 */
export function findMdtest(
  folder: string,
  python: string | undefined,
  configured: readonly string[],
  env: NodeJS.ProcessEnv,
): Launch | undefined {
  const selected = python !== undefined && path.isAbsolute(python) ? environmentOf(python) : undefined;
  const environments = [
    selected,
    path.join(folder, ".venv"),
    path.join(folder, "venv"),
    env.VIRTUAL_ENV,
    env.CONDA_PREFIX,
  ].filter((one): one is string => one !== undefined && path.isAbsolute(one) && existsSync(one));
  if (configured.length > 0) return { command: configured, env: activation(environments[0], env) };
  const own = environments.find((one) => existsSync(path.join(one, SCRIPTS, PROGRAM)));
  if (own !== undefined) return { command: [path.join(own, SCRIPTS, PROGRAM)], env: activation(own, env) };
  const script = path.join(folder, "node_modules", "mdtest", "dist", "cli.js");
  if (existsSync(script)) return { command: ["node", script], env: activation(environments[0], env) };
  const onPath = (env.PATH ?? "")
    .split(path.delimiter)
    .filter(path.isAbsolute)
    .map((place) => path.join(place, PROGRAM))
    .find(existsSync);
  return onPath === undefined ? undefined : { command: [onPath], env: activation(environments[0], env) };
}
