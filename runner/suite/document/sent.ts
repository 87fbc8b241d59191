import { EditedText } from "../../text/edited.js";
import type { CodeLine, Example } from "./example.js";

/**
 * Only `\\` and escaped quotes are unescaped. Other escapes, such as `\n`, occur in the example's own strings, where
 * they mean the same.
 */
const ESCAPE = /\\([\\"'])/g;

export function readsEscapes(quotes: string | undefined): boolean {
  return quotes !== undefined && !/^r/i.test(quotes);
}

/** A line as the checker gets it. */
export function sentLine({ text, sent = text, prefix = "" }: CodeLine, { quotes }: Example): EditedText {
  const escapes = readsEscapes(quotes) ? [...sent.matchAll(ESCAPE)] : [];
  const edits = escapes.map(({ index: at, 1: character = "" }) => ({ at, length: 2, text: character }));
  return new EditedText(sent, prefix === "" ? edits : [{ at: 0, text: prefix }, ...edits]);
}

export function sentTexts(example: Example): string[] {
  return example.lines.map((line) => sentLine(line, example).content);
}
