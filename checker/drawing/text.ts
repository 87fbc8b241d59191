import stringWidth from "string-width";
import { visible } from "./visible.js";

const PLAIN = /^[ -~]*$/;

/** A line of source as a frame shows it. */
export function displayed(line: string): string {
  return visible(line).replaceAll("\t", "    ");
}

/** How many terminal cells a part of a source line takes. */
export function widthOf(text: string): number {
  return PLAIN.test(text) ? text.length : stringWidth(displayed(text));
}

/** The spaces and carets that go under columns `from` up to `to` of a line. An empty span gets one mark. */
export function underline(line: string, from: number, to: number): string {
  const characters = [...line];
  const before = widthOf(characters.slice(0, from - 1).join(""));
  return " ".repeat(before) + "^".repeat(Math.max(1, widthOf(characters.slice(from - 1, to - 1).join(""))));
}
