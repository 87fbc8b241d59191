import type { CodeLine, Example } from "./example.js";

/** A line as the checker gets it. */
export interface SentLine {
  readonly text: string;
  /** For each index in the text, and for its end, the index in the written line. Missing if they are the same. */
  readonly places?: readonly number[];
}

/**
 * Only `\\` and escaped quotes are unescaped. Other escapes, such as `\n`, occur in the example's own strings, where
 * they mean the same.
 */
const ESCAPE_OR_CHARACTER = /\\[\\"']|./gs;

export function readsEscapes(quotes: string | undefined): boolean {
  return quotes !== undefined && !/^r/i.test(quotes);
}

export function sentLine({ text, sent = text, prefix = "" }: CodeLine, { quotes }: Example): SentLine {
  const hasEscapes = readsEscapes(quotes) && sent.includes("\\");
  if (prefix === "" && !hasEscapes) return { text: sent };
  const parts = [...sent.matchAll(hasEscapes ? ESCAPE_OR_CHARACTER : /./gs)];
  return {
    text: prefix + parts.map(([part]) => part.at(-1)).join(""),
    places: [...Array.from(prefix, () => 0), ...parts.map(({ index }) => index), text.length],
  };
}

export function sentTexts(example: Example): string[] {
  return example.lines.map((line) => sentLine(line, example).text);
}
