import { existsSync } from "node:fs";
import path from "node:path";
import { type Package, packagesIn } from "../../api/source/packages.js";
import { unique } from "../../collections/collections.js";
import type { Layout } from "../../provide/project/layout.js";
import { isWithin } from "../../text/paths.js";
import { isAboutTests } from "./type-tests.js";

/**
 * The folders and files of the project's own packages. A package that was only guessed is dropped if it looks like a
 * folder of tests.
 */
function namedPackages({ codes, folder }: Layout): string[] {
  return codes
    .filter(({ file }) => isWithin(folder, file))
    .filter(({ isNamed, module }) => isNamed || !isAboutTests(module))
    .map(({ file }) => (path.parse(file).name === "__init__" ? path.dirname(file) : file));
}

/** A distribution may have more packages than the one that it is named after. */
function typedBeside({ roots, folder }: Layout): Package[] {
  return roots
    .filter((root) => isWithin(folder, root))
    .flatMap((root) => packagesIn(root, roots))
    .filter(({ name, place }) => existsSync(path.join(place, "py.typed")) && !/^(?:tests?|testing)$/.test(name));
}

/** The folders and files of the project's packages, with the typed and the private ones beside them. */
export function libraryOf(layout: Layout): string[] {
  const { roots } = layout;
  const hidden = roots.flatMap((root) => packagesIn(root, roots)).filter(({ name }) => /^_(?!_*tests?$)/.test(name));
  const typed = typedBeside(layout).filter(({ name }) => !isAboutTests(name));
  return unique([...namedPackages(layout), ...[...typed, ...hidden].map(({ place }) => place)]);
}

export function typedPackagesOf(layout: Layout): string[] {
  const named = namedPackages(layout).filter((place) => existsSync(path.join(place, "py.typed")));
  return unique([...named, ...typedBeside(layout).map(({ place }) => place)]);
}

/** The names of the packages that users import. */
export function publicPackagesOf(layout: Layout): string[] {
  const others = typedBeside(layout)
    .map(({ name }) => name)
    .filter((name) => !name.startsWith("_"));
  return unique([
    ...layout.codes.filter(({ file }) => isWithin(layout.folder, file)).map(({ module }) => module),
    ...others,
  ]);
}
