import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import type { Flags } from "../../cli/options.js";
import { splitSpecs } from "../../config/checker-spec.js";
import { Configs, readingFile } from "../../config/config.js";
import { environmentIn, oldestPython, readPyproject } from "../../config/pyproject.js";
import { SetupError } from "../../errors/errors.js";
import { type Case, planTests } from "../../plan/plan.js";
import type { SelectOptions } from "../../plan/select.js";
import type { Provider } from "../../provide/provider.js";
import { syntheticSuite } from "../../suite/synthetic.js";
import { readText, splitLines } from "../../text/encoding.js";

/** The options of the two things that are compared. What is given once holds for both. */
export function sidesOf<Options extends SelectOptions>(options: Options, flags: Flags): [Options, Options] {
  const specs = splitSpecs(flags.checker ?? []);
  const configs = flags.config ?? [];
  if (Math.max(specs.length, configs.length) !== 2) {
    throw new SetupError("there must be two things to compare: -c A -c B, or --config A --config B");
  }
  const side = (index: number): Options => ({
    ...options,
    checkers: specs.length === 0 ? undefined : [specs[index] ?? specs[0]],
    config: configs[index] ?? configs[0],
  });
  return [side(0), side(1)];
}

const NOT_THE_PROJECT = ["**/node_modules/**", "**/site-packages/**", "build/**", "dist/**"];
const LATEST_TARGET = "3.13";

/** A whole Python project as one case. */
export async function projectCases(folder: string, options: SelectOptions, provider: Provider): Promise<Case[]> {
  const root = path.resolve(options.cwd, folder);
  const isFolder = statSync(root, { throwIfNoEntry: false })?.isDirectory();
  const names = isFolder ? globSync("**/*.{py,pyi}", { cwd: root, ignore: NOT_THE_PROJECT }).sort() : [];
  if (names.length === 0) throw new SetupError(`there is no Python file in \`${folder}\``);
  const files = names.map((name) => {
    const file = path.join(root, name);
    const lines = splitLines(readingFile(file, () => readText(file).text));
    return { path: `${SOURCE_ROOT}/${name}`, language: path.extname(name).slice(1), lines };
  });
  const config = new Configs(options).forFolder(root);
  const { settings } = config;
  const own = environmentIn(root);
  const python = settings.python ?? (own && path.join(root, own));
  const version = settings.environment?.["python-version"] ?? oldestPython(readPyproject(root));
  const environment = {
    "python-version": version ?? (python || options.python ? undefined : LATEST_TARGET),
    "extra-paths": existsSync(path.join(root, "src")) ? [`${SOURCE_ROOT}/src`] : [],
  };
  // The project is the subject here, so it is neither a library on `paths` nor held to the format's extra rules.
  const suite = syntheticSuite(root, config, files, {
    environment,
    python,
    paths: [],
    "extra-rules": false,
    "entry-only": false,
    timeout: 1800,
  });
  return planTests(suite, suite.tests, { external: true, provider });
}
