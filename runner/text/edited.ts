// Edits a text before a checker gets it, and maps the checker's positions back.

import type { Diagnostic, Position } from "../../checker/checker.js";
import { columnAt, indexAt } from "../../checker/project/columns.js";
import { lastUpTo } from "../../checker/python/search.js";
import { remember } from "../collections/collections.js";

export interface Edit<Tag> {
  /** An offset in the original text. */
  readonly at: number;
  /** How much of the original it replaces. Default: nothing. */
  readonly length?: number;
  readonly text: string;
  /** The diagnostics that start in the new text are filed under this. */
  readonly tag?: Tag;
}

/** Converts between the offsets and the positions of a text. */
class Lines {
  readonly #starts = [0];

  constructor(private readonly text: string) {
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.#starts.push(at + 1);
  }

  #textOf(line: number): string {
    return this.text.slice(this.#starts[line - 1] ?? this.text.length, this.#starts[line]);
  }

  offsetOf({ line, column }: Position): number {
    const text = this.#textOf(line);
    const last = text.endsWith("\n") ? text.length - 1 : text.length;
    return (this.#starts[line - 1] ?? this.text.length) + Math.min(indexAt(text, column), last);
  }

  positionOf(offset: number): Position {
    const index = lastUpTo(this.#starts, offset, (start) => start);
    return { line: index + 1, column: columnAt(this.#textOf(index + 1), offset - (this.#starts[index] ?? 0)) };
  }
}

/** A text as the checker sees it, and the way back to the original. */
export class EditedText<Tag = never> {
  readonly content: string;
  /** Each edit, with the offset of its text in `content`. */
  readonly #placed: (Edit<Tag> & { readonly start: number })[] = [];

  /** Edits must not overlap. Those at one offset keep their order. */
  constructor(
    private readonly original: string,
    edits: readonly Edit<Tag>[],
  ) {
    let [content, done] = ["", 0];
    for (const edit of edits.toSorted((a, b) => a.at - b.at)) {
      content += original.slice(done, edit.at);
      this.#placed.push({ ...edit, start: content.length });
      content += edit.text;
      done = edit.at + (edit.length ?? 0);
    }
    this.content = content + original.slice(done);
  }

  /** The last edit that starts at or before an offset of `content`, and how far that offset is past its end. */
  #editBefore(offset: number): { edit?: Edit<Tag>; past: number } {
    const edit = this.#placed[lastUpTo(this.#placed, offset, ({ start }) => start)];
    return { edit, past: edit ? offset - edit.start - edit.text.length : offset };
  }

  /** An offset of `content` in the original. One inside an edit's text gives the start of that edit. */
  originalOffset(offset: number): number {
    const { edit, past } = this.#editBefore(offset);
    return !edit ? offset : past < 0 ? edit.at : edit.at + (edit.length ?? 0) + past;
  }

  /** An offset of the original in `content`. It comes after any text that was inserted there. */
  editedOffset(offset: number): number {
    const edit = this.#placed[lastUpTo(this.#placed, offset, ({ at }) => at)];
    const past = offset - (edit?.at ?? 0) - (edit?.length ?? 0);
    return !edit ? offset : past < 0 ? edit.start : edit.start + edit.text.length + past;
  }

  /** Splits diagnostics into those about the original, at their positions there, and those about each tagged edit. */
  back(diagnostics: readonly Diagnostic[]): { own: Diagnostic[]; tagged: Map<Tag, Diagnostic[]> } {
    const tagged = new Map<Tag, Diagnostic[]>();
    if (this.#placed.length === 0 || diagnostics.length === 0) return { own: [...diagnostics], tagged };
    const [before, after] = [new Lines(this.original), new Lines(this.content)];
    const moved = (position: Position): Position => {
      const offset = after.offsetOf(position);
      const { edit, past } = this.#editBefore(offset);
      if (!edit) return position;
      const found = before.positionOf(this.originalOffset(offset));
      // A checker may point past the end of a line.
      const beyond = past < 0 ? 0 : position.column - after.positionOf(offset).column;
      return { line: found.line, column: found.column + beyond };
    };
    const own = diagnostics.flatMap((diagnostic) => {
      const { start, end } = diagnostic;
      const { edit, past } = this.#editBefore(after.offsetOf(start));
      if (!edit || past >= 0) return { ...diagnostic, start: moved(start), end: end && moved(end) };
      if (edit.tag !== undefined) remember(tagged, edit.tag, () => []).push(diagnostic);
      return [];
    });
    return { own, tagged };
  }
}
