import path from "node:path";
import type { Checker, Setup, Tool } from "../../checker/checker.js";
import { unique } from "../collections/collections.js";
import type { EditedLibrary, Edits } from "../plan/job.js";
import { isFolder } from "../text/paths.js";
import { Mirror } from "./mirror.js";

/** A mirror of the user's packages that takes the edits of one job after another. Checkers may keep running on it. */
export class LibraryCopy {
  readonly mirror: Mirror;
  /** A log of the edits, each as the path of its file in the mirror. It only grows. */
  readonly log: string[] = [];
  /** The other files that the last check has replaced. */
  readonly replaced = new Set<string>();

  constructor(
    readonly folder: string,
    private readonly library: EditedLibrary,
  ) {
    const { packages } = library;
    this.mirror = new Mirror(path.parse(packages[0]?.root ?? folder).root, path.join(folder, "site"));
    for (const { root, place, isInstalled } of packages) {
      this.mirror.open(root);
      if (isFolder(place)) this.mirror.openPackage(place);
      // With this entry, adapters treat the folder as they treat the installed build that it replaces.
      if (isInstalled) this.mirror.write(path.join(root, "mdtest_copy-0.dist-info", "METADATA"), "");
    }
  }

  take(edits: Edits): void {
    for (const [file, text] of edits.texts()) if (this.mirror.write(file, text)) this.log.push(this.mirror.moved(file));
  }

  /** Puts the packages first in a setup. A relative path in the checker's table would still lead to the real ones. */
  searchedFirst(setup: Setup, checker: Checker): Setup {
    const roots = this.library.packages.map(({ root }) => root);
    const inTable = (checker.inputs?.(setup) ?? []).filter((folder) => roots.includes(folder));
    return {
      ...setup,
      userPaths: unique([...setup.userPaths, ...(setup.inPlace ? [] : inTable)]),
      packages: [...this.library.rootsInEnvironment(setup).map(this.mirror.movedIfOpen), ...setup.packages],
    };
  }

  /** What a checker caches about the copy is of no use to a later run, and a notice would be about changed code. */
  toolFor(tool: Tool, { name }: Checker): Tool {
    return { ...tool, cache: path.join(this.folder, "cache", `${name}-${tool.version}`), notify: undefined };
  }
}
