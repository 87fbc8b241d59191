// `--install`: the tests get what a wheel installs, and not the source.

import { existsSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import type { Replacement } from "../../checker/checker.js";
import { unique } from "../collections/collections.js";
import { cacheFolder } from "../config/cache-folder.js";
import type { Config } from "../config/config.js";
import { ownProject } from "../config/own-modules.js";
import { SetupError } from "../errors/errors.js";
import { normalName } from "../provide/installed.js";
import type { Provider } from "../provide/provider.js";
import { displayPath, INSTALLED, isFolder } from "../text/paths.js";
import { isTyped, modulesOf, type Package, packagesIn } from "./source/packages.js";

const MAX_NAMED = 5;

/** The stubs and the `py.typed` files of a package that are missing from folders which the wheel has. */
function typingFilesLeftOut({ place }: Package, installed: string): string[] {
  const inWheel = path.join(installed, path.basename(place));
  if (!isFolder(place)) return place.endsWith(".pyi") && !existsSync(inWheel) ? [place] : [];
  return globSync(["**/py.typed", "**/*.pyi"], { cwd: place, ignore: [...INSTALLED, "**/test{,s}/**"] })
    .filter(
      (file) =>
        !existsSync(path.join(inWheel, file)) &&
        (!existsSync(inWheel) || existsSync(path.dirname(path.join(inWheel, file)))),
    )
    .sort()
    .map((file) => path.join(place, file));
}

/** Throws if the wheel lacks types that the source has. */
export async function installedBuild(place: string, config: Config, provider: Provider): Promise<Replacement> {
  const root = await provider.wheel(place, cacheFolder(config), config.folder);
  const installed = packagesIn(root).filter(({ name }) => name !== "bin");
  if (installed.length === 0)
    throw new SetupError(
      `the wheel from \`${displayPath(place)}\` has no Python package. Check which files your build settings include`,
    );
  const project = ownProject(config);
  const roots = unique([...project.roots, project.folder]);
  const sources = roots.flatMap((one) => packagesIn(one, roots));
  const isShipped = ({ name }: Package): boolean => installed.some((one) => one.name === name);
  const besideShipped = sources.filter((one) => sources.some((other) => other.root === one.root && isShipped(other)));
  const own = besideShipped.filter(
    (one) => isShipped(one) || normalName(one.name) === project.name || (isTyped(one) && !/^tests?$/.test(one.name)),
  );
  const missing = own
    .filter(isShipped)
    .flatMap((one) => typingFilesLeftOut(one, root))
    .map((file) => displayPath(file));
  if (missing.length > 0) {
    const more = missing.length > MAX_NAMED ? ` and ${missing.length - MAX_NAMED} more files` : "";
    throw new SetupError(
      `the wheel lacks ${missing.slice(0, MAX_NAMED).join(", ")}${more}, so its users do not get the types that the source has. Add py.typed and *.pyi to the files that your build settings include`,
    );
  }
  const named = sources.filter(({ name }) => normalName(name) === project.name && place === project.folder);
  return { root, names: unique([...installed, ...own, ...named].flatMap(modulesOf)).sort() };
}
