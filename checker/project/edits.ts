import type { Position, TextEdit } from "../checker.js";
import { indexAt } from "./columns.js";

export function applyEdits(content: string, edits: readonly TextEdit[]): string {
  const lines = content.split("\n");
  const starts = [0];
  for (const text of lines) starts.push((starts.at(-1) ?? 0) + text.length + 1);
  const offset = ({ line, column }: Position): number =>
    (starts[line - 1] ?? content.length) +
    Math.min(indexAt(lines[line - 1] ?? "", column), (lines[line - 1]?.length ?? 0) + 1);
  let [fixed, done] = ["", 0];
  for (const edit of edits.toSorted((a, b) => offset(a.start) - offset(b.start))) {
    fixed += content.slice(done, offset(edit.start)) + edit.content;
    done = offset(edit.end);
  }
  return fixed + content.slice(done);
}
