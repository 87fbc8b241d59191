import { existsSync } from "node:fs";
import path from "node:path";
import { Modules } from "../../../../checker/project/libraries.js";
import { isPackage } from "../../../../checker/project/modules.js";
import { STANDARD_MODULES } from "../../../../checker/project/standard-modules.js";
import { importsIn, modulesImportedBy } from "../../../../checker/python/imports.js";
import { unique } from "../../../collections/collections.js";
import { importRootOf } from "../../../suite/in-place.js";
import { ancestors, isWithin } from "../../../text/paths.js";
import { Untranslatable } from "../untranslatable.js";

/** A file with the modules beside it that it needs. */
export interface Bundle {
  /** The folder that is the import root. */
  readonly root: string;
  readonly helpers: readonly string[];
  /**
   * Whether the file must keep its path, because it is imported, has relative imports, or is named in a setting or an
   * assertion.
   */
  readonly keepsName: boolean;
  /** Whether the helpers are in one package with the file, and so must lie beside it. */
  readonly isPackage?: boolean;
}

function isOfTests(folder: string): boolean {
  return /test|typ/.test(path.basename(folder)) && !STANDARD_MODULES.has(path.basename(folder));
}

/** A file's outermost package, if that is one of tests. A copy of the library's own package would hide the library. */
function ownPackage(file: string): string | undefined {
  const top = ancestors(path.dirname(file)).find((folder) => path.dirname(folder) === importRootOf(file));
  return top !== undefined && isOfTests(top) ? top : undefined;
}

/** The folder of tests that a file imports by name or by dots, if it does. The library around it is never part of it. */
function testPackage(file: string, lines: readonly string[]): string | undefined {
  const imports = importsIn(lines.join("\n")).map(({ module }) => module);
  const above = ancestors(path.dirname(file));
  const dots = Math.max(0, ...imports.map((module) => /^\.*/.exec(module)?.[0].length ?? 0));
  const named = above.filter(
    (folder) =>
      isOfTests(folder) &&
      !existsSync(path.join(folder, "pyproject.toml")) &&
      imports.some((module) => module.split(".")[0] === path.basename(folder)),
  );
  if (dots === 0) return named[0];
  const packages = above.slice(
    0,
    Math.max(
      1,
      above.findIndex((folder) => !isPackage(folder)),
    ),
  );
  const top = packages.findLast(isOfTests) ?? above[0];
  if (dots <= above.indexOf(top ?? "") + 1) return top;
  const line = lines.findIndex((text) => text.includes(`from ${".".repeat(dots)}`)) + 1;
  throw new Untranslatable(
    "this relative import reaches outside the package of tests. Change it to an absolute import, and import the file again",
    line,
  );
}

export function bundleOf(file: string, lines: readonly string[], nameMatters: boolean): Bundle {
  const top = (nameMatters ? ownPackage(file) : undefined) ?? testPackage(file, lines);
  const root = path.dirname(top ?? file);
  const counterparts = [file.replace(/\.pyi$/, ".py"), file.replace(/\.py$/, ".pyi")].filter(
    (other) => other !== file && existsSync(other),
  );
  // Inside a package, an absolute import never refers to a sibling file.
  if (top === undefined && isPackage(root)) return { root, helpers: counterparts, keepsName: counterparts.length > 0 };
  const parts = path
    .relative(root, file)
    .replace(/\.pyi?$/, "")
    .split(path.sep);
  const imported = modulesImportedBy(lines.join("\n"), parts.slice(0, -1));
  const isLibrary = (place: string): boolean =>
    top === undefined
      ? existsSync(path.join(root, "pyproject.toml")) && path.dirname(place) !== root
      : !isWithin(top, place);
  const modules = new Modules([root]);
  const own = imported.filter((name) => name !== parts.join(".") && !STANDARD_MODULES.has(name.split(".")[0] ?? ""));
  const packages = top === undefined ? [] : [parts.slice(0, -1).join(".")];
  const reached = modules.filesBehind([...own, ...packages]).filter((place) => existsSync(place) && !isLibrary(place));
  const helpers = unique([...reached, ...counterparts]).filter((place) => place !== file);
  return {
    root,
    helpers: helpers.sort(),
    isPackage: top !== undefined,
    keepsName: nameMatters || top !== undefined || reached.includes(file) || counterparts.length > 0,
  };
}
