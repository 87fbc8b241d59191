import { enclosing, isImport, type Statement } from "../../checker/python/source.js";
import { groupBy } from "../collections/collections.js";
import { isGuard, keyOfLine } from "../evidence/evidence.js";
import { parse } from "../evidence/parse.js";
import { survey } from "../evidence/survey.js";
import type { Check } from "../execute/engine.js";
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
  { inFunctions }: { readonly inFunctions: boolean },
): Promise<Map<string, string[]>> {
  const isInFunction = (one: Statement): boolean => enclosing(one).some(({ kind }) => kind === "function");
  const counts = (one: Statement): boolean => isImport(one) && (inFunctions || !isInFunction(one));
  const all = job.stages.flatMap((files, stage) =>
    files
      .filter(({ path }) => isPythonFile(path))
      .flatMap(({ path, content }) => {
        const { source } = parse(content);
        return source.statements.filter(counts).map(({ node, start, parent }) => ({
          ...{ stage, path, line: source.lineAt(start), isNested: parent !== undefined },
          modules: importsOf(node.text, packageOf(path)).all,
        }));
      }),
  );
  const { skipped } = await survey(
    check,
    job,
    [],
    all.filter(({ isNested }) => isNested),
  );
  const guarded = new Set(skipped.filter(({ cause }) => isGuard(cause)).map(keyOfLine));
  const modulesOf = (own: typeof all): string[] =>
    own.flatMap((one) => (guarded.has(keyOfLine(one)) ? [] : one.modules));
  return new Map([...groupBy(all, ({ path }) => path)].map(([path, own]) => [path, modulesOf(own)]));
}
