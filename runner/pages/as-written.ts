// A page's examples are rewritten before they are checked. This maps the names, lines and columns in a diagnostic back
// to the page.

import type { Diagnostic, Position } from "../../checker/checker.js";
import { columnAt, indexAt } from "../../checker/project/columns.js";
import type { Case } from "../plan/case.js";
import { shownLine } from "../suite/appendices.js";
import { fenceAt, markdownLine, placeInFence, type SourceFile } from "../suite/files.js";
import { mapTexts } from "../text/diagnostics.js";
import { withPageNames } from "./page-names.js";

/** Quoted text is matched only to skip it, because it may come from the example itself. */
const LINE_NUMBER = /"[^"]*"|`[^`]*`|\b((?:on|at) line )(\d+)/g;
const QUOTED_NAME = /(?<=["`'])\w+(?=["`'.])/g;

function writtenPosition(file: SourceFile, position: Position): Position {
  const { fence, index } = placeInFence(file, position.line);
  const edited = fence?.example?.edited[index];
  if (!edited || edited.content === fence.lines[index]) return position;
  const place = edited.originalOffset(Math.min(indexAt(edited.content, position.column), edited.content.length));
  return { ...position, column: columnAt(fence.lines[index] ?? "", place) };
}

export function asWritten(original: Diagnostic, file: SourceFile | undefined, item: Case): Diagnostic {
  const { suite, test } = item;
  const isPlain = !test.asShown || original.revealed !== undefined;
  const named = isPlain ? original : { ...original, message: withPageNames(original.message, item) };
  const found = test.asShown ? mapTexts(named, test.asShown) : named;
  const example = file && fenceAt(file, found.start.line)?.example;
  if (!file || !example) return found;
  const message = found.message
    .replace(QUOTED_NAME, (name) => example.aliases.get(name) ?? name)
    .replace(LINE_NUMBER, (all, words, line) =>
      words ? words + shownLine(suite, markdownLine(file, Number(line))) : all,
    );
  return {
    ...found,
    message,
    start: writtenPosition(file, found.start),
    end: found.end && writtenPosition(file, found.end),
  };
}
