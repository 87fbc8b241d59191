import path from "node:path";
import { Modules } from "../../../checker/project/libraries.js";
import { isPackage } from "../../../checker/project/modules.js";
import { STANDARD_MODULES } from "../../../checker/project/standard-modules.js";
import { importsIn } from "../../../checker/python/imports.js";
import { unique } from "../../collections/collections.js";
import { ancestors, displayPath, isWithin } from "../../text/paths.js";
import type { PythonFile } from "./sources.js";
import { isAboutTests } from "./type-tests.js";

/**
 * In a repository with several packages, a test is usually next to the package that it tests. This adds those import
 * roots.
 */
export function rootsFor(tests: readonly PythonFile[], known: readonly string[], folder: string): string[] {
  const found = new Modules([folder, ...known]);
  const mayBeRoot = (place: string): boolean =>
    place !== folder &&
    isWithin(folder, place) &&
    !isPackage(place) &&
    !isAboutTests(displayPath(place, folder)) &&
    // The standard library of a typeshed is found through the checker's own setting.
    !new Modules([place]).provides("builtins");
  const more = tests.flatMap(({ file, text }) => {
    const places = ancestors(path.dirname(file))
      .filter(mayBeRoot)
      .flatMap((place) => [place, path.join(place, "src")]);
    return importsIn(text)
      .map(({ module }) => module.split(".")[0] ?? "")
      .filter((name) => name !== "" && !STANDARD_MODULES.has(name.toLowerCase()) && !found.provides(name))
      .flatMap((name) => places.find((place) => new Modules([place]).provides(name)) ?? []);
  });
  return unique([...known, ...more]);
}
