import path from "node:path";
import { globSync } from "tinyglobby";
import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { subtable } from "../../../checker/settings/tables.js";
import { unique } from "../../collections/collections.js";
import { type ConfigOptions, Configs } from "../../config/config.js";
import { environmentIn, oldestPython, readPyproject } from "../../config/pyproject.js";
import { SetupError } from "../../errors/errors.js";
import type { Case } from "../../plan/case.js";
import { planTests } from "../../plan/plan.js";
import type { Provider } from "../../provide/provider.js";
import { syntheticSuite } from "../../suite/synthetic.js";
import { displayPath, INSTALLED, isFolder, isWithin } from "../../text/paths.js";
import { readLines } from "../../text/reading.js";

const NOT_THE_PROJECT = [...INSTALLED, "build/**", "dist/**"];
const LATEST_TARGET = "3.13";

/** A whole Python project as one case. */
export async function projectCases(folder: string, options: ConfigOptions, provider: Provider): Promise<Case[]> {
  const root = path.resolve(options.cwd, folder);
  const names = isFolder(root) ? globSync("**/*.{py,pyi}", { cwd: root, ignore: NOT_THE_PROJECT }).sort() : [];
  if (names.length === 0)
    throw new SetupError(`there is no Python file in \`${folder}\`. Give --project the folder of a Python project`);
  const files = names.map((name) => {
    const file = path.join(root, name);
    const lines = readLines(file);
    return { path: `${SOURCE_ROOT}/${name}`, language: path.extname(name).slice(1), lines };
  });
  const config = new Configs(options).forFolder(root);
  const { settings } = config;
  const own = environmentIn(root);
  const python = settings.python ?? (own && path.join(root, own));
  const version =
    settings.environment?.["python-version"] ??
    oldestPython(subtable(readPyproject(root), "project")["requires-python"]);
  // The project's files are copied, so an import root inside it is that folder of the copy.
  const roots = (settings.paths ?? []).map((entry) => path.resolve(config.folder, entry));
  const inside = unique([...roots, path.join(root, "src")]).filter(
    (one) => one !== root && isWithin(root, one) && isFolder(one),
  );
  const environment = {
    "python-version": version ?? (python || options.python ? undefined : LATEST_TARGET),
    "extra-paths": inside.map((one) => `${SOURCE_ROOT}/${displayPath(one, root)}`),
  };
  const suite = syntheticSuite(root, config, files, {
    environment,
    python,
    paths: roots.filter((one) => !isWithin(root, one)),
    "extra-rules": false,
    "entry-only": false,
    timeout: 1800,
  });
  return planTests(suite, suite.tests, { external: true, ...provider.lookups });
}
