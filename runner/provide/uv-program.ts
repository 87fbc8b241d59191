import { existsSync } from "node:fs";
import path from "node:path";
import { executable } from "../../checker/project/disk.js";
import { unique } from "../collections/collections.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { type CommandOptions, findExecutable, runProgram } from "../system/programs.js";
import { type Announce, installInto, readReceipt } from "./cache.js";
import { assertInstalled } from "./installed.js";
import { hostPython, OLDEST_PYTHON, WHEEL_PYTHON } from "./python.js";
import { withoutCredentials } from "./sources/credentials.js";

const UV_VERSION = "0.13.15";
// `-I` keeps the working folder off Python's path, but also hides what `pip install --user` installed.
const FIND_UV = "import site; site.addsitedir(site.getusersitepackages()); import uv; print(uv.find_uv_bin())";
const ADVICE = `Install uv (https://docs.astral.sh/uv/), or Python ${OLDEST_PYTHON} or later with pip`;

export interface UvSearch {
  readonly cache: string;
  readonly announce: Announce;
  readonly signal: AbortSignal;
  /** The environment variables for pip, in case it has to install uv. */
  pipEnvironment(): CommandOptions["env"];
}

/** Finds uv beside mdtest's wheel, on PATH or in the cache. If it is nowhere, pip installs it into the cache. */
export async function findUv(search: UvSearch): Promise<string> {
  const ofWheel = WHEEL_PYTHON && (await runProgram([WHEEL_PYTHON, "-I", "-X", "utf8", "-c", FIND_UV]).catch(() => ""));
  const present = ofWheel || findExecutable("uv");
  if (present !== undefined) return present;
  const folder = path.join(search.cache, "tools", `uv-${UV_VERSION}-${process.platform}-${process.arch}`);
  const program = executable(folder, "uv");
  if (!readReceipt(folder) || !existsSync(program)) await installUv(folder, search);
  return program;
}

/** An environment may have pip while its base Python does not, as on Debian, or the other way round. */
async function pythonWithPip(): Promise<string> {
  const python = (await hostPython(OLDEST_PYTHON)) ?? (await hostPython("3"));
  if (!python) throw new SetupError(`cannot install checkers, because neither uv nor Python is on PATH. ${ADVICE}`);
  for (const candidate of unique([python.launcher, python.executable])) {
    const found = await runProgram([candidate, "-I", "-B", "-c", "import pip; print('yes')"]).catch(() => "");
    if (found !== "") return candidate;
  }
  return python.executable;
}

async function installUv(folder: string, { announce, signal, pipEnvironment }: UvSearch): Promise<void> {
  const python = await pythonWithPip();
  const requirement = `uv==${UV_VERSION}`;
  const pip = [python, "-E", "-m", "pip", "install", "--quiet", "--no-user", "--only-binary", ":all:"];
  try {
    await announce(`Installing uv ${UV_VERSION}`, () =>
      installInto(folder, async (staging) => {
        await runProgram([...pip, "--target", staging, requirement], { env: pipEnvironment(), cwd: staging, signal });
        assertInstalled(staging, requirement);
        return { description: `uv ${UV_VERSION}` };
      }),
    );
  } catch (error) {
    if (error instanceof SetupError) throw error;
    throw new SetupError(
      `mdtest needs uv to install checkers. It is not on PATH, and pip could not install it: ${withoutCredentials(messageOf(error))}\n${ADVICE}`,
    );
  }
}
