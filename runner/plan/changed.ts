import path from "node:path";
import { messageOf, SetupError } from "../errors/errors.js";
import { runProgram } from "../system/programs.js";

/** The files that differ from the merge base of `ref` and HEAD, whether committed, staged, unstaged or untracked. */
export async function changedFiles(ref: string, cwd: string): Promise<string[]> {
  const git = (...args: string[]): Promise<string> => runProgram(["git", ...args], { cwd });
  try {
    const top = await git("rev-parse", "--show-toplevel");
    const base = await git("merge-base", "--end-of-options", ref, "HEAD");
    const lists = await Promise.all([
      git("-C", top, "diff", "--name-only", "--no-renames", "-z", base, "--"),
      git("-C", top, "ls-files", "--others", "--exclude-standard", "-z"),
    ]);
    return lists.flatMap((list) => list.split("\0").filter(Boolean)).map((file) => path.resolve(top, file));
  } catch (error) {
    throw new SetupError(
      `--changed cannot ask git what changed since ${ref}: ${messageOf(error)}\nRun it in a git repository that has this revision. In a shallow clone, fetch the history first`,
    );
  }
}
