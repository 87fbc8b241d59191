// A batch checks many tests as one project.

import type { Diagnostic, ProjectFile } from "../../../checker/checker.js";
import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { isScript } from "../../../checker/project/scripts.js";
import { STANDARD_MODULES } from "../../../checker/project/standard-modules.js";
import { remember } from "../../collections/collections.js";
import { type Conditions, keyWithoutRules } from "../../plan/conditions.js";
import type { Job } from "../../plan/job.js";
import { mapTexts } from "../../text/diagnostics.js";
import { isUnnamed, numbered } from "./renaming.js";

/** A job in a batch. */
export interface Member<Item extends Job = Job> {
  readonly job: Item;
  /** Whether its unnamed file gets a numbered name. */
  readonly renamed: boolean;
}

/** The top-level module that a file is part of, in lower case because some file systems ignore case. */
export function topNameOf({ path }: ProjectFile): string {
  return /^\/\w+\/(\w+)/.exec(path)?.[1]?.toLowerCase() ?? "";
}

const STANDARD_NAMES = new Set([...STANDARD_MODULES].map((name) => name.toLowerCase()));

export function shadowsStandardModule(file: ProjectFile): boolean {
  return STANDARD_NAMES.has(topNameOf(file));
}

/** Whether a job has only ordinary modules: ones that no checker treats specially, or loads without an import. */
export function canBatch({ conditions: { choice, setup }, stages: [files = [], later] }: Job): boolean {
  // Tests in place already share a project.
  if (setup.inPlace) return choice.checker.sharing?.batches === true && !files.some(({ content }) => isScript(content));
  if (later || !choice.checker.sharing?.batches || setup.typeshed?.startsWith("/") || setup.environment !== undefined)
    return false;
  // With an import root inside another, one file would have two names.
  if (files.length > 1 && !setup.extraPaths.every((root) => /^\/\w+$/.test(root))) return false;
  const roots = [SOURCE_ROOT, ...setup.extraPaths];
  return files.every(
    (file) =>
      roots.some((root) => file.path.startsWith(`${root}/`)) &&
      /^\/\w+\/_?[A-Za-z]\w*(?:\/[\w/]+)?\.pyi?$/.test(file.path) &&
      !shadowsStandardModule(file) &&
      !isScript(file.content) &&
      !/_mdtest\d/.test(file.content),
  );
}

const batchKeys = new WeakMap<Conditions, string>();

/** Equal for conditions under which jobs can be in one batch. */
export function batchKey(conditions: Conditions): string {
  const { choice, setup, key } = conditions;
  return remember(batchKeys, conditions, () =>
    choice.checker.sharing?.rulesByFile?.(setup) ? keyWithoutRules(conditions) : key,
  );
}

export interface Batch {
  readonly files: readonly ProjectFile[];
  /** The indexes of the members that have a file. */
  ownersOf(path: string): readonly number[];
  /** The diagnostics of each member, as if it had been checked alone. */
  split(diagnostics: readonly Diagnostic[]): Diagnostic[][];
}

/** A file that several members share is included once. With `mixed`, each file carries the rules of its test. */
export function makeBatch(members: readonly Member[], mixed: boolean): Batch {
  const owners = new Map<string, number[]>();
  const files = members.flatMap(({ job: { stages, conditions }, renamed }, index) =>
    (stages[0] ?? []).flatMap((file) => {
      const { module } = conditions;
      const path =
        renamed && isUnnamed(file, module)
          ? file.path.replace(/(?<![^/])[^/]+(?=\.pyi?$)/, numbered(module, index))
          : file.path;
      return remember(owners, path, () => []).push(index) === 1
        ? [{ ...file, path, ...(mixed && { rules: conditions.setup.rules }) }]
        : [];
    }),
  );
  const ownersOf = (path: string): readonly number[] => owners.get(path) ?? [];
  const split = (diagnostics: readonly Diagnostic[]): Diagnostic[][] => {
    const own = members.map((): Diagnostic[] => []);
    for (const diagnostic of diagnostics) {
      for (const index of ownersOf(diagnostic.path)) {
        const module = members[index]?.job.conditions.module ?? "";
        const name = numbered(module, index);
        const restore = (text: string): string => text.replaceAll(name, module);
        own[index]?.push(mapTexts(diagnostic, restore, restore(diagnostic.path)));
      }
    }
    return own;
  };
  return { files, ownersOf, split };
}
