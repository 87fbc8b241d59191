// Copies the packages of a git revision into the cache. Git is only read, and no code of the revision is run.

import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { moduleName } from "../../../../checker/project/modules.js";
import { readRegularFile } from "../../../../checker/project/read.js";
import type { Package } from "../../../api/source/packages.js";
import { unique } from "../../../collections/collections.js";
import { messageOf, SetupError } from "../../../errors/errors.js";
import { installInto, readReceipt } from "../../../provide/cache.js";
import { runProgram } from "../../../system/programs.js";
import { digest } from "../../../text/digest.js";
import { isWithin, realPath, toPosix } from "../../../text/paths.js";

const TYPING_FILE = /\.pyi?$|(?:^|\/)py\.typed$/;
const LINK_MODE = "120000";

/** The files of a commit, by their paths from the top of the repository. */
type Tree = ReadonlyMap<string, { readonly id: string; readonly isLink: boolean }>;

class Repository {
  constructor(readonly top: string) {}

  git(...args: string[]): Promise<string> {
    return runProgram(["git", ...args], { cwd: this.top });
  }

  async commitOf(revision: string): Promise<string> {
    const commit = await this.git("rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`).catch(
      () => undefined,
    );
    if (commit !== undefined) return commit;
    const isShallow = (await this.git("rev-parse", "--is-shallow-repository")) === "true";
    const advice = isShallow
      ? "This is a shallow clone, so run `git fetch --unshallow --tags` first. In GitHub Actions, set `fetch-depth: 0` for the checkout"
      : "Give a tag, a branch or a commit, or a release as NAME==VERSION";
    throw new SetupError(`git has no revision \`${revision}\`. ${advice}`);
  }

  async treeOf(commit: string): Promise<Tree> {
    const rows = (await this.git("ls-tree", "-r", "-z", "--full-tree", commit)).matchAll(/(\d+) blob (\w+)\t([^\0]+)/g);
    return new Map([...rows].map(([, mode, id = "", file = ""]) => [file, { id, isLink: mode === LINK_MODE }]));
  }

  async contentsOf(ids: readonly string[]): Promise<Buffer[]> {
    const input = ids.map((id) => `${id}\n`).join("");
    const { stdout } = await execa("git", ["cat-file", "--batch"], {
      cwd: this.top,
      input,
      encoding: "buffer",
      stripFinalNewline: false,
      maxBuffer: 2 ** 30,
    });
    const output = Buffer.from(stdout);
    let at = 0;
    return ids.map((id) => {
      const start = output.indexOf("\n", at) + 1;
      const size = Number(output.toString("latin1", at, start).split(" ")[2]);
      if (!Number.isInteger(size)) throw new SetupError(`git lacks the object ${id}. Fetch the whole history first`);
      at = start + size + 1;
      return output.subarray(start, start + size);
    });
  }
}

/** The import root, with a final `/`, that held a package. It is today's, unless the package has moved since. */
function rootIn(tree: Tree, { name }: Package, today: string): string | undefined {
  const files = [...tree.keys()].filter((file) => TYPING_FILE.test(file));
  const rootOf = (file: string): string[] => {
    const parts = file.split("/");
    const at = parts.findIndex((part) => moduleName(part) === name);
    const root = parts
      .slice(0, at)
      .map((part) => `${part}/`)
      .join("");
    return at < 0 || tree.has(`${root}__init__.py`) || /(?:^|\/)(?:tests?|docs?|examples?)\//.test(root) ? [] : [root];
  };
  if (files.some((file) => file.startsWith(today) && moduleName(file.slice(today.length).split("/")[0] ?? "") === name))
    return today;
  return unique(
    files.filter((file) => new RegExp(`(?:^|/)${name}(?:-stubs)?(?:/__init__)?\\.pyi?$`).test(file)).flatMap(rootOf),
  ).sort((a, b) => a.length - b.length)[0];
}

/** The files of these packages, and of the typed and the private ones beside them, by their paths from the import root. */
function filesOf(tree: Tree, root: string, names: readonly string[]): [string, string][] {
  const isOwn = (top: string): boolean =>
    names.includes(moduleName(top)) ||
    /^_[^_]/.test(top) ||
    (tree.has(`${root}${top}/py.typed`) && !/^tests?$/.test(top));
  return [...tree.keys()]
    .filter(
      (file) => file.startsWith(root) && TYPING_FILE.test(file) && isOwn(file.slice(root.length).split("/")[0] ?? ""),
    )
    .map((file) => [file.slice(root.length), file]);
}

/** Returns a folder that holds the packages as they were in a revision. */
export async function revisionFolder(
  revision: string,
  packages: readonly Package[],
  cwd: string,
  cache: string,
): Promise<string> {
  const top = await runProgram(["git", "rev-parse", "--show-toplevel"], { cwd }).catch((error) => {
    throw new SetupError(
      `cannot ask git for \`${revision}\`: ${messageOf(error)}\nRun this in a git repository, or give a release as NAME==VERSION`,
    );
  });
  const repository = new Repository(realPath(path.resolve(top)));
  const inRepository = (place: string): string => toPosix(path.relative(repository.top, realPath(place)));
  const commit = await repository.commitOf(revision);
  const tree = await repository.treeOf(commit);
  const names = packages.map(({ name }) => name);
  const roots = unique(packages.flatMap((one) => rootIn(tree, one, inRepository(one.root).replace(/.$/, "$&/")) ?? []));
  const files = new Map(roots.flatMap((root) => filesOf(tree, root, names)));
  // A module that the build writes, such as `_version.py`, is in no revision.
  const ignored = async ({ place, root }: Package): Promise<[string, Buffer][]> => {
    if (!isWithin(repository.top, realPath(place))) return [];
    const listed = await repository.git(
      "ls-files",
      "-z",
      "--others",
      "--ignored",
      "--exclude-standard",
      "--",
      `:(literal)${inRepository(place)}`,
    );
    const own = listed
      .split("\0")
      .filter((file) => /\.pyi?$/.test(file))
      .map((file) => path.join(repository.top, file));
    return own.map((file) => [toPosix(path.relative(realPath(root), file)), readRegularFile(file)]);
  };
  const generated =
    files.size === 0 ? [] : (await Promise.all(packages.map(ignored))).flat().filter(([file]) => !files.has(file));
  const folder = path.join(
    cache,
    "packages",
    digest([[...files].map(([name, file]) => [name, tree.get(file)]), generated.map(String), commit]),
  );
  if (readReceipt(folder)) return folder;
  const idOf = (file: string): string => tree.get(file)?.id ?? "";
  const read = async (file: string, content: Buffer): Promise<Buffer | undefined> => {
    const target = tree.get(file)?.isLink ? path.posix.join(path.posix.dirname(file), content.toString()) : undefined;
    return target === undefined
      ? content
      : tree.has(target)
        ? (await repository.contentsOf([idOf(target)]))[0]
        : undefined;
  };
  await installInto(folder, async (staging) => {
    const contents = await repository.contentsOf([...files.values()].map(idOf));
    const tracked = await Promise.all(
      [...files].map(async ([name, file], at) => [name, await read(file, contents[at] as Buffer)] as const),
    );
    for (const [name, content] of [...tracked, ...generated]) {
      const file = path.join(staging, name);
      if (!content || !isWithin(staging, file)) continue;
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(file, content);
    }
    return { description: `${names.join(", ")} at ${commit.slice(0, 10)}, to compare with` };
  });
  return folder;
}
