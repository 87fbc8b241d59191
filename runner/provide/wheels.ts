// Installs single wheels, without their dependencies.

import { createHash } from "node:crypto";
import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import type { Setup } from "../../checker/checker.js";
import { entriesOf } from "../../checker/project/disk.js";
import { readRegularFile } from "../../checker/project/read.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { makeScratch } from "../system/scratch.js";
import { digest } from "../text/digest.js";
import { displayPath, isFolder } from "../text/paths.js";
import { installInto, readReceipt } from "./cache.js";
import { cachedFolder } from "./packages.js";
import { NO_SCOPE, scopeKey } from "./project/scope.js";
import { targetOptions } from "./resolve.js";
import type { Uv } from "./uv.js";

async function installOptions(staging: string, uv: Uv): Promise<string[]> {
  return ["pip", "install", "--quiet", "--no-deps", "--python", (await uv.python()).executable, "--target", staging];
}

async function install(wheel: string, uv: Uv): Promise<string> {
  const folder = path.join(
    uv.cache,
    "packages",
    digest([createHash("sha256").update(readRegularFile(wheel)).digest("hex")]),
  );
  if (readReceipt(folder)) return folder;
  // A wheel for one Python version has the same types on all others, and none of its code is imported.
  const [, major, minor] = /-cp(3)(\d+)-/.exec(path.basename(wheel)) ?? [];
  const target = major ? ["--python-version", `${major}.${minor}`] : [];
  await installInto(folder, async (staging) => {
    await uv.run([...(await installOptions(staging, uv)), ...target, "--no-cache", wheel]);
    return { description: path.basename(wheel) };
  });
  return folder;
}

/** `place` is a wheel, a source distribution or a project's folder. Returns the folder that it is installed in. */
export async function installWheel(place: string, uv: Uv): Promise<string> {
  const shown = displayPath(place);
  if (!existsSync(place)) throw new SetupError(`--install: there is no file or folder \`${shown}\``);
  const scratch = makeScratch();
  try {
    if (place.endsWith(".whl")) return await install(place, uv);
    // uv builds a folder's wheel from its source distribution, so files that an earlier build has left do not count.
    const kind = isFolder(place) ? [] : ["--wheel"];
    await uv.announce(`Building ${shown}`, () => uv.run(["build", ...kind, "--out-dir", scratch.folder, place]));
    return await install(
      path.join(scratch.folder, entriesOf(scratch.folder).find((name) => name.endsWith(".whl")) ?? ""),
      uv,
    );
  } catch (error) {
    throw error instanceof SetupError ? error : new SetupError(`cannot install \`${shown}\`: ${messageOf(error)}`);
  } finally {
    scratch.remove();
  }
}

/** Returns a folder with the files of a release's wheel, which checkers read as source code. */
export async function unpackRelease(requirement: string, setup: Setup, uv: Uv): Promise<string> {
  const target = targetOptions(setup);
  const folder = cachedFolder(
    digest(["unpacked", requirement, target, ...scopeKey(uv.scope ?? NO_SCOPE, requirement)]),
    uv,
  );
  if (readReceipt(folder)) return folder;
  const unpack = async (staging: string): Promise<{ description: string }> => {
    await uv.run([...(await installOptions(staging, uv)), ...target, "--only-binary", ":all:", "-r", "-"], {
      input: requirement,
    });
    for (const name of entriesOf(staging).filter((one) => /\.(?:dist-info|pth)$|^bin$/.test(one)))
      rmSync(path.join(staging, name), { recursive: true });
    return { description: `${requirement}, to compare with` };
  };
  await uv
    .announce(`Downloading ${requirement}`, () => installInto(folder, unpack))
    .catch((error) => {
      if (error instanceof SetupError) throw error;
      const advice =
        "Check that your package index has a wheel of this release. mdtest builds none, since that would run its code";
      throw new SetupError(`cannot download ${requirement}: ${messageOf(error)}\n${advice}`);
    });
  return folder;
}
