// Jobs can be one project if they agree on every top-level module that either could import: both have the same files
// under that name, or neither has any.

import { dirname, join } from "node:path";
import type { InPlace, ProjectFile } from "../../../checker/checker.js";
import { SOURCE_ROOT } from "../../../checker/project/disk.js";
import { STANDARD_MODULES } from "../../../checker/project/standard-modules.js";
import { modulesImportedBy } from "../../../checker/python/imports.js";
import { groupBy, unique } from "../../collections/collections.js";
import type { Job } from "../../plan/job.js";
import { digest } from "../../text/digest.js";
import type { Member } from "./batch.js";
import { topNameOf } from "./batch.js";
import { mayImportInCircle } from "./cycles.js";
import { canRename, isUnnamed } from "./renaming.js";
import type { Surroundings } from "./surroundings.js";

/** The content of each module that a job has or could import. Names are in lower case: some file systems ignore case. */
type View = Map<string, string>;

const ABSENT = "";

/** The key for a folder whose modules could shadow those of a library, or of the standard library. */
const HIDING_FOLDER = "/";

/** A checker may search the folder of each file that it is given, and refuses two modules of one name. */
function viewInPlace(files: readonly ProjectFile[], inPlace: InPlace, surroundings: Surroundings): View {
  const view: View = new Map(files.map(({ path, content }) => [path, digest(content)]));
  for (const { path, content } of inPlace.importRoot === "." ? files : []) {
    const folder = dirname(join(inPlace.folder, path.slice(SOURCE_ROOT.length)));
    const names = folder === inPlace.folder ? [] : surroundings.looseModulesIn(folder);
    const hides = names.some((name) => STANDARD_MODULES.has(name) || surroundings.knows(name));
    for (const module of modulesImportedBy(content, [])) view.set(module.toLowerCase(), ABSENT);
    for (const name of names) view.set(name.toLowerCase(), folder);
    view.set(HIDING_FOLDER, hides ? folder : ABSENT);
  }
  return view;
}

function viewOf(job: Job, index: number, surroundings: Surroundings): { view: View; renamed: boolean } {
  const { module, setup } = job.conditions;
  const files = job.stages[0] ?? [];
  if (setup.inPlace) return { view: viewInPlace(files, setup.inPlace, surroundings), renamed: false };
  const imported = files.flatMap(({ content, path }) => modulesImportedBy(content, path.split("/").slice(2, -1)));
  const reached = unique(unique(imported).flatMap((name) => surroundings.reachedFrom(name)));
  const renamed = canRename(job) && !reached.includes(module) && !surroundings.knows(module);
  const view: View = new Map(reached.map((name) => [name.toLowerCase(), ABSENT]));
  const named = files.filter((file) => !renamed || !isUnnamed(file, module));
  // The diagnostics for an unchecked file, or for an import cycle, depend on which module imports it first.
  const isPrivate = named.length > 0 && (files.some(({ checked }) => !checked) || mayImportInCircle(files));
  for (const [name, tree] of groupBy(named, topNameOf)) {
    view.set(name, isPrivate ? `${index}` : digest([tree, setup.rules]));
  }
  return { view, renamed };
}

/** Sorts jobs into few projects: each job joins the first project that it has no conflict with. */
export function partition<Item extends Job>(jobs: readonly Item[], surroundings: Surroundings): Member<Item>[][] {
  const projects: { view: View; members: Member<Item>[] }[] = [];
  jobs.forEach((job, index) => {
    const { view, renamed } = viewOf(job, index, surroundings);
    const entries = [...view];
    const agreeing = projects.find((other) =>
      entries.every(([name, state]) => (other.view.get(name) ?? state) === state),
    );
    const project = agreeing ?? { view, members: [] };
    if (!agreeing) projects.push(project);
    for (const [name, state] of entries) project.view.set(name, state);
    project.members.push({ job, renamed });
  });
  return projects.map(({ members }) => members);
}
