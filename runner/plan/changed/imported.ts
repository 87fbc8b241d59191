import path from "node:path";
import { Modules } from "../../../checker/project/libraries.js";
import { modulesImportedBy } from "../../../checker/python/imports.js";
import { remember, unique } from "../../collections/collections.js";
import type { Suite } from "../../suite/suite.js";
import { ancestorsUpTo, isFolder } from "../../text/paths.js";
import type { Case } from "../case.js";

const ENDINGS = ["", ".py", ".pyi", `${path.sep}__init__.py`, `${path.sep}__init__.pyi`];

/** For a Python test: the folders that checkers search by themselves, and the test's own package. */
function searchOf({ path: file, tests: [test] }: Suite): { roots: string[]; inPackage: string[] } {
  if (!test?.inPlace) return { roots: [], inPackage: [] };
  const { folder, importRoot } = test.inPlace;
  return {
    roots: [...ancestorsUpTo(path.dirname(file), folder), path.join(folder, "src")],
    inPackage: path.relative(path.resolve(folder, importRoot), path.dirname(file)).split(path.sep).filter(Boolean),
  };
}

/** Lists the paths at which a checker looks for what some tests import, directly or not. They need not exist. */
export class ImportedFiles {
  readonly #modules = new Map<string, Modules>();
  readonly #paths = new Map<string, Map<string, readonly string[]>>();
  readonly #folders = new Map<string, boolean>();

  of(suite: Suite, cases: readonly Case[], places: readonly string[]): string[] {
    const { roots: own, inPackage } = searchOf(suite);
    const roots = unique([...own, ...places]).filter(isFolder);
    if (roots.length === 0) return [];
    const texts = unique(cases.flatMap(({ stages }) => stages.flat().map(({ content }) => content)));
    const names = [...texts.flatMap((text) => modulesImportedBy(text, inPackage)), inPackage.join(".")];
    const modules = remember(this.#modules, JSON.stringify(roots), () => new Modules(roots));
    const reached = [...modules.reach(names.filter(Boolean))];
    return roots.flatMap((root) => {
      const known = remember(this.#paths, root, () => new Map());
      return reached.flatMap((name) => remember(known, name, () => this.#pathsOf(root, name)));
    });
  }

  #pathsOf(root: string, name: string): readonly string[] {
    const place = path.join(root, ...name.split("."));
    const hasPackage = remember(this.#folders, path.dirname(place), () => isFolder(path.dirname(place)));
    return hasPackage ? ENDINGS.map((ending) => place + ending) : [];
  }
}
