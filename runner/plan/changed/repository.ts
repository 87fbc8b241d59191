// What git knows about the files of a repository, and of the submodules in it.

import { existsSync } from "node:fs";
import path from "node:path";
import { launch } from "../../../checker/process/launch.js";
import { groupBy } from "../../collections/collections.js";
import { messageOf, SetupError } from "../../errors/errors.js";
import { runProgram } from "../../system/programs.js";
import { isWithin, realPath } from "../../text/paths.js";

/** All paths are real, except that the last part may be a link. */
interface Files {
  /** The folders of the repository and of its submodules, outermost first. */
  readonly tops: readonly string[];
  /** What differs from the base commit, or is new and not ignored. A nested repository is listed as its folder. */
  readonly changed: readonly string[];
  /** The files whose changes git would report. */
  readonly tracked: readonly string[];
}

export interface Repository extends Files {
  /** When the base commit was made, in milliseconds. */
  readonly since: number;
}

/** A git hook gets these variables for the outer repository. */
const OWN_REPOSITORY = { GIT_DIR: undefined, GIT_INDEX_FILE: undefined, GIT_WORK_TREE: undefined };
const SUBMODULE_MODE = "160000";

async function filesOf(top: string, base: string, env: Partial<typeof OWN_REPOSITORY> = {}): Promise<Files> {
  const list = async (...args: string[]): Promise<string[]> =>
    (await runProgram(["git", ...args], { cwd: top, env })).split("\0").filter(Boolean);
  const [differing, added, index] = await Promise.all([
    // This lists a submodule that is at another commit. Edits inside it are found below.
    list("diff", "--name-only", "--no-renames", "--ignore-submodules=dirty", "-z", base, "--"),
    list("ls-files", "--others", "--exclude-standard", "-z"),
    list("ls-files", "--stage", "-v", "-z"),
  ]);
  const entries = index.map((entry) => {
    const [tag, mode] = entry.split(" ");
    return { tag, mode, file: path.resolve(top, entry.slice(entry.indexOf("\t") + 1)) };
  });
  const inner = await Promise.all(
    entries
      .filter(({ mode, file }) => mode === SUBMODULE_MODE && existsSync(path.join(file, ".git")))
      .map(({ file }) => filesOf(file, "HEAD", OWN_REPOSITORY)),
  );
  const own = {
    tops: [top],
    changed: [...differing, ...added].map((file) => path.resolve(top, file)),
    // Any other tag is for a file that git was told not to look at, or that has a conflict.
    tracked: entries.filter(({ tag, mode }) => tag === "H" && mode !== SUBMODULE_MODE).map(({ file }) => file),
  };
  const all = (key: keyof Files): string[] => [own, ...inner].flatMap((files) => files[key]);
  return { tops: all("tops"), changed: all("changed"), tracked: all("tracked") };
}

/** Compares the working tree with the merge base of `ref` and HEAD. */
export async function readRepository(ref: string, cwd: string): Promise<Repository> {
  const git = (...args: string[]): Promise<string> => runProgram(["git", ...args], { cwd });
  try {
    const top = realPath(path.resolve(await git("rev-parse", "--show-toplevel")));
    const base = await git("merge-base", "--end-of-options", ref, "HEAD");
    const time = 1000 * Number(await git("log", "-1", "--no-show-signature", "--format=%ct", base));
    // A commit from the future says nothing about what is older.
    return { ...(await filesOf(top, base)), since: time <= Date.now() ? time : 0 };
  } catch (error) {
    throw new SetupError(
      `--changed cannot ask git what changed since ${ref}: ${messageOf(error)}\nRun it in a git repository that has this revision. In a shallow clone, fetch the history first`,
    );
  }
}

/** Those of these paths that git would not have tracked. They need not exist. */
export async function ignoredAmong({ tops }: Repository, files: readonly string[]): Promise<string[]> {
  const byRepository = groupBy(files, (file) => tops.findLast((top) => isWithin(top, file)));
  const lists = [...byRepository].map(async ([top, own]) => {
    if (top === undefined) return own;
    const options = { cwd: top, input: own.join("\0"), env: top === tops[0] ? {} : OWN_REPOSITORY };
    const { exitCode, stdout } = await launch(["git", "check-ignore", "--no-index", "--stdin", "-z"], options);
    // 1 means that none is ignored. After any other failure, all of them may be.
    return exitCode === 0 || exitCode === 1 ? stdout.split("\0").filter(Boolean) : own;
  });
  return (await Promise.all(lists)).flat();
}
