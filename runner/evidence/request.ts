import type { ProjectFile } from "../../checker/checker.js";
import type { Job } from "../plan/job.js";
import type { IgnoreComment } from "./ignores.js";
import { ignoreCommentsIn } from "./ignores.js";

/** Which code of one file the checker must look at. It is plain data, and the key of the file's probes in the cache. */
export interface Request {
  readonly content: string;
  /** The words before the colon of the ignore comments that the checker obeys. Missing if no `assert_type` counts. */
  readonly obeyed?: readonly string[];
  readonly aliases: readonly string[];
  /** The keywords in the file with which a `reveal_type` asserts its own type. */
  readonly revealKeywords: readonly string[];
  /** The lines whose ignore comment must be needed. */
  readonly ignoredLines: readonly number[];
  readonly hasTestFunctions: boolean;
  /** Whether the checker must get to the end of the file. */
  readonly mustEnd: boolean;
}

/** A Python file at one stage of a job. */
export interface Subject {
  readonly stage: number;
  readonly file: ProjectFile;
  readonly request: Request;
  readonly comments: readonly IgnoreComment[];
}

function subjectOf(job: Job, file: ProjectFile, stage: number): Subject {
  const { conditions, parts = [], runsToEnd = false, assertTypeAliases: aliases = [] } = job;
  const { name, dialect = name, assertsTypes, revealKeywords = [] } = conditions.choice.checker;
  const { content, checked } = file;
  const hasCalls = checked && assertsTypes && ["assert_type", ...aliases].some((word) => content.includes(word));
  const comments = ignoreCommentsIn(file, conditions);
  const request = {
    content,
    obeyed: hasCalls ? ["type", name, dialect] : undefined,
    aliases,
    revealKeywords: revealKeywords.filter((word) => checked && content.includes(word)),
    ignoredLines: comments.filter(({ mustBeNeeded }) => mustBeNeeded).map(({ line }) => line),
    hasTestFunctions: Boolean(assertsTypes && conditions.setup.inPlace) && content.includes("def test"),
    mustEnd: checked && runsToEnd && parts.some(({ path }) => path === file.path),
  };
  return { stage, file, request, comments };
}

/** Notebooks are left out, because their code is inside JSON, where probes are not inserted. */
export function subjectsOf(job: Job): Subject[] {
  return job.stages.flatMap((files, stage) =>
    files.filter((file) => !file.path.endsWith(".ipynb")).map((file) => subjectOf(job, file, stage)),
  );
}

export function asksAnything({ obeyed, revealKeywords, ignoredLines, hasTestFunctions, mustEnd }: Request): boolean {
  return obeyed !== undefined || revealKeywords.length + ignoredLines.length > 0 || hasTestFunctions || mustEnd;
}

/** A copy of the job with new contents for some of its files. */
export function withTexts(
  job: Job,
  texts: readonly (Subject & { readonly text: { readonly content: string } })[],
): Job {
  const contents = new Map(texts.map(({ file, text }) => [file, text.content]));
  const replace = (file: ProjectFile): ProjectFile => ({ ...file, content: contents.get(file) ?? file.content });
  return { ...job, stages: job.stages.map((files) => files.map(replace)) };
}
