import type { Diagnostic } from "../../checker/checker.js";

/** A mistake in the user's own code that turns some of its names into unknown types, which accept anything. */
export interface LibraryFault {
  readonly module: string;
  /** The real path of the file. */
  readonly file: string;
  readonly kind: "syntax" | "module" | "name";
  readonly diagnostic: Diagnostic;
  /** The text of its line. */
  readonly source: string;
  /** The statement that it is in, or the header of a definition, in a standard layout. */
  readonly statement: string;
  /** The module or the name that is missing. */
  readonly subject?: string;
}
