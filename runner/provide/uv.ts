import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import { executable } from "../../checker/project/disk.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { lackOfRoom, NO_ROOM_ADVICE } from "../system/disk-faults.js";
import { type CommandOptions, findExecutable, runProgram } from "../system/programs.js";
import { makeScratch } from "../system/scratch.js";
import { installInto, readReceipt } from "./cache.js";
import { namesIn, refuseMismatch } from "./installed.js";
import { hostPython, type Interpreter, namedPython, WHEEL_PYTHON } from "./python.js";

const UV_VERSION = "0.13.15";
// Without the working folder on its path, but with the packages that `pip install --user` put there.
const FIND_UV = "import site; site.addsitedir(site.getusersitepackages()); import uv; print(uv.find_uv_bin())";
const OLDEST_PYTHON = "3.10";

/** Shows what is being installed for as long as the work takes. */
export type Announce = <Result>(what: string, work: () => Promise<Result>) => Promise<Result>;

/** uv and the machine's Python, neither of which is looked for until something must be installed. */
export class Uv {
  #python?: Promise<Interpreter>;
  #program?: Promise<string>;

  /** `folder` is where the search for the project's package sources starts. */
  constructor(
    readonly cache: string,
    readonly announce: Announce,
    private readonly signal: AbortSignal,
    private readonly folder: string,
  ) {}

  /** A Python that is new enough for every checker. */
  python(): Promise<Interpreter> {
    this.#python ??= hostPython(OLDEST_PYTHON).then((found) => found ?? this.#managedPython());
    return this.#python;
  }

  async #managedPython(): Promise<Interpreter> {
    const managed = await this.run(["python", "find", "--no-project", `>=${OLDEST_PYTHON}`]).catch((error) => {
      if (error instanceof SetupError) throw error;
      throw new SetupError(
        `no Python ${OLDEST_PYTHON} or later was found. Install one, for example with \`uv python install\``,
      );
    });
    return namedPython(managed.trim());
  }

  /** Runs uv. Its `input` is taken for requirements. */
  async run(args: readonly string[], options: CommandOptions = {}): Promise<string> {
    this.#program ??= this.#find();
    const program = await this.#program;
    const { uvInvocation } = await import("./sources/invocations.js");
    const { settings, env } = uvInvocation(this.folder, namesIn(options.input ?? ""));
    // The folder is the user's alone, which matters since an index's URL may hold a password.
    const scratch = makeScratch();
    try {
      const file = path.join(scratch.folder, "uv.toml");
      writeFileSync(file, settings);
      const command = [program, "--config-file", file, "--color", "never", "--no-progress", ...args];
      return await runProgram(command, { ...options, env, signal: this.signal });
    } catch (error) {
      const full = lackOfRoom(error);
      if (full === undefined) throw error;
      const places = `${this.cache}, ${path.dirname(scratch.folder)} or its own cache (UV_CACHE_DIR)`;
      throw new SetupError(`uv cannot write to ${places}: ${full}. ${NO_ROOM_ADVICE}`);
    } finally {
      scratch.remove();
    }
  }

  async #find(): Promise<string> {
    const ofWheel =
      WHEEL_PYTHON && (await runProgram([WHEEL_PYTHON, "-I", "-X", "utf8", "-c", FIND_UV]).catch(() => ""));
    const present = ofWheel || findExecutable("uv");
    if (present !== undefined) return present;
    const folder = path.join(this.cache, "tools", `uv-${UV_VERSION}-${process.platform}-${process.arch}`);
    const program = executable(folder, "uv");
    if (readReceipt(folder) && existsSync(program)) return program;
    const python = ((await hostPython(OLDEST_PYTHON)) ?? (await hostPython("3")))?.executable;
    const advice = "Install uv (https://docs.astral.sh/uv/), or Python 3.10 or later with pip";
    if (python === undefined) throw new SetupError(`neither uv nor Python is on PATH. ${advice}`);
    try {
      await this.announce(`Installing uv ${UV_VERSION}`, () =>
        installInto(folder, async (staging) => {
          const pip = [python, "-E", "-m", "pip", "install", "--quiet", "--no-user", "--only-binary", ":all:"];
          const env = (await import("./sources/invocations.js")).pipInvocation(this.folder);
          await runProgram([...pip, "--target", staging, `uv==${UV_VERSION}`], {
            env,
            cwd: staging,
            signal: this.signal,
          });
          refuseMismatch(staging, `uv==${UV_VERSION}`);
          return { description: `uv ${UV_VERSION}` };
        }),
      );
    } catch (error) {
      if (error instanceof SetupError) throw error;
      throw new SetupError(`uv is not on PATH, and installing it with pip failed: ${messageOf(error)}\n${advice}`);
    }
    return program;
  }
}
