import type { Diagnostic, ProjectFile } from "../../checker/checker.js";
import type { Needs } from "./conditions.js";

/** One question to a checker. */
export interface Job {
  readonly needs: Needs;
  /** The files at each stage. Most jobs have one stage. */
  readonly stages: readonly (readonly ProjectFile[])[];
  readonly detailed: boolean;
}

export interface Breakdown {
  readonly kind: "crash" | "timeout" | "configuration" | "dependencies";
  readonly message: string;
}

/** The answer: diagnostics for each stage, or why there are none. */
export type Outcome = { readonly version: string } & (
  | { readonly stages: readonly (readonly Diagnostic[])[]; readonly breakdown?: undefined }
  | { readonly stages?: undefined; readonly breakdown: Breakdown }
);
