import { existsSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { moduleName } from "../../../checker/project/modules.js";
import { unique } from "../../collections/collections.js";
import { normalName } from "../installed.js";
import type { Metadata } from "./metadata.js";

/** A top-level package or module. */
export interface Code {
  readonly module: string;
  /** Its import root. */
  readonly root: string;
  /** The file that is the module. */
  readonly file: string;
  /** Whether the distribution's name, or its build settings, point at it. */
  readonly isNamed: boolean;
}

/** What a stub package's name adds to that of the package which it describes. */
export const STUBS = /^types-|-stubs$/;

const NOT_THE_PACKAGE =
  /^(tests?|testing|checks?|docs?|examples?|scripts|tools|benchmarks?|build|dist|venv|env|typings|stubs|setup|conftest|noxfile|tasks|manage|test_\w+|\w+_tests?|_\w+)$/;

function candidatesIn(root: string): Omit<Code, "isNamed">[] {
  return ["*/__init__.{py,pyi}", "*.{py,pyi}", "*/*/__init__.{py,pyi}", "*/*.{py,pyi}"].flatMap((pattern) =>
    globSync(pattern, { cwd: root, ignore: ["node_modules/**"] })
      .sort()
      .map((file) => ({ module: moduleName(file), root, file: path.join(root, file) }))
      .filter(({ module }) => /^[A-Za-z_][\w.]*$/.test(module)),
  );
}

/** The package of a distribution: the one that its metadata names, or else the first that is not a test or a tool. */
export function codeOf({ folder, name, roots, modules }: Metadata): Code | undefined {
  const wanted = [...modules.flatMap((module) => [module.split(".")[0] ?? "", module]), name].map((one) =>
    normalName(one).replace(STUBS, ""),
  );
  const places = unique([...roots, "src", "python", "lib", "."].map((root) => path.resolve(folder, root))).filter(
    existsSync,
  );
  const candidates = places.flatMap(candidatesIn);
  const named = wanted.flatMap((one) => candidates.filter(({ module }) => normalName(module) === one))[0];
  const other = candidates.find(({ module }) => !NOT_THE_PACKAGE.test(module.split(".")[0] ?? ""));
  const found = named ?? other;
  return found && { ...found, isNamed: named !== undefined };
}
