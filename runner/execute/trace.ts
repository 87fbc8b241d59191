import type { Project, Tool } from "../../checker/checker.js";
import type { Job } from "../plan/job.js";

export interface StartedCheck {
  readonly jobs: readonly Job[];
  readonly project: Project;
  readonly tool: Tool;
  /** Whether the check goes to a checker that is still running from an earlier one. */
  readonly isRunning: boolean;
}

let listener: ((check: StartedCheck) => void) | undefined;

/** Sets the function that hears of every check before it starts, for `--verbose`. */
export function onCheckStart(listen: (check: StartedCheck) => void): void {
  listener = listen;
}

export function traceCheck(check: StartedCheck): void {
  listener?.(check);
}
