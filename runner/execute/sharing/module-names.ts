import type { Job } from "../../plan/job.js";
import { canRename, isUnnamed } from "./batch.js";
import { STANDARD_MODULES } from "./standard-modules.js";

/** The top-level modules that a job has, and all words by which it could reach another job's. */
export interface ModuleNames {
  readonly defined: readonly string[];
  readonly reachable: ReadonlySet<string>;
}

/** Jobs with named files can share a project too, if they keep out of each other's way. */
export function moduleNamesOf(job: Job): ModuleNames | undefined {
  const { module, setup, choice } = job.conditions;
  const files = job.stages[0] ?? [];
  // A library might import a module of the same name, and a linter sorts imports by which modules exist.
  const surrounded = setup.userPaths.length + setup.extraPaths.length > 0 || setup.environment;
  if (surrounded || job.conditions.python || job.conditions.dependencies || choice.checker.reveals === false)
    return undefined;
  const modules = files
    .filter((file) => !isUnnamed(file, module))
    .map(({ path }) => /^\/src\/([a-z]\w*)(?:\/[\w/]+)?\.pyi?$/.exec(path)?.[1] ?? "");
  const isOrdinary = (name: string): boolean => name !== "" && name !== module && !STANDARD_MODULES.has(name);
  if (!modules.every(isOrdinary) || !files.every(({ checked }) => checked) || !canRename(job)) return undefined;
  return {
    defined: modules,
    reachable: new Set([...modules, ...files.flatMap(({ content }) => importedWords(content))]),
  };
}

function importedWords(content: string): string[] {
  // An import of several lines may name a module on any of them.
  const imports = content.match(/\b(?:from|import)\b(?:[^\n(\\]|\\\n?|\([^)]*\)?)*/g) ?? [];
  return imports.join(" ").toLowerCase().match(/\w+/g) ?? [];
}

export function mayMeet(a: ModuleNames, b: ModuleNames): boolean {
  const reaches = (from: ModuleNames, to: ModuleNames): boolean =>
    to.defined.some((name) => from.reachable.has(name.toLowerCase()) || from.reachable.has(name));
  return reaches(a, b) || reaches(b, a);
}
