import { existsSync } from "node:fs";
import path from "node:path";
import { type Package, packagesIn } from "../../api/source/packages.js";
import { unique } from "../../collections/collections.js";
import type { Layout } from "../../provide/project/layout.js";
import { isAboutTests } from "./type-tests.js";

/**
 * The folders and files of the project's own packages. A package that was only guessed is dropped if it looks like a
 * folder of tests.
 */
export function libraryOf({ codes }: Layout): string[] {
  return codes
    .filter(({ isNamed, module }) => isNamed || !isAboutTests(module))
    .map(({ file }) => (path.parse(file).name === "__init__" ? path.dirname(file) : file));
}

/** A distribution may have more packages than the one that it is named after. */
function typedBeside({ roots }: Layout): Package[] {
  return roots
    .flatMap((root) => packagesIn(root, roots))
    .filter(({ name, place }) => existsSync(path.join(place, "py.typed")) && !/^(?:tests?|testing)$/.test(name));
}

export function typedPackagesOf(layout: Layout): string[] {
  const named = libraryOf(layout).filter((place) => existsSync(path.join(place, "py.typed")));
  return unique([...named, ...typedBeside(layout).map(({ place }) => place)]);
}

/** The names of the packages that users import. */
export function publicPackagesOf(layout: Layout): string[] {
  const others = typedBeside(layout)
    .map(({ name }) => name)
    .filter((name) => !name.startsWith("_"));
  return unique([...layout.codes.map(({ module }) => module), ...others]);
}
