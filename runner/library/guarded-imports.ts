import { isImport } from "../../checker/python/source.js";
import { groupBy } from "../collections/collections.js";
import type { Check } from "../execute/engine.js";
import type { FileLine } from "../execute/outcome.js";
import { probeCopy } from "../execute/reach/copy.js";
import { parse } from "../execute/reach/parse.js";
import type { Job } from "../plan/job.js";
import { isPythonFile } from "../suite/places.js";
import { importsOf } from "./own-code.js";

/**
 * The modules that each of a job's files imports, by its path, without those imports that a guard such as
 * `if sys.platform == "win32":` rules out. `packageOf` gives the package in which a file's relative imports start.
 */
export async function reachedImports(
  check: Check,
  job: Job,
  packageOf: (path: string) => readonly string[],
): Promise<Map<string, string[]>> {
  const all = job.stages.flatMap((files, stage) =>
    files
      .filter(({ path }) => isPythonFile(path))
      .flatMap(({ path, content }) => {
        const source = parse(content);
        return source.statements.filter(isImport).map(({ node, start, parent }) => ({
          ...{ stage, path, line: source.lineAt(start), isNested: parent !== undefined },
          modules: importsOf(node.text, packageOf(path)).all,
        }));
      }),
  );
  const { unreached } = await probeCopy(
    check,
    job,
    [],
    all.filter(({ isNested }) => isNested),
  );
  const keyOf = ({ stage, line, path }: FileLine): string => `${stage}:${line}:${path}`;
  const guarded = new Set(unreached.filter(({ cause }) => cause.kind === "guard").map(keyOf));
  const modulesOf = (own: typeof all): string[] => own.flatMap((one) => (guarded.has(keyOf(one)) ? [] : one.modules));
  return new Map([...groupBy(all, ({ path }) => path)].map(([path, own]) => [path, modulesOf(own)]));
}
