import type { ProjectFile } from "../../../checker/checker.js";
import { PythonSource } from "../../../checker/python/source.js";
import type { Job } from "../../plan/job.js";
import type { AssertType } from "./assert-types.js";

/** A Python file at one stage of a job. */
export interface ParsedFile {
  readonly stage: number;
  readonly file: ProjectFile;
  readonly source: PythonSource;
}

/** What a checker's first answer leaves open about a file. */
export interface Doubt extends ParsedFile {
  readonly calls: readonly AssertType[];
  /** Whether the checker may have stopped before the end of a file that it must finish. */
  readonly mayStopEarly?: boolean;
}

/** The jobs of one test for several checkers follow one another, and have the same texts. */
const recent = new Map<string, PythonSource>();
const RECENT_LIMIT = 16;

function parse(text: string): PythonSource {
  if (recent.size >= RECENT_LIMIT) recent.clear();
  const source = recent.get(text) ?? new PythonSource(text);
  recent.set(text, source);
  return source;
}

/** A notebook's code is inside JSON, where no probe is put. */
export function parseFiles({ stages }: Job, isWanted: (file: ProjectFile, stage: number) => boolean): ParsedFile[] {
  return stages.flatMap((files, stage) =>
    files
      .filter((file) => !file.path.endsWith(".ipynb") && isWanted(file, stage))
      .map((file) => ({ stage, file, source: parse(file.content) })),
  );
}

/** The job with other texts in some of its files. */
export function withTexts(job: Job, texts: ReadonlyMap<ProjectFile, string>): Job {
  const replace = (file: ProjectFile): ProjectFile => ({ ...file, content: texts.get(file) ?? file.content });
  return { ...job, stages: job.stages.map((files) => files.map(replace)) };
}
