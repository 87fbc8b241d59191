// A copy of the library in a temporary folder. The user's own files are only ever read.

import { mkdirSync, statSync, utimesSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Checker, Setup } from "../../checker/checker.js";
import { entriesOf } from "../../checker/project/disk.js";
import { linkOrCopy } from "../../checker/project/links.js";
import { readRegularFile } from "../../checker/project/read.js";
import { mapStrings } from "../../checker/settings/tables.js";
import { unique } from "../collections/collections.js";
import { messageOf, SetupError } from "../errors/errors.js";
import type { Redirect } from "../execute/redirect.js";
import type { Provided } from "../provide/provider.js";
import { isPythonFile } from "../suite/places.js";
import { makeScratch } from "../system/scratch.js";
import { ancestors, isWithin, realPath, toPosix } from "../text/paths.js";
import type { LibraryModule } from "./library.js";
import { editableRoots, hasInstalled, type Package } from "./packages.js";

/** What the copy must hold. */
export interface Layout {
  readonly packages: readonly Package[];
  /** The tests in place, and the folders of their projects. */
  readonly tests: readonly { readonly file: string; readonly folder: string }[];
}

/** A plugin may read a data file of the project, but hardly a larger one. */
const MAX_DATA_BYTES = 2 ** 20;

/** The outermost folders that are copied: the import roots, and a project that holds one and has tests in place. */
function topFolders({ packages, tests }: Layout): string[] {
  const roots = packages.map(({ root }) => root);
  const projects = tests.map(({ folder }) => folder).filter((folder) => roots.some((root) => isWithin(folder, root)));
  const all = unique([...roots, ...projects]);
  return all.filter((folder) => !all.some((other) => other !== folder && isWithin(other, folder)));
}

/** The packages are copied whole, and so is each folder on the way to one or to a test. Other folders are links. */
export class LibraryCopy implements Redirect {
  readonly edits: string[] = [];
  readonly #scratch = makeScratch();
  readonly #packages: readonly Package[];
  /** The copy of each top folder. */
  readonly #tops: ReadonlyMap<string, string>;
  readonly #onTheWay: ReadonlySet<string>;
  readonly #texts = new Map<LibraryModule, string>();
  #writes = 0;

  constructor(layout: Layout) {
    const tops = topFolders(layout);
    const ends = [...layout.packages.map(({ place }) => place), ...layout.tests.map(({ file }) => file)];
    const above = unique(ends.map((end) => path.dirname(end))).flatMap(ancestors);
    this.#packages = layout.packages;
    this.#onTheWay = new Set(above.filter((folder) => tops.some((top) => isWithin(top, folder))));
    this.#tops = new Map(tops.map((top, index) => [top, path.join(this.#scratch.folder, `copy${index}x`)]));
    this.#writing(() => {
      for (const top of tops) this.#copyFolder(top, []);
      // With this entry, adapters treat the folder as they treat the installed build that it replaces.
      for (const { root } of layout.packages.filter(({ isInstalled }) => isInstalled))
        mkdirSync(path.join(this.#moved(root), "mdtest_copy-0.dist-info"), { recursive: true });
    });
  }

  /** Gives these modules new texts. */
  write(texts: Iterable<readonly [LibraryModule, string]>): void {
    // mypy takes a file for unchanged if its size and the second of its last change are the same.
    const time = new Date(Date.now() + ++this.#writes * 1000);
    this.#writing(() => {
      for (const [module, text] of texts) {
        if (this.#texts.get(module) === text) continue;
        const file = this.#moved(module.file);
        // This guards the user's files: nothing is ever written through a link.
        if (!isWithin(this.#scratch.folder, realPath(file))) throw new Error(`${module.file} was not copied`);
        writeFileSync(file, text);
        utimesSync(file, time, time);
        this.#texts.set(module, text);
        this.edits.push(file);
      }
    });
  }

  remove(): void {
    this.#scratch.remove();
  }

  apply({ tool, setup }: Provided, checker: Checker): Provided {
    const roots = unique(this.#packages.map(({ root }) => root));
    const move = (folder: string): string => (this.#onTheWay.has(folder) ? this.#moved(folder) : folder);
    const table = mapStrings(setup.table, (text) => (roots.includes(text) ? move(text) : text));
    // A relative path in the table still leads to the real library, so the copy must come before it.
    const inTable = (checker.inputs?.({ ...setup, table }) ?? []).filter((folder) => roots.includes(folder));
    return {
      tool: {
        ...tool,
        // What a checker caches about the copy is of no use to a later run.
        cache: path.join(this.#scratch.folder, "cache", `${checker.name}-${tool.version}`),
        // A notice would be about code that the user did not write. The run before has given those about the real code.
        notify: undefined,
      },
      setup: {
        ...setup,
        table,
        userPaths: unique([...setup.userPaths, ...inTable]).map(move),
        packages: [...this.#rootsInEnvironment(setup).map(move), ...setup.packages],
        inPlace: setup.inPlace && { ...setup.inPlace, folder: move(setup.inPlace.folder) },
      },
    };
  }

  restore(text: string): string {
    let restored = text;
    for (const [top, copy] of this.#tops)
      restored = restored.replaceAll(copy, () => top).replaceAll(toPosix(copy), () => toPosix(top));
    return restored;
  }

  #rootsInEnvironment(setup: Setup): string[] {
    const editable = editableRoots(setup).map(realPath);
    const isThere = (one: Package): boolean =>
      one.isInstalled ? hasInstalled(setup, one) : editable.includes(realPath(one.root));
    return unique(this.#packages.filter(isThere).map(({ root }) => root));
  }

  #moved(real: string): string {
    const [top = "", copy = ""] = [...this.#tops].find(([folder]) => isWithin(folder, real)) ?? [];
    if (copy === "") throw new Error(`${real} is outside the copied folders`);
    return path.join(copy, path.relative(top, real));
  }

  #writing(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw new SetupError(`cannot copy the library to the temporary folder: ${messageOf(error)}`);
    }
  }

  /** `above` has the real paths of the folders around it, since a link may lead back to one of them. */
  #copyFolder(folder: string, above: readonly string[]): void {
    if (above.includes(realPath(folder))) return;
    mkdirSync(this.#moved(folder), { recursive: true });
    for (const name of entriesOf(folder)) {
      const place = path.join(folder, name);
      const isWanted = this.#onTheWay.has(place) || !(name.startsWith(".") || name === "__pycache__");
      if (isWanted && place !== this.#scratch.folder) this.#copyEntry(place, [...above, realPath(folder)]);
    }
  }

  #copyEntry(place: string, above: readonly string[]): void {
    const stats = statSync(place, { throwIfNoEntry: false });
    const isInPackage = this.#packages.some((one) => isWithin(one.place, place));
    if (stats?.isDirectory()) {
      if (isInPackage || this.#onTheWay.has(place)) this.#copyFolder(place, above);
      else linkOrCopy(place, this.#moved(place));
    } else if (stats?.isFile() && (isPythonFile(place) || /\.(?:so|pyd)$/.test(place) || stats.size <= MAX_DATA_BYTES))
      // A plain copy would be read-only if the original is.
      writeFileSync(this.#moved(place), readRegularFile(place));
  }
}
