import { existsSync } from "node:fs";
import path from "node:path";
import { executable } from "../../checker/project/disk.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { type CommandOptions, findExecutable, runCommand } from "../system/programs.js";
import { installInto, readReceipt } from "./cache.js";
import { hostPython, type Interpreter, namedPython } from "./python.js";

const UV_VERSION = "0.13.15";

/** Shows what is being installed for as long as the work takes. */
export type Announce = <Result>(what: string, work: () => Promise<Result>) => Promise<Result>;

/** uv and the machine's Python, neither of which is looked for until something must be installed. */
export class Uv {
  #host?: Promise<Interpreter | undefined>;
  #program?: Promise<string>;

  constructor(
    readonly cache: string,
    readonly announce: Announce,
    private readonly signal: AbortSignal,
  ) {}

  async python(): Promise<Interpreter> {
    this.#host ??= hostPython();
    const found = await this.#host;
    if (found) return found;
    const managed = await this.run(["python", "find"]).catch((error) => {
      if (error instanceof SetupError) throw error;
      throw new SetupError("no Python was found. Install Python 3.10 or later, for example with `uv python install`");
    });
    return namedPython(managed.trim());
  }

  async run(args: readonly string[], options: CommandOptions = {}): Promise<string> {
    this.#program ??= this.#find();
    const { PIP_INDEX_URL, UV_DEFAULT_INDEX, UV_INDEX_URL } = process.env;
    const env = {
      // uv reads none of pip's settings, and for many users pip is the only one that knows the index.
      ...(PIP_INDEX_URL && !UV_DEFAULT_INDEX && !UV_INDEX_URL && { UV_DEFAULT_INDEX: PIP_INDEX_URL }),
      UV_PYTHON_DOWNLOADS: "never",
      FORCE_COLOR: undefined,
    };
    const command = [await this.#program, "--color", "never", "--no-progress", ...args];
    return runCommand(command, { ...options, env, signal: this.signal });
  }

  async #find(): Promise<string> {
    const onPath = findExecutable("uv");
    if (onPath !== undefined) return onPath;
    const folder = path.join(this.cache, "tools", `uv-${UV_VERSION}-${process.platform}-${process.arch}`);
    const program = executable(folder, "uv");
    if (readReceipt(folder) && existsSync(program)) return program;
    this.#host ??= hostPython();
    const python = (await this.#host)?.executable;
    const advice = "Install uv (https://docs.astral.sh/uv/), or Python 3.10 or later with pip";
    if (python === undefined) throw new SetupError(`neither uv nor Python is on PATH. ${advice}`);
    try {
      await this.announce(`Installing uv ${UV_VERSION}`, () =>
        installInto(folder, async (staging) => {
          const pip = [python, "-m", "pip", "install", "--quiet", "--no-user", "--only-binary", ":all:"];
          const env = { PIP_REQUIRE_VIRTUALENV: "0" };
          await runCommand([...pip, "--target", staging, `uv==${UV_VERSION}`], { env, signal: this.signal });
          return { description: `uv ${UV_VERSION}` };
        }),
      );
    } catch (error) {
      throw new SetupError(`uv is not on PATH, and installing it with pip failed: ${messageOf(error)}\n${advice}`);
    }
    return program;
  }
}
