import { realpathSync } from "node:fs";
import path from "node:path";
import type { Config } from "../config/config.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { SNAPSHOT_FOLDER } from "../judge/snapshots/store.js";
import { runCommand } from "../system/programs.js";
import { isWithin } from "../text/paths.js";

/** The files that differ from where the work left `ref`, whether committed, staged, unstaged or untracked. */
export async function changedFiles(ref: string, cwd: string): Promise<string[]> {
  const git = (...args: string[]): Promise<string> => runCommand(["git", ...args], { cwd });
  try {
    const top = await git("rev-parse", "--show-toplevel");
    const base = await git("merge-base", "--end-of-options", ref, "HEAD");
    const lists = await Promise.all([
      git("-C", top, "diff", "--name-only", "--no-renames", "-z", base, "--"),
      git("-C", top, "ls-files", "--others", "--exclude-standard", "-z"),
    ]);
    return lists.flatMap((list) => list.split("\0").filter(Boolean)).map((file) => path.resolve(top, file));
  } catch (error) {
    throw new SetupError(`--changed cannot ask git what changed since ${ref}: ${messageOf(error)}`);
  }
}

/** The files and folders, besides suites, that decide results under a configuration. */
export function inputsOf({ file, folder, settings, chosen }: Config): string[] {
  const own = [...(settings.paths ?? []), ...Object.values(settings["config-files"] ?? {}), "mdtest.lock"];
  const programs = chosen
    .flatMap(({ executable, checker }) => executable ?? checker.command?.[0] ?? [])
    .filter(path.isAbsolute);
  return [...(file === undefined ? [] : [file]), ...own.map((entry) => path.resolve(folder, entry)), ...programs];
}

function real(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}

export function isAffected(suite: string, config: Config, changed: readonly string[]): boolean {
  const file = real(suite);
  const inputs = [file, file.replace(/\.\w+$/, ".lock"), ...inputsOf(config).map(real)];
  // A snapshot's name starts with that of its suite, cut to 20 characters.
  const stem = path.basename(file).slice(0, 20).replaceAll(" ", "_");
  const isSnapshot = (other: string): boolean =>
    path.basename(path.dirname(other)) === SNAPSHOT_FOLDER &&
    path.basename(other).startsWith(stem) &&
    isWithin(path.join(other, "../.."), file);
  return changed.some((other) => inputs.some((input) => isWithin(input, other)) || isSnapshot(other));
}
