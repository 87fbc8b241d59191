import type { ProjectFile } from "../../../checker/checker.js";
import { isTracingPrograms } from "../../../checker/process/trace.js";
import { isScript } from "../../../checker/project/scripts.js";
import type { Job } from "../../plan/job.js";
import { canBatch, shadowsStandardModule } from "./batch.js";
import { mayImportInCircle } from "./cycles.js";
import { isUnnamed } from "./renaming.js";

function isPlain(files: readonly ProjectFile[]): boolean {
  return files.every(({ path, checked }) => checked && !path.includes("-stubs/")) && !mayImportInCircle(files);
}

/**
 * Whether a server reads the job's files as the command line does. A server may skip a file with an unusual name,
 * which looks the same as finding no errors in it.
 */
export function serverReads({ stages }: Job): boolean {
  const isOrdinary = (path: string): boolean =>
    /^[\w/-]+\.(?!ipynb)\w+$/.test(path) && !/\/(?:node_modules|__pycache__|site-packages)\//.test(path);
  return stages.flat().every(({ path, content, checked }) => (!checked || isOrdinary(path)) && !isScript(content));
}

/** Whether a running checker can check the job without any effect on later jobs. */
export function canServe(job: Job): boolean {
  const { conditions, stages, detailed } = job;
  const { checker } = conditions.choice;
  const { typeshed, environment } = conditions.setup;
  // A language server would have to be told of each change to the project.
  if (conditions.setup.inPlace) return checker.serve !== undefined && checker.readsUnsaved === true;
  if (!checker.serve || checker.sharing?.reuse === "none" || (detailed && checker.sharing?.detailsNeedCheck))
    return false;
  const isSingleFile = stages.flat().every((file) => isUnnamed(file, conditions.module)) && canBatch(job);
  if (checker.sharing?.reuse === "single-files" && !isSingleFile) return false;
  if (!serverReads(job) || stages.flat().some(shadowsStandardModule)) return false;
  if (checker.sharing?.reuse === "plain" && !isPlain(stages.flat())) return false;
  if (stages.length > 1 || typeshed?.startsWith("/") || environment !== undefined) return false;
  return stages.flat().every((file) => /(\.pyi?|\/py\.typed)$/.test(file.path));
}

/** Whether a running checker can check the job again and again, while only a copy of the libraries is edited. */
export function canServeAcrossEdits(job: Job): boolean {
  const { choice, setup } = job.conditions;
  if (!choice.checker.sharing?.rereadsLibraries) return false;
  // A server has no flag for a config file.
  return canServe(job) || (setup.inPlace !== undefined && !setup.inPlace.config?.isPassed && serverReads(job));
}

/** Whether it makes no difference if the job goes to a new process or to a running one. `--verbose` shows new ones. */
export function isSessionAsGood(job: Job): boolean {
  return job.conditions.choice.checker.sharing?.checksInSession === true && canServe(job) && !isTracingPrograms();
}
