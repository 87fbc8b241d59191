import type { ProjectFile, Setup } from "../../checker/checker.js";
import { digest } from "../text/digest.js";
import type { Conditions } from "./conditions.js";

/** One request to check a set of files. */
export interface Job {
  readonly conditions: Conditions;
  /** The files at each stage. Most jobs have one stage. */
  readonly stages: readonly (readonly ProjectFile[])[];
  readonly detailed: boolean;
  /** Ranges of lines that are left out if they are not valid Python, so that the rest is still checked. */
  readonly parts?: readonly Part[];
  /** Whether the checker must get to the end of each file that has parts. */
  readonly runsToEnd?: boolean;
  /** Other names under which its files can import `assert_type`. */
  readonly assertTypeAliases?: readonly string[];
  /** Set for a changed copy of a test, which shows what the checker skips. */
  readonly isSurvey?: boolean;
  /** Changes to the user's packages, which the checker then reads from a copy. */
  readonly edits?: Edits;
  /** The test that this job is for, which `--verbose` shows. */
  readonly origin?: Origin;
}

export interface EditedLibrary {
  /** Each top-level package or module, with its import root. Tests may import an installed build of it. */
  readonly packages: readonly { readonly place: string; readonly root: string; readonly isInstalled: boolean }[];
  /** The roots whose packages a setup has in its environment. */
  rootsInEnvironment(setup: Setup): string[];
}

export interface Edits {
  /** Jobs with the same ID have the same edits, and may share a process. */
  readonly id: number;
  readonly library: EditedLibrary;
  /** The text of every module, by its real path. It is made only when the job's turn has come. */
  texts(): Iterable<readonly [string, string]>;
}

export interface Origin {
  readonly file: string;
  readonly line: number;
  /** The test's mdtest config file, if it has one. */
  readonly config?: string;
}

export interface Part {
  readonly path: string;
  /** Its first and its last line. */
  readonly from: number;
  readonly to: number;
  /** Parts of one example have the same ID, and are left out together. */
  readonly id: number;
}

/** A hash that is equal for jobs that must give the same result. */
export function identity({ conditions, stages, detailed, edits }: Job): string {
  return digest([conditions.key, stages, detailed, edits?.id]);
}
