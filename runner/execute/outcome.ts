import type { Diagnostic } from "../../checker/checker.js";

export interface Breakdown {
  readonly kind: "crash" | "timeout" | "configuration" | "dependencies";
  readonly message: string;
  readonly unstarted?: boolean;
}

/** An `assert_type` that the checker did not evaluate. The line counts in the file. */
export interface Unevaluated {
  readonly stage: number;
  readonly path: string;
  readonly line: number;
}

/** What a checker said of a job. */
export interface Answer {
  readonly stages: readonly (readonly Diagnostic[])[];
  /** The stages at which it stopped at an error, such as one of syntax, and said nothing of the rest. */
  readonly stopped?: readonly number[];
  readonly unevaluated?: readonly Unevaluated[];
}

/** The answer: diagnostics for each stage, or why there are none. */
export type Outcome = { readonly version: string } & (
  | (Answer & { readonly breakdown?: undefined })
  | { readonly stages?: undefined; readonly breakdown: Breakdown }
);
