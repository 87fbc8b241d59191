import type { Step } from "./steps.js";

/** One of the modules into which a page is split. */
export interface Link {
  module: string;
  readonly steps: Step[];
  /** Generated lines: `imports` go before the steps, and `exports` after them. */
  readonly imports: Set<string>;
  readonly exports: string[];
  readonly bound: Set<string>;
  readonly imported: Set<string>;
  readonly narrowed: Set<string>;
  /** Names that its functions read and that nothing has bound yet. */
  readonly unresolved: Set<string>;
  /** Likewise, the names in its annotations. */
  readonly unresolvedAnnotations: Set<string>;
  /** The imports of those names. They come last, so that code which runs at once still cannot use them. */
  readonly forAnnotations: Set<string>;
  /** Whether a further step in this module would be unreachable. */
  isClosed: boolean;
}
