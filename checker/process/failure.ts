import type { Diagnostic } from "../checker.js";

/** `setup` means that no test with this configuration can run, so trying them one by one is pointless. */
export type FailureCause = "crash" | "timeout" | "setup";

/** The checker gave no usable answer. */
export class CheckerFailure extends Error {
  constructor(
    readonly kind: FailureCause,
    message: string,
  ) {
    super(message);
  }
}

/** No fault of the checker's, so no test can expect it. */
export class CheckerNotStarted extends CheckerFailure {
  constructor(message: string) {
    super("crash", message);
  }
}

/** The checker stopped at these diagnostics and said nothing of the other files. */
export class CheckerBlocked extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super("the checker stopped early");
  }
}

/** Tests that shared a run may have changed what the checker says of these files, or of any with these settings. */
export class CheckerEntangled extends Error {
  constructor(
    readonly diagnostics: readonly Diagnostic[],
    readonly paths: readonly string[] | "all",
  ) {
    super("the tests of one run may have affected one another");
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
