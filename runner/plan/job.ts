import type { ProjectFile } from "../../checker/checker.js";
import { digest } from "../text/digest.js";
import type { Conditions } from "./conditions.js";

/** One question to a checker. */
export interface Job {
  readonly conditions: Conditions;
  /** The files at each stage. Most jobs have one stage. */
  readonly stages: readonly (readonly ProjectFile[])[];
  readonly detailed: boolean;
  /** Lines that are left out if they are not Python, so that the rest is still checked. */
  readonly parts?: readonly Part[];
  /** Whether the checker must get to the end of each file that has parts. */
  readonly runsToEnd?: boolean;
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
  /** Parts of one example share it, and go together. */
  readonly id: number;
}

/** Equal for jobs that ask the same question. */
export function identity({ conditions, stages, detailed }: Job): string {
  return digest([conditions.key, stages, detailed]);
}
