import type { Checker } from "../../checker/checker.js";
import type { Provided } from "../provide/provider.js";

/** Makes checkers read a copy of the user's code. Jobs and their outcomes still name the real files. */
export interface Redirect {
  /** A log of the edits to the copy, each as the path of its file. It only grows. */
  readonly edits: readonly string[];
  /** The tool and the setup that lead to the copy. */
  apply(provided: Provided, checker: Checker): Provided;
  /** Replaces the copy's paths in a checker's text with the real ones. */
  restore(text: string): string;
}
