import path from "node:path";
import { globSync } from "tinyglobby";
import { SOURCE_ROOT } from "../../checker/project/disk.js";
import { moduleName } from "../../checker/project/modules.js";
import { groupBy, remember, unique } from "../collections/collections.js";
import type { Config } from "../config/config.js";
import { SPECIAL } from "../judge/types/names.js";
import type { Case } from "../plan/case.js";
import { readText } from "../text/encoding.js";

/** A module of the project, and the names of its classes. */
interface OwnModule {
  readonly name: string;
  readonly classes: readonly string[];
}

function ownModule(file: string, text: string): OwnModule {
  return { name: moduleName(file), classes: text.match(/(?<=^[ \t]*class )[\p{L}\p{N}_]+/gmu) ?? [] };
}

function modulesUnder(root: string): OwnModule[] {
  const files = globSync("**/*.{py,pyi}", { cwd: root, ignore: ["**/{node_modules,site-packages}/**"] });
  return files.flatMap((file) => {
    try {
      return ownModule(file, readText(path.join(root, file)).text);
    } catch {
      return [];
    }
  });
}

const byRoot = new WeakMap<Config, Map<string, OwnModule[]>>();

function modulesOf({ suite, sources, conditions: { setup } }: Case): OwnModule[] {
  const { inPlace, userPaths } = setup;
  const roots = unique([...userPaths, ...(inPlace ? [path.resolve(inPlace.folder, inPlace.importRoot)] : [])]);
  const known = remember(byRoot, suite.config, () => new Map());
  return [
    ...(inPlace ? [] : sources.flat()).map((file) => ownModule(file.path.slice(SOURCE_ROOT.length + 1), file.content)),
    ...roots.flatMap((root) => remember(known, root, () => modulesUnder(root))),
  ];
}

/**
 * Whether the last part of a class's name could mean another class. It is taken to be clear for builtins and the names
 * in `typing`, and for a class of the project if the project has no other of that name.
 */
export function isAmbiguous(name: string, item: Case): boolean {
  if (SPECIAL.has(name) || /^(?:builtins|typing|typing_extensions|collections\.abc)\./.test(name)) return false;
  const parts = name.split(".");
  const [first = "", last] = [parts[0], parts.at(-1)];
  const modules = modulesOf(item);
  // Without its module, the name starts with a class.
  const isOwn = modules.some((module) => module.name.split(".")[0] === first || module.classes.includes(first));
  // A stub and the code that it describes have the same classes.
  const counts = [...groupBy(modules, (module) => module.name).values()].map((files) =>
    Math.max(...files.map(({ classes }) => classes.filter((one) => one === last).length)),
  );
  return !isOwn || counts.reduce((sum, count) => sum + count, 0) > 1;
}
