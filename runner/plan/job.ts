import type { ProjectFile } from "../../checker/checker.js";
import { digest } from "../text/digest.js";
import type { Conditions } from "./conditions.js";

/** One question to a checker. */
export interface Job {
  readonly conditions: Conditions;
  /** The files at each stage. Most jobs have one stage. */
  readonly stages: readonly (readonly ProjectFile[])[];
  readonly detailed: boolean;
}

/** Equal for jobs that ask the same question. */
export function identity({ conditions, stages, detailed }: Job): string {
  return digest([conditions.key, stages, detailed]);
}
