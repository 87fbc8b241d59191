import type { Diagnostic, ProjectFile } from "../../../checker/checker.js";
import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { isScript } from "../../../checker/project/scripts.js";
import { remember } from "../../collections/collections.js";
import type { Conditions } from "../../plan/conditions.js";
import type { Job } from "../../plan/job.js";
import { mapTexts } from "../../text/diagnostics.js";

// Single-file tests are checked as sibling modules of one project. Each gets a numbered name, which is mapped
// back in what the checker says. Whatever could notice the other name keeps a test out of a batch.

function numbered(module: string, index: number): string {
  return `${module}_mdtest${index}x`;
}

const nameMatters = new WeakMap<Conditions, boolean>();

/** Whether a pattern in the checker's settings, such as a per-module override, tells the two names apart. */
function settingsNoticeName({ module, setup }: Conditions): boolean {
  const forms = (name: string): string[] => [
    name,
    `${name}.`,
    ...[".py", ".pyi"].flatMap((end) => ["", "/", "src/", "./"].map((start) => start + name + end)),
  ];
  const [own, renamed] = [forms(module), forms(numbered(module, 1))];
  const texts = JSON.stringify([setup.table, setup.analysis]).match(/(?<=")[^"]*(?=")/g) ?? [];
  return texts.some((text) => {
    if (new RegExp(`\\b${module}\\b`).test(text)) return true;
    const pattern = new RegExp(
      `^${text
        .replace(/[^\w*?]/g, "\\$&")
        .replace(/\*+/g, ".*")
        .replaceAll("?", ".")}$`,
    );
    return own.some((form, index) => pattern.test(form) !== pattern.test(renamed[index] ?? ""));
  });
}

export function isUnnamed({ path }: ProjectFile, module: string): boolean {
  return path === `${SOURCE_ROOT}/${module}.py` || path === `${SOURCE_ROOT}/${module}.pyi`;
}

export function canRename({ conditions, stages: [files = [], later] }: Job): boolean {
  const { module, choice, setup } = conditions;
  if (later || !choice.checker.batches || setup.typeshed?.startsWith("/")) return false;
  if (remember(nameMatters, conditions, () => settingsNoticeName(conditions))) return false;
  const mention = new RegExp(`\\b${module}\\b`);
  return files.every(({ content }) => {
    if (/__(?:name|module|file)__ *(?:[=!]=|in\b|\.|\[)(?! *["']__main__)|_mdtest\d/.test(content)) return false;
    if (isScript(content)) return false;
    // In an assertion the module's name is only text.
    return !mention.test(content) || !mention.test(content.replace(/#\s*[\w-]*(?:revealed|error|note)\b.*/g, ""));
  });
}

/** Whether a job has nothing but the unnamed file, and so can share a project with any other such job. */
export function canBatch(job: Job): boolean {
  const [file, second] = job.stages[0] ?? [];
  return file !== undefined && !second && isUnnamed(file, job.conditions.module) && canRename(job);
}

export interface Batch {
  readonly files: readonly ProjectFile[];
  /** The diagnostics of each job, as if it had been checked alone. */
  split(diagnostics: readonly Diagnostic[]): Diagnostic[][];
}

export function makeBatch(jobs: readonly Job[], module: string): Batch {
  const owners = new Map<string, number>();
  const files = jobs.flatMap(({ stages: [own = []] }, index) =>
    own.map((file) => {
      const path = isUnnamed(file, module) ? file.path.replace(/[^/]+(?=\.pyi?$)/, numbered(module, index)) : file.path;
      owners.set(path, index);
      return { ...file, path };
    }),
  );
  const split = (diagnostics: readonly Diagnostic[]): Diagnostic[][] => {
    const own = jobs.map((): Diagnostic[] => []);
    for (const diagnostic of diagnostics) {
      const index = owners.get(diagnostic.path);
      if (index === undefined) continue;
      const name = numbered(module, index);
      const restore = (text: string): string => text.replaceAll(name, module);
      own[index]?.push(mapTexts(diagnostic, restore, restore(diagnostic.path)));
    }
    return own;
  };
  return { files, split };
}
