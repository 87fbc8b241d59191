import type { ProjectFile } from "../../../checker/checker.js";
import type { Job } from "../../plan/job.js";

/** A Python file at one stage of a job. */
export interface StagedFile {
  readonly stage: number;
  readonly file: ProjectFile;
}

/** The questions about a file that the first check did not answer. */
export interface Doubt extends StagedFile {
  /** The calls that may not have been evaluated, by their index in the result of `assertTypesIn`. */
  readonly calls: readonly number[];
  /** Whether the checker may have stopped before the end of a file that it must finish. */
  readonly mayStopEarly?: boolean;
}

/** Notebooks are left out, because their code is inside JSON, where probes are not inserted. */
export function filesToProbe({ stages }: Job, isWanted: (file: ProjectFile, stage: number) => boolean): StagedFile[] {
  return stages.flatMap((files, stage) =>
    files.filter((file) => !file.path.endsWith(".ipynb") && isWanted(file, stage)).map((file) => ({ stage, file })),
  );
}

/** A copy of the job with new contents for some of its files. */
export function withTexts(job: Job, texts: ReadonlyMap<ProjectFile, string>): Job {
  const replace = (file: ProjectFile): ProjectFile => ({ ...file, content: texts.get(file) ?? file.content });
  return { ...job, stages: job.stages.map((files) => files.map(replace)) };
}
