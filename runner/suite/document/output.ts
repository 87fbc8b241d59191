// Recognizes output and lists, which often parse as Python by chance.

import { masked } from "../../../checker/python/lexer.js";
import { type CodeLine, type Example, isBlank, type Span, textsOf } from "./example.js";

const LIST_OR_LINK = /^\s*(?:(?:[-+*]|\d+[.)])\s+\S|!?\[[^\]]*\](?:\([^()]*\)|\[[^\]]*[^\d\]:-]\])[.,]?\s*$)/;
const TRACEBACK = /^\s*Traceback \(most recent call last\):/;
const WORD = /^[\p{L}\p{N}_-]*$/u;
const CONSTANT = /\b(?:True|False|None|nan|inf|\d[\w.]*)\b|\bb(?=")/g;
/** The class and the field names in `Point(x=1)`. */
const REPR_NAME = /\b(?:[A-Z]\w*(?=\()|\w+(?==))/g;
/** There is room for a line such as "Output:" between an example and its output. */
const MAX_GAP = 4;

export function isList(block: readonly CodeLine[]): boolean {
  return LIST_OR_LINK.test(block.find((line) => !isBlank(line))?.text ?? "");
}

/** Whether a block is a traceback, single words, or values without a name in them. */
export function isOutput(block: readonly CodeLine[]): boolean {
  const text = textsOf(block).join("\n");
  if (block.every((line) => WORD.test(line.text.trim()))) return true;
  return TRACEBACK.test(text) || !/\p{L}/u.test(masked(text).replace(CONSTANT, ""));
}

/** `Point(x=1)` could be code, so it counts as output only right after an example that prints something. */
export function isOutputOf(example: Example | undefined, block: readonly CodeLine[], { line }: Span): boolean {
  if (!example || line <= example.endLine || line - example.endLine > MAX_GAP) return false;
  const prints = example.shell === "ipython" || example.lines.some(({ text }) => /print\(/.test(text));
  const code = masked(textsOf(block).join("\n"));
  return prints && !/^\s*\w+=/.test(code) && !/\p{L}/u.test(code.replace(REPR_NAME, "").replace(CONSTANT, ""));
}
