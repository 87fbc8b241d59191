import type { Project } from "../checker.js";

export interface StartedProgram {
  readonly command: readonly string[];
  readonly cwd: string;
  /** For a checker, its whole environment. For any other program, what is added to mdtest's own. */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** What the program checks, if it is a checker. */
  readonly project?: Project;
}

let listener: ((program: StartedProgram) => void) | undefined;

/** Sets the function that hears of every program that this process starts, for `--verbose`. */
export function onProgramStart(listen: (program: StartedProgram) => void): void {
  listener = listen;
}

export function traceProgram(program: StartedProgram): void {
  listener?.(program);
}
