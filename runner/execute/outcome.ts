import type { Diagnostic } from "../../checker/checker.js";

export interface Breakdown {
  readonly kind: "crash" | "timeout" | "configuration" | "dependencies";
  readonly message: string;
  readonly unstarted?: boolean;
}

/** What a checker reported for a job. */
export interface Answer {
  readonly stages: readonly (readonly Diagnostic[])[];
  /** The stages in which it stopped at an error, such as a syntax error, and did not check the rest. */
  readonly stopped?: readonly number[];
}

/** The answer: diagnostics for each stage, or why there are none. */
export type Outcome = { readonly version: string } & (
  | (Answer & { readonly breakdown?: undefined })
  | { readonly stages?: undefined; readonly breakdown: Breakdown }
);
