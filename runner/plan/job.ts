import type { ProjectFile } from "../../checker/checker.js";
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
  /** The test that this job is for, which `--verbose` shows. */
  readonly origin?: Origin;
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
export function identity({ conditions, stages, detailed }: Job): string {
  return digest([conditions.key, stages, detailed]);
}
