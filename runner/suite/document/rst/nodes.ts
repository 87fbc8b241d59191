import type { SphinxDirective } from "../directives.js";
import type { CodeLine } from "../example.js";

/** A block of reStructuredText. `lines` are all of its lines, as they stand in the block around it. */
export type RstNode = { readonly lines: readonly CodeLine[] } & (
  | { readonly kind: "paragraph" | "doctest" | "line block" | "transition" | "target" }
  /** `line` is the one that ends in `::`. */
  | { readonly kind: "literal"; readonly line: number }
  /** Titles with the same `style` are on the same level. */
  | { readonly kind: "title"; readonly text: CodeLine; readonly style: string }
  | { readonly kind: "comment"; readonly content: readonly CodeLine[] }
  /** `body` is all after the `::`, for a directive that holds more of the page. */
  | { readonly kind: "directive"; readonly directive: SphinxDirective; readonly body: readonly CodeLine[] }
  /** A `definition` also stands for a field, an option and a footnote. */
  | {
      readonly kind: "quote" | "bullet" | "number" | "definition";
      readonly label: string;
      readonly body: readonly CodeLine[];
    }
  | { readonly kind: "table"; readonly rows: readonly Row[] }
);

export type Row = readonly (readonly CodeLine[])[];

/** Reads the block that starts at an index, if it is of the reader's kind. */
export type BlockReader = (lines: readonly CodeLine[], index: number) => RstNode | undefined;
