// Maps positions between a document and the Python files that a checker gets. Both count from 0, in UTF-16 units.

import type { Position, Range } from "vscode-languageserver/node";
import { offsetOf } from "../judge/excerpts.js";
import { appendixAt } from "../suite/appendices.js";
import { placeInFence, type SourceFile } from "../suite/files.js";
import type { Suite } from "../suite/suite.js";
import type { EditedText } from "../text/edited.js";

/** How a line of a file is written in the suite. */
export interface WrittenLine {
  /** Its index in `Suite.lines`. */
  readonly line: number;
  /** Where the code starts in that line, after any indentation, quote marks and prompt. */
  readonly offset: number;
  readonly length: number;
  /** Set if the checker may get other text. */
  readonly edited?: EditedText;
}

/** Gives nothing for a line that the reader does not see, and for a notebook, whose code is inside JSON strings. */
export function writtenLine(suite: Suite, file: SourceFile, line: number): WrittenLine | undefined {
  const { fence, index } = placeInFence(file, line + 1);
  const [origin, code] = [file.origins[line], file.lines[line]];
  if (!fence || fence.hidden || file.cellStarts || origin === undefined || code === undefined) return undefined;
  const offset = offsetOf(suite, file, line + 1);
  return { line: origin - 1, offset, length: code.length, edited: fence.example?.edited[index] };
}

/** What stands before the code of a line. Gives nothing unless the line is in the suite itself, where it can be edited. */
export function linePrefix(suite: Suite, file: SourceFile, line: number): string | undefined {
  const written = writtenLine(suite, file, line);
  if (!written || appendixAt(suite, written.line + 1)) return undefined;
  return suite.lines[written.line]?.slice(0, Math.max(0, written.offset));
}

/** Gives nothing for a position outside this file's code, such as one in a prompt. */
export function toFile(suite: Suite, file: SourceFile, position: Position): Position | undefined {
  for (
    let line = file.origins.indexOf(position.line + 1);
    line >= 0;
    line = file.origins.indexOf(position.line + 1, line + 1)
  ) {
    const written = writtenLine(suite, file, line);
    if (!written || position.character < written.offset) continue;
    const index = Math.min(position.character - written.offset, written.length);
    return { line, character: written.edited?.editedOffset(index) ?? index };
  }
  return undefined;
}

export function fromFile(suite: Suite, file: SourceFile, { line, character }: Position): Position | undefined {
  const written = writtenLine(suite, file, line);
  if (!written) return undefined;
  const index = Math.min(written.edited?.originalOffset(character) ?? character, written.length);
  return { line: written.line, character: Math.max(0, written.offset + index) };
}

/** A range that ends outside the written code is cut down to its start. */
export function rangeFromFile(suite: Suite, file: SourceFile, range: Range): Range | undefined {
  const start = fromFile(suite, file, range.start);
  return start && { start, end: fromFile(suite, file, range.end) ?? start };
}
