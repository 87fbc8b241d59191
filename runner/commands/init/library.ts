import { existsSync } from "node:fs";
import path from "node:path";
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

export function typedPackagesOf(layout: Layout): string[] {
  return unique(libraryOf(layout)).filter((place) => existsSync(path.join(place, "py.typed")));
}
