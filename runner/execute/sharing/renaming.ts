// In a batch, each unnamed file gets a numbered name, which is changed back in the diagnostics. A test keeps its
// own name if its code or settings could notice the difference.

import type { ProjectFile } from "../../../checker/checker.js";
import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { commentStarts } from "../../../checker/python/comments.js";
import { lex, wordsIn } from "../../../checker/python/lexer.js";
import { inspectsModuleName } from "../../../checker/python/module-name.js";
import { remember } from "../../collections/collections.js";
import type { Conditions } from "../../plan/conditions.js";
import type { Job } from "../../plan/job.js";

export function numbered(module: string, index: number): string {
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

/** Whether a file has a module's name anywhere but in an assertion, where it is only text. */
function mentions(content: string, module: string): boolean {
  if (!content.includes(module)) return false;
  const lines = content.split("\n");
  const starts = commentStarts(lex(lines));
  return lines.some((text, index) => {
    if (!text.includes(module)) return false;
    const at = starts.get(index + 1) ?? text.length;
    return wordsIn(text.slice(0, at) + text.slice(at).replace(/#\s*[\w-]*(?:revealed|error|note)\b.*/, "")).has(module);
  });
}

/** Whether neither the job's code nor its settings can tell what its unnamed file is called. */
export function canRename({ conditions, stages: [files = []] }: Job): boolean {
  const { module } = conditions;
  if (remember(nameMatters, conditions, () => settingsNoticeName(conditions))) return false;
  return files.every(
    ({ content, path }) =>
      !path.startsWith(`${SOURCE_ROOT}/${module}/`) && !inspectsModuleName(content) && !mentions(content, module),
  );
}
