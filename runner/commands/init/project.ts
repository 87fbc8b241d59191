import { readFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { listOf, subtable } from "../../../checker/settings/tables.js";
import { environmentIn, oldestPython, readPyproject } from "../../config/pyproject.js";
import { REQUIREMENT } from "../../config/schema.js";
import { SetupError } from "../../errors/errors.js";
import { displayPath } from "../../text/paths.js";

/** What `init` can see of a Python project without running any of it. */
export interface PythonProject {
  readonly module: string;
  /** The import root, from the project's folder. */
  readonly root: string;
  /** A public function or class of the module. */
  readonly member?: string;
  readonly pythonVersion?: string;
  readonly environment?: string;
  readonly dependencies: readonly string[];
}

const NOT_THE_PACKAGE =
  /^(tests?|docs?|examples?|scripts|benchmarks?|build|dist|setup|conftest|noxfile|tasks|manage|test_\w+|_\w+)$/;

function candidatesIn(folder: string): { module: string; root: string; file: string }[] {
  return ["src", "python", "lib", "."].flatMap((root) =>
    ["*/__init__.{py,pyi}", "*.{py,pyi}", "*/*/__init__.{py,pyi}"].flatMap((pattern) =>
      globSync(`${root}/${pattern}`, { cwd: folder })
        .sort()
        .map((file) => {
          const inside = path.posix.relative(root, file).replace(/(\/__init__)?\.pyi?$/, "");
          return { module: inside.replace(/-stubs\b/, "").replaceAll("/", "."), root, file: path.join(folder, file) };
        })
        .filter(({ module }) => /^[A-Za-z_][\w.]*$/.test(module) && !NOT_THE_PACKAGE.test(module.split(".")[0] ?? "")),
    ),
  );
}

export function inspectProject(folder: string): PythonProject {
  const pyproject = readPyproject(folder);
  const project = subtable(pyproject, "project");
  const name = project.name ?? subtable(subtable(pyproject, "tool"), "poetry").name ?? path.basename(folder);
  const normal = (text: unknown): string =>
    String(text)
      .toLowerCase()
      .replace(/[-_.]+/g, "_");
  const candidates = candidatesIn(folder);
  const found = candidates.find(({ module }) => normal(module) === normal(name)) ?? candidates[0];
  if (!found) throw new SetupError(`there is no Python package or module in ${displayPath(folder)} or in its src/`);
  const source = readFileSync(found.file, "utf8");
  return {
    module: found.module,
    root: found.root,
    member: (/^def ([a-z]\w*)\(/m.exec(source) ?? /^class ([A-Z]\w*)/m.exec(source))?.[1],
    pythonVersion: oldestPython(pyproject),
    environment: environmentIn(folder),
    dependencies: listOf(project.dependencies).filter((requirement) => REQUIREMENT.test(requirement)),
  };
}
