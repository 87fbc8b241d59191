import type { ProjectFile } from "../../../checker/checker.js";
import type { Job } from "../../plan/job.js";

/** A Python file at one stage of a job. */
export interface StagedFile {
  readonly stage: number;
  readonly file: ProjectFile;
}

/** What a checker's first answer leaves open about a file. */
export interface Doubt extends StagedFile {
  /** By their index in the result of `assertTypesIn`. */
  readonly calls: readonly number[];
  /** Whether the checker may have stopped before the end of a file that it must finish. */
  readonly mayStopEarly?: boolean;
}

/** A notebook's code is inside JSON, where no probe is put. */
export function filesToProbe({ stages }: Job, isWanted: (file: ProjectFile, stage: number) => boolean): StagedFile[] {
  return stages.flatMap((files, stage) =>
    files.filter((file) => !file.path.endsWith(".ipynb") && isWanted(file, stage)).map((file) => ({ stage, file })),
  );
}

/** The job with other texts in some of its files. */
export function withTexts(job: Job, texts: ReadonlyMap<ProjectFile, string>): Job {
  const replace = (file: ProjectFile): ProjectFile => ({ ...file, content: texts.get(file) ?? file.content });
  return { ...job, stages: job.stages.map((files) => files.map(replace)) };
}
