import type { Diagnostic } from "../checker.js";

/** `setup` means that no test with this configuration can run, so trying them one by one is pointless. */
export type FailureCause = "crash" | "timeout" | "setup";

/** The checker did not produce a usable result. */
export class CheckerFailure extends Error {
  constructor(
    readonly kind: FailureCause,
    message: string,
  ) {
    super(message);
  }
}

/** The checker never ran, so a test that expects a crash does not pass on this. */
export class CheckerNotStarted extends CheckerFailure {
  constructor(message: string) {
    super("crash", message);
  }
}

/** The checker stopped at these diagnostics, and did not check the other files. */
export class CheckerBlocked extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super("the checker stopped early");
  }
}

/** Other tests in the same run may have changed the diagnostics of these files, or of all files with these settings. */
export class CheckerEntangled extends Error {
  constructor(
    readonly diagnostics: readonly Diagnostic[],
    readonly paths: readonly string[] | "all",
  ) {
    super("tests that were checked together may have affected each other");
  }
}

/** The start and the end of a long output, which is where a crash names its cause. */
export function excerpt(output: string): string {
  const lines = output.trim().split(/\r?\n/);
  const kept = lines.length > 30 ? [...lines.slice(0, 12), "…", ...lines.slice(-15)] : lines;
  return kept.map((line) => (line.length > 400 ? `${line.slice(0, 400)}…` : line)).join("\n");
}

export function timedOut(timeoutMs: number): CheckerFailure {
  return new CheckerFailure("timeout", `gave no answer in ${Math.round(timeoutMs / 100) / 10} s`);
}
