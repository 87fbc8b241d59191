import { displayed, underline } from "../../checker/drawing/text.js";
import { visible } from "../../checker/drawing/visible.js";
import type { ExcerptLine } from "../judge/result.js";
import type { Colors } from "./style.js";

/** Beyond this column, a message goes under its carets instead of beside them. */
const MAX_WIDTH = 110;

/** Draws Markdown lines, with the message at the marked part or else under the last line. */
export function drawExcerpt(excerpt: readonly ExcerptLine[], message: string, colors: Colors): string {
  const width = Math.max(0, ...excerpt.map(({ line }) => String(line).length));
  const gutter = (line?: number): string => colors.dim(`${String(line ?? "").padStart(width)} │ `);
  const [first = "", ...rest] = visible(message).split("\n");
  const rows: string[] = [];
  const addMessage = (marks: string): void => {
    const beside = marks !== "" && marks.length + first.length < MAX_WIDTH;
    if (marks !== "") rows.push(gutter() + colors.red(beside ? `${marks} ${first}` : marks));
    if (!beside) rows.push(gutter() + colors.red(first));
    rows.push(...rest.map((line) => gutter() + line));
  };
  for (const { line, text, from, to } of excerpt) {
    rows.push(gutter(line) + displayed(text));
    if (from !== undefined) addMessage(underline(text, from, to ?? from));
  }
  if (excerpt.every(({ from }) => from === undefined)) addMessage("");
  return rows.join("\n");
}
