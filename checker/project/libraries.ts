import path from "node:path";
import type { Setup } from "../checker.js";
import { modulesImportedBy, prefixesOf } from "../python/imports.js";
import { entriesOf, packageRoots } from "./disk.js";
import { enclosingPackage } from "./modules.js";
import { NotAFile, readRegularFile } from "./read.js";

/** Whether a folder holds installed packages, rather than a project's source code. */
export function holdsInstalled(folder: string): boolean {
  return (
    /^(?:site|dist)-packages$/.test(path.basename(folder)) ||
    entriesOf(folder).some((name) => name.endsWith(".dist-info"))
  );
}

/** The source folders that editable installs add to an environment. */
export function editableRoots(setup: Setup): string[] {
  const onlyPackages = { ...setup, environment: undefined, userPaths: [], replacement: undefined };
  return packageRoots({ root: "", setup: onlyPackages }).filter((folder) => !holdsInstalled(folder));
}

/** The modules under some real folders, each read at most once. */
export class Modules {
  readonly #entries = new Map<string, ReadonlySet<string>>();
  readonly #read = new Map<string, { files: string[]; imports: string[] }>();

  /** `hidden` are files and folders that count as missing. */
  constructor(
    private readonly roots: readonly string[],
    private readonly hidden: readonly string[] = [],
  ) {}

  #has(folder: string, name: string): boolean {
    if (!this.#entries.has(folder)) this.#entries.set(folder, new Set(this.isHidden(folder) ? [] : entriesOf(folder)));
    return this.#entries.get(folder)?.has(name) === true && !this.isHidden(folder + path.sep + name);
  }

  isHidden(place: string): boolean {
    return this.hidden.some((one) => (place + path.sep).startsWith(one + path.sep));
  }

  /** Whether there is a top-level module or folder of this name. */
  provides(name: string): boolean {
    return this.roots.some((root) => ["", "-stubs", ".py", ".pyi"].some((end) => this.#has(root, name + end)));
  }

  /** The folders that have been listed so far. Adding or removing a module changes one of them. */
  get listedFolders(): string[] {
    return [...this.#entries.keys()];
  }

  /** The files of a module, in the order in which a checker prefers them. */
  #filesOf([top = "", ...rest]: readonly string[]): string[] {
    return this.roots.flatMap((root) =>
      [`${top}-stubs`, top].flatMap((first) => {
        const parts = [first, ...rest];
        const last = parts.pop() ?? "";
        if (parts.length > 0 && !this.#has(root, first)) return [];
        const folder = path.join(root, ...parts);
        const within = (place: string, stem: string): string[] =>
          [`${stem}.pyi`, `${stem}.py`].filter((name) => this.#has(place, name)).map((name) => path.join(place, name));
        return [
          ...(this.#has(folder, last) ? within(path.join(folder, last), "__init__") : []),
          ...within(folder, last),
        ];
      }),
    );
  }

  #module(name: string): { files: string[]; imports: string[] } {
    let known = this.#read.get(name);
    if (!known) {
      const parts = name.split(".");
      const files = this.#filesOf(parts);
      const imports = files.flatMap((file) => {
        const inPackage = enclosingPackage(parts, file);
        try {
          return modulesImportedBy(readRegularFile(file, "utf8"), inPackage);
        } catch (error) {
          // A checker would wait for a pipe forever.
          if (error instanceof NotAFile) throw error;
          return [];
        }
      });
      known = { files, imports: [...new Set(imports)] };
      this.#read.set(name, known);
    }
    return known;
  }

  /** The file of a module. A stub comes before the code that it describes. */
  fileOf(name: string): string | undefined {
    return this.#filesOf(name.split("."))[0];
  }

  /** These modules and all that they import, found or not. */
  reach(modules: readonly string[]): Set<string> {
    const seen = new Set(modules.flatMap(prefixesOf));
    for (const name of seen) for (const next of this.#module(name).imports) seen.add(next);
    return seen;
  }

  /** The files of these modules and of all that they import. For a missing module, the paths that it would have. */
  filesBehind(modules: readonly string[]): string[] {
    return [...this.reach(modules)].flatMap((name) => {
      const { files } = this.#module(name);
      const place = path.join(this.roots[0] ?? "", ...name.split("."));
      return files.length > 0 || this.roots.length === 0 ? files : [`${place}.py`, path.join(place, "__init__.py")];
    });
  }
}
