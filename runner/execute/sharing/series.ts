import type { ProjectFile } from "../../../checker/checker.js";
import { isScript } from "../../../checker/project/scripts.js";
import type { Job } from "../../plan/job.js";
import { canBatch } from "./batch.js";
import { mayImportInCircle } from "./cycles.js";

function isPlain(files: readonly ProjectFile[]): boolean {
  return files.every(({ path, checked }) => checked && !path.includes("-stubs/")) && !mayImportInCircle(files);
}

/** Whether a running checker can forget the job's files and be as it was. */
export function canServe(job: Job): boolean {
  const { conditions, stages, detailed } = job;
  const { checker } = conditions.choice;
  const { typeshed, environment } = conditions.setup;
  if (!checker.serve || checker.reuse === "none" || (detailed && checker.detailsNeedCheck)) return false;
  if (checker.reuse === "single-files" && !canBatch(job)) return false;
  if (checker.reuse === "plain" && !isPlain(stages.flat())) return false;
  if (stages.length > 1 || typeshed?.startsWith("/") || environment !== undefined) return false;
  return stages.flat().every((file) => /(\.pyi?|\/py\.typed)$/.test(file.path) && !isScript(file.content));
}
