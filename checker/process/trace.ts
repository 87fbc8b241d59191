import type { Project } from "../checker.js";

export interface StartedProgram {
  readonly command: readonly string[];
  readonly cwd: string;
  /** What the program checks, if it is a checker. */
  readonly project?: Project;
  /** Set if this command is not run, but makes the same check as a request to a running checker. */
  readonly isEquivalent?: boolean;
}

let listener: ((program: StartedProgram) => void) | undefined;

/** Sets the function that hears of every program that this process starts, for `--verbose`. */
export function onProgramStart(listen: (program: StartedProgram) => void): void {
  listener = listen;
}

/** The tests' folders are then kept, so that the user can repeat a command. */
export function isTracingPrograms(): boolean {
  return listener !== undefined;
}

export function traceProgram(program: StartedProgram): void {
  listener?.(program);
}
