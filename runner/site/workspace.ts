import { existsSync, mkdirSync, rmdirSync, rmSync, unlinkSync, utimesSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import path from "node:path";
import type { ProjectFile, Setup } from "../../checker/checker.js";
import { CheckerNotStarted } from "../../checker/process/failure.js";
import { onDisk, SOURCE_ROOT } from "../../checker/project/disk.js";
import { forgetCopies, isCopy } from "../../checker/project/links.js";
import { messageOf, SetupError } from "../errors/errors.js";
import { ancestors, isWithin, realPath } from "../text/paths.js";

/** Errors that are caused by the machine, and not by the paths in a test. */
const MACHINE_FAULTS = new Set(["ENOSPC", "EDQUOT", "EROFS", "EMFILE", "EIO", "EFBIG"]);

/** The temporary folder for the files of one test, or of several that share a checker process. */
export class Workspace {
  #files = new Map<string, string>();
  readonly #fixed: ReadonlySet<string>;
  #swaps = 0;

  constructor(
    readonly root: string,
    setup: Setup,
  ) {
    this.#fixed = new Set([SOURCE_ROOT, ...setup.extraPaths].map((folder) => path.resolve(onDisk(root, folder))));
  }

  /** Makes the folder contain these files, and writes only those that have changed. */
  hold(files: readonly ProjectFile[]): void {
    try {
      this.#replaceFiles(files);
    } catch (error) {
      const reason = `cannot write a test's files: ${messageOf(error)}`;
      if (MACHINE_FAULTS.has((error as NodeJS.ErrnoException).code ?? "")) throw new SetupError(reason);
      throw new CheckerNotStarted(`was not run: ${reason}`);
    }
  }

  #replaceFiles(files: readonly ProjectFile[]): void {
    const old = this.#files;
    const isFirst = this.#swaps === 0;
    if (!isFirst) for (const { path } of files) if (!old.has(path)) this.#refuseInstalled(path);
    this.#files = new Map(files.map((file) => [file.path, file.content]));
    const gone = [...old.keys()].filter((file) => !this.#files.has(file));
    for (const file of gone) this.#delete(onDisk(this.root, file));
    const changed = files.filter(({ path, content }) => old.get(path) !== content);
    this.#write(changed, isFirst ? this.#fixed : []);
    if (!isFirst) this.#stamp([...gone, ...changed.map((file) => file.path)]);
    this.#swaps++;
  }

  #write(files: readonly ProjectFile[], emptyFolders: Iterable<string>): void {
    const folders = new Set([...emptyFolders, ...files.map((file) => path.dirname(onDisk(this.root, file.path)))]);
    for (const folder of folders) mkdirSync(folder, { recursive: true });
    for (const file of files) writeFileSync(onDisk(this.root, file.path), this.#withRealPaths(file));
  }

  /** Never throws, since a folder that is left behind does not change any result. */
  async remove(): Promise<void> {
    forgetCopies(this.root);
    try {
      // A recursive removal would stat each file first, which takes several times as long.
      for (const file of this.#files.keys()) unlinkSync(onDisk(this.root, file));
    } catch {
      // The remaining files are removed with the folder.
    }
    await rm(this.root, { recursive: true, force: true }).catch(() => {});
  }

  /** After the first check, the folder may hold links to installed packages, or copies that later tests rely on. */
  #refuseInstalled(file: string): void {
    const places = ancestors(onDisk(this.root, file));
    const nearest = places.find((place) => existsSync(place)) ?? this.root;
    if (places.some(isCopy) || !isWithin(this.root, realPath(nearest)))
      throw new Error(`\`${file}\` would change an installed package. Give the file another path`);
  }

  /** A running checker detects changes by modification time, and two changes can fall in the same clock tick. */
  #stamp(changed: readonly string[]): void {
    const time = new Date(Date.now() + this.#swaps * 1000);
    for (const place of new Set(changed.flatMap((file) => ancestors(onDisk(this.root, file))))) {
      if (isWithin(this.root, place) && existsSync(place)) utimesSync(place, time, time);
    }
  }

  /** An empty folder that stayed behind would be a namespace package. */
  #delete(file: string): void {
    rmSync(file, { force: true });
    try {
      for (let folder = path.dirname(file); !this.#fixed.has(folder); folder = path.dirname(folder)) rmdirSync(folder);
    } catch {
      // The folder holds something else.
    }
  }

  /** Paths in `.pth` files and `pyvenv.cfg` are written as if this folder were `/`, so they are made real here. */
  #withRealPaths({ path: file, content }: ProjectFile): string {
    const real = (written: string): string => {
      const place = onDisk(this.root, path.posix.resolve(SOURCE_ROOT, written.trim()));
      return isWithin(this.root, place) ? place : this.root;
    };
    if (file.endsWith(".pth")) return content.replace(/^(?!#|import\s)\S.*$/gm, real);
    if (!file.endsWith("/pyvenv.cfg")) return content;
    return content.replace(
      /^( *(?:home|extends-environment) *= *)(\/.*)$/gm,
      (_, key: string, value: string) => key + real(value),
    );
  }
}
