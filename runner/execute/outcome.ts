import type { Diagnostic } from "../../checker/checker.js";

export interface Breakdown {
  readonly kind: "crash" | "timeout" | "configuration" | "dependencies";
  readonly message: string;
}

/** The answer: diagnostics for each stage, or why there are none. */
export type Outcome = { readonly version: string } & (
  | { readonly stages: readonly (readonly Diagnostic[])[]; readonly breakdown?: undefined }
  | { readonly stages?: undefined; readonly breakdown: Breakdown }
);
