// Finds lines that look like a heading but are not one to Markdown. The code below such a line would silently join the
// test above it.

import type { Problem } from "../suite.js";
import { type Block, frontMatterLength } from "./blocks.js";

/** Blanks and characters without width, other than the space and the tab. */
const INVISIBLE = /[^\S \t]|[\p{Cf}\x85]/u;
const EVERY_INVISIBLE = new RegExp(INVISIBLE, "gu");
const HEADING = /^ {0,3}#{1,6}[ \t]/;
const UNDERLINE = /^ {0,3}(?:={2,}|-{2,})[ \t]*$/;
/** A quick filter, so that most lines of prose skip the slower patterns. */
const MAY_BE_NEAR = /[#＃]|==|--/;

function codePoint(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}

/** Why a line is not a heading, if the cause is an invisible or lookalike character. That is never intended. */
function lookalike(text: string, above: string): string | undefined {
  if (/^ {0,3}#*＃[#＃]*\s/.test(text)) return "it starts with a full-width `＃` (U+FF03). Write `#`";
  const invisible = INVISIBLE.exec(text)?.[0];
  if (invisible === undefined || HEADING.test(text)) return undefined;
  const wouldBe = [" ", ""]
    .map((stand) => text.replace(EVERY_INVISIBLE, stand))
    .some((plain) => HEADING.test(plain) || (above.trim() !== "" && UNDERLINE.test(plain)));
  return wouldBe ? `it has the invisible character ${codePoint(invisible)}. Use only plain spaces there` : undefined;
}

/** Why a line is not a heading, for causes that may be intended, such as `#123` or a comment. */
function typo(text: string, standsAlone: boolean, inHtml: boolean): string | undefined {
  if (inHtml)
    return /^ {0,3}#{2,6}[ \t]/.test(text) ? "it is part of the HTML above. Put an empty line before it" : undefined;
  if (/^ {0,3}#{2,6}[^\s#]/.test(text) || (standsAlone && /^ {0,3}#[\p{L}`]/u.test(text)))
    return "no space follows the `#`. Add one, or write `\\#` for text";
  if (/^ {0,3}#{7,}[ \t]+[^\s#]/.test(text)) return "it has more than six `#`. Use fewer";
  if (standsAlone && /^(?: {4}| *\t)\s*#{2,6}[ \t]/.test(text)) return "it is indented. Start it in the first column";
  return undefined;
}

/** The lines that are prose, indented code or HTML without a comment. */
function* textLines(blocks: readonly Block[], first: number, last: number): Generator<[line: number, inHtml: boolean]> {
  let line = first;
  for (const block of blocks) {
    if (block.kind === "indented") continue;
    for (; line < block.line; line++) yield [line, false];
    if (block.kind === "html" && !/<!--|<pre|<script|<style/i.test(block.text)) {
      for (; line <= block.endLine; line++) yield [line, true];
    }
    line = block.endLine + 1;
  }
  for (; line <= last; line++) yield [line, false];
}

/** The first line that only looks like a heading. `dividesCode` says whether its section has code on both sides of it. */
export function nearHeading(
  blocks: readonly Block[],
  lines: readonly string[],
  dividesCode: (line: number) => boolean,
): Problem | undefined {
  for (const [line, inHtml] of textLines(blocks, frontMatterLength(lines) + 1, lines.length)) {
    const [above = "", text = "", below = ""] = [lines[line - 2], lines[line - 1], lines[line]];
    if (!MAY_BE_NEAR.test(text)) continue;
    const certain = lookalike(text, above);
    const standsAlone = [above, below].every((other) => /^\s*(?:$|```|~~~)/.test(other));
    const reason = certain ?? typo(text, standsAlone, inHtml);
    if (reason !== undefined && (certain !== undefined || dividesCode(line)))
      return { line, message: `this line looks like a heading but does not start a test: ${reason}` };
  }
  return undefined;
}
