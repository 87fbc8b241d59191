import { atxTitle, type Block, frontMatterLength } from "./blocks.js";

// Parsing with remark takes longer than type checking. Nearly all of a suite is prose, or headings, fences and comments
// that start in the first column, where they end any list, quote or paragraph. This scanner reads those itself. If a
// line could mean anything else, its whole section goes to remark.

const HEADING = /^(#{1,6})(?:[ \t]|$)/;
const OPENING = /^(?:`{3,}(?=[^`]*$)|~{3,})/;
const DOUBTFUL = new RegExp(
  [
    "```|~~~",
    // HTML, other than a link in angle brackets
    "^[ \\t>*+\\-.)\\d]*<(?![a-z]+://)",
    // an underline
    "^[ \\t]*(?:=+|-+)[ \\t]*$",
    // an indented heading
    "^ +#",
    // a footnote, and indented code with a comment
    "^[ \\t>*+\\-.)\\d]*\\[\\^",
    "^(?=[^#]*#)[ >*+\\-.)\\d]*?(?: {4}|\\t)",
  ].join("|"),
);

function closes(line: string, opening: string): boolean {
  const mark = opening[0];
  let at = 0;
  while (at < 3 && line[at] === " ") at++;
  if (!line.startsWith(opening, at)) return false;
  while (line[at] === mark) at++;
  return /^[ \t]*$/.test(line.slice(at));
}

/** A fence that is never closed is left to remark. */
function fenceAt(lines: readonly string[], index: number, opening: string): Block | "doubt" {
  let end = index + 1;
  while (end < lines.length && !closes(lines[end] ?? "", opening)) end++;
  if (end === lines.length) return "doubt";
  const info = (lines[index] ?? "").slice(opening.length).trim();
  return { kind: "fence", line: index + 1, endLine: end + 1, info, lines: lines.slice(index + 1, end), closed: true };
}

/** Reads the block that starts at an index, or says that the line is prose or is in doubt. */
function blockAt(lines: readonly string[], index: number): Block | "prose" | "doubt" {
  const text = lines[index] ?? "";
  if (text === "") return "prose";
  const line = index + 1;
  const depth = text[0] === "#" ? HEADING.exec(text)?.[1]?.length : undefined;
  if (depth !== undefined) return { kind: "heading", line, endLine: line, depth, title: atxTitle(text) };
  const opening = text[0] === "`" || text[0] === "~" ? OPENING.exec(text)?.[0] : undefined;
  if (opening !== undefined) return fenceAt(lines, index, opening);
  if (text.startsWith("<!--")) {
    return text.includes("-->") ? { kind: "html", line, endLine: line, text: text.trim() } : "doubt";
  }
  return text.length > 10_000 || DOUBTFUL.test(text) ? "doubt" : "prose";
}

/** Parses with remark from a heading up to a later line that remark also reads as a heading. */
async function remarkUntilHeading(
  lines: readonly string[],
  start: number,
  doubt: number,
): Promise<{ blocks: Block[]; next: number }> {
  const { blocksByRemark } = await import("./remark.js");
  for (let end = doubt + 1; ; end += end - start) {
    while (end < lines.length && !HEADING.test(lines[end] ?? "")) end++;
    const blocks = blocksByRemark(lines.slice(start, end + 1), start);
    if (end >= lines.length) return { blocks, next: lines.length };
    const last = blocks.at(-1);
    if (last?.kind === "heading" && last.line === end + 1) return { blocks: blocks.slice(0, -1), next: end };
  }
}

/** The blocks of a document: the same as remark finds, in a fraction of the time. */
export async function scanBlocks(lines: readonly string[]): Promise<Block[]> {
  const blocks: Block[] = [];
  let section = { index: frontMatterLength(lines), blockCount: 0 };
  for (let index = section.index; index < lines.length; ) {
    const block = blockAt(lines, index);
    if (block === "prose") {
      index++;
    } else if (block === "doubt") {
      const parsed = await remarkUntilHeading(lines, section.index, index);
      blocks.length = section.blockCount;
      for (const found of parsed.blocks) blocks.push(found);
      index = parsed.next;
    } else {
      if (block.kind === "heading") section = { index, blockCount: blocks.length };
      blocks.push(block);
      index = block.endLine;
    }
  }
  return blocks;
}
